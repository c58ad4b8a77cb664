"""`show --save-settings`, and reading with what it wrote."""

import json

import pytest

import premarshal as pm
from premarshal.cli import inputs
from tests.helpers import ROOT

INPUTS = ROOT / "tests" / "data" / "inputs"
SAMPLES = [
    (listing.with_name(case["file"]), case["arguments"] + case.get("stated", []))
    for listing in sorted(INPUTS.rglob("expected.jsonl"))
    for case in map(json.loads, listing.read_text("utf-8").splitlines())
]
SAMPLES += [(path, ["--height", 5]) for path in sorted(ROOT.glob("examples/*.csv"))]
SAMPLES += [(ROOT / "examples" / "export.csv", ["--settings", ROOT / "examples" / "settings.toml"])]
LIST = "Unit,Row,Tier,ETD,Remarks,Ware\n" + "".join(
    f"TSTU000000{n},{n},1,{12 + n}/03/2027,,{'abc'[n % 3] * 3}\n" for n in range(1, 7)
)


def test_saved_settings_give_the_same_bays_on_every_sample(run, tmp_path, monkeypatch):
    read, contents, saved = [], inputs.contents, 0
    monkeypatch.setattr(inputs, "contents", lambda *a: read.append(contents(*a)) or read[-1])
    for number, (path, arguments) in enumerate(SAMPLES):
        if "--until" in arguments:
            arguments = arguments[: (at := arguments.index("--until"))] + arguments[at + 2 :]
        settings = tmp_path / f"{number}.toml"
        if run("show", path, *arguments).code or read[-1].schema is None:
            continue
        guessed = [(i.name, i.bay, i.rows, i.containers, i.priorities) for i in read[-1].instances]
        assert "does not give" not in run("show", path, *arguments, "--save-settings", settings).err
        for strict in [False] + [True] * ("QUESTION" not in settings.read_text("utf-8")):
            again = pm.read_all(path, **pm.read_settings(settings).reading, strict=strict)
            assert [
                (i.name, i.bay, i.rows, i.containers, i.priorities) for i in again
            ] == guessed, path
        saved += 1
    assert saved > 60


def test_settling_an_export_once(run, file, tmp_path):
    path, settings = file(LIST, "stock.csv"), tmp_path / "yard.toml"
    done = run("show", path, "--height", 2, "--save-settings", settings)
    roles = [line.split("  ")[0] for line in done.out.splitlines()[1:7]]
    assert roles == LIST.splitlines()[0].split(",")
    assert 'date-order = "dmy"  # ' in settings.read_text()
    strict = ["solve", path, "--settings", settings, "--strict"]
    assert (run(*strict).code, "'Ware'" in run(*strict).err) == (2, True)
    assert run(*strict, "--information", "Ware").code == 0
    settings.write_text(settings.read_text().replace("# Ware", "Ware"))
    assert run(*strict).code == 0

    file(
        LIST.replace(",,", ",tutuldu,"), "stock.csv"
    )  # what is usual tonight is still an exception
    assert pm.read(path, **pm.read_settings(settings).reading).held == (1,) * 6
    assert "line 2: no option accounts for 'tutuldu' under 'Remarks'" in run(*strict).err
    file(LIST.replace("Ware", "Ware,New"), "stock.csv")
    assert "column(s) 'New'" in run(*strict).err


def test_saving_keeps_what_was_stated_and_the_earlier_file(run, file, tmp_path):
    file("lock_seconds = 1", "crane.toml")
    settings = file(
        old := "# mine\nhours = 2\ntime-limit = inf\ncrane = 'crane.toml'\nheight = 3\n", "s.toml"
    )
    before = pm.read_settings(settings)
    run("show", file(LIST), "--settings", settings, "--rows", 7, "--save-settings", settings)
    after = pm.read_settings(settings)
    assert (after.shift, after.reading["height"], after.reading["rows"]) == (before.shift, 3, "7")
    assert (tmp_path / "s.toml.bak").read_text() == old


def test_any_name_and_any_value_can_be_saved(run, file, tmp_path):
    names, odd = ['a=b, "c"', "", "x\ny\\", "#"], ['q"\\\n# =', "\x7f", "ü", "'"]
    lines = [["Row", "Tier", "Prio", *names], *([n, 1, 1, *[""] * 4] for n in range(1, 9))]
    for n, value in enumerate(odd):
        lines[n + 1][n + 3] = value
    text = "".join(
        ",".join('"' + str(c).replace('"', '""') + '"' for c in line) + "\n" for line in lines
    )
    run(
        "show",
        path := file(text),
        "--height",
        2,
        "--save-settings",
        settings := tmp_path / "s.toml",
    )
    bay = pm.read(path, **pm.read_settings(settings).reading, strict=True)
    assert (bay, sum(bay.held)) == (pm.read(path, height=2), 4)


@pytest.mark.parametrize(
    ("files", "name", "cause"),
    [
        (["yard.csv"] * 2, "s.toml", "just one"),
        (["yard.csv"], "s.csv", ".toml"),
        (["bay.json"], "s.toml", "no stock"),
    ],
)
def test_what_cannot_be_saved(run, tmp_path, files, name, cause):
    done = run(
        "show", *(ROOT / "examples" / each for each in files), "--save-settings", tmp_path / name
    )
    assert (done.code, cause in done.err, list(tmp_path.iterdir())) == (2, True, [])
