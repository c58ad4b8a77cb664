"""Every column is accounted for: read, information, with exceptions, or unexplained."""

import random
import string

import pytest

import premarshal as pm
from tests.formats.stock.test_safe_orders import Block

ALPHABETS = [string.ascii_lowercase, string.ascii_uppercase, "абвгдежзиклмн", "甲乙丙丁戊己庚辛"]


def yard(**columns):
    """Twelve containers, each in a row of its own. A column's last value fills the rest."""
    return [
        {"Container": f"TSTU{n:07}", "Row": n + 1, "Tier": 1, "Priority": 1}
        | {name: values[min(n, len(values) - 1)] for name, values in columns.items()}
        for n in range(12)
    ]


def fates(columns, /, **options):
    """A sign for each row: x closed, # held, - absent, . free. Trailing dots are left out."""
    bay = pm.read(yard(**columns), height=2, rows=12, **options)
    rows = zip(bay.stacks, bay.heights or [2] * 12, bay.held or [0] * 12)
    signs = ("-" if not s else "x" if top < 2 else "#" if held else "." for s, top, held in rows)
    return "".join(signs).rstrip(".")


def notes(columns, /, **options):
    return pm.read_all(yard(**columns), height=2, rows=12, **options)[0].notes


def word(rng):
    return "".join(rng.choices(rng.choice(ALPHABETS), k=rng.randint(4, 9)))


def test_no_container_with_a_rare_value_under_a_random_name_is_moved_or_built_on():
    moves = 0
    for seed in range(150):
        rng = random.Random(seed)
        slots = [(row, tier) for row in range(1, 7) for tier in range(1, rng.randint(2, 4) + 1)]
        boxes = [
            {
                "id": f"TSTU{n:07}",
                "spaces": [1],
                "row": row,
                "tier": tier,
                "priority": rng.randint(1, 9),
            }
            for n, (row, tier) in enumerate(slots)
        ]
        records = [{k.title(): v for k, v in box.items() if k != "spaces"} for box in boxes]
        for _ in range(rng.randint(1, 2)):
            known = rng.choice(["", "Vessel ", "Line ", "Port ", "Weight "])
            name, usual = known + word(rng), rng.choice(["", "", "-", "0", "N", "OK", word(rng)])
            rare = rng.sample(range(len(boxes)), rng.randint(1, 2))
            for n, record in enumerate(records):
                values = [word(rng), "X", "*", "3", "6.1", "2027-03-01", f"{word(rng)} 12"]
                record[name] = rng.choice(values) if n in rare else usual
                boxes[n] |= {"stays": True, "bare": True} if n in rare else {}
        (bay,) = pm.read_all(records, height=4, rows=8)
        block = Block(boxes)
        for line in pm.to_records(bay, pm.solve(bay, partial=True, time_limit=0)):
            moves += bool(line["step"] and not block.move(line))
        assert bay.notes[0].kind == "exceptions"
    assert moves > 100


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        # a usual value, which may be the blank
        ("Xy", ["abc", "ABC ", "def"], "xx"),
        ("Xy", ["a", "b", "c", "d", "e", "f", "g", "h", ""], "xxxxxxxx"),
        ("Xy", ["", "def"], "x"),
        ("Xy", ["N", ""], "x"),
        ("Xy", ["", "-", "0", "N"], ""),
        ("Xy", [*"YYYYY", "N"], "xxxxx"),
        ("Xy", ["2027-03-01", "1900-01-01"], "x"),
        ("Xy", ["same"], ""),
        ("Category", ["Restow", *["Import"] * 5, "Export"], "x"),
        ("Xy", [*["gesperrt?"] * 8, "OK"], "########"),
        ("Xy", [*["abc"] * 8, "OK"], "xxxxxxxx"),
        ("Remarks", ["hold, roof is damaged", "customs hold", ""], "x#"),
        # information
        ("Port of discharge", ["RTM", "HAM"], ""),
        ("Reederei", ["ABC", ""], ""),
        ("Seal Nbr2", ["S77", ""], ""),
        ("Consignee", ["do not move", "FROZEN FOODS LTD", "ACME"], "#"),
        ("Seal", ["UN 1203", "DG 554433", ""], "#"),
        ("Xy", [f"BK{n}" for n in range(12)], ""),
        ("Xy", [*(f"{n}.3.2027" for n in range(1, 4))], ""),
        ("Xy", ["HOLD", *(f"BK{n}" for n in range(11))], "#"),
        ("Vessel action", ["abc", ""], "x"),
        ("Container", ["TSTU7777777 OOG", *(f"TSTU{n:07}" for n in range(11))], "x"),
        # types
        ("Type", ["40PW", "40GP", "40DC", "42GB", "40 High cube", "40HC"], ""),
        ("Type", ["40XY", "40HC"], "x"),
        ("Type", [*["40 Open Top"] * 6, "40HC"], "xxxxxx"),
        ("Type", ["U1", "P3", "R1", "T1", "G1"], "xx#"),
        ("Class", ["1.4S", "-"], "#"),
        ("Class", ["3", "8", "9", "5.1", "6.1", "2.1"], "#" * 12),
        ("Xy", ["FR", *["HC", "GP"] * 3], "x"),
        ("Height", ["3400", "11'2", "9'6", "2.59", "2591"], "xx"),
        # words that say more than the one that we know
        ("Remarks", ["DG, roof collapsed", "REEFER floor broken", "IMO class 3", ""], "xx#"),
        ("Xy", ["at workshop", *(f"BK{n}" for n in range(11))], "x"),
        ("Xy", ["T", "Yes", "Y"], "x"),
        # leaving and being released
        ("Status", ["OUT", "IN"], "x"),
        ("Status", ["DELIVERED", "EMPTY", "IN YARD"], "-"),
        ("Move to", ["OUT", "YARD"], "x"),
        ("Actual departure", ["2027-03-01", ""], "x"),
        ("Gate out", ["2027-03-01", "2027-03-02"], ""),
        ("Customs cleared", ["", *(f"27NL00{n}" for n in range(11))], "#"),
        ("Release date", ["2027-03-01", ""], "." + "#" * 11),
        # ordinary words in other languages
        ("Vol/Leeg", ["Leeg", "Vol"], ""),
        ("Puerto de descarga", ["DEHAM", "NLRTM"], ""),
        ("Xy", ["DEHAM", "NLRTM"], ""),
        ("Xy", ["CHECK", "CLEAR"], "x"),
        ("양하항", ["DEHAM", "NLRTM"], ""),
        ("Tehlikeli", [*["Evet"] * 9, "Hayır"], "#" * 9),
    ],
)
def test_what_becomes_of_a_value(name, values, expected):
    assert fates({name: values}) == expected


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "xx"),
        ({"information": "Xy"}, ""),
        ({"information": ["xy=ABC"]}, ".x"),
        ({"information": {"Xy": ["abc", "def"]}}, ""),
        ({"information": {"Xy": True}}, ""),
        ({"ordinary": "marked"}, ""),
        ({"ignore_columns": ["Xy"]}, ""),
        ({"holds": {"Xy": "abc"}}, "#x"),
        ({"absent": {"Xy": "abc"}}, "-x"),
        ({"absent": ["Xy=ab"]}, "xx"),
        ({"usual": {"Xy": "abc"}}, "." + "x" * 11),
        ({"columns": {"hold": "Xy"}}, "##"),
    ],
)
def test_each_option_settles_an_exception(options, expected):
    assert fates({"Xy": ["abc", "def", ""]}, **options) == expected


@pytest.mark.parametrize("other", [{"Country": ["NOR"]}, {"Gate": "EF"}])
def test_no_unknown_column_frees_a_reefer(other):
    assert fates({"Temp": ["-18", ""], **other}) == "#"


def test_a_hold_that_is_only_near_a_value_does_not_account_for_it():
    column, options = {"Xy": ["HOLD kaputt", "SOLD", "customs hold", ""]}, {"holds": {"Xy": "HOLD"}}
    assert fates(column, **options) == "xx#"
    with pytest.raises(pm.InputError, match="'HOLD kaputt' under 'Xy', 'SOLD' under 'Xy';"):
        notes(column, strict=True, **options)


def test_what_is_stated_to_stay_has_not_left():
    assert fates({"Status": ["LOADED", "IN YARD"]}) == "-"
    assert fates({"Status": ["LOADED", "IN YARD"]}, holds={"Status": "LOADED"}) == "#"


def test_a_value_is_not_freed_or_absent_by_another_way_to_say_yes():
    column = {"Xy": ["1", "Y", "X", ""]}
    assert (fates(column, absent="Xy=1"), fates(column, information="Xy=1")) == ("-xx", ".xx")


def test_an_option_that_another_overrules_gets_a_note():
    found = notes({"Xy": ["abc", ""]}, no_stack={"Xy": "abc"}, information="Xy=abc")
    assert any("counts, whatever" in note for note in found)


@pytest.mark.parametrize(
    ("remark", "options", "height"),
    [("BLOCKED", {}, 2), ("abc", {"no_stack": {"Xy": "abc"}}, 2), ("free slot", {}, 4)],
)
def test_an_empty_slot_that_is_marked_stays_empty(remark, options, height):
    bay = pm.read([*yard(Xy=[""]), {"Row": 1, "Tier": 3, "Xy": remark}], height=4, **options)
    assert ((bay.heights or [4])[0], bay.held) == (height, None)


def test_cells_beyond_the_header_are_not_information(file):
    path = file("Row,Tier,Prio,Vessel\n1,1,1,ANNA,FRAGILE\n2,1,1,ANNA\n3,1,1,ANNA\n")
    assert pm.read(path, height=2, information="Vessel").heights == (1, 2, 2)
    with pytest.raises(pm.InputError, match="'column 5'"):
        pm.read(path, height=2, information="Vessel", strict=True)


def test_information_is_still_searched_for_warning_words_unless_the_value_is_freed():
    column = {"Xy": ["on hold", "abc", ""]}
    assert fates(column, information="Xy") == "#"
    assert fates(column, information=["Xy", "Xy=On Hold"]) == ""


def test_the_first_note_says_what_the_exceptions_cost(file):
    path = file("Row,Tier,Prio,Xy\n1,1,1,\n1,2,2,abc\n1,3,2,\n2,1,1,\n")
    note = pm.read_all(path, height=4)[0].notes[0]
    for part in ("found 1 container", "'Xy' (abc)", "keeps 3 container", "--information Xy=abc"):
        assert part in note


def test_empty_slots_do_not_make_the_blank_usual():
    records = yard(Xy="ab" * 6) + [{"Row": row, "Tier": 2} for row in range(1, 13)]
    assert pm.read(records, height=2).held is None


@pytest.mark.parametrize("verb", [["solve"], ["shift", "--hours", 1], ["shift", "--hours", 0]])
def test_the_summary_and_every_order_name_an_unexplained_column(run, file, tmp_path, verb):
    lines = [f"{bay},1,{tier},{tier},{'ab'[tier - 1] * 3}\n" for bay in (1, 3) for tier in (1, 2)]
    path = file("Bay,Row,Tier,Prio,Xy\n" + "".join(lines))
    endings = ["txt", "html", "json"] + ["csv", "jsonl"] * (verb[-1] != 0)
    saving = [part for ending in endings for part in ("-o", tmp_path / f"order.{ending}")]
    done = run(*verb, path, "--height", 2, "--rows", 2, "--workers", 1, *saving)
    assert done.code == 0
    for text in (done.out, done.err, *(each.read_text() for each in saving[1::2])):
        assert "not understood: the column(s) 'Xy' (aaa, bbb)" in text


@pytest.mark.parametrize(
    ("column", "options", "named"),
    [
        ({"Vessel": "A"}, {}, "Vessel"),
        ({"Xy": "ab" * 6}, {}, "Xy"),
        ({"Xy": ["abc", ""]}, {"usual": {"Xy": ""}}, "record 1: .* 'abc' under 'Xy'"),
        ({"Xy": ["def", "abc"]}, {"holds": {"Xy": "abc"}}, "'def' under 'Xy'"),
        ({"Xy": ["gone", "abc"]}, {"usual": {"Xy": "abc"}}, "'gone' under 'Xy'"),
        ({"Vessel": ["HOLD", "A"]}, {"information": "Vessel"}, "'HOLD' under 'Vessel'"),
        ({}, {"usual": {"Xy": ""}}, "no column 'Xy'"),
        ({"Xy": ["-18", "0"]}, {"columns": {"temperature": "Xy"}}, "'0' under 'Xy'"),
    ],
)
def test_strict_names_what_is_not_accounted_for(column, options, named):
    assert notes(column, **options)
    with pytest.raises(pm.InputError, match=named):
        notes(column, strict=True, **options)


def test_strict_reads_what_is_accounted_for():
    columns = {"Xy": ["abc", ""], "Ab": ["", "-18", ""], "Vessel": "ABC"}
    options = {"holds": {"Xy": "abc"}, "columns": {"temperature": "Ab"}, "information": "Vessel"}
    assert fates(columns, strict=True, **options) == "##"
    assert fates({"Reefer": ["Y", ""]}, strict=True, holds={"Reefer": "Y"}) == "#"


def test_strict_lets_no_container_leave_last_that_has_a_date_elsewhere():
    dates = [("2027-03-05", ""), ("", "2027-03-01")]
    records = [{"Row": n + 1, "Tier": 1, "ETD": a, "Pickup": b} for n, (a, b) in enumerate(dates)]
    options = {"height": 2, "columns": {"priority": "ETD"}, "information": "Pickup"}
    assert any("leave last, though" in note for note in pm.read_all(records, **options)[0].notes)
    with pytest.raises(pm.InputError, match="leave last, though"):
        pm.read(records, strict=True, **options)


def test_strict_takes_no_order_of_day_and_month_for_being_plausible():
    records = [
        {"Row": 1, "Tier": n + 1, "Priority": d} for n, d in enumerate(["31/10/26", "01/11/26"])
    ]
    assert pm.read(records, height=2) == pm.read(records, height=2, strict=True, date_order="dmy")
    with pytest.raises(pm.InputError, match="date_order="):
        pm.read(records, height=2, strict=True)
