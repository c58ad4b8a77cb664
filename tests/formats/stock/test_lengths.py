"""Lengths, and the rows that each gets. test_safe_orders.py carries the orders out."""

import pytest

import premarshal as pm

HEADER = "Container,Block,Bay,Row,Tier,Size,Priority\n"


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("ISO", ("22G1", "45G1", "L5G1")),
        ("Equipment kind", ("22GP", "45GP", "L5GP")),
        ("Type", ("20DV", "40HC", "45HC")),
        ("Length (ft)", ("20'", "40 ft", "45.0")),
        ("Länge", ("6058", "12.19", "13.7 m")),
        ("TEU", ("1", "2", "2.25")),
        ("Col 4", ("20", "40", "45")),
        ("Description", ("Dry 20ft", "40' 9'6\" high cube", "HC-45")),
    ],
)
def test_spellings_of_lengths(file, name, sizes):
    lines = "".join(f"7,{row},1,{size},1\n" for row, size in enumerate(sizes, 1))
    bays = pm.read_all(file(f"Bay,Row,Tier,{name},Seq\n{lines}"), height=2)
    assert [bay.name for bay in bays] == ["7-20ft", "7-40ft", "7-45ft"]


def test_a_fault_spreads_to_the_bays_that_share_its_space(file):
    text, errors = HEADER + "a,A,1,1,1,20,1\nb,A,2,1,1,40,1\nc,A,3,2,1,20,1\nd,A,5,1,1,20,1\n", []
    assert [b.name for b in pm.read_all(file(text), height=2, on_error=errors.append)] == ["A-5"]
    assert "line 2: the container shares its space with that of line 3" in str(errors[0])
    assert "shares its space with bay 2" in str(errors[2])


def test_bays_that_are_just_numbered_on_do_not_overlap(file):
    bays = pm.read_all(file(HEADER + "a,A,1,1,1,40,1\nb,A,2,1,1,40,1\n"), height=2)
    assert [bay.bay for bay in bays] == [pm.Bay([[1]], 2)] * 2


def test_even_and_odd_bays_without_lengths_get_a_warning(file):
    for other, warned in ((2, True), (3, False)):
        bay, _ = pm.read_all(file(f"Bay,Row,Tier,Seq\n1,1,1,1\n{other},2,1,1\n"), height=2)
        assert any(note.startswith("warning") for note in bay.notes) == warned


@pytest.mark.parametrize("number", ["TSTU1234567", "tstu 123456-7"])
def test_a_container_in_two_bays_is_a_fault_of_both(file, number):
    text, errors = f"TSTU1234567,A,1,1,1,20,1\n{number},A,3,1,1,20,1\nc,A,5,1,1,20,1\n", []
    (good,) = pm.read_all(file(HEADER + text), height=2, on_error=errors.append)
    assert good.name == "A-5"
    assert [str(error)[-24:] for error in errors] == [f"is also listed in line {n}" for n in (3, 2)]


def test_ids_that_start_again_in_each_bay_are_no_fault(file):
    text = "".join(f"C{row},A,{bay},{row},1,20,1\n" for bay in (1, 3) for row in (1, 2))
    assert len(pm.read_all(file(HEADER + text), height=2)) == 2


def test_a_note_says_which_rows_the_doubt_costs_and_what_settles_it(file):
    path = file(HEADER + "a,A,1,1,1,40,1\nb,A,3,2,1,20,1\n")
    long, short = pm.read_all(path, height=2, rows=2)
    assert (long.bay.heights, short.bay.heights) == ((2, 0), (0, 2))
    assert "row(s) 2, to be safe however 40 ft bays are numbered; --long-bays" in long.notes[1]
    for stated, heights in (("first", (2, 0)), ("last", None), ("own", None)):
        long, _ = pm.read_all(path, height=2, rows=2, long_bays=stated)
        assert long.bay.heights == heights
        assert "--long-bays" not in str(long.notes)


def test_a_stated_numbering_that_the_list_contradicts_is_a_fault(file):
    path = file(HEADER + "a,A,1,1,1,40,1\nb,A,2,1,1,20,1\n")
    with pytest.raises(pm.InputError, match=r"shares its space .* long_bays='first'"):
        pm.read_all(path, height=2, long_bays="first")


def test_even_bays_are_long_if_the_user_says_so(file):
    path = file("Bay,Row,Tier,Seq\nA01,1,1,1\nA02,2,1,1\n")
    assert pm.read_all(path, height=2)[0].notes[-1].startswith("warning")
    bays = pm.read_all(path, height=2, rows=2, long_bays="between")
    assert [each.bay.heights for each in bays] == [(2, 0), (0, 2)]


@pytest.mark.parametrize(("name", "short", "long"), [("Eq", "D2", "D5"), ("Size", "S", "L")])
def test_unknown_size_codes_get_a_question_that_can_be_answered(file, name, short, long):
    path = file(f"Row,Tier,Seq,{name}\n1,1,1,{short}\n2,1,1,{long}\n")
    with pytest.raises(pm.InputError, match=f"'{name}' seems to hold sizes.*size_codes="):
        pm.read_all(path, height=2)
    bays = pm.read_all(path, height=2, size_codes={short: 20, long: 40})
    assert [bay.name for bay in bays] == ["20ft", "40ft"]


def test_two_length_columns_must_agree(file):
    text = "Row,Tier,Seq,Size,ISO\n1,1,1,20,22G1\n2,1,1,,45G1\n"
    assert [bay.name for bay in pm.read_all(file(text), height=2)] == ["20ft", "40ft"]
    with pytest.raises(pm.InputError, match="line 3: '20' and '45G1' is not one length"):
        pm.read_all(file(text.replace(",,", ",20,")), height=2)
