"""Which columns give the order. Names alone cannot settle that, so the cells have a say."""

from collections.abc import Iterator
from itertools import islice

from premarshal.formats.stock.header import Header, columns_listed, columns_named, no_such_column
from premarshal.formats.stock.infer.dates import has_varying_dates, kind_of, stand_ins
from premarshal.formats.stock.infer.sequences import is_sequence
from premarshal.formats.stock.parse.order import DAY_ZERO, as_duration, key_cells
from premarshal.formats.stock.schema import Key, Schema, Source
from premarshal.formats.stock.table import Table
from premarshal.formats.stock.vocabulary import DATED, VAGUE, field_of, is_past, topic_of, words_of
from premarshal.model.errors import DataError, OptionError, Question
from premarshal.model.notes import Note
from premarshal.options.reading import ReadOptions, order_columns, use
from premarshal.values.moments import take_apart
from premarshal.values.notation import Notation
from premarshal.values.words import is_unknown, plain


def key_sources(
    table: Table, header: Header, options: ReadOptions, spare: list[int]
) -> tuple[Key, ...]:
    """The keys of the order, with their columns and directions."""
    named = order_columns(options)
    groups = [header.stated.get("priority") or _guessed(table, header, spare)]
    for name, _ in named[1:]:
        if len(columns_named(table.header, name)) > 1:
            raise OptionError(f"{use('order_by')} names {name!r}, and two columns have that name")
        groups.append(columns_listed(table.header, name))
        if not groups[-1]:
            raise no_such_column(table.header, "order_by", name)
    times = header.stated.get("time", [])
    if "priority" not in header.stated and len(groups[0]) > 1:
        groups[0], times = groups[0][:1], groups[0][1:]
    spare = [c for c in dict.fromkeys(spare + times) if all(c not in group for group in groups)]
    sources = [[_source(table, column, spare) for column in group] for group in groups]
    for time in set(times).difference(
        column for group in sources for s in group for column in s[:2]
    ):
        sources[0][0] = Source(groups[0][0], time)
    for record in table.overlong[:1]:  # the last column's value may have been cut at a separator
        if any(s.column == len(table.header.cells) - 1 for group in sources for s in group):
            raise DataError(
                f"{len(table.columns)} cells or more, but the header has {len(table.columns) - 1}; "
                "quote a value that holds the separator",
                at=table.place(record),
            )
    return tuple(
        Key(table.name(group[0].column), tuple(group), Notation(descending=descending))
        for group, (_, descending) in zip(sources, named or [("", False)])
    )


def _guessed(table: Table, header: Header, spare: list[int]) -> list[int]:
    """The column of the priority, and perhaps that of its time of day."""
    ranked = [(rank, c) for rank, c in header.candidates["priority"] if c in spare]
    (rank, column), best = ranked[0], [c for r, c in ranked if r == ranked[0][0]]
    if len(best) == 2 and rank in DATED:
        day, time = sorted(
            best, key=lambda c: (kind_of(table.columns[c]) == "time", _says_time(table, c))
        )
        if kind_of(table.columns[time]) in ("time", "other") and _says_time(table, time):
            return [day, time]
    if len(best) > 1 and not (rank in DATED and _take_turns(table, best)):
        raise header.rivals("priority", *best[:2])
    if _source(table, column, [c for c in spare if c != column]).time is not None:
        return [column]
    if rank in DATED and (vague := [c for r, c in ranked if r in VAGUE]):
        raise header.rivals("priority", column, vague[0])
    if rank in VAGUE or kind_of(table.columns[column]) == "time":
        for other in spare:
            if (
                other != column
                and not is_past(table.name(other))
                and has_varying_dates(table.columns[other])
            ):
                raise header.rivals("priority", column, other)
    return [column]


def _says_time(table: Table, column: int) -> bool:
    return plain(table.name(column)).endswith("time")


def _take_turns(table: Table, columns: list[int]) -> bool:
    """Whether no line has more than one of them filled, as with exports and imports."""
    lines = set(zip(*(table.cells(column) for column in columns)))
    return all(sum(not is_unknown(cell) for cell in cells) < 2 for cells in lines)


def _source(table: Table, column: int, spare: list[int]) -> Source:
    """With the other half of its dates, if a column differs only by saying Date or Time."""

    def stem(c: int) -> list[str]:
        return [w for w in words_of(table.name(c)) if w not in ("date", "day", "time", "window")]

    for other in spare:
        if stem(other) == stem(column) or (not stem(other) and abs(other - column) == 1):
            kinds = kind_of(table.columns[column]), kind_of(table.columns[other])
            named = kinds == ("day", "other") and "time" in words_of(table.name(other))
            if kinds in (("day", "time"), ("time", "day")) or (named and any(table.columns[other])):
                return Source(column, other) if kinds[0] == "day" else Source(other, column)
    return Source(column, None, _mixes_times_and_days(set(table.cells(column))))


def _mixes_times_and_days(cells: set[str]) -> bool:
    """Whether a column has times alone, and dates only at the start of Excel's calendar."""
    early = {cell for cell in filter(DAY_ZERO.search, cells) if as_duration(cell) != cell}
    others = (take_apart(cell) for cell in cells - early if not is_unknown(cell))
    return 0 < len(early) < len(cells) and all(parts and not parts.day for parts in others)


def other_departures(
    table: Table, header: Header, schema: Schema, records: list[int], spare: list[int]
) -> tuple[Source, ...]:
    """The columns that have a date for containers with no priority, which must not leave last.

    One that is named as a departure is used. About any other we ask.
    """
    key, found = schema.keys[0], []
    if "priority" in header.stated or is_sequence(key):  # sequences have their own check
        return ()
    for column, record in _dates_for_blanks(table, key, records, spare):
        name, dated = (
            table.name(column),
            key.notation.kind == "dates" or is_all_blank(table, key, records),
        )
        if not (dated and _names_departures(name)):
            with_it = use("columns", {"priority": f"{key.name},{name}" if dated else name})
            raise Question(
                f"this container has no {key.name!r}, and would leave last, but it has a date "
                f"under {name!r}. If it leaves then, pass {with_it}; if not, "
                f"{use('columns', {'priority': key.name})}",
                at=table.place(record),
                column=name,
            )
        found.append(_source(table, column, [c for c in spare if c != column]))
    return tuple(dict.fromkeys(found))


def is_all_blank(table: Table, key: Key, records: list[int]) -> bool:
    cells = key_cells(table, key)
    return all(key.values.get(cells[record], 0) is None for record in records)


def _names_departures(name: str) -> bool:
    return field_of(name) in {("priority", rank) for rank in DATED}


def _dates_for_blanks(
    table: Table, key: Key, records: list[int], spare: list[int]
) -> Iterator[tuple[int, int]]:
    """Each column that may say when a container with no priority leaves, and such a record."""
    cells = key_cells(table, key)
    blanks = {cell for cell, value in key.values.items() if value is None}
    unranked = [record for record in records if cells[record] in blanks] if blanks else []
    for column in spare if unranked else ():
        name, own = table.name(column), table.columns[column]
        other_topic = topic_of(name) not in ("", "information", "remarks")
        if is_past(name) or other_topic or kind_of(table.columns[column]) not in ("day", "moment"):
            continue
        spellings = {cell: parts for cell in set(own) if (parts := take_apart(cell))}
        dated = spellings.keys() - stand_ins(spellings, ())
        if len(set(own)) > 1 or _names_departures(name):  # else it is the date of the list
            yield from islice(((column, r) for r in unranked if own[r] in dated), 1)


def notes_on(
    table: Table, header: Header, schema: Schema, records: list[int], strict: bool
) -> Iterator[Note]:
    """Which of several columns was taken; and a warning if a stated one passes over departures."""
    key = schema.keys[0]
    names = " or else ".join(repr(table.name(source.column)) for source in key.sources)
    if len(header.candidates.get("priority", ())) > 1:
        choice = use("columns", {"priority": "NAME"})
        yield Note(f"took the priority from the column {names}; {choice} chooses another", "order")
    if key.notation.kind != "dates":
        return
    unused = [
        n
        for n, column in enumerate(schema.columns)
        if not column.role and column.kind != "ignored" and _names_departures(column.name)
    ]
    for column, record in _dates_for_blanks(table, key, records, unused):
        name = table.name(column)
        both = f"{key.name},{name}"
        text = (
            f"containers with no {key.name!r} leave last, though some have a date under {name!r}; "
            f"{use('order_by', both) if schema.ranked else use('columns', {'priority': both})} "
            f"uses it, and {use('ignore_columns', name)} does not"
        )
        if strict:
            raise Question(text, at=table.place(record), column=name)
        yield Note(text, "order", "warning", line=table.lines[record], column=name)
