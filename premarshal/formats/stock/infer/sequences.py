"""Load sequences, which look like a plain order and often are none.

One may start again for each vessel or quay crane, and may give 0 to what is not planned yet.
"""

import math
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from premarshal.formats.stock.header import Header
from premarshal.formats.stock.infer.dates import dates_or_numbers, has_varying_dates
from premarshal.formats.stock.parse.order import key_cells
from premarshal.formats.stock.schema import Key, Schema
from premarshal.formats.stock.table import Table
from premarshal.formats.stock.vocabulary import DATED, has_word, is_past, topic_of
from premarshal.model.errors import InputError, Question
from premarshal.options.reading import ReadOptions, use
from premarshal.values.words import is_unknown, plain, whole


def is_sequence(key: Key) -> bool:
    return key.notation.kind != "dates" and ("seq" in plain(key.name) or "load" in plain(key.name))


def unplanned(table: Table, header: Header, key: Key, records: list[int]) -> set[str]:
    """The cells of a sequence that stand for "not planned": a 0 or -1 that several share."""
    cells = key_cells(table, key)
    counts = Counter(cells[record] for record in records) if is_sequence(key) else Counter()
    zeros = {cell for cell in counts if whole(cell) in (0, -1)}
    others = [count for cell, count in counts.items() if cell not in zeros and whole(cell)]
    if not zeros or not others:
        return set()
    times = sum(counts[cell] for cell in zeros)
    if times > max(others) and 2 * len(others) > sum(others):
        return zeros
    if "priority" in header.stated or not ("load" in plain(key.name) or times > max(others)):
        return set()
    record = next(record for record in records if cells[record] in zeros)
    raise Question(
        f"{cells[record]} under {key.name!r} may leave first, or may mean that the container is "
        f"not planned. If it leaves first, pass {use('columns', {'priority': key.name})}; if it "
        "is not planned, empty such cells, and it leaves last",
        at=table.place(record),
        column=key.name,
    )


def require_one_sequence(
    table: Table,
    header: Header,
    options: ReadOptions,
    schema: Schema,
    bays: Collection[list[int]],
    spare: list[int],
) -> None:
    """Ask if, within some bay, the sequence goes against the dates or mixes several sequences."""
    if "priority" in header.stated or not is_sequence(key := schema.keys[0]) or not spare:
        return
    records, cells = [record for bay in bays for record in bay], key_cells(table, key)
    values: dict[int, Any] = {r: key.values[cells[r]] for r in records if cells[r] in key.values}
    planned = {record: value for record, value in values.items() if value is not None}
    number = {record: planned.get(record, math.inf) for record in values}
    named = [column for rank, column in header.candidates.get("priority", []) if rank in DATED]
    for column in spare:
        cells, name = table.columns[column], table.name(column)
        shared = not is_past(name) and 2 * len(set(cells)) <= len(cells)
        if column in named or (shared and has_varying_dates(cells)):
            leaves = _departures(table, column, records, options)
            for bay in bays:
                dated = [record for record in bay if record in number and record in leaves]
                for a, b in ((a, b) for a in dated for b in dated if b in planned):
                    if leaves[a] != leaves[b] and number[a] >= number[b] and _before(leaves, a, b):
                        raise Question(
                            f"{key.name!r} does not put this container before that of "
                            f"{table.place(b)}, but {name!r} may; a sequence can start again for "
                            "each vessel. Choose the order with "
                            f"{use('columns', {'priority': 'NAME'})}",
                            at=table.place(a),
                            column=key.name,
                        )
    for column in spare:
        _require_one_owner(table, key, column, bays, planned)


def _departures(
    table: Table, column: int, records: list[int], options: ReadOptions
) -> dict[int, Any]:
    """Each record's date; or its cell as it is, if the column cannot be put in order."""
    cells = table.columns[column]
    texts = {cells[record]: record for record in records if not is_unknown(cells[record])}
    with suppress(InputError):
        name, nowhere = table.name(column), table.header.place
        values = dates_or_numbers(name, [*texts], options, lambda _: nowhere).values
        return {record: values[cells[record]] for record in records if cells[record] in values}
    return {record: cells[record] for record in records if cells[record] in texts}


def _before(leaves: dict[int, Any], one: int, other: int) -> bool:
    """Whether one may leave before the other. Of two dates that we cannot read, either may."""
    return isinstance(leaves[one], str) or bool(leaves[one] < leaves[other])


def _require_one_owner(
    table: Table, key: Key, column: int, bays: Collection[list[int]], number: dict[int, Any]
) -> None:
    """Ask if two values of a column each have a sequence of their own, and share a bay.

    Vessels have if their numbers overlap. Cranes have if a number comes again for another. So has
    an unknown column, if many numbers come again, and never for one value.
    """
    cells, name = table.columns[column], table.name(column)
    if not has_word(name, "vessels"):
        pairs = {(cells[record], value) for record, value in number.items()}
        repeats, groups = len(pairs) - len(set(number.values())), len({cell for cell, _ in pairs})
        explains = len(pairs) == len(number) <= 3 * repeats and 2 * groups <= len(number)
        if not (repeats if has_word(name, "cranes") else explains and not topic_of(name)):
            return
    spans: dict[str, tuple[Any, Any]] = {}
    for record, value in number.items():
        low, high = spans.get(cells[record], (value, value))
        spans[cells[record]] = min(low, value), max(high, value)
    for bay in bays:
        first = {cells[r]: r for r in bay if r in number and not is_unknown(cells[r])}
        for one, other in ((a, b) for a in first for b in first if a < b):
            if spans[one][0] <= spans[other][1] and spans[other][0] <= spans[one][1]:
                raise Question(
                    f"{key.name!r} seems to start again for each {name!r}, and {one} and {other} "
                    "share a bay. Name a column of dates with "
                    f"{use('columns', {'priority': 'NAME'})}, or confirm with "
                    f"{use('columns', {'priority': key.name})}",
                    at=table.place(first[other]),
                    column=name,
                )
