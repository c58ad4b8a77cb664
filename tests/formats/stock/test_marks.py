"""Containers that must be left alone, in the words of many yards."""

import json

import pytest

import premarshal as pm

FREE, HELD, CLOSED, ABSENT = "free", "held", "closed", "absent"


def records(**columns):
    """Three containers side by side. The first has each column's first value."""
    return [
        {"Container": f"TSTU000000{n}", "Row": n + 1, "Tier": 1, "Priority": 1}
        | {name: values[min(n, len(values) - 1)] for name, values in columns.items()}
        for n in range(3)
    ]


def fate(columns, **options):
    """What becomes of the first container. The others must be free."""
    bay = pm.read(records(**columns), height=2, rows=3, **options)
    heights, held = bay.heights or (2, 2, 2), bay.held or (0, 0, 0)
    assert (bay.stacks[1:], heights[1:], held[1:]) == (((1,), (1,)), (2, 2), (0, 0))
    return ABSENT if not bay.stacks[0] else CLOSED if heights[0] < 2 else HELD if held[0] else FREE


@pytest.mark.parametrize(
    ("name", "special", "usual", "expected"),
    [
        ("Hold", "CUS", "", HELD),
        ("ONHOLD", True, False, HELD),
        ("Customs hold?", "✓", "-", HELD),
        ("hold_flag", 1, 0, HELD),
        ("Holds", "?", "None", HELD),
        ("Stop-Vsl", "X", "", HELD),
        ("Sperre", "Ja", "Nein", HELD),
        ("Hold status", "ACTIVE", "RELEASED", HELD),
        ("Customs released", "", "Y", HELD),
        ("Line release", "PENDING", "OK", HELD),
        ("Customs", "HOLD", "CLEARED", HELD),
        ("Customs status", "PENDING", "CLEARED", HELD),
        ("Status", "On-Hold", "In Yard", HELD),
        ("Notes", "hold - not released", "hold released", HELD),
        ("Anmerkung", "DO NOT MOVE", "household goods", HELD),
        ("Geprüft", "X", "", CLOSED),
        ("Reefer", "-18", "N", HELD),
        ("Temp (°C)", 0, None, HELD),
        ("Temperature", 4.5, 0, HELD),
        ("Plugged", "Y", "N", HELD),
        ("Type", "RF", "DV", HELD),
        ("Type", "20RF", "20DV", HELD),
        ("Sz/Tp", "45R1", "45G1", HELD),
        ("ISO", "4532", "4510", HELD),
        ("Size", "40RH", "40HC", HELD),
        ("Cargo type", "Reefer", "Non-reefer", HELD),
        ("IMO", "3", "", HELD),
        ("DG", "Yes", "No", HELD),
        ("Haz class", 5.1, "NON-HAZ", HELD),
        ("Non-hazardous", "N", "Y", HELD),
        ("Class", "8", "", HELD),
        ("Commodity", "PAINT UN1263", "TOYS", HELD),
        ("Out of gauge", "Y", "N", CLOSED),
        ("OH", 30, 0, CLOSED),
        ("Over length", "20", "", CLOSED),
        ("Remarks", "OOG +30cm", "", CLOSED),
        ("Remarks", "top stow only", "fragile", CLOSED),
        ("Non stackable", "Y", "N", CLOSED),
        ("ISO", "42P1", "42G1", CLOSED),
        ("Status", "Gated out", "", ABSENT),
        ("T-State", "S70_DEPARTED", "S40_YARD", ABSENT),
        ("State", "Loaded", "Yard", ABSENT),
        ("In yard", "N", "Y", ABSENT),
        ("Departed", "Y", "", ABSENT),
        ("Status", "Expected", "In yard", CLOSED),
        ("Status", "Delivered", "Import", CLOSED),
        ("Gate out", "2027-03-01 08:00", "", CLOSED),
        ("Gate out", "2027-03-01", "2027-03-02", FREE),
        ("Truck status", "Departed", "Waiting", CLOSED),
        ("Direction", "OUT", "IN", FREE),
        ("Next move", "Gate out", "Vessel", FREE),
        ("Booking status", "Confirmed", "", FREE),
        ("Lot size", 3, 4, FREE),
        ("Status", "Loaded", "Empty", FREE),
        ("Status", "E", "F", FREE),
        ("Status", "Export", "In yard", FREE),
        ("Remarks", "not departed", "", FREE),
        ("Remarks", "no customs hold", "", FREE),
        ("Vessel", "REEFER EXPRESS", "ANNA", FREE),
        ("Vessel IMO", "9321483", "9321484", FREE),
        ("Consignee", "STOP & SHOP", "ACME HOLDING", FREE),
        ("UN/LOCODE", "NLRTM", "DEHAM", FREE),
        ("Transhipment", "Y", "N", FREE),
        ("Full", "N", "Y", FREE),
        ("Weight", 20, 40, FREE),
    ],
)
def test_what_a_column_says(name, special, usual, expected):
    assert fate({name: (special, usual)}) == expected
    assert fate({name: (special, usual)}, ignore_columns=[name]) == FREE


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ({"F/E": "EF"}, FREE),
        ({"Status": ("MTY", "FCL")}, FREE),
        ({"Empty": "YN"}, FREE),
        ({"Power": ("OFF", "")}, FREE),
        ({"Live reefer": "N"}, FREE),
        ({"Remarks": ("NOR", "")}, FREE),
        ({"Category": "EI"}, HELD),
        ({"Remarks": ("return empty", "")}, HELD),
        ({"Power": ("", "")}, HELD),
        ({"Empty": "YN", "Power": ("ON", "")}, HELD),
    ],
)
def test_a_reefer_is_free_only_if_the_list_says_empty_or_off(other, expected):
    assert fate({"ISO": ("22R1", "22G1"), **other}) == expected


def test_a_flat_is_free_if_the_list_says_that_it_is_in_gauge():
    assert fate({"ISO": ("42P1", "42G1"), "OOG": "N"}) == FREE
    assert fate({"ISO": ("42P1", "42G1"), "Over height (cm)": "0"}) == FREE


@pytest.mark.parametrize("name", ["Overwidth", "Overlength", "OOG left", "Top only", "Stackable"])
def test_a_column_that_is_silent_on_height_does_not_free_a_flat(name):
    assert fate({"ISO": ("42P1", "42G1"), name: ("",)}) == CLOSED


@pytest.mark.parametrize(
    ("kind", "column"),
    [
        ("hold", {"Hold": "YN"}),
        ("reefer", {"ISO": ("22R1", "22G1")}),
        ("dangerous", {"IMDG": ("3", "")}),
        ("out-of-gauge", {"OOG": "YN"}),
        ("departed", {"Status": ("Departed", "In yard")}),
        ("marked", {"Xyz": "YN"}),
    ],
)
def test_each_default_names_its_way_out(kind, column):
    (instance,) = pm.read_all(records(**column), height=2)
    (note,) = (note for note in instance.notes if note.startswith("found 1 container(s)"))
    assert f"--ordinary {kind} " in note
    assert fate(column) != fate(column, ordinary=kind) == FREE


@pytest.mark.parametrize(
    ("stated", "special", "usual"),
    [
        ("A1,B2", "B2", "C3"),
        ("Smith, Inc.", "SMITH INC", "Jones"),
        ("LINE", "CUSTOMS; LINE", "AIRLINE FREIGHT"),
        ("Yes", "Y", "N"),
        (True, "x", ""),
        ("no", "FALSE", "TRUE"),
        ("CUSTOM", "Customs", ""),
        ("SURVYE", "SURVEY", "NO SURVEY"),
        ("PAID", "paid", "UNPAID"),
        ("INSP", "INSPECTION", ""),
        ("3", "3.0", "5.3"),
        ("BK1234576", "BK123456", "BK99"),
    ],
)
def test_a_stated_value_is_matched_however_it_is_written(stated, special, usual):
    column = {"Owner": (special, usual)}
    assert fate(column, holds={"owner": stated}) == HELD
    assert fate(column, no_stack={"owner": stated}) == CLOSED


def test_a_hold_that_names_nothing_is_no_error_and_not_silent():
    for values, start in ((("", ""), "--hold"), (("T1", "T2"), "warning: --hold")):
        (instance,) = pm.read_all(records(Customs=values), height=2, holds={"Customs": "HOLD"})
        assert instance.bay.held is None
        assert any(note.startswith(f"{start} Customs=HOLD names no") for note in instance.notes)


def test_a_list_in_an_unquoted_last_cell_is_not_cut(file):
    path = file("Row,Tier,Priority,Owner\n1,1,1,ACME,ZETA\n2,1,1,ACME\n")
    assert pm.read(path, height=2, holds={"Owner": "ZETA"}).held == (1, 0)


def test_what_stands_on_a_closed_container_stays_too(file):
    bay = pm.read(file("Row,Tier,Priority,OOG\n1,1,1,Y\n1,2,2,N\n2,1,1,N\n"), height=3)
    assert (bay.held, bay.heights) == ((2, 0), (2, 3))


def test_a_container_that_may_have_left_yields_its_slot(file):
    path = file("Row,Tier,Priority,Gate out\n1,1,1,2027-03-01\n1,1,2,\n2,1,3,\n")
    assert pm.read(path, height=2) == pm.Bay([[2], [3]], 2)


@pytest.mark.parametrize("ending", ["txt", "csv", "json", "jsonl", "html"])
def test_every_work_order_says_what_was_left_alone(file, run, tmp_path, ending):
    path = file("Unit,Bay,Row,Tier,Priority,Reefer\nA,1,1,1,1,Y\nB,1,2,1,1,N\nC,2,1,1,1,N\n")
    done = run(
        "solve", path, "--height", 2, "--workers", 1, "-o", order := tmp_path / f"o.{ending}"
    )
    found = "found 1 container(s) with reefer cargo, by 'Reefer' (Y): held, as a plug"
    for text in (found, "warning: even and odd bays", "1 with reefer cargo: A (row 1, tier 1)"):
        assert text in order.read_text()
        assert done.err.count(text) == 1
    if ending == "html":
        assert f'"cautions":{json.dumps(["assumed the rows"])[:-2]}' in order.read_text()
