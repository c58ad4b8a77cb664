import json
import os
import signal
import subprocess
import sys

import pytest

import premarshal as pm
from premarshal.formats.layouts.json_bays import json_line
from tests.helpers import COMMAND, ROOT, command

BAY, YARD = ROOT / "examples" / "bay.json", ROOT / "examples" / "yard.csv"
HARD = pm.generate(stacks=8, height=10, containers=64, count=2)
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and a pseudo-terminal")


def test_text_shows_the_bay_before_and_after_in_the_files_labels(run, file):
    done = run("solve", file("Tiers: 2\nStack 0: 1 2\nStack 7:\n"))
    assert done.code == 0
    assert "optimal: 1 move, lower bound 1" in done.out
    assert done.out.index("Before") < done.out.index("1     2         0         2          7")
    assert "After" in done.out


def test_json_and_exit_statuses(run, file):
    stuck = file("Tiers: 2\nStack A: 1 2\nStack B: 1 1\n", "stuck.txt")
    done = run("solve", BAY, stuck, "--json", "--workers", 1)
    first, second = map(json.loads, done.out.splitlines())
    assert (done.code, first["name"], first["status"]) == (1, "example", "optimal")
    moves = [(m["source"], m["destination"], m["priority"]) for m in first["moves"]]
    assert pm.check(pm.read(BAY), moves) is None
    assert (second["status"], second["moves"]) == ("infeasible", None)
    assert "stack A is out of order" in second["message"]
    mixed = run("solve", file("nonsense"), BAY, "--json")
    assert (mixed.code, len(mixed.out.splitlines())) == (2, 1)
    assert "bay.txt" in mixed.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", BAY, "--height", 4, "--extra-tiers", 1], "not both"),
        (["solve", BAY, "--method", "magic"], "unknown method"),
        (["solve", BAY, "--time-limit", "soon"], "--time-limit"),
        (["solve", BAY, "-o", "order.doc"], "must end in"),
        (["solve", BAY, "-o", "nowhere/order.csv"], "no folder"),
        (["solve", BAY, "-o", BAY], "also an input"),
        (["solve", BAY, "--journal", BAY], "not a journal"),
        (["solve", BAY, "--column", "row"], "FIELD=NAME"),
        (["solve", YARD], "--height"),
        (["generate", "--paper", "--stacks", 3], "--seed alone"),
        (["generate"], "--stacks"),
    ],
)
def test_bad_usage(run, arguments, cause):
    done = run(*arguments)
    assert (done.code, done.out, done.err.count(cause) > 0) == (2, "", True)


@pytest.mark.parametrize("suffix", ["txt", "csv", "json", "jsonl"])
def test_every_work_order_passes_the_check_and_no_tampered_one(run, tmp_path, suffix):
    order = tmp_path / f"order.{suffix}"
    done = run("solve", YARD, "--height", 4, "--workers", 1, "-o", order)
    assert "3 bay(s): 3 optimal" in done.out
    assert list(tmp_path.iterdir()) == [order]
    assert run("check", YARD, order, "--height", 4).code == 0
    order.write_text(order.read_text().replace("DEMU", "FAKE", 1))
    done = run("check", YARD, order, "--height", 4)
    assert done.code == 1
    assert "move 1" in done.out
    assert "the container on top is DEMU" in done.out


@pytest.mark.parametrize("suffix", ["txt", "csv", "json", "jsonl"])
def test_version_1_work_orders_still_open(run, suffix):
    saved = ROOT / "tests" / "data" / "version-1"
    assert run("check", saved / "yard.csv", saved / f"order.{suffix}", "--height", 4).code == 0


@pytest.mark.parametrize(
    ("plan", "code", "words"),
    [
        ("1 3\n", 0, "valid, 1 move"),
        ("1 -> 3\n", 0, "valid"),
        ("From;To\n01;3.0\n", 0, "valid"),
        ("Source Stack,Destination Stack No.\n1,3\n", 0, "valid"),
        ("Destination,From row,To row\nRTM,1,3\n", 0, "valid"),
        ("[[0, 2]]", 0, "valid"),
        ("1 3\n1 2\n", 1, "move 2 (line 2) is illegal: stack 2 is full"),
        ("1 9\n", 1, "there is no stack 9"),
        ("", 1, "left unsorted: stack 1 has priority 2 on 1"),
        ("1 2 3 4\n", 2, "line 1"),
        ('{"version": 2, "moves": []}', 2, "newer"),
    ],
)
def test_checking_anyones_plan(run, file, plan, code, words):
    done = run("check", file("2 1 0\n1 1 0\n"), file(plan, "plan.txt"))
    assert done.code == code
    assert words in done.out + done.err


def test_a_folder_is_solved_whole(run, tmp_path):
    for folder in ("a", "b"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "bay.json").write_text(BAY.read_text())
    (tmp_path / "README.md").write_text("Two bays")
    done = run("solve", tmp_path, "--json", "--workers", 1)
    assert len({json.loads(line)["name"] for line in done.out.splitlines()}) == 2


def test_generated_bays_can_be_read_back(run, file):
    assert pm.read_all(file(run("generate", "--paper", "--seed", 5).out)) == pm.generate_paper(
        seed=5
    )
    made = run("generate", "--stacks", 4, "--height", 3, "--target", "--count", 2).out
    assert pm.read_all(file(made)) == pm.generate(stacks=4, height=3, target=True, count=2)


def test_the_experiments_print_their_tables_and_resume(run, tmp_path):
    options = ["--per-class", 1, "--time-limit", 0.005, "--workers", 1, "--journal", tmp_path / "j"]
    first = run("experiments", *options)
    assert (first.code, first.out.count("### Table")) == (0, 6)
    assert "48 (960)" in first.out
    assert run("experiments", *options).out == first.out
    assert run("experiments", "--compare", *options).out.count(" dealt |") == 3
    kept = len((tmp_path / "j").read_text().splitlines())
    other = run("experiments", *options, "--explore", "Add, remove,nothing").out
    assert other.startswith("Children are tried in the order Add, Remove, Nothing")
    assert len((tmp_path / "j").read_text().splitlines()) >= kept + 48  # none was taken over
    assert run("experiments", "--explore", "add").code == 2


def test_an_easy_bay_imports_no_heavy_library():
    script = (
        "import sys, premarshal as pm, premarshal.cli; pm.solve(pm.read('examples/bay.json'));"
        "print({'numpy', 'scipy', 'cvxpy', 'highspy', 'rich', 'loky'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"set()"


@posix
def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_plan(file):
    screen, terminal = os.openpty()
    arguments = [*COMMAND, "solve", file(json_line(HARD[0])), "--json", "--time-limit", "inf"]
    environment = os.environ | {"TERM": "xterm", "TTY_INTERACTIVE": "1"}
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=terminal, env=environment) as p:
        os.close(terminal)
        shown = b""
        while b"moves, bound" not in shown or b" 0 moves" in shown[-200:]:
            shown += os.read(screen, 4096)
        p.send_signal(signal.SIGINT)
        record = json.loads(p.communicate()[0])
    os.close(screen)
    assert (p.returncode, record["status"], record["stop_reason"]) == (0, "feasible", "interrupted")


@posix
def test_a_killed_run_resumes_without_solving_finished_bays_again(run, file, tmp_path):
    bays = file(BAY.read_text() + "".join(map(json_line, HARD)))
    arguments = [
        "solve",
        bays,
        "--json",
        "--time-limit",
        0.5,
        "--workers",
        2,
        "-o",
        tmp_path / "o.csv",
    ]
    with subprocess.Popen([*COMMAND, *map(str, arguments)], stdout=subprocess.PIPE) as process:
        before = json.loads(process.stdout.readline())
        process.kill()
    assert not (tmp_path / "o.csv").exists()
    done = run(*arguments)
    assert json.loads(done.out.splitlines()[0]) == before
    assert (tmp_path / "o.csv").exists()


def test_show_says_once_what_was_read_and_draws_the_bays(run):
    done = run("show", YARD)
    assert (done.code, done.out.count("Bay: A-0"), "optimal" in done.out) == (0, 3, False)
    assert done.err.count("'ETD' as priority") == done.out.count("'ETD' as priority") == 1


def test_standard_input_in_any_time_zone():
    text = (ROOT / "tests/data/inputs/utc-offsets.csv").read_text().replace("UTC-3", "EST")
    shown = {
        command("show", "-", input=text, env=os.environ | {"TZ": zone}).stdout
        for zone in ("EST5EDT", "Asia/Tokyo")
    }
    assert ["09:00+02:00 to" in each for each in shown] == [True]


def test_a_work_order_spells_priorities_as_the_file_did(run, file):
    done = run("solve", file("Row,Tier,ETD\n1,1,03/03/2027\n1,2,03/04/2027\n2,,\n"), "--height", 2)
    assert "1     03/04/2027  1" in done.out


def test_rules_from_the_command_line_bind_solve_and_check(run, file, tmp_path):
    rules, order = ["--height", 4, "--row-height", "1=4", "--buffer", 2], tmp_path / "order.csv"
    assert (
        run("solve", YARD, *rules, "--workers", 1, "-o", order, "-o", tmp_path / "plan.html").code
        == 0
    )
    assert run("check", YARD, order, *rules).code == 0
    yard = file("Row,Tier,Seq,Customs\n1,1,1,\n1,2,2,Y\n2,1,3,\n")
    done = run("check", yard, file("1 2\n", "plan.txt"), "--height", 2, "--hold", "Customs=Y")
    assert "the top of stack 1 is held" in done.out


@pytest.mark.parametrize("code", [[], ["--slot-code", "block,bay,row,tier"]])
def test_checking_a_plan_whose_places_are_slot_codes(run, file, code):
    yard = file("Block,Bay,Row,Tier,Seq\nA,07,1,1,1\nA,07,1,2,2\nA,07,2,1,3\nA,09,1,1,1\n")
    for move, words in (
        ("A-7-1-2,A-7-2-2", "A-07: valid, 1 move(s)\nA-09: valid, 0 move(s)"),
        ("A-7-1-2,A-7-2-1", "would land in tier 2, not 1"),
        ("A-7-1-2,A-9-1-2", "line 2: the move leaves bay A-7"),
    ):
        done = run("check", yard, file(f"From,To\n{move}\n", "plan.csv"), "--height", 2, *code)
        assert words in done.out + done.err


def test_a_crane_files_error_offers_no_option_that_it_ignores(run, file):
    crane = file("# Süd ".encode() + b"\xe9", "crane.toml")
    done = run("solve", file("2 1 0\n1 1 0\n"), "--crane", crane)
    assert "crane.toml: line 1: not UTF-8 text; save it as UTF-8" in done.err
