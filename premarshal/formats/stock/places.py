"""Where each container stands, and which containers share a bay."""

import re
from typing import NamedTuple

from premarshal.formats.options import Options
from premarshal.formats.source import MAX_BAYS
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.columns import Header
from premarshal.formats.stock.known import topic_of, words_of
from premarshal.formats.stock.slot_codes import SEPARATORS, SlotCode
from premarshal.formats.words import is_unknown, label, label_key, some, whole
from premarshal.model.errors import InputError

_FIELDS = ("zone", "block", "bay", "row", "tier")
_AWAY = re.compile(
    r"truck|gate|vessel|ship|rail|train|chassis|trailer|road|transit|barge|lkw", re.I
)


class Site(NamedTuple):
    """A bay's place in the yard, as the file first spells it."""

    zone: str
    block: str
    bay: str


class Places(NamedTuple):
    """The records of each bay, and for every record its row and tier."""

    bays: dict[Site, list[int]]
    rows: list[str]
    tiers: list[str]


def read_places(table: Table, header: Header, options: Options) -> Places:
    """The bays in the order in which the file first names them."""
    parts = {f: table.use(f, c) for f in _FIELDS[1:] if (c := header.only(f)) is not None}
    stated_code = "slot" in header.stated or (options.slot_code and "bay" not in parts)
    if not {"row", "tier"} <= parts.keys() or (stated_code and _holds_codes(table, header)):
        parts |= _decoded(table, header, SlotCode.of(options.slot_code))
    for field in {"row", "tier"} - parts.keys():
        raise InputError(f"neither --slot-code nor a column gives the {field}")
    records = _in_the_yard(table, parts)
    for field, source in (("zone", "zone"), ("bay", "slot")):
        for column in header.best(source) if field not in parts else ():
            numbers = source == "zone" or "slot" in words_of(table.name(column))
            if column in table.unused() and (
                field in header.stated
                or (numbers and _is_place(table.columns[column], parts, records))
            ):
                parts[field] = table.use(field, column)
                break
    blank = [""] * len(table.lines)
    places = Places(
        _bays([parts.get(f, blank) for f in _FIELDS[:3]], records), parts["row"], parts["tier"]
    )
    _require_named(table, places)
    return places


def _holds_codes(table: Table, header: Header) -> bool:
    return any(
        len(max(table.columns[c][:50], key=len, default="")) > 3 for c in header.best("slot")
    )


def _decoded(table: Table, header: Header, layout: SlotCode) -> dict[str, list[str]]:
    column = header.only("slot")
    assert column is not None
    split = []
    for record, code in enumerate(table.use("slot code", column)):
        try:
            away = is_unknown(code) or (
                _AWAY.search(code) and len(SEPARATORS.split(code)) != len(layout.parts)
            )
            split.append([""] * len(layout.parts) if away else layout.split(code))
        except InputError as error:
            if re.search("[1-9]", code):
                raise InputError(f"{table.place(record)}: {error}") from None
            split.append([""] * len(layout.parts))
    return {part: [values[n] for values in split] for n, part in enumerate(layout.parts)}


def _in_the_yard(table: Table, parts: dict[str, list[str]]) -> list[int]:
    """The records but for those whose bay, row and tier are blank or zero: on a truck, say."""
    fields = [parts[field] for field in ("bay", "row", "tier") if field in parts]
    nowhere = {
        text for cells in fields for text in set(cells) if is_unknown(text) or _AWAY.search(text)
    }
    zeros = {text for cells in fields for text in set(cells) if whole(text) == 0}
    void = [r for r, tier in enumerate(parts["tier"]) if tier in nowhere or tier in zeros]
    void = [r for r in void if all(cells[r] in nowhere or cells[r] in zeros for cells in fields)]
    placed = [r for r in void if parts["tier"][r] in zeros and parts["row"][r] in zeros]
    void = [r for r in void if parts["tier"][r] in zeros or parts["row"][r] not in zeros]
    away = sorted(set(void) - set(placed if _counts_from_zero(parts, placed) else ()))
    table.skipped("container(s) with no place in the yard", [table.lines[r] for r in away])
    if len(away) == len(table.lines):
        raise InputError("the list has a header, but no containers" + " with a place" * bool(away))
    return sorted(set(range(len(table.lines))).difference(away))


def _counts_from_zero(parts: dict[str, list[str]], zeros: list[int]) -> bool:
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


def _is_place(cells: list[str], parts: dict[str, list[str]], records: list[int]) -> bool:
    """Whether a Zone or a Slot tells bays apart, and does not describe containers or stacks."""
    columns = [parts[field] for field in _FIELDS if field in parts]
    slots = [tuple(column[record] for column in columns) for record in records]
    values = [cells[record] for record in records]
    if len(set(values)) == len(values) > 1:
        return False
    if len(set(slots)) < len(slots):
        return True
    stacks = {slot[:-1] for slot in slots}
    alike = len({(slot[:-1], value) for slot, value in zip(slots, values)}) == len(stacks)
    return alike and len({(slot[:-2], value) for slot, value in zip(slots, values)}) < len(stacks)


def _bays(columns: list[list[str]], records: list[int]) -> dict[Site, list[int]]:
    spelt: dict[tuple[str, ...], list[int]] = {}
    zones, blocks, numbers = columns
    for record in records:
        spelt.setdefault((zones[record], blocks[record], numbers[record]), []).append(record)
    if len(spelt) > MAX_BAYS:
        raise InputError(f"over the limit of {MAX_BAYS:,} bays; split the file")
    sites: dict[object, Site] = {}
    bays: dict[Site, list[int]] = {}
    for texts, members in spelt.items():
        site = sites.setdefault(tuple(map(label_key, texts)), Site(*map(label, texts)))
        bays[site] = sorted(bays[site] + members) if site in bays else members
    return bays


def _require_named(table: Table, places: Places) -> None:
    """A container of unknown bay could be missing from any of them, so no plan would be safe."""
    for index, field in enumerate(Site._fields):
        unnamed = [members[0] for site, members in places.bays.items() if is_unknown(site[index])]
        if 0 < len(unnamed) < len(places.bays):
            raise InputError(f"{table.place(min(unnamed))}: the {field} is missing")


def require_no_hidden_place(
    table: Table, header: Header, places: Places, bays: dict[Site, list[int]]
) -> None:
    """Ask about a column that we ignore, if it seems to tell two bays apart."""
    if not (columns := [c for c in table.unused() if c not in header.ignored]):
        return
    stacks: dict[tuple[Site, object], list[int]] = {}
    for site, members in bays.items():
        for record in members:
            stacks.setdefault((site, label_key(places.rows[record])), []).append(record)
    clashing = [m for m in stacks.values() if len({places.tiers[r] for r in m}) < len(m)]
    for column in columns:
        cells, name = table.columns[column], table.name(column)
        if column in header.best("slot"):  # a code also says the row and tier; the rest is the bay
            cells = ["-".join(SEPARATORS.split(code)[:-2]) or code for code in cells]
        trait = topic_of(name).name  # yards often keep such kinds in rows of their own
        if clashing and not trait and _explains(cells, clashing, places.tiers):
            fact, members = "tells apart containers that are listed in one slot", clashing[0]
        elif not trait and (split := _splits(cells, stacks)):
            fact, members = "splits a bay into separate groups of rows", bays[split]
        else:
            continue
        values = some(sorted({cells[record] for record in members}))
        raise InputError(
            f"{table.place(members[0])}: the column {name!r} ({values}) "
            f"{fact}. If it is a place, pass --column 'zone={name}' (or block, bay or slot); "
            f"if not, --ignore-column '{name}'"
        )


def _explains(cells: list[str], clashing: list[list[int]], tiers: list[str]) -> bool:
    """No slot is taken twice with the same value, and the values are not just serial numbers."""
    apart = all(len({(tiers[r], cells[r]) for r in m}) == len(m) for m in clashing)
    return apart and 2 * len(set(cells)) <= len(cells)


def _splits(cells: list[str], stacks: dict[tuple[Site, object], list[int]]) -> Site | None:
    """A bay with several values, if each stack of the file has one, and that is no coincidence."""
    values: dict[Site, list[str]] = {}
    for (site, _), members in stacks.items():
        if len(found := {cells[record] for record in members}) > 1 or "" in found:
            return None
        values.setdefault(site, []).append(found.pop())
    tall = sum(len(members) > 1 for members in stacks.values())
    return next((site for site, v in values.items() if tall > 1 and 1 < len(set(v)) < len(v)), None)
