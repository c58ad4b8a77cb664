"""When a shift starts, and the values of `until` that count from then or name a column."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from premarshal.model.errors import OptionError, mention
from premarshal.model.instance import Instance, cells_by_slot, departures_by_slot
from premarshal.values.notation import position
from premarshal.values.words import folded, some

Start = str | time | datetime

_JUST_BEGUN = timedelta(hours=2)  # a time of day that is further back means the next one
_DAYS = {"today": 0, "tomorrow": 1}
_SPAN = re.compile(r"\+\s*(\d{1,4}(?:\.\d+)?)\s*(min|m|h|d)")
_UNITS = {"min": 60, "m": 60, "h": 3600, "d": 86_400}


def moment_of(start: Start | None) -> datetime | None:
    """A time of day stands for the next such moment, or for one in the last two hours."""
    try:
        if isinstance(start, str):
            text = re.sub(r"(^|(?<=\s))(?=\d:)", "0", start.strip())
            kind = time if re.fullmatch(r"[\d:]{5,8}", text) else datetime
            start = kind.fromisoformat(text) if ":" in text else text
    except ValueError:
        pass
    if isinstance(start, time):
        earliest = datetime.now(start.tzinfo) - _JUST_BEGUN
        moment = datetime.combine(earliest.date(), start)
        return moment + timedelta(days=moment < earliest)
    if start is None or (isinstance(start, datetime) and 1900 < start.year < 9000):
        return start
    raise OptionError(f"{mention('start')} is like 22:00 or 2027-03-01 22:00, not {start!r:.40}")


def for_the_yard(until: str, instances: Sequence[Instance], start: datetime | None) -> str | date:
    """A priority or a date in the place of "+24h", "tomorrow" or "Vessel=AURORA"."""
    now, words = start or datetime.now().astimezone().replace(microsecond=0), folded(until)
    if "=" in until:
        column, _, value = until.partition("=")
        return _last_departure(column.strip(), value.strip(), instances)
    if any(each._departures and each._departures.notation.words for each in instances):
        return until  # "today" may be one of the list's own words
    if span := _SPAN.fullmatch(words):
        return now + timedelta(seconds=float(span[1]) * _UNITS[span[2]])
    return now.date() + timedelta(days=_DAYS[words]) if words in _DAYS else until


def _last_departure(column: str, value: str, instances: Sequence[Instance]) -> str | date:
    seen, found = set(), []
    for each in instances:
        for cells, departures in zip(
            cells_by_slot(each, column, "until"), departures_by_slot(each)
        ):
            seen.update(cells)
            own = (d for cell, d in zip(cells, departures) if folded(cell) == folded(value))
            found += [(each._departures.notation, d) for d in own if each._departures]
    if not found:
        others = some(sorted(filter(None, seen)))
        raise OptionError(f"until: no container has {value!r:.40} under {column!r}, only {others}")
    if not (dated := [(notation, d) for notation, d in found if d.value is not None]):
        raise OptionError(f"until: no container with {value!r:.40} has a priority")
    notation, last = max(dated, key=lambda pair: position(pair[0], pair[1].value))
    exact = notation.sure and not notation.codes and isinstance(last.value, datetime)
    return last.value if exact and isinstance(last.value, datetime) else str(last.cells[0])
