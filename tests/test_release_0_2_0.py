"""A program and the saved files of release 0.2.0. They must keep working, so never adapt them."""

import dataclasses
import io
import pickle
import shutil
from datetime import date

import matplotlib
import pytest

import premarshal as pm
from premarshal.plot import plot_accessible
from tests.helpers import ROOT

matplotlib.use("agg")

SAVED = ROOT / "tests" / "data" / "release-0.2.0"
READING = {"height": 4, "rows": 4, "row_heights": {1: 2}, "holds": {"Customs": "HOLD"}}
READING |= {"buffers": [2], "ignore_columns": [], "date_format": None, "priority_order": None}
FLAGS = ["--height=4", "--rows=4", "--row-height=1=2", "--hold=Customs=HOLD", "--buffer=2"]
CRANE = pm.Crane(lock_seconds=4)
AIM = {"max_crane_seconds": 400, "crane": CRANE}


def test_rules_budgets_and_crane_time():
    (yard,) = pm.read_all(io.StringIO((SAVED / "yard.csv").read_text()), **READING)
    stacks = [[1, 3], [4, 3, 4], [1, 2, 4, 2], [], []]
    assert yard.bay == pm.Bay(stacks, 4, heights=[2, 4, 4, 4, 2], held=[0, 2, 0, 0, 0], buffers=[4])
    result = pm.solve(yard, **AIM, objective="crane-time", partial=False, threads=2)
    assert (result.status, result.accessible, result.accessible_bound) == ("optimal", 3, 3)
    assert round(result.crane_seconds, 1) == round(result.crane_seconds_bound, 1) == 398.2
    assert isinstance(result.final, pm.Bay)
    assert pm.check(yard, result.moves, **AIM) is None
    assert plot_accessible(pm.Bay([[1, 2], [], []], 2)) is not None
    (early,) = pm.solve_many([yard], until=date(2027, 3, 2), total_time_limit=30)
    assert (len(early.moves), pm.solve(yard, max_moves=0).moves) == (4, ())


def test_the_reference_layer_as_its_manual_showed_it():
    from premarshal._problem import Problem

    from premarshal.reference import algorithm, bounds

    problem = Problem.of(pm.Bay([[1, 2], [1, 2], [1]], height=3))
    assert (bounds.lower_bound(problem), len(algorithm.premarshal(problem))) == (2, 4)


@pytest.mark.parametrize("suffix", ["txt", "csv", "json", "jsonl"])
def test_work_orders(run, file, suffix):
    aim = ["--max-crane-seconds=400", "--crane", file("lock_seconds = 4", "crane.toml")]
    done = run("check", SAVED / "yard.csv", SAVED / f"order.{suffix}", *FLAGS, *aim)
    assert (done.code, done.out) == (0, "yard: valid, 4 move(s)\n")
    if suffix.startswith("json"):
        assert pm.read_results(SAVED / f"order.{suffix}")[0].accessible == 3


@pytest.mark.parametrize(
    "aim", [AIM, {"max_moves": 0}, {"until": "03.03.2027", "objective": "crane-time"}]
)
def test_the_journal(tmp_path, aim):
    journal = shutil.copy(SAVED / "journal.jsonl", tmp_path / "journal.jsonl")
    (result,) = pm.solve_many(pm.read_all(SAVED / "yard.csv", **READING), journal=journal, **aim)
    assert result.status == "optimal"
    assert journal.read_bytes() == (SAVED / "journal.jsonl").read_bytes()  # nothing was solved


def test_pickles():
    yard, result, either, words, paper, error, crane = pickle.loads(
        (SAVED / "values.pickle").read_bytes()
    )
    (read,) = pm.read_all(SAVED / "yard.csv", **READING)
    assert dataclasses.replace(yard, notes=read.notes) == read
    assert str(result).startswith("optimal: 4 moves, lower bound 4; 398.2 crane seconds")
    assert pm.solve(yard, until="03.03.2027").moves == pm.solve(read, until="03.03.2027").moves
    assert len(pm.solve(words, until="RTM").moves) == 1
    with pytest.raises(pm.InputError, match="date_order="):
        pm.solve(either, until="2027-03-05")
    assert (paper.statistics.trees_solved, type(error), crane) == (3, pm.InputError, CRANE)
