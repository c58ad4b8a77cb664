"""What a script relies on: errors in its own terms, open files, and logs."""

import io
import json
import logging
import pickle
import re

import pytest

import premarshal as pm
from premarshal.formats.options import ReadOptions
from premarshal.model.errors import in_keywords
from tests.helpers import ROOT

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


def test_every_flag_in_a_readers_message_becomes_a_real_keyword():
    source = "".join(p.read_text("utf-8") for p in ROOT.glob("premarshal/formats/**/*.py"))
    flags = set(re.findall(r"--[a-z][a-z-]+", source)) - {"--json", "--crane", "--hours"}
    assert len(flags) > 15
    assert {str(in_keywords(pm.InputError(flag)))[:-1] for flag in flags} <= {
        *ReadOptions.__annotations__
    }
    quoted = pm.InputError("'--rows' is not in --rows; use --slot-code block=2,bay=2.")
    assert str(in_keywords(quoted)) == "'--rows' is not in rows=; use slot_code='block=2,bay=2'."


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
