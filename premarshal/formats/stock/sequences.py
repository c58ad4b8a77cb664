"""Load sequences, which look like a plain order and often are none.

One may start again for each vessel, and may give 0 to a container that is not planned yet.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from premarshal.formats.options import Options
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.columns import Header
from premarshal.formats.stock.known import DATED, is_past, topic_of
from premarshal.formats.stock.priorities import Priorities, read_priorities
from premarshal.formats.stock.priority_column import varying_dates
from premarshal.formats.words import is_unknown, plain, whole
from premarshal.model.errors import InputError


def _is_sequence(table: Table) -> bool:
    name = plain(table.name(table.fields["priority"]))
    return "seq" in name or "load" in name


def unplanned(table: Table, header: Header, cells: list[str], records: list[int]) -> set[str]:
    """The cells of a sequence that stand for "not planned": a 0 or -1 that several share."""
    counts = Counter(cells[record] for record in records) if _is_sequence(table) else Counter()
    zeros = {cell for cell in counts if whole(cell) in (0, -1)}
    others = [count for cell, count in counts.items() if cell not in zeros and whole(cell)]
    if not zeros or not others:
        return set()
    times, name = sum(counts[cell] for cell in zeros), table.name(table.fields["priority"])
    if times > max(others) and 2 * len(others) > sum(others):
        return zeros
    if "priority" in header.stated or not ("load" in plain(name) or times > max(others)):
        return set()
    record = next(record for record in records if cells[record] in zeros)
    raise InputError(
        f"{table.place(record)}: {cells[record]} under {name!r} may leave first, or may mean that "
        f"the container is not planned. If it leaves first, pass --column 'priority={name}'; if it "
        "is not planned, empty such cells, and it leaves last"
    )


def require_one_sequence(
    table: Table, header: Header, bays: Collection[list[int]], read: Priorities, options: Options
) -> None:
    """Ask if, within some bay, the sequence goes against the dates or mixes those of vessels."""
    if "priority" in header.stated or read.scale.dates or not _is_sequence(table):
        return
    name, records = table.name(table.fields["priority"]), [r for bay in bays for r in bay]
    number: dict[int, Any] = {
        r: v for r in records if (v := read.values[read.texts[r]]) is not None
    }
    planned = {r for r in number if not read.scale.is_blank(read.texts[r])}
    for column in _date_columns(table, header):
        leaves = _departures(table, column, records, options)
        for bay in bays:
            known = [r for r in bay if r in number and r in leaves]
            for a, b in ((a, b) for a in known for b in known if b in planned):
                if leaves[a] != leaves[b] and number[a] >= number[b] and _before(leaves, a, b):
                    raise InputError(
                        f"{table.place(a)}: {name!r} does not put this container before that of "
                        f"{table.place(b)}, but {table.name(column)!r} may; a sequence can start "
                        "again for each vessel. Choose the order with --column priority=NAME"
                    )
    for column in (c for c in table.unused() if c not in header.ignored):
        if topic_of(table.name(column)).name == "vessel":
            _require_one_vessel(table, column, bays, {r: number[r] for r in planned})


def _date_columns(table: Table, header: Header) -> Iterator[int]:
    """Those named as departures, and others whose dates many containers share."""
    named = [column for rank, column in header.candidates.get("priority", []) if rank in DATED]
    for column in (c for c in table.unused() if c not in header.ignored):
        cells = table.columns[column]
        shared = not is_past(table.name(column)) and 2 * len(set(cells)) <= len(cells)
        if column in named or (shared and varying_dates(cells)):
            yield column


def _departures(table: Table, column: int, records: list[int], options: Options) -> dict[int, Any]:
    """Each record's date; or its cell as it is, if the column cannot be put in order."""
    cells = table.columns[column]
    with suppress(InputError):
        scratch = replace(table, notes=[], fields={"priority": column})
        read = read_priorities(scratch, cells, records, replace(options, priority_order=None))
        dated = [r for r in records if not read.scale.is_blank(cells[r])]
        return {r: value for r in dated if (value := read.values[cells[r]]) is not None}
    return {r: cells[r] for r in records if not is_unknown(cells[r])}


def _before(leaves: dict[int, Any], one: int, other: int) -> bool:
    """Whether one may leave before the other. Of two dates that we cannot read, either may."""
    return isinstance(leaves[one], str) or bool(leaves[one] < leaves[other])


def _require_one_vessel(
    table: Table, column: int, bays: Collection[list[int]], number: dict[int, Any]
) -> None:
    """Two vessels whose numbers overlap each have a sequence of their own."""
    cells, spans = table.columns[column], dict[str, tuple[Any, Any]]()
    for record, value in number.items():
        low, high = spans.get(cells[record], (value, value))
        spans[cells[record]] = min(low, value), max(high, value)
    for bay in bays:
        first = {cells[r]: r for r in bay if r in number and not is_unknown(cells[r])}
        for one, other in ((a, b) for a in first for b in first if a < b):
            if spans[one][0] <= spans[other][1] and spans[other][0] <= spans[one][1]:
                name = table.name(table.fields["priority"])
                raise InputError(
                    f"{table.place(first[other])}: {name!r} seems to start again for each "
                    f"{table.name(column)!r}, and {one} and {other} share a bay. Name a column of "
                    f"dates with --column priority=NAME, or confirm with --column 'priority={name}'"
                )
