"""The spellings of dates and times that we know. Nothing here depends on the machine's zone."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from premarshal.values.typed import Typed

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
NO_DAY = datetime(1900, 1, 1)  # the day of a time that stands alone, as in strptime

_SERIALS = range(30_000, 73_000)  # the days from 1982 to 2099, as Excel counts them
_PLAUSIBLE_YEARS = range(2020, 2050)
_MONTHS = (
    "jan ene",
    "feb fév fev",
    "mar mär mrz mrt",
    "apr avr abr",
    "may mai mei",
    "jun juin",
    "jul juil",
    "aug aoû ago",
    "sep",
    "oct okt",
    "nov",
    "dec dez déc dic",
)
_MONTH = {name: month for month, names in enumerate(_MONTHS, 1) for name in names.split()}
_NAME = rf"({'|'.join(_MONTH)})[^\W\d_]*\.?"
_DATES = [
    re.compile(rf"(?<![\d:]){pattern}(?![\d:])")
    for pattern in (
        r"(\d{1,4})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d\d?)",
        rf"(\d{{1,4}})[-/., ]*{_NAME}[-/, ]*(\d{{4}}|\d\d?)",
        rf"\b{_NAME}[-/ ]*(\d\d?)[-/., ]+(\d{{4}}|\d\d)",
        r"(\d{1,4}) (\d{1,2}) (\d{4}|\d\d?)",
        r"(\d{5,8})",
    )
]
_FILLER = re.compile(
    r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?,?|(?<=\d)(st|nd|rd|th)\b|\b(at|of)\b|\(.*?\)|\[.*?]"
)
_YEAR_LAST = re.compile(rf"({_NAME} +\d\d?) (\d\d?:.*) (\d{{4}})")  # Oct 31 06:30:00 2026
_DURATION = re.compile(r"(?:(\d{1,3}) days?,? )?(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_RANGE = re.compile(r" - | to |[–—~]|/(?=\d{4}-)")
_TIME = r"(\d\d?)(?:[:.h]?(\d\d))?(?:[:.]?(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?|h(?:rs?)?|uhr)?"
_CLOCK = re.compile(
    rf"{_TIME}(?:( ?(?:[-–—~/]|to) ?){_TIME})? ?([a-z]{{1,5}})? ?(?:([-+]) ?(\d\d?)(?::?(\d\d))?)?"
)
# Hours east of Greenwich, for the names that mean one zone only.
_ZONES = {"z": 0, "ut": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2}
_ZONES |= {"eest": 3, "est": -5, "edt": -4, "mdt": -6, "pst": -8, "pdt": -7, "sgt": 8, "hkt": 8}
_ZONES |= {"jst": 9, "kst": 9, "aest": 10, "aedt": 11}


class Clock(NamedTuple):
    """A time of day, or the start of a window."""

    time: timedelta
    zone: timedelta | str | None = None  # east of Greenwich, or a name that we cannot place
    tail: timedelta | None = None  # in 08:00-10:00, the window's end or an offset to the west
    precise: bool = False  # written as machines write an offset


class Spelling(NamedTuple):
    """A cell taken apart. `day` is as written: three fields, one run of digits, or nothing."""

    day: tuple[str, ...]
    clock: Clock | None


def take_apart(text: str) -> Spelling | None:
    """A date, a time, or both in either sequence; of a range, its start."""
    if isinstance(text, Typed) and isinstance(text.value, date | timedelta):
        return _of_value(text.value)
    head, _, rest = text.partition(" ")
    if (
        rest[:4].replace(":", "").isdigit()
        and (day := _bare_day(head))
        and (time := clock(rest.lower()))
    ):
        return tuple.__new__(Spelling, (day, time))  # the usual case, from what is cached
    if (
        head[-1:].isdigit()
        and (day := _bare_day(rest))
        and len(head) > 3
        and len(day) > 1
        and (time := clock(head))
    ):
        return Spelling(day, time)
    if span := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups())
        return _of_value(timedelta(days, seconds, 0, 0, minutes, hours))
    text = " ".join(_FILLER.sub(" ", text[:100].lower().replace("\u2212", "-")).split())
    text = _YEAR_LAST.sub(r"\1 \4 \3", re.sub("[年月]", "-", text).replace("日", " "))
    if text.isdecimal() and 9 <= len(text) <= 14:
        text = text.zfill(len(text) + len(text) % 2)
        text = f"{text[: 6 if len(text) == 10 else 8]} {text[6 if len(text) == 10 else 8 :]}"
    for candidate in (text, _RANGE.split(text)[0].strip()):
        for match in (match for pattern in _DATES for match in pattern.finditer(candidate)):
            rest = f"{candidate[: match.start()]} {candidate[match.end() :]}"
            if not (bare := re.sub(r"^[ ,;@_t-]+|[ ,;-]+$", "", rest)):
                return Spelling(match.groups(), None)
            if time := clock(bare):
                marked = rest.strip().startswith("t") and time.tail is not None
                return Spelling(match.groups(), time._replace(precise=time.precise or marked))
    if re.search(r"^\d\d?[:.h]\d\d(?![./]\d{4})|[ap]\.?m|^\d{4} ?[-–] ?\d{4}$", text):
        return (time := clock(text)) and Spelling((), time._replace(tail=None))
    return None


def _of_value(value: date | timedelta) -> Spelling:
    if isinstance(value, timedelta):
        return Spelling((), Clock(value))
    day = f"{value.year:04}", str(value.month), str(value.day)
    if not isinstance(value, datetime):
        return Spelling(day, None)
    time = value.replace(tzinfo=None) - datetime(value.year, value.month, value.day)
    return Spelling(day, Clock(time, value.utcoffset()))


@lru_cache(maxsize=4096)
def _bare_day(text: str) -> tuple[str, ...]:
    matches = (pattern.fullmatch(text.lower()) for pattern in _DATES)
    return next((match.groups() for match in matches if match), ())


@lru_cache(maxsize=100_000)
def clock(text: str) -> Clock | None:
    """08:30, 8.30 pm, 0830 or 08:00-10:00, with any zone. UTC+2 is east of Greenwich."""
    if not (match := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second, half, dash, *until, name, sign, hours, minutes = match.groups()
    if half is None and until[3] and int(hour) <= 12:  # 8:00-10:00 pm, but 11:00-1:00 pm
        half = until[3] if int(hour) % 12 <= int(until[0]) % 12 else "ap"[until[3] == "a"]
    if (time := _time(hour, minute, second, half)) is None:
        return None
    zone: timedelta | str | None = timedelta(hours=_ZONES[name]) if name in _ZONES else name
    if sign:
        zone = timedelta(hours=int(hours), minutes=int(minutes or 0)) * int(f"{sign}1")
        if abs(zone) > timedelta(hours=14):
            return None
    if dash in ("-", " -") and zone is None and not (until[2] or until[3]):
        return Clock(time, None, _time(*until), bool(second) or dash == " -")
    return Clock(time, zone)


def _time(hour: str, minute: str | None, second: str | None, half: str | None) -> timedelta | None:
    hours, minutes, seconds = int(hour), int(minute or 0), float((second or "0").replace(",", "."))
    if half and hours <= 12:
        hours = hours % 12 + 12 * (half == "p")
    time = timedelta(hours=hours, minutes=minutes, seconds=seconds)  # 30:00 is the next morning
    return time if minutes < 60 and seconds < 61 and hours < 48 else None


@lru_cache(maxsize=100_000)
def midnight(day: tuple[str, ...], order: str) -> datetime | None:
    """The start of a day whose fields are in this order. Some spellings leave no choice."""
    if len(day) == 1:  # a spreadsheet drops a leading zero
        digits = day[0].zfill(len(day[0]) + len(day[0]) % 2)
        first = len(digits) - 4 if order == "ymd" else 2
        fields = dict(zip(order, (digits[:first], digits[first : first + 2], digits[first + 2 :])))
        if len(digits) == 8 and not fields["y"].startswith(("1899", "19", "20", "2999", "9999")):
            return None
    elif day[0] in _MONTH:
        fields = dict(zip("mdy", day))
    elif len(day[0]) == 4:
        fields = dict(zip("ymd", day))
    elif day[1] in _MONTH:
        fields = dict(zip("ymd" if order == "ymd" and len(day[2]) < 4 else "dmy", day))
    else:
        fields = dict(zip(order, day))
    with suppress(ValueError):
        if len(fields["y"]) in (2, 4):
            month = _MONTH.get(fields["m"]) or int(fields["m"])
            return datetime(
                int(fields["y"]) + 2000 * (len(fields["y"]) == 2), month, int(fields["d"])
            )
    return None


def is_dateless(moment: datetime) -> bool:
    """Whether it is a time alone, or a day without a year."""
    return moment.year < 1970


def is_plausible(moment: datetime) -> bool:
    return moment.year in _PLAUSIBLE_YEARS


def are_serials(numbers: Iterable[Any]) -> bool:
    """Whether all could be dates as Excel counts them."""
    return all(int(value) in _SERIALS for value in numbers)


def from_serial(days: float) -> datetime:
    """Excel's count of days as a moment, to the second."""
    return datetime(1899, 12, 30) + timedelta(seconds=round(days * 86_400))
