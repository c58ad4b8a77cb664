"""One format for a whole column of dates or times."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from typing import NamedTuple

from premarshal.formats.options import Options
from premarshal.formats.stock.moments import Spelling, midnight, take_apart
from premarshal.formats.typed import Typed
from premarshal.model.errors import InputError

NO_DAY = datetime(1900, 1, 1)  # the day of a time that stands alone, as in strptime

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_PLAUSIBLE_SPAN = timedelta(days=360)  # departures lie weeks apart; a misread year, a year or more
_PLAUSIBLE_YEARS = range(2020, 2050)
_EDGE_DAYS = ((1, 1), (12, 30), (12, 31))
_WIDTHS = {"Y": 4, "j": 3}  # of strptime's numbers; the others have 2


class DateFormat(NamedTuple):
    """The order of day, month and year, or else strptime codes."""

    order: str = "dmy"
    windows: bool = True  # 08:00-10:00 is a window, and not a time with an offset
    codes: str | None = None
    sure: bool = True  # False if another order fits too, and ranks the containers alike
    rivals: tuple[str, ...] = ()  # the other orders that the file does not rule out
    stated: bool = False  # whether the user gave the order

    def possible_orders(self) -> list[str]:
        unknown = () if self.sure or self.rivals else ("dmy", "mdy")  # as 0.2.0 pickled it
        return [*dict.fromkeys([self.order, *self.rivals, *unknown])]

    def read(self, text: str) -> datetime | None:
        if self.codes is not None and not isinstance(text, Typed):
            yearless = "%d" in self.codes and not re.search("%[Yy]", self.codes)
            with suppress(ValueError):  # without a year, take one that has a 29 February
                return datetime.strptime(
                    _padded(text, self.codes) + " 1904" * yearless, self.codes + " %Y" * yearless
                )
            if not re.match(r"\d{4}-\d\d-\d\d", text):  # the one spelling that is never in doubt
                return None
        return (spelling := take_apart(text)) and self.value(spelling)

    def value(self, spelling: Spelling) -> datetime | None:
        day, clock = spelling
        start = midnight(day, self.order) if day else NO_DAY
        if start is None or clock is None or start.year == 9999:
            return start
        zone = -clock.tail if clock.tail is not None and not self.windows else clock.zone
        moment = start + clock.time
        return moment.replace(tzinfo=timezone(zone)) if isinstance(zone, timedelta) else moment


def is_dateless(moment: datetime) -> bool:
    """Whether it is a time alone, or a day without a year."""
    return moment.year < 1970


def is_plausible(moment: datetime) -> bool:
    return moment.year in _PLAUSIBLE_YEARS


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
    zeros = {cell for cell in cells if "0" in cell and not re.search("[1-9]", cell)}
    return zeros | {cell for cell, spelling in spellings.items() if spelling.day in void}


def _padded(text: str, codes: str) -> str:
    """A spreadsheet drops a leading zero, and strptime would then cut the digits wrongly."""
    if text.isdigit() and re.fullmatch("(%[YymdHMSj])+", codes):
        return text.zfill(sum(_WIDTHS.get(code, 2) for code in codes[1::2]))
    return text


def stated_format(codes: str) -> DateFormat:
    try:
        datetime.strptime(datetime(2027, 1, 2, tzinfo=timezone(timedelta())).strftime(codes), codes)
        usable = "%" in codes and "%Z" not in codes  # what %Z accepts depends on the machine
    except (ValueError, re.error):
        usable = False
    if not usable:
        raise InputError(
            f"--date-format: cannot use {codes!r}; write it like '%d%m%y %H%M', with %z for a zone"
        )
    return DateFormat(codes=codes)


def choose_format(
    spellings: Mapping[str, Spelling], options: Options, place: Callable[[str], str]
) -> tuple[DateFormat, str]:
    """The format that the column leaves possible, and its description; or a question."""
    days = {spelling.day: text for text, spelling in spellings.items() if spelling.day}
    _require_one_named_zone(spellings, place)
    windows, remark = _are_windows(spellings, place)
    if not days:
        return DateFormat(), "times of one day"
    if options.date_order is not None:
        described = _described([options.date_order], days) + remark
        return DateFormat(options.date_order, windows, stated=True), described
    fitting = _fitting(days, place)
    orders = _plausible(fitting, days)
    if len({_ranking(days, order) for order in orders}) > 1:
        one = orders[0]
        other = next(o for o in orders if _ranking(days, o) != _ranking(days, one))
        text = next(
            text for day, text in days.items() if midnight(day, one) != midnight(day, other)
        )
        raise InputError(
            f"{place(text)}: {text!r} can be {ORDERS[one]} or {ORDERS[other]}, and that changes "
            f"the order of departure; pass --date-order {one} or --date-order {other}"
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
    return DateFormat(orders[0], windows, None, sure, rivals), _described(orders, days) + remark


def _described(orders: list[str], days: Mapping[tuple[str, ...], str]) -> str:
    if all(len(day[0]) == 4 for day in days):
        return "dates, year first (ymd)"
    order = "mdy" if all(day[0].isalpha() for day in days) else orders[0]
    return f"dates, {ORDERS[order]} ({order})"


def _fitting(days: Mapping[tuple[str, ...], str], place: Callable[[str], str]) -> list[str]:
    """The orders that read every date which any order reads. Dots never put the month first."""
    misfits = {order: [day for day in days if not midnight(day, order)] for order in ORDERS}
    hopeless = set.intersection(*map(set, misfits.values()))  # each is a fault of its own bay
    fitting = [order for order in ORDERS if len(misfits[order]) == len(hopeless)]
    usual = min(("dmy", "mdy"), key=lambda order: len(misfits[order]))
    if not fitting:
        day = next(day for day in misfits[usual] if day not in hopeless)
        own = next(order for order in ORDERS if midnight(day, order))
        raise InputError(
            f"{place(days[day])}: {days[day]!r} has the {ORDERS[own]}, but other dates have the "
            f"{ORDERS[usual]}; write all dates one way"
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


def _are_windows(
    spellings: Mapping[str, Spelling], place: Callable[[str], str]
) -> tuple[bool, str]:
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
        raise InputError(
            f"{place(text)}: {text!r} can be a window or a time with an offset; write windows "
            "as '08:00 - 10:00', or pass a --date-format that ends in %z"
        )
    return windows


def _require_one_named_zone(spellings: Mapping[str, Spelling], place: Callable[[str], str]) -> None:
    """A zone that we cannot place, such as IST, does no harm if every time is in it."""
    zones = {clock.zone: text for text, (_, clock) in spellings.items() if clock is not None}
    for zone, text in zones.items():
        if isinstance(zone, str) and len(zones) > 1:
            raise InputError(
                f"{place(text)}: the time zone of {text!r} is unknown or ambiguous, and other "
                "times are in another; write it like UTC+2"
            )
