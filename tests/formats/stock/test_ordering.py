"""An order by several columns."""

import pickle

import pytest

import premarshal as pm


def ranks(columns, **options):
    """The priorities of containers that stand one to a row."""
    return [stack[0] for stack in read(columns, **options).bay.stacks]


def read(columns, /, **options):
    cells = zip(*(v.split("|") if isinstance(v, str) else v for v in columns.values()))
    records = [{"Row": n, "Tier": 1, **dict(zip(columns, c))} for n, c in enumerate(cells, 1)]
    (instance,) = pm.read_all(records, height=2, **{"order_by": list(columns)} | options)
    return instance


EXPORT = {
    "ETD": "2.3.2027|2.3.2027|2.3.2027|2.3.2027|2.3.2027|1.3.2027|2.3.2027|TBA",
    "POD": "HAM|rtm|RTM|RTM|RTM|HAM||RTM",
    "Weight": "30000|9,999 kg|10 t|19.9 t||5000|30000|30000",
}
ORDER = {
    "order_by": ["ETD", "pod", "Weight:DESC"],
    "priority_order": {"POD": ["RTM", "HAM"]},
    "bands": {"Weight": [20000, 10000]},
}


def test_each_column_breaks_the_ties_of_those_before():
    assert ranks(EXPORT, **ORDER) == [5, 3, 2, 2, 4, 1, 6, 7]


def test_until_refers_to_the_first_column_and_orders_show_own_values():
    bay = pickle.loads(pickle.dumps(read(EXPORT, **ORDER)))
    assert [pm.solve(bay, until=day).aim.until for day in ("2027-03-01", "2.3.2027")] == [1, 6]
    numbered = read({"Prio": "7|7|9|3", "Seq": "2|1|1|1"})
    assert pm.solve(numbered, until=7).aim.until == 3
    falling = read({"Prio": "7|7|9|3"}, order_by="Prio:desc")
    assert pm.solve(falling, until=7).aim.until == 2
    rows = [
        {"Row": 1, "Tier": t, "ETD": "2027-03-01", "Weight": w}
        for t, w in ((1, "21 t"), (2, "7 t"))
    ]
    rows.append({"Row": 2, "Tier": 1, "ETD": "2027-03-01", "Weight": "8 t"})
    yard = pm.read_all(rows, height=2, order_by=["ETD", "Weight:desc"], bands={"Weight": "10"})
    assert pm.to_records(yard, pm.solve_many(yard))[0]["priority"] == "2027-03-01 / 7 t"


@pytest.mark.parametrize(
    ("name", "cells", "edges"),
    [
        ("Weight", "9500|28400|12000", [10000]),
        ("Weight", "9,500 kg|28.4 t|12.000 KG", [10]),
        ("Gewicht", "9,5|28,4|12", [10000]),
        ("VGM", "9.500|28.400|12.000", ["10 t"]),
        ("VGM", "9,500|28 400|12'000", [10000]),
        ("Gross (t)", [9.5, 28.4, 12.0], [10000]),
        ("Gross (lbs)", "21,000|62,600|26,500", [22000]),
        ("Load", "21000 lbs|28.4t|12 to", [10000]),
    ],
)
def test_weights_as_people_write_them(name, cells, edges):
    assert ranks({name: cells}, order_by=f"{name}:desc") == [3, 1, 2]
    assert ranks({name: cells}, bands={name: edges}) == [1, 2, 2]


def test_options_for_dates_leave_the_other_columns_alone():
    columns = {"Vessel": "B|A|A|A", "ETD": "0103|0203|0203|2802", "Stow": "010203|020103|010203|5"}
    options = {"date_format": "%d%m", "priority_order": "A,B"}
    assert ranks({k: columns[k] for k in ("Vessel", "ETD")}, **options) == [3, 2, 2, 1]
    dated = {"ETD": "1/2/27|1/2/27|2/1/27", "Stow": "020103|010203|050505"}
    assert ranks(dated, date_order="dmy") == [3, 2, 1]


def test_a_later_date_is_joined_with_its_time():
    columns = {"Prio": "1|1", "ETD date": "2027-03-01|2027-03-01", "ETD time": "14:00|06:00"}
    assert ranks(columns, order_by=["Prio", "ETD date"]) == [2, 1]


def test_a_hold_is_one_though_its_column_gives_the_order():
    for order in (["Status", "Prio"], ["Prio", "Status"]):
        columns = {"Status": "OK|HOLD", "Prio": "1|2"}
        bay = read(columns, order_by=order, priority_order={"Status": "OK,HOLD"}).bay
        assert bay.held == (0, 1)


@pytest.mark.parametrize("order", [["Eq", "Prio"], ["Prio", "Eq"]])
def test_lengths_and_reefers_are_seen_though_their_column_gives_the_order(order):
    kinds = ["22G1", "45G1", "22R1"]
    records = [{"Row": n, "Tier": 1, "Prio": 1, "Eq": kind} for n, kind in enumerate(kinds, 1)]
    short, long = pm.read_all(records, height=2, order_by=order, priority_order={"Eq": kinds})
    assert (short.name, long.name, sum(short.bay.held)) == ("20ft", "40ft", 1)


def test_a_column_of_yes_and_no_that_gives_the_order_is_no_hold():
    columns = {"Prio": "1|1|1", "Heavy": "N|N|Y"}
    assert read(columns, priority_order={"Heavy": "Y,N"}).bay == pm.Bay([[2], [2], [1]], 2)


@pytest.mark.parametrize(
    ("columns", "options", "text"),
    [
        ({"POD": "RTM|HAM"}, {}, "holds words.* priority_order={'POD': 'HAM,RTM'}"),
        ({"POD": "RTM|HAM"}, {"priority_order": "RTM"}, "record 2: 'HAM' under 'POD' is not in"),
        ({"Weight": "28.4|28400"}, {}, "'28.4' looks like tonnes and '28400' like kilograms"),
        ({"Weight (kg)": "28400|9000|28.4"}, {}, "record 3: '28.4' .* is not a weight"),
        ({"Prio": "1|2"}, {"order_by": ["Prio", "Port"]}, "there is no column 'Port'"),
        ({"Prio": "1|2"}, {"order_by": ["Prio", "prio:desc"]}, "names a column twice"),
        ({"Prio": "1|2"}, {"bands": {"Weight": [1]}}, "but the order is by 'Prio'"),
        ({"Prio": "1|2"}, {"bands": {"Prio": ["x"]}}, "'x' is not a value like"),
        ({"Prio": "1|2"}, {"columns": {"priority": "Row"}}, "must begin with 'Row'"),
    ],
)
def test_questions(columns, options, text):
    with pytest.raises(pm.InputError, match=text):
        read(columns, **options)
