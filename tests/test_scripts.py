"""What a script relies on: errors in its own terms, open files, and logs."""

import io
import json
import logging
import pickle
import subprocess
import sys

import pandas
import pytest

import premarshal as pm
from tests.helpers import ROOT

SETTINGS = ROOT / "examples" / "settings.toml"
BAY = pm.Bay([[1, 2], [3]], 2)


def test_an_error_knows_its_file_line_and_bay(file):
    path, errors = file("Bay,Row,Tier,Prio\n1,1,1,1\n3,1,1,soon\n5,1,1,1\n5,1,2,1\n"), []
    pm.read_all(path, height=1, on_error=errors.append)
    errors = pickle.loads(pickle.dumps(errors))
    assert [(e.file, e.line, e.bay) for e in errors] == [(str(path), 3, "3"), (str(path), 5, "5")]
    assert "date_format= reads other dates" in str(errors[0])
    with pytest.raises(pm.InputError, match="pass height=H") as caught:
        pm.read_all(path)
    assert (caught.value.file, caught.value.line, caught.value.bay) == (str(path), None, None)
    with pytest.raises(pm.InputError) as caught:
        pm.read_all(file('{"stacks": [[1]], "height": 1}\n{"stacks": 3, "height": 1}\n'))
    assert caught.value.line == 2


def test_an_error_has_its_kind_its_place_and_its_option_in_both_spellings(file):
    path = file("Row,Stack,Tier,Seq\n1,1,1,1\n", "yard --old.csv")
    with pytest.raises(pm.DataError) as caught:
        pm.read(path, height=1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, error.severity, error.option) == ("question", "error", "columns")
    assert (error.file, error.line, error.column) == (str(path), 1, "Row")
    for text, ending in (
        (str(error), "columns={'row': 'NAME'}"),
        (error.for_command(), "--column row=NAME"),
    ):
        assert text.startswith(f"{path}: line 1: both")
        assert text.endswith(ending)


def test_options_data_and_files_have_errors_of_their_own(tmp_path):
    frame = pandas.DataFrame({"Row": [1], "Tier": [1]})
    for kind, call in (
        (pm.OptionError, lambda: pm.read(frame, height=0)),
        (pm.OptionError, lambda: pm.solve(BAY, time_limit=-1)),
        (pm.DataError, lambda: pm.Bay([[1, 2]], 1)),
        (pm.DataError, lambda: pm.read(frame, height=1)),
        (pm.FileError, lambda: pm.read(tmp_path / "none.csv")),
        (pm.FileError, lambda: pm.write(tmp_path / "no" / "order.csv", BAY, pm.solve(BAY))),
    ):
        with pytest.raises(kind) as caught:
            call()
        assert isinstance(caught.value, pm.InputError)
        assert caught.value.line is None  # a frame's header has no line


def test_notes_are_texts_and_data(file):
    path = file("Row,Tier,Prio,Xy\n1,1,1,\n2,1,1,abc\n3,1,1,\n")
    (instance,) = pickle.loads(pickle.dumps(pm.read_all(path, height=2)))
    note = instance.notes[0]
    assert (note.kind, note.severity, note.option) == ("exceptions", "caution", "information")
    assert (note.line, note.column, json.dumps(note)) == (3, "Xy", json.dumps(str(note)))
    assert all(isinstance(note, pm.Note) for note in instance.notes)


def test_an_instance_holds_nothing_of_the_reader():
    yard = pm.read_all(ROOT / "examples" / "export.csv", **pm.read_settings(SETTINGS).reading)
    assert b"formats" not in pickle.dumps(yard)


def test_a_script_reads_settings_without_the_command():
    code = f"import sys, premarshal as pm; pm.read_settings({str(SETTINGS)!r}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert {"premarshal.settings", "click"} & set(loaded.stdout.split()) == {"premarshal.settings"}


def test_an_argument_that_is_wrong_for_every_bay_is_raised_once():
    with pytest.raises(pm.InputError, match="'garbage' is no priority"):
        pm.solve_many([BAY, BAY], until="garbage", on_result=pytest.fail)
    results = pm.solve_many([BAY, pm.Instance("", BAY, BAY)], until=1)
    assert [result.stop_reason for result in results] == ["proved", "error"]


def test_writing_to_an_open_file(tmp_path):
    named, result = pm.Instance("Süd", BAY), pm.solve(BAY)
    pm.write(text := io.StringIO(), named, result, format="csv")
    pm.write(binary := io.BytesIO(), named, result, format=".CSV")
    pm.write(tmp_path / "order.dat", named, result, format="csv")
    assert text.getvalue().encode("utf-8-sig") == binary.getvalue()
    assert (tmp_path / "order.dat").read_bytes() == binary.getvalue()
    with (tmp_path / "order.json").open("w") as opened:
        pm.write(opened, named, result)
    assert json.loads((tmp_path / "order.json").read_text())["totals"]["rehandles_before"] == 1
    with pytest.raises(pm.InputError, match="format= must be one of txt, csv"):
        pm.write(io.StringIO(), named, result)
    (record,) = pm.to_records(named, result)
    assert [record[key] for key in ("step", "priority", "to_row", "container")] == [1, 2, 2, None]


def test_the_log_says_what_was_read(caplog):
    with caplog.at_level(logging.DEBUG, "premarshal"):
        pm.solve_many(pm.read_all(ROOT / "examples" / "yard.csv", height=4), workers=1)
    assert "read 3 of 3 bay(s)" in caplog.text
    assert "'ETD' as priority" in caplog.text
    assert "None" not in caplog.text
