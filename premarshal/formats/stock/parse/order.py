"""The order in which containers leave: the first key decides, and each later one breaks ties."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from premarshal.formats.stock.schema import Key, Schema, Source
from premarshal.formats.stock.table import Table
from premarshal.model.departures import Departure
from premarshal.model.errors import DataError
from premarshal.options.reading import use
from premarshal.values.cells import is_blank, standard_form
from premarshal.values.moments import from_serial, midnight, take_apart
from premarshal.values.notation import OTHER_WORDS, Value, position
from premarshal.values.typed import Typed, as_cell
from premarshal.values.words import is_unknown

DAY_ZERO = re.compile(r"1899|1900")


class Order(NamedTuple):
    """For each record, its priority among all of the list, and its departure.

    A record whose cells cannot be read has no priority. Where priorities are dates or fractions,
    `labels` spells them.
    """

    priorities: list[Value | None]
    departures: list[Departure]
    labels: dict[Value, str]


def order_of(table: Table, schema: Schema) -> Order:
    first, columns = schema.keys[0], [key_cells(table, key) for key in schema.keys]
    if schema.ranked:
        lines = list(zip(*columns))
        known = {cells: _departure(schema.keys, cells) for cells in set(lines)}
        ranks = _ranks(schema.keys, known)
        return Order(list(map(ranks.get, lines)), list(map(known.__getitem__, lines)), {})
    own = {cell: _departure(schema.keys, (cell,)) for cell in dict.fromkeys(columns[0])}
    priorities = _own_values(first)
    are_whole = all(isinstance(priority, int) for priority in priorities.values())
    labels = {
        value: str(
            cell if first.values[cell] is None else standard_form(first.notation, value, cell)
        )
        for cell, value in (() if are_whole else priorities.items())
    }
    return Order(
        list(map(priorities.get, columns[0])), list(map(own.__getitem__, columns[0])), labels
    )


def _departure(keys: tuple[Key, ...], cells: tuple[str, ...]) -> Departure:
    """Cells that cannot all be read stay as they are, for `unreadable` to name."""
    value = keys[0].values.get(cells[0])
    if any(k.notation.serials for k in keys) and all(c in k.values for k, c in zip(keys, cells)):
        cells = tuple(map(_shown, keys, cells))
    return Departure(cells, value)


def _shown(key: Key, cell: str) -> str:
    days: Any = key.values[cell]
    if not key.notation.serials or days is None:
        return cell
    moment = from_serial(days)
    return as_cell(moment.date() if days == int(days) else moment)


def _ranks(keys: tuple[Key, ...], lines: Iterable[tuple[str, ...]]) -> dict[tuple[str, ...], Value]:
    known = [{c: position(key.notation, value) for c, value in key.values.items()} for key in keys]
    readable = (cells for cells in lines if all(map(dict.__contains__, known, cells)))
    places = {cells: tuple(map(dict.__getitem__, known, cells)) for cells in readable}
    ranks = {place: n for n, place in enumerate(sorted(set(places.values())))}
    return {cells: ranks[place] for cells, place in places.items()}


def _own_values(key: Key) -> dict[str, Value]:
    """A blank leaves last. Dates such as 20261031 serve as the numbers that they are."""
    own: dict[str, Any] = {cell: value for cell, value in key.values.items() if value is not None}
    if key.notation.kind == "dates" and all(map(str.isdigit, own)):
        rising = all(own[one] < own[other] for one, other in pairwise(sorted(own, key=int)))
        own = {cell: int(cell) for cell in own} if rising else own
    latest: Any = max(own.values(), default=0)
    is_date = isinstance(latest, datetime)
    last = datetime.max.replace(tzinfo=latest.tzinfo and UTC) if is_date else int(latest) + 1
    return dict.fromkeys(key.values, last) | own


def unreadable(schema: Schema, departure: Departure) -> DataError:
    """Why a container has no priority."""
    key, cell = next((k, c) for k, c in zip(schema.keys, departure.cells) if c not in k.values)
    subject = f"{cell!r:.40} under {key.name!r}" if schema.ranked else f"the priority {cell!r:.40}"
    words, dates = use("priority_order"), use("date_format")
    causes = {
        "words": f"not in {words}; a {OTHER_WORDS} there places all other words",
        "weights": "not a weight from 0.1 to 100 t, such as 28,400 kg or 28.4 t",
        "dates": "not a date in the format of its column"
        * bool(key.notation.codes or take_apart(cell)),
    }
    other = f"neither a number nor a date; {dates} reads other dates, and {words} ranks words"
    return DataError(f"{subject} is {causes.get(key.notation.kind) or other}", column=key.name)


def key_cells(table: Table, key: Key) -> list[str]:
    """Each record's cell: that of the first source which is filled."""
    cells, *others = (table.derived(source_cells, source) for source in key.sources)
    for other in others:
        blanks = {cell for cell in set(cells) if is_blank(key.notation, cell)}
        cells = [b or a if a in blanks else a for a, b in zip(cells, other)]
    return cells


def source_cells(table: Table, source: Source) -> list[str]:
    """A column's cells, each joined with its time of day."""
    days = table.cells(source.column)
    if source.time is None:
        return list(map(as_duration, days)) if source.durations else days
    times = table.cells(source.time)
    if all(is_unknown(cell) or cell.startswith("1900-01-01") for cell in set(times)):
        times = [cell[len("1900-01-01 ") :] for cell in times]  # which for strptime is day 0
    pairs = list(zip(days, times))
    cells = {pair: _joined(*pair) for pair in set(pairs)}
    return [cells[pair] for pair in pairs]


def _joined(start: str, clock: str) -> str:
    if re.fullmatch(r"[45]\d{4}", start) and not midnight((start,), "dmy"):
        start = as_cell(from_serial(int(start)).date())
    if is_unknown(start) or is_unknown(clock):
        return start
    clock = time_of_day(clock)
    if isinstance(start, Typed) and isinstance(start.value, date) and start.value.year < 9999:
        zone = start.value.tzinfo if isinstance(start.value, datetime) else None
        parts = take_apart(clock)
        if parts and parts.clock and not (parts.day or parts.clock.zone):
            return as_cell(
                datetime.combine(start.value, datetime.min.time(), zone) + parts.clock.time
            )
    return f"{re.sub(r'[ T]0?0:00(:00)?$', '', start)} {clock}"


def as_duration(cell: str) -> str:
    """Excel shows 12:00 as a moment of its day 0, and 25:12 as 01:12 on 1 January 1900."""
    day, clock = (DAY_ZERO.search(cell) and take_apart(cell)) or ((), None)
    start = day and (midnight(day, "dmy") or midnight(day, "mdy"))
    if not start or clock is None or not datetime(1899, 12, 30) <= start < datetime(1900, 3, 1):
        return cell
    return as_cell(max(start - datetime(1899, 12, 31), timedelta()) + clock.time)


def time_of_day(text: str, digits: bool = True) -> str:
    """Excel stores a time as a part of a day, or as a moment of its day 0."""
    if re.fullmatch(r"0[.,]\d{3,}|0[.,](25|5|75)", text):
        return as_cell(timedelta(minutes=round(float(text.replace(",", ".")) * 1440)))
    if digits and (match := re.fullmatch(r"(\d\d?)[.,](\d\d?)", text)):
        return f"{match[1]}:{match[2]:0<2}"
    if digits and text.isdigit() and len(text) == 3:
        return text.zfill(4)
    return as_duration(text)
