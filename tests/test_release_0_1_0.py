"""A program of the time of release 0.1.0. It must keep working, so never adapt it."""

import csv
import dataclasses
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest

import premarshal as pm
from premarshal.plot import plot_bay, plot_plan, plot_progress
from tests.helpers import ROOT

matplotlib.use("agg")

YARD = ROOT / "tests" / "data" / "version-1" / "yard.csv"
LIMITS = {
    "method": "auto",
    "time_limit": 30,
    "threads": 1,
    "memory_limit": 500,
    "seed": 1,
    "lp_solver": None,
}
READING = dict.fromkeys(("extra_tiers", "columns", "slot_code", "encoding", "sheet"))
READING |= {"height": 4, "format": "stock", "rows": 6, "date_order": "dmy", "decimal_mark": "."}


def test_one_bay():
    bay, seen = pm.Bay(stacks=[[3, 1, 2], [2], []], height=4), []
    goal = pm.Bay([[3], [2, 2], [1]], 4)
    result = pm.solve(
        bay=bay,
        target=goal,
        warm_start=None,
        progress=seen.append,
        stop=threading.Event(),
        **LIMITS,
    )
    assert result.status is pm.Status.OPTIMAL
    assert result.moves == (pm.Move(source=0, destination=1, priority=2), (0, 2, 1))
    assert result == pm.Result(
        "optimal", result.moves, 2, result.seconds, pm.StopReason.PROVED, "", None
    )
    assert str(result).startswith("optimal: 2 moves, lower bound 2 (")
    assert pm.check(bay=bay, moves=result.moves, target=goal) is None
    assert pm.check(bay, [(2, 0)]) == "move 1 is illegal: stack 3 is empty"
    assert isinstance(pm.solve(bay, method="paper").statistics, pm.Statistics)
    assert dataclasses.replace(bay, stacks=[[1]] * 5, height=9) == pm.Bay([[1]] * 5, 9)
    assert plot_bay(bay, None) is not plot_plan(bay, result, None) is not plot_progress(seen, None)
    with pytest.raises(ValueError, match="height") as error:
        pm.Bay([[1, 2]], 1)
    assert isinstance(error.value, pm.InputError)


def test_a_yard(tmp_path):
    yard = pm.read_all(path=str(YARD), target=None, on_error=print, **READING)
    first = yard[0]
    assert (first.name, first.priorities[0], first.tiers) == (
        "A-01",
        "2027-03-01 06:00",
        tuple("1234"),
    )
    assert first == pm.Instance(
        first.name,
        first.bay,
        None,
        first.rows,
        first.tiers,
        first.containers,
        first.priorities,
        first.notes,
    )
    with ThreadPoolExecutor(1) as executor:
        results = pm.solve_many(
            bays=yard,
            workers=1,
            executor=executor,
            journal=tmp_path / "j",
            on_result=lambda *_: None,
            stop=None,
            **LIMITS,
        )
    assert [len(result.moves) for result in results] == [9, 12, 7]
    pm.write(path=tmp_path / "order.csv", bays=yard, results=results)
    old, new = (
        next(csv.reader(p.read_text().splitlines()))
        for p in (YARD.with_name("order.csv"), tmp_path / "order.csv")
    )
    assert new[: len(old)] == old
    assert pm.read(path=ROOT / "examples" / "bay.json").height == 4


def test_random_bays_are_the_same():
    (made,) = pm.generate(
        stacks=3, height=3, fill=0.7, containers=5, priorities=3, target=True, count=1, seed=4
    )
    assert (made.bay.stacks, made.target.stacks) == (
        ((2,), (3, 2, 1), (1,)),
        ((1, 2), (3,), (2, 1)),
    )
    assert pm.generate_paper(seed=0)[0].bay.stacks == ((2,), (2, 1), (1, 1, 2))


def test_the_command(run):
    flags = [
        "--height=4",
        "--rows=6",
        "--format=stock",
        "--column=priority=ETD",
        "--date-order=dmy",
    ]
    limits = ["--method=auto", "--time-limit=30", "--threads=1", "--memory-limit=500", "--seed=1"]
    done = run(
        "solve",
        YARD,
        *flags,
        "--decimal-mark=.",
        "--encoding=utf-8",
        *limits,
        "--workers=1",
        "--json",
    )
    old, new = (
        json.loads(text.splitlines()[0])
        for text in (YARD.with_name("order.jsonl").read_text(), done.out)
    )
    assert (done.code, new["version"], new["lower_bound"]) == (0, 1, old["lower_bound"])
    assert old.keys() - {"notes"} <= new.keys()
    assert old["moves"][0].keys() <= new["moves"][0].keys()
