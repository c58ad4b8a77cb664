"""Cells of workbooks, records and data frames, which hold Python values and not only text."""

from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

Value = date | timedelta | Decimal


class Typed(str):
    """A date, a duration or a fraction. The text is for showing; readers use `value`.

    Text can be ambiguous where a value is not: 01:40-04:00 may be a window, and 1.234 a thousand.
    """

    __slots__ = ("value",)
    value: Value

    def __new__(cls, text: str, value: Value) -> "Typed":
        cell = super().__new__(cls, text)
        cell.value = value
        return cell

    def __reduce__(self) -> tuple[Any, ...]:
        return Typed, (str(self), self.value)


def as_cell(value: Any) -> str:
    """Any value as a cell: plain text for words and whole numbers, and else `Typed`."""
    if isinstance(value, str):
        return value.replace("\u00a0", " ").strip()
    if type(value) is int:
        return str(value)
    if isinstance(value, list | tuple | set) or type(value).__name__ == "ndarray":
        return ", ".join(filter(None, map(as_cell, value)))
    if value is None or (isinstance(value, dict) and not value):
        return ""
    if (text := str(value)) in ("nan", "NaN", "NaT", "<NA>"):
        return ""
    if (kind := type(value).__name__) in ("datetime64", "timedelta64"):  # numpy's
        value = value.astype(f"{kind}[us]").item()
    if isinstance(value, datetime):
        return _moment(value)
    if isinstance(value, date):
        return Typed(text, value)
    if isinstance(value, time):
        value = datetime.combine(date.min, value, None) - datetime.min
    if isinstance(value, timedelta):
        return _duration(timedelta(seconds=value.total_seconds()))
    fraction = isinstance(value, Real | Decimal) and not isinstance(value, Integral)
    if fraction and abs(float(value)) < 1e200:
        number = value if isinstance(value, Decimal) else Decimal(f"{float(value):.15g}")
        return str(int(number)) if number == int(number) else Typed(str(number), number)
    return text


def _moment(value: datetime) -> Typed:
    """Python compares two times of one named zone by the wall clock, so fix the zone's offset."""
    offset = value.utcoffset()
    moment = datetime.combine(
        value.date(), value.time(), None if offset is None else timezone(offset)
    )
    whole_minute = not (moment.second or moment.microsecond)
    return Typed(moment.isoformat(" ", "minutes" if whole_minute else "auto"), moment)


def _duration(value: timedelta) -> Typed:
    minutes, rest = divmod(abs(value), timedelta(minutes=1))
    seconds = f":{rest.total_seconds():09.6f}".rstrip("0").rstrip(".") * bool(rest)
    return Typed(f"{'-' * (value.days < 0)}{minutes // 60:02}:{minutes % 60:02}{seconds}", value)
