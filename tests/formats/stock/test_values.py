"""Typed cells, dates that stand for none, `until`, and load sequences."""

import pickle
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas
import polars
import pytest

import premarshal as pm

NEW_YORK = ZoneInfo("America/New_York")


def stack(values, name="ETD", **others):
    return [
        {"Row": 1, "Tier": n + 1, name: value} | {k: v[n] for k, v in others.items()}
        for n, value in enumerate(values)
    ]


def ranks(source, **options):
    (priorities,) = pm.read(source, height=9, **options).stacks
    return [sorted(set(priorities)).index(priority) + 1 for priority in priorities]


@pytest.mark.parametrize(
    "values",
    [
        [
            datetime(2027, 11, 7, 1, m, fold=f, tzinfo=NEW_YORK)
            for m, f in ((10, 1), (20, 0), (40, 0))
        ],
        [pandas.Timestamp(f"2027-03-0{d} 01:40", tz=NEW_YORK) for d in (3, 1, 2)],
        [pandas.Timestamp.max, pandas.Timestamp("2027-03-01"), pandas.Timestamp("2027-03-02")],
        [pandas.Timestamp.min, pandas.Timestamp("2027-03-01"), pandas.Timestamp("2027-03-02")],
        [datetime(2027, 3, 1, microsecond=n) for n in (3, 1, 2)],
        [np.datetime64(f"2027-03-0{d}", "ns") for d in (3, 1, 2)],
        [date(2027, 4, 3), date(2027, 3, 4), date(2027, 3, 5)],
        [timedelta(hours=130), timedelta(hours=-2), timedelta(hours=30)],
        [datetime(1900, 1, 1, 1), time(23), datetime(1900, 1, 1)],
        ["1900-01-01", "8:00", "9:00"],
        ["30:00", "8:00", "24:00"],
        ["1 days 06:00:00", "0 days 08:00:00", "1 day, 0:00:00"],
        [1000.0, 1.234, Decimal("2.500")],
    ],
    ids=lambda values: str(values[0]),
)
def test_typed_cells_and_durations(values):
    assert ranks(stack(values)) == ranks(pandas.DataFrame(stack(values))) == [3, 1, 2]


@pytest.mark.parametrize(
    "values",
    [
        ["1900-01-01", "2027-03-01", "2027-03-02"],
        ["30.12.1899", "01.03.2027", "02.03.2027"],
        ["12/30/1899 00:00", "03/13/2027 06:00", "03/14/2027 06:00"],
        ["31/12/9999", "2027-03-01T06:00Z", "2027-03-02T06:00Z"],
        ["1970-01-01 00:00:00", "2027-03-01", "2027-03-02"],
        ["0001-01-01", "2027-03-01", "2027-03-02"],
        ["0000-00-00", "2027-03-01", "2027-03-02"],
        ["00/01/1900", "13/03/2027", "14/03/2027"],
        ["01.01.00", "13.03.27", "14.03.27"],
        [0, 20270301, 20270302],
        [19000101, 20270301, 20270302],
        ["1900-01-01", 46101, 46448],
        [0, 46447, 46448.25],
        [time(0), datetime(2027, 3, 1), datetime(2027, 3, 2)],
    ],
    ids=lambda values: str(values[0]),
)
def test_a_date_that_stands_for_none_leaves_last_and_is_never_due(values):
    assert ranks(stack([*values, None])) == [3, 1, 2, 3]
    assert due(values, "2030-01-01") == 2


def test_the_first_days_of_a_calendar_are_dates_among_their_neighbours():
    assert ranks(stack(["2000-01-03", "2000-01-01", "2000-01-02"])) == [3, 1, 2]


def due(values, until, **options):
    """How many of the priorities are due."""
    (instance,) = pickle.loads(pickle.dumps(pm.read_all(stack(values), height=9, **options)))
    last = pm.solve(instance, until=until).aim.until
    return sum(priority <= last for priority in instance.bay.stacks[0])


ISO, EITHER = ["2027-03-01", "2027-03-04", "2027-05-06"], ["03/04/2027", "03/08/2027"]


@pytest.mark.parametrize(
    ("values", "until", "options", "count"),
    [
        (ISO, "13/03/2027", {}, 2),
        (ISO, "03/13/2027", {}, 2),
        (ISO, "02.03.2027", {}, 1),
        (ISO, "2 Mar 2027", {}, 1),
        (ISO, "03/02/2027", {"date_order": "mdy"}, 1),
        (ISO, "08/09/2027", {}, 3),
        (EITHER, "2027-03-05", {"date_order": "mdy"}, 1),
        (EITHER, "03/05/2027", {}, 1),
        (["03/04/2027", "03/13/2027"], "03/05/2027", {}, 1),
        ([46447, 46448.75, 46449], "2027-03-02", {}, 2),
        ([46447, 46448.75, 46449], "2027-03-02 12:00", {}, 1),
        ([46447, 46448.75, 46449], date(2027, 3, 2), {}, 2),
        ([46447, 46448.75, 46449], "46447", {}, 1),
        ([20270301, 20270302], "01.03.2027", {}, 1),
        (["28/02", "29/02", "01/03"], "29/02", {"date_format": "%d/%m"}, 2),
        (["22:00", "30:00", "31:00"], "30:00", {}, 2),
        (
            [datetime(2027, 11, 7, 1, 30, fold=f, tzinfo=NEW_YORK) for f in (0, 1)],
            datetime(2027, 11, 7, 1, 40, tzinfo=NEW_YORK),
            {},
            1,
        ),
        (
            [datetime(2027, 11, 7, 1, 30, fold=f, tzinfo=NEW_YORK) for f in (0, 1)],
            "2027-11-07 01:40-04:00",
            {},
            1,
        ),
    ],
)
def test_until(values, until, options, count):
    assert due(values, until, **options) == count


@pytest.mark.parametrize(
    ("values", "until"),
    [
        (ISO, "03/02/2027"),
        (EITHER, "2027-03-05"),
        (EITHER, "13/03/2027"),
        ([46447, 46449], "03/02/2027"),
        ([date(2027, 3, 1), date(2027, 3, 4)], "3/2/27"),
        (["1 Mar 2027", "4 Mar 2027"], "03/02/2027"),
        (["01.03.2027", "04.03.2027"], "03/02/2027"),
        (["01/12/2026", "02/01/2027"], "2026-06-01"),
    ],
)
def test_until_never_rests_on_a_guessed_order_of_day_and_month(values, until):
    with pytest.raises(pm.InputError, match=r"until: .* pass date_order="):
        due(values, until)


def test_a_typed_day_and_its_time_are_joined():
    days = [datetime(2027, 3, day) for day in (1, 1, 2)]
    times = [datetime(1900, 1, 1, 6), time(23), time(5)]
    assert ranks(stack(days, "ETD date", **{"ETD time": times})) == [3, 1, 2]


def test_frames_with_an_index_that_is_a_column_and_of_polars():
    records = stack([datetime(2027, 3, day) for day in (3, 1, 2)])
    frame = pandas.DataFrame(records).set_index(["Row", "Tier"], drop=False).drop(columns="Row")
    for source in (frame, polars.DataFrame(records), polars.LazyFrame(records)):
        assert ranks(source) == [3, 1, 2]


def test_a_sequence_that_agrees_with_the_dates_is_used():
    dates = ["2027-03-09", "2027-03-01", "2027-03-01"]
    assert ranks(stack([7, 1, 2], "Load Seq", ETD=dates, Vessel="BAA")) == [3, 1, 2]
    assert ranks(stack([0, 1, 2, 0], "Load Seq")) == [3, 1, 2, 3]
    assert ranks(stack([2, 0, 1], "Seq")) == [3, 1, 2]


@pytest.mark.parametrize(
    ("numbers", "others", "cause"),
    [
        ([1, 1, 2], {"ETD": ["2027-03-09", "2027-03-01", "2027-03-01"]}, "but 'ETD' may"),
        ([None, 1, 2], {"Cut-off": ["2027-03-01", "2027-03-09", "2027-03-09"]}, "but 'Cut-off'"),
        ([3, 1, 2], {"ETD": ["01/02/2027", "02/01/2027", "02/01/2027"]}, "but 'ETD' may"),
        ([2, 1, 3], {"Vessel": "BAA"}, "start again for each 'Vessel'"),
        ([2, 0, 1], {}, "may mean that the container is not planned"),
    ],
)
def test_a_doubtful_sequence_gets_a_question(numbers, others, cause):
    with pytest.raises(pm.InputError, match=cause):
        ranks(stack(numbers, "Load Seq", **others))
    assert len(ranks(stack(numbers, "Load Seq", **others), columns={"priority": "Load Seq"})) == 3


def test_tiers_in_steps_of_two_keep_their_labels(file):
    (instance,) = pm.read_all(file("Row,Tier,Priority\n1,82,1\n1,84,2\n"), height=3)
    assert (instance.bay.stacks, instance.tiers) == (((1, 2),), ("82", "84", "86"))


@pytest.mark.parametrize(
    ("lines", "stacks"),
    [
        ("3,1,1,5\n0,0,0,6\n00,00,00,7\n", [((5,),)]),
        ("3,1,0,5\n0,0,0,6\n", [((5,),)]),
        ("0,0,0,5\n0,0,1,6\n", [((5, 6),)]),
        ("0,0,0,5\n1,0,0,6\n", [((5,),), ((6,),)]),
    ],
)
def test_zeros_are_no_place_unless_the_list_counts_from_zero(file, lines, stacks):
    bays = pm.read_all(file(f"Bay,Row,Tier,Priority\n{lines}"), height=2)
    assert [each.bay.stacks for each in bays] == stacks
