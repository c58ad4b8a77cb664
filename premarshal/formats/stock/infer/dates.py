"""Whether a column holds dates or numbers, and the one format of all its dates."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta, timezone
from itertools import islice
from typing import Any, NamedTuple

from premarshal.formats.stock.parse.order import time_of_day
from premarshal.formats.stock.vocabulary import names_dates
from premarshal.model.errors import DataError, OptionError, Place, Question
from premarshal.options.reading import ReadOptions, use
from premarshal.values.cells import moment_of, read_moment, standard_form
from premarshal.values.moments import (
    NO_DAY,
    ORDERS,
    Spelling,
    are_serials,
    is_dateless,
    is_plausible,
    midnight,
    take_apart,
)
from premarshal.values.notation import Notation, Value
from premarshal.values.numbers import number
from premarshal.values.typed import Typed, as_cell
from premarshal.values.words import is_unknown

_PLAUSIBLE_SPAN = timedelta(days=360)  # departures lie weeks apart; a misread year, a year or more
_NOT_ZEROS = frozenset("123456789")
_EDGE_DAYS = ((1, 1), (12, 30), (12, 31))

_PlaceOf = Callable[[str], Place]  # where a text first stands


def kind_of(cells: list[str]) -> str:
    """By its first cells: "day" without times, "time" without days, "moment" or "other"."""
    texts = islice((text for text in filter(None, cells) if not is_unknown(text)), 20)
    parts = [not text.isdigit() and take_apart(time_of_day(text, False)) for text in texts]
    if not parts or not all(parts):
        return "other"
    if not any(part and part.day for part in parts):
        return "time"
    return "moment" if any(part and part.clock and part.clock.time for part in parts) else "day"


def has_varying_dates(cells: list[str]) -> bool:
    return kind_of(cells) in ("day", "moment") and len(set(cells)) > 1


class Scale(NamedTuple):
    """A column's notation, the values of the cells that it reads, and what to say about that."""

    notation: Notation
    values: Mapping[str, Value]
    remark: str = ""  # completes "the priorities ..."


def dates_or_numbers(name: str, texts: list[str], options: ReadOptions, place: _PlaceOf) -> Scale:
    """By a column's distinct texts."""
    mark, codes = options.get("decimal_mark"), options.get("date_format")
    numbers = {text: value for text in texts if (value := number(text, mark)) is not None}
    if codes is not None:
        notation, wording = stated_format(codes), f"dates in the format {codes!r}"
        values = {text: read_moment(notation, text) for text in texts}
        cells = {text: text if value is None else as_cell(value) for text, value in values.items()}
        blanks = stand_ins({t: s for t, cell in cells.items() if (s := take_apart(cell))}, texts)
    else:
        dated = bool(options.get("date_order")) or names_dates(name)
        digits = dated and _digits_are_dates(texts)
        plain = not digits and (len(numbers) == len(texts) or are_serials(numbers.values()))
        spellings = {t: s for t in texts if not (plain and t in numbers) and (s := take_apart(t))}
        for text in (blanks := stand_ins(spellings, texts)):
            spellings.pop(text, None)
        if not digits and spellings.keys() <= numbers.keys():
            _require_plain_marks(texts if mark is None else [], place)
            return _numbers(numbers, blanks, dated, options)
        notation, wording = _format(spellings, options, place)
        values = {text: moment_of(notation, parts) for text, parts in spellings.items()}
    found = {text: value for text, value in values.items() if value and text not in blanks}
    _require_one_kind(found, numbers.keys() - found.keys() - blanks, notation, place)
    ends = [choose(found, key=found.__getitem__) for choose in (min, max) if found]
    span = " to ".join(standard_form(Notation(), found[text], text) for text in ends)
    remark = f"are {wording}, from {span}" * bool(found)
    return Scale(notation._replace(blanks=frozenset(blanks)), found, remark)


def _numbers(numbers: dict[str, Any], blanks: set[str], dated: bool, options: ReadOptions) -> Scale:
    """Among Excel's serial dates, 0, 1 and the calendar's last day stand for no date."""
    real = {text: n for text, n in numbers.items() if 2 < n < 2_958_465 and text not in blanks}
    if serials := bool(dated and real and are_serials(real.values())):
        blanks = blanks | (numbers.keys() - real.keys())
    order, mark = options.get("date_order"), options.get("decimal_mark")
    own = Notation(
        "numbers", frozenset(blanks), (), mark, orders=(order or "dmy",), stated=bool(order)
    )
    doubt = f"were read as numbers; if they are dates, pass {use('date_order')}"
    return Scale(own._replace(serials=serials), numbers, doubt * _digits_are_dates([*numbers]))


def _digits_are_dates(texts: list[str]) -> bool:
    if not all(map(str.isdigit, sample := texts[:200])):
        return False
    days = [parts.day for text in sample if (parts := take_apart(text))]
    return any(2 * sum(bool(midnight(day, o)) for day in days) > len(sample) for o in ORDERS)


def _require_one_kind(
    dates: dict[str, datetime], numbers: set[str], notation: Notation, place: _PlaceOf
) -> None:
    """Dates with and without a zone, times alone and numbers cannot be compared."""
    kinds = {(is_dateless(value), value.tzinfo is None): text for text, value in dates.items()}
    named: dict[str, str] = {}
    for (dateless, naive), text in kinds.items():
        zone = f"a date with {'no' if naive else 'a'} time zone"
        named["a time alone, or a date before 1970" if dateless else zone] = text
    if short := [text for text in numbers if len(text) < 7]:  # a longer one is a mistyped date
        named["a number"] = min(short)
    if len(named) > 1:
        (one, a), (other, b), *_ = named.items()
        raise DataError(
            f"the priority {b!r} is {other}, but {a!r} ({place(a)}) is {one}; the two cannot be "
            "put in order",
            at=place(b),
        )
    yearless = notation.codes and (True, True) in kinds
    if yearless and (max(dates.values()) - min(dates.values())).days > 183:
        raise DataError("the dates have no year, and may lie on both sides of New Year; add it")


def _require_plain_marks(texts: list[str], place: _PlaceOf) -> None:
    for text in texts:
        if not isinstance(text, Typed) and re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
            raise Question(
                f"the mark in {text!r} can set off decimals or thousands; pass "
                f"{use('decimal_mark', '.')} or {use('decimal_mark', ',')}",
                at=place(text),
            )


def stand_ins(spellings: Mapping[str, Spelling], cells: Iterable[str]) -> set[str]:
    """The cells that databases and spreadsheets write for "no date".

    Those are all zeros, and the first or last day of a calendar: 30.12.1899, 1900-01-01,
    1970-01-01, 9999-12-31 and the like.
    """
    readings = {
        day: [moment for order in ORDERS if (moment := midnight(day, order))]
        for day in {spelling.day for spelling in spellings.values()} - {()}
    }
    edges = {
        day: moment.year
        for day, moments in readings.items()
        for moment in moments
        if not 1900 < moment.year < 2200
        or (moment.timetuple()[1:3] in _EDGE_DAYS and moment.year not in range(2001, 2070))
    }
    years = {moment.year for day in readings.keys() - edges.keys() for moment in readings[day]}
    if not years:  # among times or numbers; a time on such a day is Excel's way to write it
        return {cell for cell, (day, clock) in spellings.items() if day in edges and not clock}
    void = {day for day, year in edges.items() if not years & {year - 1, year, year + 1}}
    void |= {day for day in readings if "1900" in day}  # Excel shows 0 as 00.01.1900
    zeros = {cell for cell in cells if "0" in cell and _NOT_ZEROS.isdisjoint(cell)}
    return zeros | {cell for cell in spellings if void and spellings[cell].day in void}


def stated_format(codes: str) -> Notation:
    try:
        datetime.strptime(datetime(2027, 1, 2, tzinfo=timezone(timedelta())).strftime(codes), codes)
        usable = "%" in codes and "%Z" not in codes  # what %Z accepts depends on the machine
    except (ValueError, re.error):
        usable = False
    if not usable:
        advice = " cannot be used; write it like '%d%m%y %H%M', with %z for a zone"
        raise OptionError(f"{use('date_format', codes)}{advice}")
    return Notation("dates", codes=codes)


def _format(
    spellings: Mapping[str, Spelling], options: ReadOptions, place: _PlaceOf
) -> tuple[Notation, str]:
    """The format that the column leaves possible, and its description; or a question."""
    days = {spelling.day: text for text, spelling in spellings.items() if spelling.day}
    _require_one_named_zone(spellings, place)
    windows, remark = _are_windows(spellings, place)
    if not days:
        return Notation("dates"), "times of one day"
    if (stated := options.get("date_order")) is not None:
        notation = Notation("dates", orders=(stated,), stated=True, windows=windows)
        return notation, _described([stated], days) + remark
    fitting = _fitting(days, place)
    orders = _plausible(fitting, days)
    one, ranking = orders[0], _ranking(days, orders[0])
    for other in (
        o for o in (fitting if options.get("strict") else orders) if _ranking(days, o) != ranking
    ):
        text = next(
            text for day, text in days.items() if midnight(day, one) != midnight(day, other)
        )
        raise Question(
            f"{text!r} can be {ORDERS[one]} or {ORDERS[other]}, and that changes the order of "
            f"departure; pass {use('date_order', one)} or {use('date_order', other)}",
            at=place(text),
        )
    sure = all(len({midnight(day, order) for order in orders}) == 1 for day in days)
    if len({_ranking(days, order) for order in fitting}) > 1:
        remark += ", the only plausible reading (--date-order chooses another)"
    elif not sure:
        remark += f" ({ORDERS[orders[1]]} fits too, and gives the same order)"
    rivals = tuple(
        order
        for order in fitting
        if (order in orders or {order, orders[0]} == {"dmy", "mdy"})
        and any(midnight(day, order) != midnight(day, orders[0]) for day in days)
    )
    guessed = any(len({midnight(day, order) for order in ORDERS}) > 1 for day in days)
    notation = Notation("dates", orders=(one, *rivals), guessed=guessed, sure=sure, windows=windows)
    return notation, _described(orders, days) + remark


def _described(orders: list[str], days: Mapping[tuple[str, ...], str]) -> str:
    if all(len(day[0]) == 4 for day in days):
        return "dates, year first (ymd)"
    order = "mdy" if all(day[0].isalpha() for day in days) else orders[0]
    return f"dates, {ORDERS[order]} ({order})"


def _fitting(days: Mapping[tuple[str, ...], str], place: _PlaceOf) -> list[str]:
    """The orders that read every date which any order reads. Dots never put the month first."""
    misfits = {order: [day for day in days if not midnight(day, order)] for order in ORDERS}
    hopeless = set.intersection(*map(set, misfits.values()))  # each is a fault of its own bay
    fitting = [order for order in ORDERS if len(misfits[order]) == len(hopeless)]
    usual = min(("dmy", "mdy"), key=lambda order: len(misfits[order]))
    if not fitting:
        day = next(day for day in misfits[usual] if day not in hopeless)
        own = next(order for order in ORDERS if midnight(day, order))
        raise DataError(
            f"{days[day]!r} has the {ORDERS[own]}, but other dates have the "
            f"{ORDERS[usual]}; write all dates one way",
            at=place(days[day]),
        )
    dotted = all(re.search(r"\d\. ?\d+\. ?\d", t) or len(d[0]) == 4 for d, t in days.items())
    return [order for order in fitting if not (order == "mdy" and dotted and "dmy" in fitting)]


def _plausible(orders: list[str], days: Mapping[tuple[str, ...], str]) -> list[str]:
    """Drop the readings that spread over years, then those of another era, while one is left."""
    dates = {
        o: [d for day in days if (d := midnight(day, o)) and 1970 < d.year < 9999] for o in orders
    }
    orders = [
        o for o in orders if dates[o] and max(dates[o]) - min(dates[o]) <= _PLAUSIBLE_SPAN
    ] or orders
    return [o for o in orders if all(map(is_plausible, dates[o]))] or orders


def _ranking(days: Mapping[tuple[str, ...], str], order: str) -> tuple[int, ...]:
    dates = [midnight(day, order) or NO_DAY for day in days]
    rank = {date: n for n, date in enumerate(sorted(set(dates)))}
    return tuple(rank[date] for date in dates)


def _are_windows(spellings: Mapping[str, Spelling], place: _PlaceOf) -> tuple[bool, str]:
    """Whether the 10:00 of 08:00-10:00 ends a window, or is an offset from UTC."""
    clocks = {clock: text for text, (_, clock) in spellings.items() if clock is not None}
    tails = [(clock, clock.tail) for clock in clocks if clock.tail is not None]
    if not tails:
        return True, ""
    windows = True, ", windows by their start"
    if any(tail > timedelta(hours=12) or tail.seconds % 1800 for _, tail in tails):
        return windows
    if any(clock.precise or isinstance(clock.zone, timedelta) for clock in clocks):
        return False, ", with offsets from UTC"
    lengths = [(tail - clock.time) % timedelta(days=1) for clock, tail in tails]
    ends = sorted({tail for _, tail in tails})
    clock_change = len(ends) == 2 and ends[1] - ends[0] == timedelta(hours=1)  # -04:00 and -05:00
    forwards = all(tail > clock.time for clock, tail in tails)
    if (forwards and not (clock_change and len(set(lengths)) > 2)) or len(tails) < len(clocks):
        return windows
    if max(lengths) > timedelta(hours=12):
        return False, ", with offsets from UTC"
    if len(ends) > 1 and len(set(lengths)) > 1:
        text = clocks[tails[0][0]]
        raise DataError(
            f"{text!r} can be a window or a time with an offset; write windows as '08:00 - "
            f"10:00', or pass a {use('date_format')} that ends in %z",
            at=place(text),
        )
    return windows


def _require_one_named_zone(spellings: Mapping[str, Spelling], place: _PlaceOf) -> None:
    """A zone that we cannot place, such as IST, does no harm if every time is in it."""
    zones = {clock.zone: text for text, (_, clock) in spellings.items() if clock is not None}
    for zone, text in zones.items():
        if isinstance(zone, str) and len(zones) > 1:
            raise DataError(
                f"the time zone of {text!r} is unknown or ambiguous, and other "
                "times are in another; write it like UTC+2",
                at=place(text),
            )
