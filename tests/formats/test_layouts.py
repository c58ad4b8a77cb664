"""JSON, counted, keyed and grid files."""

import pytest

import premarshal as pm
from tests.helpers import ROOT

BAY = pm.Bay([[3, 1, 2], [2], []], 4)
CLEAN = {
    "json": '{"height": 4, "stacks": [[3, 1, 2], [2], []], "colour": "red"}\n',
    "counted": "3 4\n3 3 1 2\n1 2\n0\n",
    "keyed": "Tiers: 4\nStacks: 3\nContainers: 4\nStack 0: 3 1 2\nStack 1: 2\nStack 2:\n",
    "grid": "0 0 0\n2 0 0\n1 0 0\n3 2 0\n",
}
SAVED = {
    "as is": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16, no mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "  \n\n")).encode(),
    "upper case": lambda text: text.upper().encode(),
    "decimals": lambda text: text.replace("2", "2.0").encode(),
    "comment": lambda text: ("# Süd, 3 stacks\n" + text).encode("cp1252"),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("kind", CLEAN)
def test_every_format_however_it_was_saved(file, kind, way):
    path = file(SAVED[way](CLEAN[kind]))
    height = 4 if kind == "counted" else None
    assert pm.read(path, height=height) == pm.read(path, height=height, format=kind) == BAY


@pytest.mark.parametrize(
    "text",
    [
        "Bay 7 at Pier 4\n3 4\n3 03 01 02\n1 2\n0\n",
        "3;4;;\n3;3;1;2\n1;2;;\n0;;;\n",
        "Label : x\nWidth : 3\nHeight : 4\nStack 1 : 3 1 2\nStack 2 : 2\nStack 3 :\n",
        "Bay 7\n0;0;0\n2;0;0\n1;0;0\n3;2;0\n",
        "Tier,1,2,3\n4,,,\n3,2,,\n2,1,,\n1,3,2,\n",
        ",1,2,3\n4,,,\n3,2,,\n2,1,,\n1,3,2,\n",
        "Stack A,Stack B,Stack C\n,,\n2,,\n1,,\n3,2,\n",
        ",A,B,C\nTier 3,2,,\nTier 2,1,,\nTier 1,3,2,\n",
        "2 . .\n1 . .\n3 2 .\nA B C\n",
        "A,B,C,Tier\n2,,,3\n1,,,2\n3,2,,1\n",
        "1,2,3,\n2,0,0,3\n1,0,0,2\n3,2,0,1\n",
        "2,0,0,T3\n1,0,0,T2\n3,2,0,T1\n",
        "Tier,1,2,3,Tier\n3,2,0,0,3\n2,1,0,0,2\n1,3,2,0,1\n",
        "2 0 0 3\n1 0 0 2\n3 2 0 1\n1 2 3 Tier\n",
        "3 4 4\n3 3 1 2\n1 2\n0\n",
        "Row;T3;T2;T1\n1;2;1;3\n2;0;0;2\n3;;;\n",
    ],
)
def test_titles_separators_and_labels(file, text):
    assert pm.read(file(text), height=4) == BAY


def test_extra_tiers_count_from_the_tallest_stack(file):
    assert pm.read(file(CLEAN["counted"]), extra_tiers=1) == BAY


def test_a_file_that_fits_two_formats_is_not_guessed(file):
    path = file("2 2\n1 3\n1 4\n")
    with pytest.raises(pm.InputError, match="format='counted' or format='grid'"):
        pm.read(path, height=3)
    assert pm.read(path, height=3, format="counted").stacks == ((3,), (4,))
    assert pm.read(path, format="grid").stacks == ((1, 1, 2), (4, 3, 2))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN["counted"], "pass height="),
        ("3 5\n3 3 1 2\n1 2\n0\n", "line 1: the file announces 5 containers, but lists 4"),
        ("3 4\n2 3 1 2\n1 2\n0\n", "line 2: the stack's size is given as 2"),
        ("Tiers: 2\nStack 7: 3 1 2\n", "line 2: stack 7 holds 3 containers"),
        ("Tiers: 2\nStacks: 2\nStack 1: 3\n", "line 2: the file announces 2 stacks"),
        ("Tiers: 2\nStack 1: 3\nStack 1: 3\n", "line 3: stack 1 is listed twice"),
        ("0,1,2\n0,4,4\n3,5,6\n", "line 1: 0, 1, 2, ... may be a data frame's column numbers"),
        ("1,0,0\n2,3,1\nbox 4,box 2,box 2\n", "line 3: box 4, box 2, box 2 is no tier"),
        ("Tiers: 2\nStak 1: 3\nStack 2: 3\n", "line 2: expected a line like"),
        ("1 0 0\n0 2 1\n", "line 1: the container in stack 1 floats"),
        ("1 0 0\n1 x 1\n", "line 2: a priority must be a whole number, not 'x'"),
        ("#N/A,0,0\n1,2,1\n", "line 1: a priority must be a whole number"),
        ("1 0\n1 2\nx 2\n", "line 3: a priority must be a whole number"),
        ("1 0 0\n1 2 1\n1.5 2.5 3.5\n", "line 3: a priority must be a whole number"),
        ("2;6\n3;3;1;2\n2;2;1\n", "the file announces 6 containers"),
        ("1 0 0\n1 2 1 1\n", "line 1: 3 numbers, but line 2 has 4"),
        ('{"height": 2, "stacks": [[1.5]]}', "line 1: a priority in stack 1"),
        ('{"height": 2, "stacks": [[1]], "target": [[2]]}', "other containers"),
        ('{"height": 2,\n "stacks": [[1],]}', "line 2, column 17: not JSON"),
        ('{"height": 2, "height": 3, "stacks": [[1]]}', "given twice"),
        ('{"height": 99999999999, "stacks": [[1]]}', "the limit is 32"),
        ('{"stacks": ' + "[" * 100_000, "limit of 20 levels"),
        ("1 2 3\n" * 2000, "limit of 1000 lines"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR and so on", "not a text file"),
        (b"PK\x03\x04 broken", "not a readable .xlsx"),
        ('{"height": 2, "stacks": [[1]], "held": [2]}', "line 1: held is 2 for stack 1"),
        ('{"height": 2, "stacks": [[1]], "heights": [3]}', 'line 1: "heights" has 3'),
        ('{"height": 2, "stacks": [[1]], "heights": [1, 2]}', "one for each stack"),
        ('{"height": 2, "stacks": [[1]], "buffers": [0]}', "must be empty"),
        ('{"height": 2, "stacks": [' + "[]," * 3_000_000 + "[]]}", "JSON lists"),
        ("Row,Tier,Seq\n1,1,1" + "," * 3_000_000, "line 2: over the limit"),
        (" \n", "empty"),
        ("dear diary\n", "no bay found"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_files(file, content, cause):
    path = file(content)
    with pytest.raises(pm.InputError) as error:
        pm.read(path)
    assert str(error.value).startswith(str(path))
    assert cause in str(error.value)


def test_missing_and_oversized_files(tmp_path):
    with pytest.raises(pm.InputError, match="cannot be read"):
        pm.read(tmp_path / "none.json")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(60_000_000)
    with pytest.raises(pm.InputError, match="limit of 50 MB"):
        pm.read(tmp_path / "huge.csv")


def test_a_broken_line_costs_no_other_bay(file):
    path, errors = file(CLEAN["json"] + '{"height": 4, "stacks": [[1\n' + CLEAN["json"]), []
    good = pm.read_all(path, on_error=errors.append)
    assert [(each.name, each.bay) for each in good] == [("bay-1", BAY), ("bay-3", BAY)]
    assert ["line 2" in str(error) for error in errors] == [True]


OTHERS = ROOT / "tests" / "data" / "inputs" / "others"


@pytest.mark.parametrize(
    ("name", "height", "bays"),
    [
        ("bays-stacks-and-pairs.txt", None, [[[3, 1, 5], [2], [6, 4]], [[8, 7], [], [9, 10]]]),
        ("a-stack-a-line.tsv", None, [[[30, 10, 50], [20, 60], [70, 40, 80]]]),
        ("printed-in-brackets.txt", 5, [[[15, 2, 19], [13, 11, 10], [1, 17, 14], [18, 12, 16]]]),
    ],
)
def test_the_lay_outs_of_other_programs(name, height, bays):
    read = pm.read_all(OTHERS / name, height=height)
    assert [each.bay for each in read] == [pm.Bay(stacks, height or 4) for stacks in bays]


@pytest.mark.parametrize("empty", ["[  ]", "    "])
def test_brackets_with_empty_slots(file, empty):
    text = f" 4:\n 3:[ 2]\n 2:[ 1]{empty}{empty}\n 1:[ 3][ 2]\n   ------------\n     1   2   3\n"
    assert pm.read(file(text)) == BAY
    assert pm.read(file(f" 2:{empty}[ 5]\n 1:[ 3][ 2]\n")) == pm.Bay([[3], [2, 5]], 2)


@pytest.mark.parametrize(
    "text", ["(9)(8)(7)\n1 2 3\n4 5 6\n", "9/8/7/6\n2 3\n2 1 2\n1 3\n", "3: <9><8><7>\n1 2 3\n"]
)
def test_a_line_full_of_numbers_is_never_a_title(file, text):
    with pytest.raises(pm.InputError, match="line 1"):
        pm.read(file(text), height=5)
    assert pm.read(file("01.03.2027 06:00\n" + CLEAN["grid"])) == BAY


@pytest.mark.parametrize(
    "text",
    ["4\n3\n1 5 2 7 9\n3 8\n1 1 1 4\n", "stacks = {(3, 1), (2)}\n", "x 1 2\n7\n1 2 3 4\n5 5\n"],
)
def test_an_unknown_lay_out_is_called_unknown(file, text):
    with pytest.raises(pm.InputError, match="the lay-out is unknown"):
        pm.read(file(text), height=5)


def test_a_fault_in_pairs_is_named(file):
    text = (OTHERS / "bays-stacks-and-pairs.txt").read_text()
    for old, new, cause in (
        ("2   2\n", "2\n", "line 3: expected"),
        ("2   2   0", "2   1   0", "twice"),
    ):
        with pytest.raises(pm.DataError, match=cause):
            pm.read_all(file(text.replace(old, new)))
