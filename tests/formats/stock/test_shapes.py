"""Dates in two columns, places given twice, sequences, and container numbers."""

import pytest

import premarshal as pm
from tests.helpers import ROOT

OTHERS = ROOT / "tests" / "data" / "inputs" / "others"
EXPORTS, IMPORTS = ["2027-03-05", "", "2027-03-03", ""], ["", "01.03.2027", "", ""]


def stack(**columns):
    cells = zip(*columns.values())
    return [
        {"ID": f"c{n}", "Row": 1, "Tier": n, **dict(zip(columns, own))}
        for n, own in enumerate(cells, 1)
    ]


def ranks(records, **options):
    return pm.read(records, height=9, **options).stacks[0]


@pytest.mark.parametrize("name", ["Appointment", "Pickup", "Truck appointment"])
@pytest.mark.parametrize("blank", ["", "TBA", "1900-01-01"])
def test_a_departure_in_another_column_is_used(name, blank):
    records = stack(ETD=[cell or blank for cell in EXPORTS], **{name: IMPORTS})
    if (name, blank) != ("Pickup", "1900-01-01"):  # two of one rank, and both filled
        assert pm.read(records, height=9) == pm.Bay([[3, 1, 2, 4]], 9)
    assert ranks(records, columns={"priority": f"ETD,{name}"}) == (3, 1, 2, 4)
    assert ranks(records, order_by=f"ETD,{name}") == (3, 1, 2, 4)


def test_a_date_under_an_unknown_name_gets_a_question_that_can_be_answered():
    records = stack(ETD=EXPORTS, Abholung=IMPORTS, Arrival=["2027-02-01"] * 3 + ["2027-02-02"])
    with pytest.raises(pm.InputError, match=r"record 2: .*'ETD,Abholung'"):
        ranks(records)
    assert ranks(records, columns={"priority": ["ETD", "Abholung"]}) == (3, 1, 2, 4)
    assert ranks(records, columns={"priority": "ETD"}) == (2, 3, 1, 3)
    assert ranks(stack(ETD=[""] * 4, Appointment=EXPORTS)) == (2, 3, 1, 3)


def test_a_stated_priority_that_passes_over_departures_gets_a_warning():
    (bay,) = pm.read_all(stack(ETD=EXPORTS, Appointment=IMPORTS), height=9, order_by="ETD")
    assert "--order-by ETD,Appointment" in next(n for n in bay.notes if n.severity == "warning")


def test_a_header_with_a_comma_is_one_name():
    records = stack(**{"A": [1, 2], "B": [1, 2], "A, B": [2, 1]})
    assert ranks(records, columns={"priority": "A,B"}) == (2, 1)


def test_a_star_places_all_other_words():
    records = stack(POD=["NEW", "RTM", "", "ANR", "OLD"])
    assert ranks(records, order_by="POD", priority_order={"POD": "ANR,*,RTM"}) == (2, 3, 4, 1, 2)


def test_the_sample_whose_two_places_disagree(run):
    options = "--height 4 --slot-code block,bay,row,tier --order-by PORT --priority-order PORT=*"
    done = run("solve", OTHERS / "two-places-disagree.tsv", *options.split())
    assert (done.code, done.out) == (2, "")
    assert "bay 3K-11: line 11: 'BLOCK' gives the block 3K" in done.err


@pytest.mark.parametrize("form", ["A-{}-{}-1", "A0{}{}01", "Y-ABC-A0{}{}1"])
@pytest.mark.parametrize(("code", "faulty"), [((3, 2), {1, 3}), ((1, 2), {1}), ("T-TRUCK7", {1})])
def test_two_places_that_disagree_are_a_fault_of_every_bay_named(form, code, faulty):
    records = [
        {
            "Block": "A",
            "Bay": bay,
            "Row": row,
            "Tier": 1,
            "Prio": 1,
            "Position": form.format(bay, row),
        }
        for bay, row in [(5, 1), (1, 1), (3, 1), (7, 1)]
    ]
    assert len(pm.read_all(records, height=2)) == 4
    records[1]["Position"], errors = code if isinstance(code, str) else form.format(*code), []
    assert len(pm.read_all(records, height=2, on_error=errors.append)) == 4 - len(faulty)
    assert {(error.bay, error.line) for error in errors} == {(f"A-{bay}", 2) for bay in faulty}


def test_two_terminals_in_a_prefix_are_two_places():
    records = [{"Position": code, "Prio": 1} for code in ("Y-AB-3K11A1", "Y-CD-3K11A1", "R-77-1")]
    bays = pm.read_all(records, height=2, slot_code="block=2,bay=2,row=1,tier=1")
    assert [bay.name for bay in bays] == ["AB-3K-11", "CD-3K-11"]


@pytest.mark.parametrize("name", ["P.O.W.", "Quay crane", "Brücke"])
def test_a_sequence_that_starts_again_for_each_crane_is_not_one_order(name):
    assert ranks(stack(Sequence=[1, 2, 3, 4], **{name: "ABAB"})) == (1, 2, 3, 4)
    with pytest.raises(pm.InputError, match=f"start again for each '{name}'"):
        ranks(stack(Sequence=[1, 1, 2, 2], **{name: "ABAB"}))


def test_container_numbers_are_known_by_their_form():
    numbers = ("TSTU 123456-7", "TSTU7654321")
    records = stack(Prio=[1, 2], ID=[1, 2], Booking=["ABCD1111111", "ABCD2222222"], 箱号=numbers)
    assert pm.read_all(records, height=2)[0].containers == (numbers,)


def test_lists_in_a_cell_are_their_items():
    records = stack(Prio=[1, 1, 1], holds=[["CUSTOMS"], [], {}])
    assert pm.read(records, height=3).held == (1,)
