"""Which columns say who a container is and where it stands."""

from collections.abc import Iterable, Iterator
from itertools import islice, product

from premarshal.formats.stock.header import Header
from premarshal.formats.stock.parse.places import Places, Site, places_of, tier_number
from premarshal.formats.stock.schema import Levels, PlaceColumns, Schema
from premarshal.formats.stock.slot_codes import EXAMPLE, PARTS, SEPARATORS, SlotCode
from premarshal.formats.stock.table import Table
from premarshal.formats.stock.vocabulary import CONTAINER_NUMBER, has_word, topic_of, words_of
from premarshal.model.errors import OptionError, Question
from premarshal.options.reading import ReadOptions, use
from premarshal.values.words import label, label_key, some

_SAMPLE = 50  # lines


def number_column(table: Table, header: Header) -> int | None:
    """The one that is stated; else one whose values have the form; else one of such a name."""

    def has_the_form(column: int) -> bool:
        cells = list(islice(filter(None, table.columns[column]), _SAMPLE))
        return 2 * sum(bool(CONTAINER_NUMBER.fullmatch(cell)) for cell in cells) > len(cells)

    if "container" in header.stated:
        return header.only("container")
    named = [column for _, column in header.candidates.get("container", [])]
    taken = header.ignored.union(header.information, *header.stated.values())
    unknown = [
        c for c, name in enumerate(table.header.cells) if c not in taken and not topic_of(name)
    ]
    for column in filter(has_the_form, named):
        return column
    # Another column of numbers, such as that of a twin, is told apart only by its blanks.
    found = sorted((table.columns[c].count(""), c) for c in filter(has_the_form, unknown))
    if len(found) == 1 or (found and found[0][0] < found[1][0]):
        return found[0][1]
    return header.only("container")


def place_columns(
    table: Table, header: Header, options: ReadOptions, number: int | None
) -> PlaceColumns:
    """The parts that have a column of their own, and any code."""
    parts = {field: column for field in PARTS[1:] if (column := header.only(field)) is not None}
    place = _with_code(table, header, options, PlaceColumns(tuple(parts.items())))
    given = {*dict(place.parts), *(place.layout.parts if place.layout else ())}
    for field in {"row", "tier"} - given:
        raise OptionError(f"neither {use('slot_code')} nor a column gives the {field}")
    for field, source in (("zone", "zone"), ("bay", "slot")):
        for column in header.best(source) if field not in given else ():
            may_be = source == "zone" or "slot" in words_of(table.name(column))
            if column not in (number, place.code, *dict(place.parts).values()) and (
                field in header.stated
                or (may_be and _is_place(table.cells(column), table.derived(places_of, place)))
            ):
                place = place._replace(parts=(*place.parts, (field, column)))
                break
    return place


def _with_code(
    table: Table, header: Header, options: ReadOptions, place: PlaceColumns
) -> PlaceColumns:
    """A code gives what the columns lack. Where both give a part, each is a check on the other."""
    parts, stated = dict(place.parts), options.get("slot_code")
    needed = not {"row", "tier"} <= parts.keys()
    if needed and stated is None:
        raise Question(
            f"the places are slot codes; name their parts, as in {EXAMPLE}. If they are not, name "
            f"the columns with {use('columns', {'row': 'NAME', 'tier': 'NAME'})}"
        )
    columns = [header.only("slot")] if needed else header.best("slot")
    for column in (column for column in columns if column is not None):
        codes = [code for code in table.cells(column)[:_SAMPLE] if code]
        if not needed and max(map(len, codes), default=0) <= 3:
            continue
        wanted = stated is not None and (needed or "slot" in header.stated or "bay" not in parts)
        for layout in [SlotCode.of(stated)] if stated else _layouts(parts, codes):
            prefixed = layout._replace(prefixed=True)
            layout = max(layout, prefixed, key=lambda each: sum(map(each.fits, codes)))
            shared = [pair for pair in place.parts if pair[0] in layout.parts]
            others = [p for p in shared if not _agrees(table, layout, column, *p)]
            if wanted or not others:  # a column that seldom agrees says something else
                return PlaceColumns(
                    tuple(p for p in place.parts if p not in others), column, layout
                )
    return place


def _layouts(parts: dict[str, int], codes: list[str]) -> Iterator[SlotCode]:
    """The ways in which a code could say again what the columns say."""
    yield SlotCode(fields := tuple(parts), ())
    last = codes[0].rpartition("-")[2] if codes[0].startswith("Y-") else codes[0]
    size = len(SEPARATORS.sub("", last))
    for widths in product(range(1, 5), repeat=len(fields)):
        if sum(widths) == size:
            yield SlotCode.of(",".join(f"{field}={n}" for field, n in zip(fields, widths)))


def _agrees(table: Table, layout: SlotCode, code: int, field: str, column: int) -> bool:
    """Whether a code has the same part as a column does, on at least half of the first lines."""
    pairs = [p for p in zip(table.cells(code)[:_SAMPLE], table.cells(column)) if all(p)]
    same = [
        layout.fits(c) and label_key(layout.split(c)[field]) == label_key(own) for c, own in pairs
    ]
    return 2 * sum(same) >= max(1, len(same))


def _is_place(cells: list[str], places: Places) -> bool:
    """Whether a Zone or a Slot tells bays apart, and does not describe containers or stacks."""
    rows, tiers = places.parts["row"], places.parts["tier"]
    slots = [(site, rows[r], tiers[r]) for site, members in places.bays.items() for r in members]
    values = [cells[record] for members in places.bays.values() for record in members]
    if len(set(values)) == len(values) > 1:
        return False
    if len(set(slots)) < len(slots):
        return True
    stacks = {slot[:-1] for slot in slots}
    alike = len({(slot[:-1], value) for slot, value in zip(slots, values)}) == len(stacks)
    return alike and len({(slot[:-2], value) for slot, value in zip(slots, values)}) < len(stacks)


def levels_of(tiers: Iterable[str]) -> Levels:
    """From 0 if the list uses 0, and else from 1 or A; or as on ships: 02, 04 and 82, 84."""
    labels = {n: label(text) for text in sorted(tiers) if (n := tier_number(text)) is not None}
    lowest = min(labels, default=1)
    on_ships = lowest in (72, 80, 82) or (lowest in (0, 2) and lowest + 2 in labels)
    if on_ships and all(n % 2 == 0 for n in labels) and labels[lowest].isdigit():
        return Levels(labels[lowest], 2)
    return Levels(labels.get(0) or labels.get(1) or "1", 1)


def require_no_hidden_place(
    table: Table, header: Header, schema: Schema, bays: dict[Site, list[int]], spare: list[int]
) -> None:
    """Ask about an unknown column that seems to tell two bays apart.

    A known one does not, since yards often keep a vessel's containers in rows of their own.
    """
    if not (
        columns := [
            c for c in spare if not topic_of(table.name(c)) or has_word(table.name(c), "cranes")
        ]
    ):
        return
    parts = table.derived(places_of, schema.place).parts
    stacks: dict[tuple[Site, object], list[int]] = {}
    for site, members in bays.items():
        for record in members:
            stacks.setdefault((site, label_key(parts["row"][record])), []).append(record)
    clashing = [m for m in stacks.values() if len({parts["tier"][r] for r in m}) < len(m)]
    for column in columns:
        cells, name = table.columns[column], table.name(column)
        if column in header.best("slot"):  # a code also says the row and tier; the rest is the bay
            cells = ["-".join(SEPARATORS.split(code)[:-2]) or code for code in cells]
        if clashing and _explains(cells, clashing, parts["tier"]):
            fact, members = "tells apart containers that are listed in one slot", clashing[0]
        elif split := _splits(cells, stacks):
            fact, members = "splits a bay into separate groups of rows", bays[split]
        else:
            continue
        raise Question(
            f"the column {name!r} ({some(sorted({cells[r] for r in members}))}) {fact}. If it is "
            f"a place, pass {use('columns', {'zone': name})} (or block, bay or slot); if not, "
            f"{use('information', name)}",
            at=table.place(members[0]),
            column=name,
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
