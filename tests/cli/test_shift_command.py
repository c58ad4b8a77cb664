"""`premarshal shift`, its work orders, and their check."""

import csv
import json

import pandas as pd
import pytest

import premarshal as pm
from tests.helpers import ROOT

LIST = ROOT / "examples" / "export.csv"
READING = ["--height", 5, "--rows", 6, "--bays", "B-1*", "--bays", "a-9", "--bays", "B-2?"]


@pytest.mark.parametrize("ending", ["txt", "csv", "json", "jsonl"])
def test_an_order_is_checked_as_a_whole_against_its_own_terms(run, tmp_path, ending):
    order = tmp_path / f"order.{ending}"
    done = run("shift", LIST, *READING, "--hours", 0.4, "--setup-seconds", 90, "-o", order)
    assert (done.code, "This is optimal" in done.out) == (0, True)
    done = run("check", LIST, order, *READING)
    assert (done.code, done.out.splitlines()[-1][:16]) == (0, "the shift: valid")
    for more in (["--hours", 0.3], ["--setup-seconds", 300]):
        done = run("check", LIST, order, *READING, *more)
        assert (done.code, "but the shift has" in done.out) == (1, True)
    visited = run("check", LIST, order, *READING).out.partition(":")[0]
    done = run("check", LIST, order, "--height", 5, "--rows", 6, "--bays", visited, "--bays", "A-1")
    assert (done.code, "not among those read" in done.out) == (1, True)
    assert run("shift", LIST, *READING, "--hours", 0, "-o", order).code == 0
    assert run("check", LIST, order, *READING, "--hours", 0).code == 0


def test_the_order_runs_through_the_visited_bays_with_a_clock(run, file, tmp_path):
    lines = LIST.read_text().splitlines()
    backwards = file("\n".join([lines[0], *lines[:0:-1]]), "stock.csv")
    done = run("shift", backwards, *READING, "--hours", 0.5, "--json", "-o", tmp_path / "o.csv")
    rows, now, last = list(csv.DictReader((tmp_path / "o.csv").open())), 0, None
    for row in rows:
        now += float(row["crane_seconds"]) + 60 * (row["bay"] != last)
        assert float(row["clock_seconds"]) == pytest.approx(now, abs=0.02)
        last = row["bay"]
    bays = list(map(json.loads, done.out.splitlines()))
    names = list(dict.fromkeys(row["bay"] for row in rows))
    assert [bay["name"] for bay in bays] == names == sorted(names)
    assert 1 < len(names) < 6
    totals = bays[0]["shift"]
    assert totals["crane_seconds"] == pytest.approx(now, abs=0.02)
    saved = sum(bay["rehandles_before"] - bay["rehandles"] for bay in bays)
    assert totals["rehandles_before"] - saved == totals["rehandles"] == totals["rehandles_bound"]


def test_time_that_goes_to_later_dates_is_accounted_for(run):
    done = run("shift", ROOT / "examples" / "bay.json", "--hours", 1, "--until", 1)
    assert "save 2 of 2 rehandles.\nIt also saves 2 rehandles for later dates." in done.out


def test_records_are_the_lines_of_the_csv(tmp_path):
    yard = pm.read_all(pd.read_csv(LIST, parse_dates=["ETD"]), height=5, rows=6, bays="A-?")
    for results in (pm.plan_shift(yard, 900), pm.solve_many(yard, max_moves=1, workers=1)):
        pm.write(tmp_path / "o.csv", yard, results)
        saved = pd.read_csv(tmp_path / "o.csv", parse_dates=["priority"])
        frame = pd.DataFrame(pm.to_records(yard, results))
        texts = ["reason", "notes"]
        assert frame["reason"].isna().all()
        pd.testing.assert_frame_equal(
            frame.drop(columns=texts), saved.drop(columns=texts), atol=1e-3, check_dtype=False
        )


def test_plans_of_two_shifts_are_not_saved_as_one(tmp_path):
    yard = pm.read_all(LIST, height=5, rows=6, bays=["A-01", "A-03"])
    results = [pm.plan_shift(bay, 400).results[0] for bay in yard]
    with pytest.raises(pm.InputError, match="do not fit in one shift"):
        pm.write(tmp_path / "o.csv", yard, results)


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["--hours", -1], "--hours must be 0 or more"),
        (["--hours", "nan"], "--hours must be 0 or more"),
        (["--hours", 1, "--target", LIST], "a shift chooses the lay-outs itself"),
        (["--hours", 1, "--bays", "C-*"], "no bay is named like 'C-*', only A-01"),
        (["--hours", 1, "--until", "soon"], "cannot compare 'soon'"),
    ],
)
def test_bad_options(run, arguments, text):
    done = run("shift", LIST, "--height", 5, *arguments)
    assert (done.code, done.out, text in done.err) == (2, "", True)


def test_a_fault_counts_only_in_a_bay_that_is_picked(run, file):
    path = file("Block,Bay,Row,Tier,Prio\nA,1,1,1,1\nA,1,1,2,2\nB,1,1,2,1\n")
    options = [path, "--height", 2, "--rows", 2, "--hours", 1]
    assert run("shift", *options, "--bays", "A-*").code == 0
    done = run("shift", *options)
    assert (done.code, "saves 1 of 1 rehandle" in done.out) == (2, True)
