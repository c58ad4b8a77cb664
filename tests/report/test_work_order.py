import csv
import json
import os
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime

import matplotlib
import polars
import pytest

import premarshal as pm
from premarshal import plot
from premarshal.report.files import write_atomically
from tests.helpers import ROOT

matplotlib.use("agg")

BAY = pm.Bay([[1, 2], [3]], 2)
NAMED = pm.Instance("@bay", BAY, None, ("A", "B"), ("01", "02"), (("X", "=1+1"), ("Z",)))


def test_csv_uses_the_files_labels_and_keeps_text_as_text(tmp_path):
    stuck = pm.Bay([[1, 2]], 2)
    pm.write(tmp_path / "order.csv", [NAMED, stuck], [pm.solve(BAY), pm.solve(stuck)])
    figures = ["74.363", "74.363", "0", "3", "", "", "1", "0", "1 min 14 s"]
    assert [row[:18] for row in csv.reader((tmp_path / "order.csv").read_text().splitlines())][
        1:
    ] == [
        ["'@bay", "1", "'=1+1", "2", "A", "02", "B", "02", "optimal", *figures],
        [
            "bay 2",
            "",
            "",
            "",
            "",
            "",
            "",
            "",
            "infeasible",
            "",
            "",
            "0",
            "",
            pm.solve(stuck).message,
            *["", "1", "", "1 min 14 s"],
        ],
    ]


def test_json_states_its_version_and_names_containers_only_if_the_input_did(tmp_path):
    pm.write(tmp_path / "order.json", [NAMED, BAY], [pm.solve(BAY)] * 2)
    saved = json.loads((tmp_path / "order.json").read_text())
    assert saved["version"] == 1
    assert [bay["moves"][0].get("container") for bay in saved["bays"]] == ["=1+1", None]


def test_a_failed_write_leaves_the_old_file(file):
    def pieces():
        yield "half"
        raise OSError(28, "No space left on device")

    path = file("old")
    with pytest.raises(pm.InputError, match="No space left"):
        write_atomically(path, pieces())
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


def test_a_plan_for_another_bay_is_refused(tmp_path):
    with pytest.raises(pm.InputError, match="does not fit"):
        pm.write(tmp_path / "order.txt", pm.Bay([[], [1]], 2), pm.solve(BAY))


def test_plots_draw_on_the_given_axes():
    seen = []
    result = pm.solve(BAY, progress=seen.append)
    figure, axes = plot.plt.subplots(1, 3)
    assert plot.plot_bay(NAMED, ax=axes[0]) is axes[0]
    assert len(axes[0].patches) == 3 + 1
    assert len(plot.plot_plan(BAY, result, ax=axes[1]).texts) == 1
    assert len(plot.plot_progress(seen, ax=axes[2]).lines) == 2
    figure.canvas.draw()


@pytest.mark.parametrize("suffix", ["json", "jsonl"])
def test_results_can_be_saved_and_loaded_again(tmp_path, suffix):
    ruled = pm.Bay([[1, 2, 3], [2, 4], [], []], 3, held=[1, 0, 0, 0], buffers=[3])
    crane = pm.Crane(lock_seconds=1)
    bays = [BAY, pm.Bay([[1, 2]], 2), BAY, ruled, ruled]
    results = [*map(pm.solve, bays[:2]), pm.solve(BAY, method="paper"), pm.solve(ruled, until=1)]
    results.append(pm.solve(ruled, max_crane_seconds=200, crane=crane))
    pm.write(path := tmp_path / f"order.{suffix}", bays, results)
    assert [vars(result) for result in pm.read_results(path)] == [
        vars(result) for result in results
    ]
    old = pm.read_results(ROOT / "tests" / "data" / "version-1" / f"order.{suffix}")
    assert [(r.status, r.gap, r.final) for r in old] == [("optimal", 0, None)] * 3
    path.write_text('{"moves": []}')
    with pytest.raises(
        pm.InputError, match="line 1: not a result in a work order: the key 'status'"
    ):
        pm.read_results(path)


@pytest.mark.skipif(os.name != "posix", reason="needs modes, owners and FIFOs")
def test_replacing_a_file_keeps_what_it_is(file, tmp_path):
    real, link, fifo = file("old", "real.csv"), tmp_path / "link.csv", tmp_path / "fifo.csv"
    real.chmod(0o640)
    owner = (12345, 12346) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown(real, *owner)
    link.symlink_to(real)
    pm.write(link, BAY, pm.solve(BAY))
    status = real.stat()
    assert (link.is_symlink(), status.st_mode & 0o777, status.st_uid, status.st_gid) == (
        True,
        0o640,
        *owner,
    )
    os.mkfifo(fifo)
    with ThreadPoolExecutor(1) as pool:
        received = pool.submit(fifo.read_text)
        pm.write(fifo, BAY, pm.solve(BAY))
    assert (received.result(), fifo.is_fifo()) == (real.read_text(), True)


def test_plots_show_rules_and_what_a_budget_buys():
    bay = pm.Bay(
        [[1, 2, 3], [2, 4], [], []], 3, heights=[3, 3, 3, 1], held=[1, 0, 0, 0], buffers=[3]
    )
    kinds = [patch.get_gid() for patch in plot.plot_bay(bay).patches]
    assert [kinds.count(kind) for kind in ("held", "buffer", "closed")] == [1, 1, 2]
    reached, bound = plot.plot_accessible(bay, moves=range(5), time_limit=60).lines
    assert (
        list(reached.get_ydata())
        == list(bound.get_ydata())
        == [pm.solve(bay, max_moves=n).accessible for n in range(5)]
    )
    assert list(plot.plot_accessible(bay, time_limit=60).lines[0].get_ydata())[-1] == 5


def test_records_for_each_bay_have_its_status_bound_and_gap():
    bays = [pm.Bay([[1, 2], []], 2), pm.Bay([[1, 2]], 2)]
    records = pm.to_records(bays, map(pm.solve, bays), per="bay")
    keys = "status", "moves", "lower_bound", "gap", "stop_reason"
    assert [[record[key] for key in keys] for record in records] == [
        ["optimal", 1, 1, 0, "proved"],
        ["infeasible", None, 0, None, "proved"],
    ]
    assert len(pm.to_records(bays, pm.plan_shift(bays, 0), per="bay")) == 2
    with pytest.raises(pm.OptionError, match="per= must be"):
        pm.to_records(bays, map(pm.solve, bays), per="row")


@pytest.mark.parametrize("other", ["TBA", datetime(2027, 3, 9, 6), date(2027, 3, 9)])
def test_a_column_of_records_has_one_type(other):
    days = [date(2027, 3, 1), date(2027, 3, 2), other]
    bays = pm.read_all(
        [{"Row": 1, "Tier": t, "ETD": d} for t, d in enumerate(days, 1)], height=3, rows=3
    )
    records = pm.to_records(bays, [pm.solve(bays[0])])
    assert [type(record["priority"]) for record in records] == [type(other)] * 2
    assert len(polars.DataFrame(records)) == 2


@pytest.mark.parametrize("order_by", [None, ["ETD", "Weight"]])
def test_excels_serial_dates_are_shown_as_dates(file, order_by):
    stock = file("Row,Tier,ETD,Weight\n1,1,46449,9000\n1,2,46450,9000\n1,3,46451.25,9000\n")
    (bay,) = pm.read_all(stock, height=3, rows=3, order_by=order_by)
    records = pm.to_records(bay, pm.solve(bay, until="2027-03-03"))
    shown = sorted(str(record["priority"]) for record in records)
    assert [text[:10] for text in shown] == ["2027-03-04", "2027-03-05"]
    assert "06:00" in shown[1]


@pytest.mark.parametrize("name", ["X;=1+1;", 'X;"@A1', "X\t+1", "X\n-1", "X\0Y"])
def test_a_name_is_text_however_the_csv_is_split_and_check_takes_it(run, file, tmp_path, name):
    lines = (json.dumps({"name": n, "height": 2, "stacks": [[1, 2], []]}) for n in (name, "B"))
    bays, order = file("\n".join(lines), "bays.jsonl"), tmp_path / "order.csv"
    run("solve", bays, "--workers", 1, "-o", order)
    assert not re.search(r'(^|[,;\t\n])"*[-=+@]', order.read_text())
    assert run("check", bays, order).code == 0
