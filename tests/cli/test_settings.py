"""`--settings`, and what the command prints on a terminal."""

import sys

import pytest

import premarshal as pm
from tests.helpers import ROOT

LIST, SETTINGS = ROOT / "examples" / "export.csv", ROOT / "examples" / "settings.toml"
YARD = ROOT / "examples" / "yard.csv"
TYPED = ["--height", 5, "--rows", 6, "--order-by", "ETD", "--order-by", "POD"]
TYPED += ["--order-by", "Weight:desc", "--priority-order", "POD=ANR,FXT,RTM,HAM,GDN"]
TYPED += ["--bands", "Weight=10000,20000"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_gives_what_the_options_give_however_it_is_saved(run, file, encoding, ending):
    text = f"# Übersicht\n{SETTINGS.read_text()}".replace("\n", ending)
    path = file(text.encode(encoding), "settings.toml")
    assert run("show", LIST, "--settings", path, "--bays", "A-01") == run(
        "show", LIST, *TYPED, "--bays", "A-01"
    )


def test_the_command_line_wins(run, file):
    path = file("height = 9\nhours = 1\nuntil = 2027-03-01\n[hold]\nRow = [1, 2]\n", "s.toml")
    options = ["shift", YARD, "--settings", path, "--json"]
    assert '"height": 9' in run(*options).out
    assert '"held"' in run(*options).out
    for flags in (["--height", 4], ["--extra-tiers", 0]):
        assert '"height": 4' in run(*options, *flags).out
    assert run(*options, "--hours", 0).out == ""
    assert "--hold replaces the settings' Row=2" in run(*options, "--hold", "Row=1").err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hieght = 5", "there is no setting 'hieght'; did you mean 'height'?"),
        ("height = 4.5", "height: '4.5' is not a valid integer"),
        ("height = [4, 5]", "height takes one value"),
        ("[rows]\na = 1", "rows takes plain values"),
        ("date-order = 'dmy'\ndate_order = 'mdy'", "'date_order' is given twice"),
        ("\nrows = A-F", "not TOML: Invalid value (at line 2"),
        ("version = 2", "settings of version 2 need a newer premarshal"),
        ("height = " + "9" * 5000, "over the limit"),
        ("height = 0x" + "f" * 5000, "over the limit"),
        ("hold" + ".a" * 3000 + " = 1", "over the limit"),
        ("hold = " + "{a = " * 3000, "not TOML: too many levels"),
        ("rows = " + "[" * 3000 + "]" * 3000, "over the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_file_is_named_with_its_fault(run, file, text, cause):
    done = run("solve", YARD, "--settings", path := file(text, "s.toml"))
    assert (done.code, f"error: {path}: {cause}" in done.err) == (2, True)
    with pytest.raises(pm.InputError) as caught:
        pm.read_settings(path)
    assert caught.value.file == str(path)


def test_python_reads_the_same_file(run, file, tmp_path):
    file("lock_seconds = 1", "crane.toml")
    path = file(f"hours = 0.55\nbays = 'A-0*'\nseed = 3\n{SETTINGS.read_text()}", "s.toml")
    settings, crane = pm.read_settings(path), pm.Crane(lock_seconds=1)
    assert pm.read_crane(tmp_path / "crane.toml") == crane
    assert settings.shift == {"crane_seconds": 1980, "crane": crane}
    assert settings.solving == {"seed": 3, "crane": crane}
    yard = pm.read_all(LIST, **settings.reading)
    pm.write(tmp_path / "ours.csv", yard, pm.plan_shift(yard, **settings.shift))
    assert run("shift", LIST, "--settings", path, "-o", tmp_path / "its.csv").code == 0
    assert (tmp_path / "ours.csv").read_text() == (tmp_path / "its.csv").read_text()


@pytest.fixture
def terminal(run, monkeypatch):
    """Run the command as if it printed on a terminal."""

    def called(*arguments):
        monkeypatch.setattr(type(sys.stdout), "isatty", lambda self: self is sys.stdout)
        return run(*arguments)

    return called


def test_a_terminal_gets_the_summary_and_each_note_once(terminal):
    options = [LIST, "--height", 5, "--bays", "B-[12]*"]
    for command in (
        ["solve", "--max-moves", 1, "--workers", 1],
        ["shift", "--hours", 0.7],
        ["show"],
    ):
        done, detailed = terminal(*command, *options), terminal(*command, *options, "--detail")
        assert len(done.out.splitlines()) < 25 < 60 < len(detailed.out.splitlines())
        for note in ("read the columns", "assumed the rows 1, 2, 3, 4, 5, 6;"):
            assert (detailed.out + detailed.err).count(note) == done.err.count(note) == 1


def test_a_terminal_gets_one_of_many_notes_of_a_kind(terminal, file):
    path = file(
        "Bay,Row,Tier,Prio,Hold\n" + "".join(f"{2 * n + 1},{n + 1},1,1,Y\n" for n in range(6))
    )
    options = ["solve", path, "--height", 2, "--rows", 6, "--workers", 1]
    counts = [
        terminal(*options, *more).err.count("left alone") for more in ([], ["--detail"], ["--json"])
    ]
    assert counts == [1, 6, 6]
    assert "5 more such notes" in terminal(*options).err


def test_warnings_come_last_and_json_has_its_notes_on_standard_error(run, file):
    path = file("Bay,Row,Tier,Prio,Seq\n1,1,1,1,1\n2,1,1,1,2\n")
    twice = ["--column", "priority=Prio", "--column", "priority=Seq"]
    done = run("solve", path, "--height", 2, "--json", "--workers", 1, *twice)
    *notes, columns, lengths = done.err.splitlines()
    assert "assumed the rows 1;" in notes[-1]
    assert "use --order-by 'Prio' --order-by 'Seq'" in columns
    assert "warning: even and odd bays" in lengths
