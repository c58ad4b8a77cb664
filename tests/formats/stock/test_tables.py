"""Stock lists, slot codes and workbooks."""

import io
from datetime import datetime

import openpyxl
import pandas
import pytest

import premarshal as pm

CLEAN = "Container No,Row,Tier,Priority\nAAA,1,1,3\nBBB,1,2,1\nÇCC,1,3,2\nDDD,3,1,2\n"
BAY = pm.Bay([[3, 1, 2], [], [2]], 4)
NUMBERS = (("AAA", "BBB", "ÇCC"), (), ("DDD",))


def only(path, **options):
    (instance,) = pm.read_all(path, height=4, **options)
    return instance


def dated(*dates):
    return "Stack;Tier;ETD\n" + "".join(f"1;{n};{date}\n" for n, date in enumerate(dates, 1))


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").encode("cp1252"),
        "sep=;\nStock list, Pier 4\n\n" + CLEAN.replace(",", ";") + ";;;\nTotal;4\n",
        CLEAN.replace("Container No,Row,Tier,Priority", " CNTR_NBR , stack,TIER,Load sequence"),
        CLEAN.replace(",3\n", ",3.0\n").replace(",1,1,", ",01,01,").replace(",3,1,", ",3.0,1.0,"),
        CLEAN.replace(",", "   "),
        CLEAN.replace("Priority\n", "Priority\n-,(no.),(no.),-\n") + "Total,6,7,8\n",
    ],
)
def test_however_it_was_saved(file, content):
    instance = only(file(content))
    assert (instance.bay, instance.containers) == (BAY, NUMBERS)


def test_rows_are_assumed_aloud_or_stated(file):
    assert "assumed the rows 1, 2, 3" in only(file(CLEAN)).notes[0]
    for rows in (4, "4", "1-4", "1-3,X", [1, 2, 3, 9]):
        instance = only(file(CLEAN), rows=rows)
        assert instance.bay.stacks == (*BAY.stacks, ())
        assert not any("assumed" in note for note in instance.notes)
    assert only(file(CLEAN + ",4,,\n")).bay.stacks == (*BAY.stacks, ())
    assert only(file("Row,Tier,Seq\nB,0,1\n"), rows=3).rows == ("A", "B", "C")
    assert only(file("Row,Tier,Seq\n02,1,1\n04,1,1\n08,1,1\n")).rows == ("02", "04", "06", "08")


def test_columns_can_be_named(file):
    path = file(CLEAN.replace("Row,Tier,Priority", "Reihe,Lage,Folge"))
    with pytest.raises(pm.InputError, match=r"columns=\{'row': 'NAME', 'tier'"):
        only(path)
    assert only(path, columns={"row": "reihe", "tier": "Lage", "priority": "Folge"}).bay == BAY


@pytest.mark.parametrize(
    ("dates", "options"),
    [
        (("2027-02-01 10:00", "2027-01-03", "2027-02-01T09:00:00"), {}),
        (("01/02/2027 10:00", "13/01/2027", "1/2/27 9:00"), {}),
        (("02/01/2027 1:00 PM", "01/13/2027", "2/1/2027 9:00 AM"), {}),
        (("01.02.2027 10:00", "03.01.2027", "01.02.2027 09:00"), {}),
        (("01/02/2027 10:00", "03/01/2027", "01/02/2027 09:00"), {"date_order": "dmy"}),
        (("1 Feb 2027 10:00", "Jan 3, 2027", "01-Feb-2027 09:00"), {}),
        (("2027-02-01T09:00Z", "2027-02-01T09:00+02:00", "2027-02-01T09:00+01:00"), {}),
        (("2,5", "-1", "2,25"), {}),
        (("01112026", "30102026", "31102026"), {}),
        (("1112026", "30102026", "31102026"), {}),
        (("011126", "301026", "311026"), {}),
        (("1112026", "30102026", "31102026"), {"date_format": "%d%m%Y"}),
        (("011120260630", "301020262200", "011120260600"), {}),
        (("26/11/01", "26/10/30", "26/10/31"), {}),
        (("01/11/26", "30/10/26", "31/10/26"), {}),
        (("01NOV26 0630", "30OCT26 2200", "31OCT26 0100"), {}),
        (("Mon 8:00 02/01/2027", "9:00 01/02/2027", "10:00 01/02/2027"), {"date_order": "mdy"}),
        (("Sun Nov 1 06:30:00 2026", "30th October 2026", "31. Okt. 2026 08.30"), {}),
        (("2026年11月1日", "2026/10/30 23:00", "2026.10.31"), {}),
        (("13.15", "08.30", "9.05"), {}),
        (("1:15 pm", "12:30 am", "9:05"), {}),
        (("22:00-24:00", "08:00-23:00", "10:00 - 11:00"), {}),
        (("2027-02-01 22:00-02:00", "2027-02-01 06:00-10:00", "2027-02-01 08:00-12:00"), {}),
        (("2027-02-01 08:00-09:00", "2027-02-01 06:00-12:00", "2027-02-01 07:00-11:00"), {}),
        (("2027-02-01T08:00-08:00", "2027-02-01T09:00-03:00", "2027-02-01T08:00-05:00"), {}),
        (("1 Feb 2027 9:00 GMT-0100", "1 Feb 2027 9:00 GMT+0200", "1 Feb 2027 9:00 CET"), {}),
        (("2027-02-01 11:00 IST", "2027-02-01 09:00 IST", "2027-02-01 10:00 IST"), {}),
        (("TBA", "2027-01-01", "2027-01-02"), {}),
        (("N/A", "1", "2"), {}),
        (("genoa", "Le  Havre", "NA"), {"priority_order": ["LE HAVRE", "NA", "Genoa"]}),
        (("1,234", "2.5", "986"), {"decimal_mark": "."}),
    ],
)
def test_dates_and_fractions_become_their_order(file, dates, options):
    assert only(file(dated(*dates)), **options).bay.stacks == ((3, 1, 2),)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            CLEAN + "EEE,1,2,5\n",
            "line 6: two containers in one slot: row 1, tier 2 is taken in line 3",
        ),
        ("A12,1,4,4\n" + CLEAN, "line 1: this looks like a container, but stands above"),
        (CLEAN + "EEE,3,3,5\n", "line 6: the container in row 3, tier 3 floats"),
        (CLEAN + "EEE,3,2,#REF!\n", "line 6: the priority '#REF!' is neither"),
        (CLEAN + "EEE,oops,1,1\n", "line 6: the row 'oops' does not look like a row"),
        (CLEAN + 'EEE,3,2,"1', 'line 6: a quote (") is opened and not closed'),
        (CLEAN.replace("BBB", '"BBB').replace("DDD", 'DDD"'), 'line 3: a quote (") is opened'),
        ("Row,Tier,Seq\n1,1,\n1,2,TBA\n", "holds no priorities"),
        ("Row,Tier,Seq\n1,1,4\n1,2,\n2,1,3\n2,2,\n", "one without a priority may be empty"),
        ("Stack,Tier,Seq\nA-01-1,1,4\nA-03-1,1,2\n", "seem to lie in several bays"),
        ("Row,Tier,Seq No,ETD\n1,1,4,2027-01-01\n", "both 'ETD' and 'Seq No' could be"),
        ("Row,Tier,Order,Abfahrt\n1,1,4,2027-01-01\n1,2,5,2027-01-02\n", "'Abfahrt' could be"),
        ("Vessel bay,Planned row,Tier,Seq\n1,1,1,1\n", "no column for the row"),
        ("排,层,顺序\n1,1,3\n1,2,1\n", "the columns are 排, 层, 顺序"),
        ("R;L;F\n1;1;3\n1;2;1\n2;1;1\n2;2;4\n", "columns="),
        ("Kiste;Reihe;Lage;Folge\nTSTU1;1;1;3\nTSTU2;1;2;1\n", "Kiste, Reihe, Lage, Folge"),
        ("1,1,3\n1,2,1\n2,1,2\n2,2,5\n", "looks like a list of containers"),
        ("UNB+UNOA:2+A+B'UNH+1+BAPLIE:D:95B'", "EDIFACT"),
        (dated("2027-01-01 08:00 IST", "2027-01-01 08:00 CET"), "unknown or ambiguous"),
        (dated("2027-01-01 08:00", "2027-01-01 08:00Z"), "cannot be put in order"),
        (dated("2027-01-01 08:00", "1927-01-05"), "before 1970"),
        (dated("31102026", "31132026", "01112026"), "line 3: the priority '31132026' is not a"),
        (dated("01022027", "02012027"), "date_order="),
        (CLEAN + "EEE,3,2,soon\n", "line 6: the priority 'soon' is neither"),
        (CLEAN + "EEE,#N/A,1,1\n", "line 6: the row '#N/A' does not look like a row"),
        (CLEAN.encode() + b"\xe9,3,2,1\n", "line 6: not UTF-8 text; pass encoding="),
        (CLEAN + "EEE,3,,1\n", "line 6: the tier is missing"),
        (CLEAN + "AAA,3,2,1\n", "line 6: AAA is also listed in line 2"),
        (CLEAN + "E,1,4,1\nF,1,5,1\n", "line 7: stack 1 holds 5 containers"),
        (CLEAN + "EEE,3,2,2,5\n", "line 6: 5 cells"),
        (CLEAN.replace("Priority", "Weight"), "line 1: there is no column for the priority"),
        ("Row,Stack,Tier,Seq\n1,1,1,1\n", "choose with columns={'row': 'NAME'}"),
        ("Bay,Row,Tier,Seq\n1,1,1,1\n,1,2,1\n", "line 3: the bay is missing"),
        (dated("01/02/2027", "02/01/2027"), "line 2: '01/02/2027' can be day first"),
        (dated("13/02/2027", "02/13/2027"), "has the month first"),
        (dated("2027-01-01", "7"), "cannot be put in order"),
        (dated("1.234", "7"), "decimal_mark="),
        (dated("March", "7"), "neither a number nor a date"),
        ("A12611 3985\nA12612 3800\n", "slot_code="),
    ],
    ids=lambda value: repr(value)[-25:],
)
def test_faults_are_reported_with_their_row(file, content, cause):
    with pytest.raises(pm.InputError) as error:
        only(file(content))
    assert cause in str(error.value)


def test_a_bad_bay_costs_no_other(file):
    path, errors = file("Block,Bay,Row,Tier,Seq\nA,01,1,1,5\nA,2,1,2,5\nB,1,1,1,5\na,1,2,1,4\n"), []
    good = pm.read_all(path, height=2, on_error=errors.append)
    assert [(each.name, each.bay.stacks) for each in good] == [
        ("A-01", ((5,), (4,))),
        ("B-1", ((5,),)),
    ]
    assert ["bay A-2: line 3" in str(error) for error in errors] == [True]


@pytest.mark.parametrize(
    "content",
    [
        "C70411 3\nC70412 1\nC70413 2\nC704A1 2\n",
        "Export 12\nC7-04-1-1;3\nC7-04-1-2;1\nC7-04-1-3;2\nC7-04-A-1;2\n",
        "Position,Sequence\nC70411,3\nC70412,1\nC70413,2\nC704A1,2\n",
    ],
)
def test_slot_codes(file, content):
    instance = only(file(content), slot_code="block=2,bay=2,row=1,tier=1", rows="1-2,A")
    assert (instance.name, instance.bay, instance.rows) == ("C7-04", BAY, ("1", "2", "A"))


def test_workbooks(tmp_path):
    days = [datetime(2027, 1, day) for day in (3, 1, 2, 2)]
    stock = [["Stock"], [], ["Row", "Tier", "ETD"], *zip([1, 1, 1, 3.0], [1, 2, 3, 1], days)]
    grid = [["Bay 7"], [None, "A", "B", "C"], [3, 2], [2, 1], [1, 3, None, 2]]
    assert only(workbook(tmp_path / "a.xlsx", [["Read me"]], stock)).bay == BAY
    assert only(workbook(tmp_path / "b.xlsx", grid)).rows == ("A", "B", "C")
    faulty = workbook(tmp_path / "d.xlsx", [*stock, [2, 1, 7]], [[1]])
    with pytest.raises(pm.InputError, match="row 8: the priority '7'"):
        only(faulty)
    both = workbook(tmp_path / "c.xlsx", grid, grid)
    with pytest.raises(pm.InputError, match="sheet="):
        only(both)
    assert only(both, sheet="sheet2").bay == BAY


def test_a_target_in_any_form(file):
    bay, goal = file(CLEAN, "bay.csv"), pm.Bay([[3], [], [2, 2, 1]], 4)
    for text in ("3 4\n1 3\n0\n3 2 2 1\n", "Row,Tier,Seq\n1,1,3\n3,1,2\n3,2,2\n3,3,1\n"):
        assert only(bay, target=file(text)).target == goal
    wider = only(bay, target=file("Row,Tier,Seq\n4,1,3\n3,1,2\n3,2,2\n3,3,1\n"))
    assert (wider.rows, wider.bay.stacks[3], wider.target.stacks[3]) == (tuple("1234"), (), (3,))
    with pytest.raises(pm.InputError, match="other containers"):
        only(file(dated("2027-01-01"), "a.csv"), target=file(dated("2027-01-02")))


def test_the_notes_say_what_was_read(file):
    text = "Unit,Weight,Row,Tier,Vessel ETD\nA,9,1,1,03/04/2027\n"
    text += "B,9,,,\nC,9,1,2,\nD,9,2,1,13/04/2027\nTotal,4\n"
    assert only(file(text), rows=2).notes == (
        "read the columns 'Unit' as container, 'Row' as row, 'Tier' as tier, "
        "'Vessel ETD' as priority; ignored 'Weight'",
        "skipped 1 line(s) of headings, remarks or totals: line 6",
        "skipped 1 container(s) with no place in the yard: line 3",
        "the priorities are dates, day first (dmy), from 2027-04-03 00:00 to 2027-04-13 00:00",
        "1 container(s) with no priority (blank) leave last: line 4",
    )


@pytest.mark.parametrize("name", ["Pickup time", "Time"])
@pytest.mark.parametrize(
    "times",
    [
        ("10:00", "8:30", "09:00"),
        ("10", "8.3", "9"),
        ("1000", "830", "0900"),
        ("0.416666667", "0.354166667", "0.375"),
        ("1899-12-30 10:00:00", "1899-12-30 08:30:00", "1899-12-30 09:00:00"),
    ],
)
def test_a_time_column_is_joined_to_its_date(file, name, times):
    lines = "".join(f"1;{n};2027-01-05 00:00:00;{time}\n" for n, time in enumerate(times, 1))
    assert only(file(f"Row;Tier;Pickup date;{name}\n{lines}")).bay.stacks == ((3, 1, 2),)


def test_a_column_that_hides_a_place_gets_a_question(file):
    lines = [f"{crane},{row},{tier},{tier}" for crane, row in zip("NNSS", "1234") for tier in "12"]
    path = file("\n".join(["Crane,Row,Tier,Seq", *lines]))
    with pytest.raises(pm.InputError, match=r"'Crane' \(N, S\) splits a bay"):
        only(path)
    assert len(only(path, ignore_columns=["crane"]).rows) == 4
    assert [b.rows for b in pm.read_all(path, height=2, columns={"zone": "Crane"})] == [
        ("1", "2"),
        ("3", "4"),
    ]
    assert len(only(file("\n".join(["Vessel,Row,Tier,Priority", *lines]))).rows) == 4
    with pytest.raises(pm.InputError, match=r"'Crane'.*listed in one slot"):
        only(file("\n".join(["Crane,Row,Tier,Seq", *lines]).replace("S,3", "S,1")))


def test_a_zone_or_slot_that_is_no_place_changes_nothing(file):
    text = "Area,Slot,Block,Bay,Row,Tier,Seq\nEU,1,A,1,1,1,3\nUS,2,A,1,1,2,1\nEU,3,A,1,2,1,2\n"
    assert (only(file(text)).name, only(file(text)).bay.stacks) == ("A-1", ((3, 1), (2,)))


def test_separators_must_agree_with_stated_lengths(file):
    path = file("Current position,Seq\nA-7-10-2,1\nA-7-10-1,2\nTRUCK,3\n")
    assert only(path, slot_code="block,bay,row,tier").bay.stacks == ((2, 1),)
    with pytest.raises(pm.InputError, match=r"line 2: the separators in 'A-7-10-2' contradict"):
        only(path, slot_code="block=1,bay=2,row=1,tier=1")


def test_open_files_records_and_data_frames(file):
    frame = pandas.read_csv(file(CLEAN))
    sources = (
        io.StringIO(CLEAN),
        io.BytesIO(CLEAN.encode("utf-16")),
        frame,
        frame.to_dict("records"),
    )
    for source in (*sources, frame.set_index("Container No")):
        assert (instance := only(source)).bay == BAY
        assert instance.containers == NUMBERS
    frame["Priority"] = pandas.to_datetime([None, "2027-01-01", "2027-01-02", "2027-01-02"])
    assert pm.read(frame, height=4) == pm.read([{"height": 4, "stacks": BAY.stacks}]) == BAY
    with pytest.raises(pm.InputError, match="record 3: two containers in one slot"):
        only(frame.replace({"Tier": {3: 2}}))


def test_a_formula_without_a_value_matters_only_where_it_is_used(tmp_path):
    rows = [["Row", "Tier", "Seq", "Days"], [1, 1, 3, "=C2*2"], ["Total", "=SUM(B2:B2)"]]
    assert only(workbook(tmp_path / "a.xlsx", rows)).bay.stacks == ((3,),)
    with pytest.raises(pm.InputError, match="row 2, column 'Days': a formula has no stored value"):
        only(tmp_path / "a.xlsx", columns={"priority": "Days"})


def test_rules_from_the_reading_options(file):
    path = file("Row,Tier,Seq,Status\nA,1,3,\nA,2,1,hold\nA,3,2,\nB,1,2,free\n")
    instance = only(path, holds={"status": "HOLD"}, row_heights={"b": 2}, buffers=[1])
    assert instance.bay == pm.Bay(
        [[3, 1, 2], [2], []], 4, heights=[4, 2, 1], held=[2, 0, 0], buffers=[2]
    )
    assert instance.rows == ("A", "B", "buffer")
    for options, cause in (
        ({"row_heights": {"A": 2}}, "line 4: stack A holds 3 containers, but its own height is 2"),
        ({"row_heights": {"C": 2}}, "no bay has a row C"),
        ({"buffers": 5}, "buffers= gives 5 tiers"),
        ({"holds": {"Customs": "Y"}}, "no column 'Customs'"),
    ):
        with pytest.raises(pm.InputError, match=cause):
            only(path, **options)
