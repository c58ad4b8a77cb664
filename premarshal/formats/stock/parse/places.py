"""Where each container stands, and which containers share a bay."""

import re
from functools import lru_cache
from typing import NamedTuple

from premarshal.formats.source import MAX_BAYS
from premarshal.formats.stock.schema import Levels, PlaceColumns
from premarshal.formats.stock.slot_codes import SlotCode
from premarshal.formats.stock.table import Table
from premarshal.model.errors import DataError
from premarshal.values.words import is_unknown, label, label_key, whole

_AWAY = re.compile(
    r"truck|gate|vessel|ship|rail|train|chassis|trailer|road|transit|barge|lkw", re.I
)
_AWAY_CODE = re.compile(f"^[TVR]-|{_AWAY.pattern}", re.I)  # a truck, a vessel or a railway car

Parts = dict[str, list[str]]
"""For each part of a place, such as "row", every record's cell."""


class Site(NamedTuple):
    """A bay's place in the yard, as the file first spells it."""

    zone: str
    block: str
    bay: str


class Places(NamedTuple):
    """The records of each bay, in the order in which the file first names the bays."""

    bays: dict[Site, list[int]]
    parts: Parts
    away: list[int]  # the records with no place in the yard
    faults: dict[Site, DataError]


def places_of(table: Table, place: PlaceColumns) -> Places:
    """Where a code and a column give the same part, they must agree."""
    columns = {field: table.cells(column) for field, column in place.parts}
    coded, faults = {}, {}
    if place.code is not None and place.layout is not None:
        coded = _decoded(table, place, place.code, place.layout)
        faults = _disputes(table, place, place.code, columns, coded)
    parts = coded | columns if _has_slots(place) else columns | coded
    away = _away(parts)
    if len(away) == len(table.lines):
        raise DataError("the list has a header, but no containers" + " with a place" * bool(away))
    bays = _bays(parts, sorted(set(range(len(table.lines))).difference(away)))
    for index, field in enumerate(Site._fields):  # such a container could be missing from any bay
        unnamed = [members[0] for site, members in bays.items() if is_unknown(site[index])]
        if 0 < len(unnamed) < len(bays):
            raise DataError(f"the {field} is missing", at=table.place(min(unnamed)))
    return Places(bays, parts, away, {s: faults[_key(s)] for s in bays if _key(s) in faults})


def _has_slots(place: PlaceColumns) -> bool:
    """Whether columns give the row and the tier, so that a code only says them again."""
    return {"row", "tier"} <= dict(place.parts).keys()


def _decoded(table: Table, place: PlaceColumns, column: int, layout: SlotCode) -> Parts:
    """The parts of each code; blanks where it gives no place in the yard."""
    split: list[dict[str, str]] = []
    for record, code in enumerate(table.cells(column)):
        try:
            split.append(layout.split(code))
        except DataError as error:
            if re.search("[1-9]", code) and not (_has_slots(place) or _AWAY_CODE.search(code)):
                raise error.located(table.place(record)) from None
            split.append({})
    terminals = {each.get("zone") for each in split if each}
    fields = [*layout.parts, *["zone"] * (len(terminals) > 1)]
    return {field: [each.get(field, "") for each in split] for field in fields}


def _disputes(
    table: Table, place: PlaceColumns, code: int, columns: Parts, coded: Parts
) -> dict[object, DataError]:
    """A line whose code and columns disagree is a fault of every bay that either names.

    A blank says nothing; but where both could give a whole place, so must both or neither.
    """
    faults: dict[object, DataError] = {}
    codes, blank, both = table.cells(code), [""] * len(table.lines), _has_slots(place)
    for field, column in (pair for pair in place.parts if pair[0] in coded):
        for r, (own, other) in enumerate(zip(columns[field], coded[field])):
            if other:
                differ = label_key(own) != label_key(other) and (both or not is_unknown(own))
            else:
                differ = (
                    both
                    and bool(_AWAY_CODE.search(codes[r]))
                    and not is_unknown(columns["tier"][r])
                )
            for parts in (columns | coded, coded | columns) if differ else ():
                site = _key(tuple(parts.get(part, blank)[r] for part in Site._fields))
                one = f"{table.name(column)!r} gives the {field} {own or '(blank)'}"
                text = f"{one}, but {table.name(code)!r} is {codes[r]!r:.40}; mend one of them"
                faults.setdefault(site, DataError(text, at=table.place(r), column=table.name(code)))
    return faults


def _away(parts: Parts) -> list[int]:
    """The records whose bay, row and tier are blank or zero: on a truck, say."""
    fields = [parts[field] for field in ("bay", "row", "tier") if field in parts]
    texts = set[str]().union(*fields)
    nowhere = {text for text in texts if is_unknown(text) or _AWAY.search(text)}
    zeros = {text for text in texts if whole(text) == 0}
    nothing = nowhere | zeros
    void = [r for r, tier in enumerate(parts["tier"]) if tier in nothing]
    void = [r for r in void if all(cells[r] in nothing for cells in fields)]
    placed = [r for r in void if parts["tier"][r] in zeros and parts["row"][r] in zeros]
    void = [r for r in void if parts["tier"][r] in zeros or parts["row"][r] not in zeros]
    return sorted(set(void) - set(placed if _counts_from_zero(parts, placed) else ()))


def _counts_from_zero(parts: Parts, zeros: list[int]) -> bool:
    """Whether records at row 0 and tier 0 of bay 0 stand in a real slot, as the others show."""
    if not zeros:
        return False
    areas = [tuple(parts[f][r] for f in ("zone", "block") if f in parts) for r in zeros]
    others = sorted(set(range(len(parts["tier"]))).difference(zeros))
    at_zero = {
        field: {r for r in others if whole(parts[field][r]) == 0} if field in parts else set(others)
        for field in ("bay", "row", "tier")
    }
    beside = at_zero["tier"] and (at_zero["bay"] or at_zero["row"])
    one_stack = len(at_zero["bay"] & at_zero["row"]) == len(others)
    return len(set(areas)) == len(areas) and bool(beside or one_stack)


def _key(site: tuple[str, ...]) -> object:
    return tuple(map(label_key, site))


def _bays(parts: Parts, records: list[int]) -> dict[Site, list[int]]:
    spelt: dict[tuple[str, ...], list[int]] = {}
    zones, blocks, numbers = (parts.get(f) or [""] * len(parts["row"]) for f in Site._fields)
    for record in records:
        spelt.setdefault((zones[record], blocks[record], numbers[record]), []).append(record)
    if len(spelt) > MAX_BAYS:
        raise DataError(f"over the limit of {MAX_BAYS:,} bays; split the file")
    sites: dict[object, Site] = {}
    bays: dict[Site, list[int]] = {}
    for texts, members in spelt.items():
        site = sites.setdefault(_key(texts), Site(*map(label, texts)))
        bays[site] = sorted(bays[site] + members) if site in bays else members
    return bays


def above_ground(levels: Levels, text: str) -> int | None:
    """How many tiers lie beneath this one; None if it is no tier."""
    tier, ground = tier_number(text), tier_number(levels.ground) or 0
    return None if tier is None or tier < ground else (tier - ground) // levels.step


@lru_cache(maxsize=256)
def tier_number(text: str) -> int | None:
    """Tiers are numbers, or letters from A for the ground."""
    if re.fullmatch("[A-Za-z]", text):
        return ord(text.upper()) - ord("A") + 1
    return whole(text)
