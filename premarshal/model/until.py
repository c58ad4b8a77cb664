"""Which departures of a stock list are due by a value that the user gives."""

import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from typing import Any

from premarshal.model.departures import Departures
from premarshal.model.errors import OptionError, Question, mention
from premarshal.values.cells import read_moment, read_option
from premarshal.values.moments import (
    ORDERS,
    are_serials,
    from_serial,
    is_dateless,
    is_plausible,
    take_apart,
)
from premarshal.values.notation import Notation, position
from premarshal.values.typed import Typed, as_cell


def last_due(departures: Departures, until: str | date) -> int:
    """The bay's latest priority that is due; if none is, one less than its earliest."""
    own = departures.by_priority()
    values = {each.cells[0]: each.value for each in own.values() if each.value is not None}
    due = _due(departures.notation, values, as_cell(until))
    return max((p for p in own if own[p].cells[0] in due), default=min(own, default=0) - 1)


def _due(notation: Notation, values: Mapping[str, Any], until: str) -> set[str]:
    """The cells that are no later than `until`. A day without a time counts up to its end."""
    as_written = not (notation.descending or notation.edges)
    if notation.kind == "dates":
        if not as_written:
            raise OptionError("until cannot be used with bands or :desc on a column of dates")
        return _due_dates(notation, values, until)
    limit: Any = read_option(notation, until)
    serials = as_written and notation.kind != "weights" and are_serials(values.values())
    if serials and (limit is None or limit >= 10**6):
        dates = {cell: as_cell(from_serial(value)) for cell, value in values.items()}
        due = _due_dates(notation, {d: read_moment(notation, d) for d in dates.values()}, until)
        return {cell for cell in values if dates[cell] in due}
    if limit is None:
        raise _incomparable(until, values)
    last = position(notation, limit)
    return {cell for cell, value in values.items() if position(notation, value) <= last}


def _due_dates(notation: Notation, values: Mapping[str, Any], until: str) -> set[str]:
    """The order of day and month may be open in the column, in `until`, or in both.

    If that changes the answer, the user is asked.
    """
    answers = []
    for order in notation.orders:
        column, dates = notation._replace(orders=(order,)), dict(values)
        if order != notation.orders[0]:
            dates = {cell: moment for cell in values if (moment := read_moment(column, cell))}
        limits = _limits(column, dates, until)
        if not limits or any(is_dateless(limits[0]) != is_dateless(d) for d in dates.values()):
            raise _incomparable(until, values)
        answers += [{cell for cell in dates if _by(dates[cell], limit)} for limit in limits]
    if any(answer != answers[0] for answer in answers):
        raise Question(
            f"until: which containers are due by {until!r} depends on the order of day and month, "
            f"in it or in dates like {min(values)!r}; pass {mention('date_order', 'dmy')} or "
            f"{mention('date_order', 'mdy')}"
        )
    return answers[0]


def _incomparable(until: str, values: Mapping[str, Any]) -> OptionError:
    like = f"priorities like {min(values)!r}" if values else "this list's priorities"
    return OptionError(f"until: cannot compare {until!r:.40} with {like}")


def _limits(column: Notation, dates: dict[str, datetime], until: str) -> list[datetime]:
    """What `until` may mean. It takes the column's order if that is stated, or written alike."""
    zoned = any(value.tzinfo for value in dates.values())
    column = column._replace(windows=column.windows and not zoned)
    alike = column.stated or column.codes or any(_shape(c) == _shape(until) for c in dates)
    if alike and (limit := read_moment(column, until)):
        limits = [limit]
    else:
        orders = [o for o in ORDERS if not (o == "mdy" and _shape(until) == "9.9.9")]
        readings = (read_moment(column._replace(orders=(o,), codes=None), until) for o in orders)
        limits = [limit for limit in readings if limit]
        limits = [limit for limit in limits if is_plausible(limit)] or limits
    parts = take_apart(until)
    whole_day = not re.search("%[HI]", column.codes or "") if parts is None else not parts.clock
    return [limit + timedelta(days=1, microseconds=-1) * whole_day for limit in limits]


def _shape(cell: str) -> str:
    """How a date is written, but for its values: 03/04/2027 and 3/4/27 are both 9/9/9."""
    if isinstance(cell, Typed) and isinstance(cell.value, date):
        return "typed"
    found = re.search(r"(?<![\d:])(\d\d?([-/. ]) ?\d\d?\2 ?\d+|\d{5,})", cell)
    return re.sub(r" ?\d+", "9", found[0]) if found and not re.search(r"\d{4}[-/.]", cell) else ""


def _by(value: datetime, limit: datetime) -> bool:
    """A time without a zone counts in the zone of the other."""
    if value.tzinfo is None or limit.tzinfo is None:
        return value.replace(tzinfo=None) <= limit.replace(tzinfo=None)
    return value <= limit
