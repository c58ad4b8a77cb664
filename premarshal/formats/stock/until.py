"""Which departures of a stock list are due by a moment that the user gives."""

import re
from collections.abc import Collection
from datetime import date, datetime, timedelta

from premarshal.formats.stock.dates import ORDERS, DateFormat, is_dateless, is_plausible
from premarshal.formats.stock.moments import take_apart
from premarshal.formats.typed import Typed
from premarshal.model.errors import InputError


def due_dates(dates: DateFormat, cells: Collection[str], until: str) -> set[str]:
    """The cells that are no later than `until`, under every reading of them and of it.

    The order of day and month may be open in the column, in `until`, or in both. If that changes
    the answer, the user is asked.
    """
    answers = []
    for order in dates.possible_orders():
        column = dates._replace(order=order)
        values = {cell: value for cell in cells if (value := column.read(cell))}
        limits = _limits(column, values, until)
        if not limits or any(is_dateless(limits[0]) != is_dateless(v) for v in values.values()):
            raise incomparable(until, cells)
        answers += [
            {cell for cell, value in values.items() if _by(value, limit)} for limit in limits
        ]
    if any(answer != answers[0] for answer in answers):
        raise InputError(
            f"until: which containers are due by {until!r} depends on the order of day and month, "
            f"in it or in dates like {min(cells)!r}; pass --date-order dmy or --date-order mdy"
        )
    return answers[0]


def incomparable(until: str, cells: Collection[str]) -> InputError:
    like = f"priorities like {min(cells)!r}" if cells else "this list's priorities"
    return InputError(f"until: cannot compare {until!r:.40} with {like}")


def _limits(column: DateFormat, values: dict[str, datetime], until: str) -> list[datetime]:
    """What `until` may mean. It takes the column's order if that is stated, or written alike."""
    zoned = any(value.tzinfo for value in values.values())
    column = column._replace(windows=column.windows and not zoned)
    alike = column.stated or column.codes or any(_shape(c) == _shape(until) for c in values)
    if alike and (limit := column.read(until)):
        limits = [limit]
    else:
        orders = [o for o in ORDERS if not (o == "mdy" and _shape(until) == "9.9.9")]
        readings = (column._replace(order=order, codes=None).read(until) for order in orders)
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
