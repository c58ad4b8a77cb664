"""However a run ends, nothing is lost."""

import csv
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import premarshal as pm
from premarshal.cli.running import YardProgress
from premarshal.formats.layouts.json_bays import json_line
from premarshal.solving.settings import Settings
from premarshal.yard.journal import Journal
from tests.helpers import COMMAND, ROOT, command

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals, pipes and links")

EASY = pm.generate(stacks=4, height=4, priorities=4, count=3)
HARD = pm.generate(stacks=8, height=10, containers=64, count=3)
PIPES = {
    "stdout": subprocess.PIPE,
    "stderr": subprocess.PIPE,
    "text": True,
    "start_new_session": True,
}


@pytest.fixture
def yard(file):
    return file("".join(map(json_line, [EASY[0], *HARD, *EASY[1:]])), "yard.jsonl")


def ended_by(ending, *arguments):
    """Run until the first bay is done, and then end the run."""
    arguments = [*COMMAND, "solve", *map(str, arguments), "--json", "--time-limit", "inf"]
    with subprocess.Popen(arguments, **PIPES) as process:
        process.stdout.readline()
        ending(process)
        errors = process.communicate(timeout=60)[1]
    assert "Traceback" not in errors
    return process.returncode, errors


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_whole_group_saves_a_plan_for_every_bay(yard, tmp_path, number):
    order = tmp_path / "order.json"
    code, _ = ended_by(lambda p: os.killpg(p.pid, number), yard, "--workers", 2, "-o", order)
    assert (code, [result.moves is None for result in pm.read_results(order)]) == (0, [False] * 6)


def test_a_signal_replaces_no_better_work_order(yard, tmp_path):
    order = tmp_path / "order.json"
    better = pm.solve_many(bays := pm.read_all(yard), workers=1, time_limit=0.2)
    pm.write(order, bays, better)
    before = order.read_text()
    _, errors = ended_by(lambda p: p.terminate(), yard, "--workers", 1, "-o", order)
    moves = [sum(len(r.moves) for r in rs) for rs in (better, pm.read_results(order))]
    assert moves[1] <= moves[0]
    assert (order.read_text() == before) == ("order.partial.json" in errors)


@pytest.mark.usefixtures("first_plans_in_time")
@pytest.mark.parametrize("suffix", ["csv", "html", "txt", "json", "jsonl"])
@pytest.mark.parametrize(
    "words",
    ["solve", "solve --max-moves 6", "solve --objective crane-time", "shift --hours 0.5"],
)
def test_a_starved_run_replaces_no_better_order_but_a_stale_one(run, file, tmp_path, words, suffix):
    text = (ROOT / "examples" / "yard.csv").read_text()
    order, aside = tmp_path / f"order.{suffix}", tmp_path / f"order.partial.{suffix}"

    def planned(seconds, stock=text):
        flags = (
            "--height",
            4,
            "--workers",
            1,
            "--bays",
            "A-01",
            "--time-limit",
            seconds,
            "-o",
            order,
        )
        run(*words.split(), file(stock, "yard.csv"), *flags)
        return order.read_text()

    planned(0)
    best = planned("inf")
    assert not aside.exists()
    assert (planned(0), aside.exists()) == (best, True)
    assert planned(0, re.sub(r"([A-Z]{3})U(?=\d{7})", r"\1J", text)) != best


def test_a_saved_shift_that_is_too_long_for_tonight_is_replaced(run, tmp_path):
    flags = "shift", ROOT / "examples" / "yard.csv", "--height", 4, "-o", tmp_path / "order.json"
    run(*flags, "--hours", 0.5, "--time-limit", "inf")
    run(*flags, "--hours", 0.1, "--time-limit", 0)
    assert [path.name for path in tmp_path.iterdir()] == ["order.json"]


def test_a_run_leaves_the_journal_that_another_has_open(run, file, tmp_path):
    arguments = (
        "solve",
        file("".join(map(json_line, EASY))),
        "--workers",
        1,
        "-o",
        tmp_path / "o.csv",
    )
    with closing(Journal(path := tmp_path / "o.csv.journal", Settings(), print)):
        assert (run(*arguments).code, path.exists()) == (0, True)
    assert (run(*arguments).code, path.exists()) == (0, False)


@pytest.mark.parametrize("content", ['{"format":"prem', "\0\0\0", "my own notes"])
def test_a_damaged_automatic_journal_blocks_nothing(run, file, tmp_path, content):
    bays, journal = file("".join(map(json_line, EASY))), file(content, "o.csv.journal")
    assert run("solve", bays, "--workers", 1, "-o", tmp_path / "o.csv").code == 0
    assert content.startswith("{") or journal.read_text() == content


def test_a_journal_that_was_cut_in_its_header_is_mended(file):
    journal = file('{"format":"premarshal-jou', "journal")
    first, again = (pm.solve_many(EASY, workers=1, journal=journal) for _ in range(2))
    assert again == first


def test_show_ends_quietly_when_its_reader_has_seen_enough(yard):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "show", yard], **PIPES | {"stdout": writer})
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("as_command", [True, False])
def test_ctrl_c_while_the_package_loads_is_quiet_only_for_the_command(file, tmp_path, as_command):
    file("import os, signal; os.kill(os.getpid(), signal.SIGINT); signal.pause()", "fractions.py")
    arguments = COMMAND if as_command else [sys.executable, "-c", "import premarshal"]
    done = subprocess.run(arguments, env=os.environ | {"PYTHONPATH": str(tmp_path)}, **PIPES)
    assert (done.returncode, "Traceback" in done.stderr) == (-signal.SIGINT, not as_command)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a full device")
def test_a_failed_write_costs_no_other_output_and_no_plan(run, file, tmp_path):
    bays, full = file("".join(map(json_line, EASY))), tmp_path / "full.csv"
    full.symlink_to("/dev/full")
    done = run("solve", bays, "--workers", 1, "-o", full, "-o", tmp_path / "good.json")
    assert (done.code, done.out.count("After"), "No space left" in done.err) == (2, 3, True)
    assert len(pm.read_results(tmp_path / "good.json")) == 3
    done = run("solve", bays, "--workers", 1, "--journal", "/dev/full")
    assert (done.code, done.out.count("After"), "cannot keep the journal" in done.err) == (
        2,
        3,
        True,
    )


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_costs_no_output(file, tmp_path, flags):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [
        *COMMAND,
        "solve",
        file("".join(map(json_line, EASY))),
        "--workers=1",
        "-o",
        tmp_path / "o.json",
        *flags,
    ]
    done = subprocess.run(arguments, **PIPES | {"stdout": writer})
    os.close(writer)
    assert (done.returncode, "Traceback" in done.stderr, "Exception" in done.stderr) == (
        2,
        False,
        False,
    )
    assert len(pm.read_results(tmp_path / "o.json")) == 3


def test_an_input_is_protected_under_any_name(run, yard, tmp_path):
    os.link(yard, tmp_path / "hard.jsonl")
    (tmp_path / "soft.jsonl").symlink_to(yard)
    for name in ("hard.jsonl", "soft.jsonl"):
        assert "also an input" in run("solve", yard, "-o", tmp_path / name).err
    with yard.open() as source:
        assert "also an input" in command("solve", "-", "-o", yard, stdin=source).stderr


def test_the_planner_is_told_in_the_files_own_words(run, file, tmp_path):
    text = "Bay,Row,Tier,ETD\n10,A,1,13/01/2027\n10,A,2,14/01/2027\n"
    text += "9,A,1,13/01/2027\n9,A,2,14/01/2027\n9,B,,\n"
    yard, order = file(text), tmp_path / "order.csv"
    out = run(
        "solve", yard, "--height", 2, "--workers", 1, "--total-time-limit", 30, "-o", order
    ).out
    assert [line.split()[0] for line in out.splitlines()[1:3]] == ["9", "10"]
    assert next(csv.DictReader(order.read_text().splitlines()))["reason"].endswith("as can be")
    assert run("check", yard, order, "--height", 2).out == "10: no plan\n9: valid, 1 move(s)\n"
    nothing = file('{"name": "9", "moves": []}', "plan.json")
    assert (
        "A has priority 14/01/2027 on 13/01/2027" in run("check", yard, nothing, "--height", 2).out
    )


def test_progress_counts_plans_proofs_and_the_gap():
    standing, rough = YardProgress(3), pm.solve(HARD[0], time_limit=0)
    standing.update(0, rough)
    assert (
        standing.update(1, pm.solve(EASY[0]))
        == f"2 of 3 planned, 1 proved, total gap {rough.gap} moves"
    )
    assert standing.update(0, pm.solve(EASY[0])) == "2 of 3 planned, 2 proved, total gap 0 moves"


def test_an_lp_solvers_failure_has_a_message_and_leaves_the_json_clean(run, file, monkeypatch):
    bay = file(json.dumps({"height": 2, "stacks": [[1, 2], [3], []]}))
    arguments = "solve", bay, "--method", "paper", "--lp-solver", "OSQP", "--json"
    assert json.loads(command(*arguments, "--lp-solver", "HIGHS").stdout)["status"] == "optimal"

    def fail(*_, **__):
        raise RuntimeError

    monkeypatch.setattr("cvxpy.Problem.solve", fail)
    assert (
        json.loads(run(*arguments).out)["message"]
        == "the LP solver failed: OSQP raised RuntimeError"
    )


def test_on_a_drive_without_inodes_only_the_input_is_taken_for_it(run, file, monkeypatch):
    def stat(path, real=Path.stat, **options):
        mode, _, *rest = real(path, **options)
        return os.stat_result((mode, 0, *rest))

    bay, order = file('{"height": 2, "stacks": [[1]]}', "bay.json"), file("old", "order.json")
    monkeypatch.setattr(Path, "stat", stat)
    assert run("solve", bay, "-o", order).code == 0
    assert "also an input" in run("solve", bay, "-o", bay).err
