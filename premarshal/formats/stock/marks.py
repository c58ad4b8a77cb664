"""The containers that must be left alone or have left, and why.

Every column that holds no place and no priority is read for signs. Where a value leaves doubt, the
container is treated in the way that is safe under every meaning.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any, Literal, NamedTuple

from premarshal.formats.options import Options, listed
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.columns import Header, columns_named
from premarshal.formats.stock.known import tells_overheight, topic_of
from premarshal.formats.stock.signs import signs_in
from premarshal.formats.stock.stated import matching
from premarshal.formats.typed import as_cell
from premarshal.formats.words import some

Effect = Literal["held", "closed", "absent"]
"""A held container stays where it is. A closed one also gets nothing on top."""


class Mark(NamedTuple):
    """A group of containers that are treated alike for one reason."""

    sign: str
    what: str  # completes "3 container(s) ..."
    effect: Effect
    why: str  # for the note: what shows it, and how to say otherwise
    records: set[int]


class _Default(NamedTuple):
    what: str
    effect: Effect
    reason: str
    lifted_by: str  # the value of --ordinary


_DEFAULTS = {
    "hold": _Default("on hold", "held", "someone else decides when they move", "hold"),
    "reefer": _Default("with reefer cargo", "held", "a plug may not reach another slot", "reefer"),
    "dangerous": _Default(
        "with dangerous goods", "held", "we do not know how the yard keeps them apart", "dangerous"
    ),
    "out-of-gauge": _Default("out of gauge", "closed", "nothing can stand on them", "out-of-gauge"),
    "open": _Default(
        "flat or open-topped", "closed", "their cargo may stick out above", "out-of-gauge"
    ),
    "departed": _Default("departed", "absent", "they are not there", "departed"),
    "unsure": _Default("perhaps not in the yard", "closed", "they may be there or not", "departed"),
    "unclear": _Default("with an unknown mark", "held", "it may mean a hold", "marked"),
}
_DONE = {"held": "held", "closed": "held, with their rows closed", "absent": "left out"}


def read_marks(table: Table, header: Header, options: Options) -> list[Mark]:
    """What the options state, and then what the columns show."""
    stated = [
        *_stated(table, options.holds or {}, "--hold", "held"),
        *_stated(table, options.no_stack or {}, "--no-stack", "closed"),
    ]
    found, sources = _signs(table, header)
    found["reefer"] = found["reefer"] - found["off"] - found["empty"] | found["live"]
    gauged = any(tells_overheight(table.name(c)) for c in table.consulted)
    found["open"] = set() if gauged else found["open"] - found["empty"] - found["out-of-gauge"]
    sources["reefer"] |= sources["live"]
    marks = []
    for sign, (what, effect, reason, lifted_by) in _DEFAULTS.items():
        records = found[sign].difference(
            *(mark.records for mark in stated if effect in ("held", mark.effect))
        )
        if records and lifted_by not in listed(options.ordinary):
            shown = " and ".join(f"{name!r} ({values})" for name, values in sources[sign].items())
            why = f"by {shown}: {_DONE[effect]}, as {reason}; --ordinary {lifted_by} lifts that"
            marks.append(Mark(sign, what, effect, why, records))
    return stated + marks


def _signs(
    table: Table, header: Header
) -> tuple[defaultdict[str, set[int]], defaultdict[str, dict[str, str]]]:
    """For each sign the records that have it, and the columns and values that give it."""
    found, sources = defaultdict[str, set[int]](set), defaultdict[str, dict[str, str]](dict)
    taken = {column for field, column in table.fields.items() if field != "length"}
    for column, cells in enumerate(table.columns):
        if column in taken - table.ordering or column in header.ignored:
            continue
        topic = topic_of(table.name(column))
        coded = topic.name in ("length", "type") or table.gives_lengths(column)
        by_sign = defaultdict[str, set[str]](set)
        for value, signs in signs_in(Counter(cells), topic, coded).items():
            for sign in signs:
                by_sign[sign].add(value)
        if column in table.ordering:  # the user has said what its yes and no are for
            by_sign.pop("unclear", None)
        if topic.name in _DEFAULTS or by_sign:
            table.consult(topic.name if topic.name in _DEFAULTS else "remarks", column)
        for sign, values in by_sign.items():
            found[sign] |= {record for record, cell in enumerate(cells) if cell in values}
            sources[sign][table.name(column)] = some(sorted(v or "blank" for v in values), 4)
    return found, sources


def _stated(table: Table, pairs: Mapping[str, Any], flag: str, effect: Effect) -> Iterator[Mark]:
    for name, values in pairs.items():
        columns = [table.consult(flag[2:], c) for c in columns_named(table, str(name), flag)]
        cells = set[str]().union(*columns)
        for value in map(as_cell, listed(values)):
            named = matching(value, cells)
            records = {r for column in columns for r, cell in enumerate(column) if cell in named}
            if not records:
                others = sorted(cells - {""})
                table.notes.append(
                    f"{'warning: ' * bool(others)}{flag} {name}={value} names no container; "
                    f"the column has {some(others) or 'no values'}"
                )
            read_as = f"read as {some(sorted(named))}: " * (named != {value})
            yield Mark(
                flag, f"named by {flag} {name}={value}", effect, read_as + _DONE[effect], records
            )


def notes_on(marks: list[Mark], listed_records: Collection[int]) -> list[str]:
    """For the whole list: how many containers of each kind were found, and why that matters."""
    counts = [sum(record in listed_records for record in mark.records) for mark in marks]
    return [
        f"found {count} container(s) {mark.what}, {mark.why}"
        for mark, count in zip(marks, counts)
        if count
    ]
