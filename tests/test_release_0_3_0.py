"""A program and the saved files of release 0.3.0. They must keep working, so never adapt them."""

import io
import json
import pickle
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, timedelta, timezone

import matplotlib
import pytest

import premarshal as pm
from premarshal.plot import plot_shift
from tests.helpers import ROOT

matplotlib.use("agg")

SAVED = ROOT / "tests" / "data" / "release-0.3.0"
YARD, SETTINGS = SAVED / "yard.csv", SAVED / "settings.toml"
READING = {
    "height": 4,
    "rows": "1-5",
    "row_heights": {"1": 3},
    "holds": {"Customs": ["HOLD"]},
    "no_stack": {"Cargo": ["WIDE"]},
    "ordinary": ["reefer"],
    "long_bays": "between",
    "size_codes": {"D2": 20},
    "buffers": [2],
    "format": "stock",
    "columns": {"container": "Container"},
    "date_order": "dmy",
    "order_by": ["ETD", "POD", "Weight:desc"],
    "priority_order": {"POD": "RTM,HAM"},
    "bands": {"Weight": "10000,20000"},
    "encoding": "utf-8",
    "bays": ["A-*"],
}
FLAGS = [
    *("--height=4", "--rows=1-5", "--row-height=1=3", "--hold=Customs=HOLD", "--buffer=2"),
    *("--no-stack=Cargo=WIDE", "--ordinary=reefer", "--long-bays=between", "--size-code=D2=20"),
    *("--order-by=ETD", "--order-by=POD", "--order-by=Weight:desc", "--bays=A-*"),
    *("--priority-order=POD=RTM,HAM", "--bands=Weight=10000,20000"),
]
CRANE = pm.Crane(lock_seconds=4)
DUE = "04.03.2027 14:00"
SMALL = pm.Bay([[1, 2], [1, 2], [1]], 3)


@pytest.fixture
def values():
    return pickle.loads((SAVED / "values.pickle").read_bytes())


def test_a_shift():
    yard, seen = pm.read_all(YARD, **READING), []
    with ThreadPoolExecutor(1) as executor:
        shift = pm.plan_shift(
            bays=yard,
            crane_seconds=720,
            until=DUE,
            setup_seconds=45,
            crane=CRANE,
            time_limit=None,
            memory_limit=500,
            workers=1,
            executor=executor,
            progress=seen.append,
            stop=threading.Event(),
        )
    assert (shift.rehandles_before, shift.rehandles, shift.rehandles_bound) == (7, 1, 1)
    assert (shift.status, shift.stop_reason) == ("optimal", "proved")
    assert shift == pm.Shift(shift.results, shift.crane_seconds, 7, 1, 1, shift.seconds, "proved")
    assert sum(result.rehandles for result in shift.results) == 1
    assert all(isinstance(each, pm.Shift) for each in seen)
    assert plot_shift(shift, None) is not None
    pm.write(text := io.StringIO(), yard, shift, format="csv")
    old = (SAVED / "shift.csv").read_text("utf-8-sig").splitlines()[0]
    assert text.getvalue().startswith(old)
    assert list(pm.to_records(yard, shift)[0])[: old.count(",") + 1] == old.split(",")


def test_an_error_has_its_place():
    with pytest.raises(pm.InputError) as caught:
        pm.read_all(YARD, height=3)
    assert (caught.value.file, caught.value.bay, caught.value.line) == (str(YARD), "A-01", 10)


def test_the_reference_layer_as_its_manual_showed_it():
    from premarshal.reference import algorithm, bounds, model
    from premarshal.reference.problem import Problem

    problem = Problem.of(SMALL)
    assert bounds.lower_bound(problem) == 2
    assert model.solve_primal(model.full_model(problem, horizon=2)) is None
    assert round(model.solve_primal(model.full_model(problem, 4), integral=True).value) == 4
    assert len(algorithm.premarshal(problem)) == 4


def test_the_settings_file():
    reading, solving, shift = settings = pm.read_settings(SETTINGS)
    assert (settings.reading, settings.solving, settings.shift) == (READING, solving, shift)
    common = {"crane": CRANE, "until": DUE, "time_limit": 30, "memory_limit": 500, "workers": 1}
    assert solving == common | {"threads": 2, "seed": 1}
    assert shift == common | {"crane_seconds": 720, "setup_seconds": 45}
    assert pm.read_crane(SAVED / "crane.toml") == CRANE
    assert [each.bay.stacks for each in pm.read_all(YARD, **reading)] == [
        ((1, 5), (6, 4, 7), (1, 2, 6, 3), (), (), ()),
        ((1, 2), (3, 6), (5,), (4,), (), ()),
    ]


@pytest.mark.parametrize(("verb", "name"), [("solve", "order"), ("shift", "shift")])
def test_the_command(run, verb, name):
    aim = ["--until", DUE, "--crane", SAVED / "crane.toml", "--workers=1", "--detail"]
    aim += ["--hours=0.2", "--setup-seconds=45"] if verb == "shift" else []
    old = json.loads((SAVED / f"{name}.jsonl").read_text().splitlines()[0])
    for options in ([*FLAGS, *aim], ["--settings", SETTINGS]):
        done = run(verb, YARD, *options, "--json")
        new = json.loads(done.out.splitlines()[0])
        assert (done.code, new["status"], new["rehandles"]) == (0, "optimal", old["rehandles"])
        assert old.keys() <= new.keys()
        assert old["moves"][0].keys() <= new["moves"][0].keys()


@pytest.mark.parametrize("suffix", ["txt", "csv", "json", "jsonl"])
@pytest.mark.parametrize(("name", "lengths"), [("order", [5, 2]), ("shift", [5, 1])])
def test_work_orders(run, name, lengths, suffix):
    path, aim = SAVED / f"{name}.{suffix}", ["--until", DUE, "--crane", SAVED / "crane.toml"]
    done = run("check", YARD, path, *FLAGS, *aim)
    assert done.code == 0, done.out + done.err
    for bay, moves in zip(("A-01", "A-06"), lengths):
        assert f"{bay}: valid, {moves} move(s)" in done.out
    if suffix.startswith("json"):
        results = pm.read_results(path)
        assert [len(result.moves) for result in results] == lengths
        assert ("of a shift" in str(results[0])) == (name == "shift")


def test_a_work_order_with_statistics():
    (result,) = pm.read_results(SAVED / "paper.json")
    assert (len(result.moves), result.statistics.trees_solved) == (4, 3)


def test_the_journal(tmp_path):
    journal = shutil.copy(SAVED / "journal.jsonl", tmp_path / "journal.jsonl")
    yard = pm.read_all(YARD, **READING)
    results = pm.solve_many(yard, journal=journal, **pm.read_settings(SETTINGS).solving)
    results += pm.solve_many(yard, journal=journal, partial=True)
    for method in ("paper", "branch-and-price", "reference"):
        results += pm.solve_many([SMALL], journal=journal, method=method)
    assert [result.status for result in results] == ["optimal"] * 7
    assert results[4].statistics.trees_solved == 3
    assert journal.read_bytes() == (SAVED / "journal.jsonl").read_bytes()  # nothing was solved


def test_pickled_results(values):
    assert str(values["results"][0]).startswith("optimal: 5 moves, lower bound 5 (")
    assert str(values["timed"]).startswith("optimal: 1 move, lower bound 1; 100.0 crane seconds")
    assert "9 accessible, bound 9" in str(values["partial"])
    assert "rehandles 7 -> 1, bound 1" in str(values["shift"])
    assert plot_shift(values["shift"]) is not None
    assert values["paper"].statistics.trees_solved == 3
    assert (values["error"].bay, values["error"].line) == ("A-01", 10)
    assert values["settings"].reading == READING


@pytest.mark.parametrize(("key", "name"), [("results", "order"), ("shift", "shift")])
def test_pickled_results_give_the_same_work_order(values, key, name):
    pm.write(text := io.StringIO(), values["yard"], values[key], format="csv")
    old = (SAVED / f"{name}.csv").read_text("utf-8-sig").splitlines()
    new = text.getvalue().splitlines()
    assert [line[: len(before)] for before, line in zip(old, new, strict=True)] == old


def test_pickled_instances_with_several_order_keys(values):
    yard = values["yard"]
    assert [each.bay for each in yard] == [each.bay for each in pm.read_all(YARD, **READING)]
    assert yard[0].priorities[0] == "02.03.2027 06:00 / RTM / 23,900 kg"
    assert [len(pm.solve(each, until=DUE).moves) for each in yard] == [5, 2]
    assert pm.plan_shift(yard, 0, until=date(2027, 3, 2)).rehandles_before == 5


MORNING = datetime(2027, 3, 2, 6, tzinfo=timezone(timedelta(hours=1)))


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("dates", "13.03.2027", "14.03.2027"),
        ("either order", "01/03/2027", "02/03/2027"),
        ("date format", "0600 020327", "0600 030327"),
        ("typed moments", MORNING, "2027-03-03 06:00+01:00"),
        ("typed days", date(2027, 3, 2), "2027-03-03"),
        ("typed durations", "06:00", "12:00"),
        ("typed fractions", "1.25", "2.5"),
        ("decimal commas", "1,25", "2,5"),
        ("words", "ANR", "RTM"),
        ("weights", "28.4 t", "21 t"),
        ("bands", "28400", "21000"),
    ],
)
def test_pickled_instances_still_know_their_values(values, name, first, second):
    """Each has the first value under the second, in a row of its own."""
    instance = pickle.loads(pickle.dumps(values["lists"][name]))
    result = pm.solve(instance, until=first)
    (record,) = pm.to_records(instance, result)
    assert (record["from_row"], record["from_tier"]) == (1, 2)
    assert str(record["priority"]).startswith(second[:10])
    assert pm.solve(instance, until=second).rehandles == 0
