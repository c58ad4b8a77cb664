"""Which lines stand for a container that is there, and which marks each of them has."""

from collections import defaultdict
from collections.abc import Collection

from premarshal.formats.stock.parse.order import key_cells
from premarshal.formats.stock.parse.places import Site, places_of
from premarshal.formats.stock.schema import Schema
from premarshal.formats.stock.table import Table
from premarshal.values.words import answer, label_key

LONG = 30  # feet; from here on, a container takes two 20 ft spaces


def lengths_of(table: Table, schema: Schema) -> list[int | None]:
    """Each record's length: the first that is given, unless another says short and it long."""

    def agreed(lengths: tuple[int | None, ...]) -> int | None:
        given = [length for length in lengths if length]
        return given[0] if len({length >= LONG for length in given}) == 1 else None

    read = [list(map(feet.get, table.cells(column))) for column, feet in schema.lengths]
    if len(read) < 2:
        return read[0] if read else [None] * len(table.lines)
    lines = list(zip(*read))
    return list(map({each: agreed(each) for each in set(lines)}.get, lines))


def has_numbers(table: Table, schema: Schema) -> bool:
    return schema.number is not None and any(table.cells(schema.number))


def blank_lines(table: Table, schema: Schema) -> list[int]:
    """The records with no number, no priority and no length."""
    blank = [r for r, text in enumerate(key_cells(table, schema.keys[0])) if not text]
    if blank and schema.number is not None:
        blank = [r for r in blank if not table.columns[schema.number][r]]
    if blank and schema.lengths:
        lengths, tiers = (
            lengths_of(table, schema),
            table.derived(places_of, schema.place).parts["tier"],
        )
        blank = [r for r in blank if not (lengths[r] and tiers[r])]
    return blank


def listed_containers(table: Table, schema: Schema) -> dict[Site, list[int]]:
    """Each bay's records, but for those that only show a row or an empty slot.

    Without container numbers, a line with a tier is a container, if one with no priority.
    """
    places, numbered = table.derived(places_of, schema.place), has_numbers(table, schema)
    empty = {r for r in blank_lines(table, schema) if numbered or not places.parts["tier"][r]}
    return _without(places.bays, empty)


def marks_of(table: Table, schema: Schema) -> dict[int, list[str]]:
    """For each record that has any, the signs that count, as keys of `Schema.marks`."""
    signs = defaultdict[int, frozenset[str]](frozenset)
    for cells, column in zip(table.columns, schema.columns):
        for record, cell in enumerate(cells) if column.signs else ():
            if cell in column.signs:
                signs[record] |= column.signs[cell]
    weighed = {own: _weighed(own, schema) for own in set(signs.values())}
    return {record: weighed[own] for record, own in signs.items() if weighed[own]}


def _weighed(signs: frozenset[str], schema: Schema) -> list[str]:
    """A reefer that is empty or off needs no plug. A flat is in gauge if a column would say so."""
    found = set(signs) - ({"reefer"} if signs & {"off", "empty"} else set())
    found |= {"reefer"} if "live" in signs else set()
    found -= {"open"} if schema.shows_overheight or signs & {"empty", "out-of-gauge"} else set()
    own = {sign: mark for sign, mark in schema.marks.items() if sign in found}
    stated = {mark.effect for mark in own.values() if mark.is_stated}  # these say enough
    covered = stated | {"held"} if stated else stated
    return [s for s, m in own.items() if m.is_stated or m.effect not in covered or s == "unsure"]


def blocked_slots(table: Table, schema: Schema) -> set[int]:
    """The empty slots with a cell that would hold a container. A blank or a no does not count."""
    closing = {s for s, mark in schema.marks.items() if mark.is_stated and mark.effect != "absent"}
    closing |= schema.marks.keys() & {"hold", "out-of-gauge", "exception"}
    marked = [(cells, c.signs) for cells, c in zip(table.columns, schema.columns) if c.signs]
    return {
        record
        for record in (blank_lines(table, schema) if marked else ())
        for cells, signs in marked
        if (cell := cells[record]) and answer(cell) is not False
        if not closing.isdisjoint(signs.get(cell, ()))
    }


def present_containers(
    table: Table, schema: Schema, marks: dict[int, list[str]]
) -> dict[Site, list[int]]:
    """Those that have not left. One that may have left has, if another stands in its slot."""
    bays, parts = listed_containers(table, schema), table.derived(places_of, schema.place).parts
    gone = {r for r in marks if any(schema.marks[sign].effect == "absent" for sign in marks[r])}
    unsure = {record for record, signs in marks.items() if "unsure" in signs}
    for members in (m for m in bays.values() if unsure and not unsure.isdisjoint(m)):
        slots = {r: (label_key(parts["row"][r]), label_key(parts["tier"][r])) for r in members}
        taken = {slots[r] for r in members if not (r in gone or r in unsure)}
        gone.update(r for r in members if r in unsure and slots[r] in taken)
    return _without(bays, gone)


def _without(bays: dict[Site, list[int]], records: Collection[int]) -> dict[Site, list[int]]:
    if not records:
        return bays
    return {site: [r for r in members if r not in records] for site, members in bays.items()}
