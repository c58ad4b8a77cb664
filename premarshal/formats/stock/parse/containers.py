"""The record of a container, and the faults that a single line can have."""

from collections.abc import Iterator, Mapping
from itertools import repeat
from typing import Any, NamedTuple

from premarshal.formats.stock.parse import order, presence
from premarshal.formats.stock.parse.accounts import notes_on_marks
from premarshal.formats.stock.parse.places import Site, above_ground, places_of
from premarshal.formats.stock.schema import Mark, Schema
from premarshal.formats.stock.table import Table
from premarshal.formats.stock.vocabulary import CONTAINER_NUMBER
from premarshal.model.departures import Departure
from premarshal.model.errors import DataError
from premarshal.model.notes import Note
from premarshal.options.reading import use
from premarshal.values.notation import Value
from premarshal.values.words import is_unknown

_PUNCTUATION = str.maketrans("", "", " -/.")


class Container(NamedTuple):
    """One line of a stock list. What cannot be read is None, and its bay then has a fault."""

    line: int
    number: str
    row: str
    tier: str
    level: int | None  # the tiers beneath it
    priority: Any  # a value that can be compared with all others of the list
    departure: Departure
    length: int | None  # in feet
    marks: tuple[Mark, ...]
    cells: tuple[str, ...]  # of the whole line


class Stock(NamedTuple):
    """A list's containers by bay, in the order in which it first names the bays."""

    bays: dict[Site, list[Container]]
    vacant: dict[Site, list[Container]]  # lines that show a row, and no container that is in it
    blocked: set[int]  # the lines of empty slots that must stay empty
    faults: dict[Site, DataError]
    notes: list[Note]
    labels: dict[Value, str]  # of the priorities that are dates or fractions
    unit: str  # what a container's `line` counts: "line", "row" or "record"
    height: int | None  # if the list shows every stack and tier
    columns: tuple[str, ...]


def parse(table: Table, schema: Schema) -> Stock:
    places, signs = table.derived(places_of, schema.place), presence.marks_of(table, schema)
    present = presence.present_containers(table, schema, signs)
    priorities, departures, labels = order.order_of(table, schema)
    rows, tiers = places.parts["row"], places.parts["tier"]
    marks: list[tuple[Mark, ...]] = [()] * len(rows)
    for record, own in signs.items():
        marks[record] = tuple(schema.marks[sign] for sign in own)
    fields = zip(
        table.lines,
        repeat("") if schema.number is None else table.cells(schema.number),
        rows,
        tiers,
        map({tier: above_ground(schema.levels, tier) for tier in set(tiers)}.get, tiers),
        priorities,
        departures,
        presence.lengths_of(table, schema),
        marks,
        zip(*table.columns),
    )
    lines = list(map(tuple.__new__, repeat(Container), fields))  # half the time of Container(...)
    blocked = {table.lines[record] for record in presence.blocked_slots(table, schema)}
    form = table.header.unit, table.height, tuple(map(table.name, range(len(table.columns))))
    stock = Stock({}, {}, blocked, dict(places.faults), [], labels, *form)
    for site, members in places.bays.items():
        others = set(members).difference(present[site]) if members is not present[site] else set()
        vacant = [lines[r] for r in sorted(others) if rows[r] or r not in signs]
        if present[site] or vacant:
            stock.bays[site], stock.vacant[site] = [lines[r] for r in present[site]], vacant
    for site, record, fault in _faults(table, schema, present, lines):
        stock.faults.setdefault(site, fault.located(table.place(record)))
    stock.notes.extend(table.skipped("container(s) with no place in the yard", places.away))
    if presence.has_numbers(table, schema):
        empty = [record for record in presence.blank_lines(table, schema) if tiers[record]]
        stock.notes.extend(table.skipped("empty slot(s)", empty))
    stock.notes.extend(notes_on_marks(table, schema, signs))
    return stock


def _faults(
    table: Table, schema: Schema, bays: Mapping[Site, list[int]], lines: list[Container]
) -> Iterator[tuple[Site, int, DataError]]:
    """The first line of each bay with a cell that makes no sense."""
    twins = {} if schema.number is None else _repeated(bays, table.cells(schema.number))
    for site, members in bays.items():
        for record in members:
            _, number, _, tier, level, priority, departure, length, _, _ = lines[record]
            if level is None:
                cause = f"{tier!r:.40} is not a tier: 1, 2, 3 or A, B, C"
                fault = DataError(cause if tier else "the tier is missing")
            elif priority is None:
                fault = order.unreadable(schema, departure)
            elif record in twins:
                advice = "; list a long container once" * ((length or 0) >= presence.LONG)
                fault = DataError(
                    f"{number} is also listed in {table.place(twins[record])}{advice}"
                )
            elif length is None and schema.lengths:
                fault = _no_length(table, schema, record)
            else:
                continue
            yield site, record, fault
            break


def _no_length(table: Table, schema: Schema, record: int) -> DataError:
    cells = " and ".join(f"{table.columns[column][record]!r:.40}" for column, _ in schema.lengths)
    return DataError(
        f"{cells} is not one length such as 20, 40 or 45G1; mend it, give its length with "
        f"{use('size_codes', {'CODE': 'FEET'})}, or pass "
        f"{use('ignore_columns', (name := table.name(schema.lengths[0].column)))}",
        column=name,
    )


def _repeated(bays: Mapping[Site, list[int]], numbers: list[str]) -> dict[int, int]:
    """For each record whose container is listed twice, the other record.

    Across bays both records are named, as either may be wrong. Short ids that many bays repeat
    only count within their bay.
    """
    bare = "\0".join(numbers).upper().translate(_PUNCTUATION).split("\0")
    if len(set(bare)) == len(bare):
        return {}
    first: dict[str, tuple[Site, int]] = {}
    twins: dict[int, int] = {}
    across: list[tuple[str, int, int]] = []
    for site, members in bays.items():
        own: dict[str, int] = {}
        for record in (r for r in members if not is_unknown(numbers[r])):
            number = numbers[record].upper().translate(_PUNCTUATION)
            key = number if CONTAINER_NUMBER.fullmatch(number) else numbers[record]
            home, other = first.setdefault(key, (site, record))
            if own.setdefault(key, record) != record:
                twins[record] = own[key]
            elif home != site:
                across.append((key, record, other))
    for key, record, other in across:
        if CONTAINER_NUMBER.fullmatch(key) or (4 * len(across) < len(first) and not key.isdigit()):
            twins |= {record: other, other: record}
    return twins
