"""The notation of each key of the order: words, weights, dates or numbers, and any bands."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from premarshal.formats.stock.header import Header
from premarshal.formats.stock.infer.dates import Scale, dates_or_numbers, stated_format
from premarshal.formats.stock.infer.sequences import unplanned
from premarshal.formats.stock.parse.order import key_cells
from premarshal.formats.stock.schema import Key, Schema
from premarshal.formats.stock.table import Table
from premarshal.formats.stock.vocabulary import has_word, names_dates, words_of
from premarshal.model.errors import DataError, OptionError, Place, Question
from premarshal.model.notes import Note
from premarshal.options.reading import ReadOptions, by_column, use
from premarshal.values.cells import is_blank, read, read_option
from premarshal.values.notation import OTHER_WORDS, Notation, amount
from premarshal.values.numbers import KILOGRAM, POUND, TONNE, UNITS, split_unit, weight
from premarshal.values.typed import as_cell
from premarshal.values.words import folded, plain, some


def with_notations(
    table: Table, header: Header, options: ReadOptions, schema: Schema, records: list[int]
) -> Schema:
    """The cells of these records decide on one notation for each key."""
    keys, notes = [], list(schema.notes)
    stated = (_for_each(schema.keys, options, keyword) for keyword in ("priority_order", "bands"))
    for key, words, edges in zip(schema.keys, *stated):
        read_as = partial(_with_notation, table, header, options, words, records, schema.ranked)
        key, remark = read_as(key)
        for _ in key.sources[1:] if key.notation.blanks else ():
            key, remark = read_as(key)  # a date such as 1900-01-01 now gives way to the next source
        keys.append(key := _with_bands(key, list(map(as_cell, edges))))
        subject = f"the values of {key.name!r}" if schema.ranked else "the priorities"
        notes += [Note(f"{subject} {remark}", "order", column=key.name)] * bool(remark)
        notes += _notes_on_cells(table, key, records, schema.ranked)
    if schema.ranked:
        notes.append(Note(f"the order is by {', then '.join(map(_wording, keys))}", "order"))
    return schema._replace(keys=tuple(keys), notes=tuple(notes))


def _for_each(keys: tuple[Key, ...], options: ReadOptions, keyword: str) -> list[list[Any]]:
    """An option's lists, by key. One that names no column is for the first."""
    given, names = by_column(options.get(keyword)), [plain(key.name) for key in keys]
    lists = [given.get("", []), *([] for _ in names[1:])]
    for name in filter(None, given):
        if plain(name) not in names:
            raise OptionError(
                f"{use(keyword)} names the column {name!r}, but the order is by "
                f"{some([repr(key.name) for key in keys])}; add it with {use('order_by')}"
            )
        lists[names.index(plain(name))] = given[name]
    return lists


def _with_notation(
    table: Table,
    header: Header,
    options: ReadOptions,
    words: list[Any],
    records: list[int],
    ranked: bool,
    key: Key,
) -> tuple[Key, str]:
    """The key with its notation and its values, and any remark on those."""
    cells = key_cells(table, key)
    first = {cells[record]: record for record in reversed(records)}
    blanks = key.notation.blanks | unplanned(table, header, key, records)
    start = Notation("words", blanks, tuple(folded(str(word)) for word in words))
    if len(set(start.words)) < len(words):
        raise OptionError(f"{use('priority_order')} names a word twice")
    texts = [text for text in reversed(first) if not is_blank(start, text)]

    def place(text: str) -> Place:
        return table.place(first[text])

    own = start if words else None
    if ranked and not words:
        own = _weights(key.name, texts, options.get("decimal_mark"))
    if own:
        scale = Scale(own, {t: value for t in texts if (value := read(own, t)) is not None})
    else:
        scale = dates_or_numbers(key.name, texts, _for_dates(key, texts, options, ranked), place)
    notation = scale.notation._replace(blanks=blanks | scale.notation.blanks)
    unread = first.keys() - scale.values.keys()
    empty = {
        text for text in unread | notation.blanks if text in first and is_blank(notation, text)
    }
    if ranked and not own and len(unread - empty) > len(scale.values):
        raise Question(
            f"the column {key.name!r} holds words, whose order we cannot know; give them all, the "
            "first to leave first, as in "
            f"{use('priority_order', {key.name: ','.join(sorted(texts)[:12])})}",
            at=place(texts[0]),
            column=key.name,
        )
    notation = notation._replace(descending=key.notation.descending)
    return key._replace(
        notation=notation, values={**scale.values, **dict.fromkeys(empty)}
    ), scale.remark


def _for_dates(key: Key, texts: list[str], options: ReadOptions, ranked: bool) -> ReadOptions:
    """Among several keys, the options for dates hold only for one that has dates."""
    codes, own = options.get("date_format"), options.copy()
    if ranked and codes and not any(read(stated_format(codes), text) for text in texts):
        own["date_format"] = None
    if ranked and all(map(str.isdigit, texts)) and not names_dates(key.name):
        own["date_order"] = None
    return own


def _weights(name: str, cells: list[str], mark: str | None) -> Notation | None:
    """None if the column holds no weights. Bare numbers all have one unit."""
    units = {cell: split_unit(cell)[1] for cell in cells}
    named = has_word(name, "weights") and any(re.search(r"\d\s*[A-Za-z]*\.?$", c) for c in cells)
    if not named and UNITS.keys().isdisjoint(units.values()):
        return None
    stated = [
        UNITS[word] for word in words_of(name, brackets=True) if word in UNITS and word != "to"
    ]
    bare = [cell for cell in cells if not units[cell] and not stated]
    fits = {c: [bool(weight(c, unit, mark)) for unit in (TONNE, KILOGRAM)] for c in bare}
    light, heavy = ([c for c in bare if fits[c] == [x, not x]] for x in (True, False))
    if light and heavy:
        raise DataError(
            f"under {name!r}, {light[0]!r} looks like tonnes and {heavy[0]!r} like kilograms; "
            "use one unit, or write kg or t after each weight",
            column=name,
        )
    pounds = {UNITS.get(unit) for unit in units.values()} == {POUND}
    unit = stated[0] if stated else POUND if pounds else TONNE if light else KILOGRAM
    return Notation("weights", mark=mark, unit=unit)


def _with_bands(key: Key, words: list[str]) -> Key:
    edges = [read_option(key.notation, word) for word in words]
    for word in (word for word, edge in zip(words, edges) if edge is None):
        raise OptionError(
            f"{use('bands')}: {word!r:.40} is not a value like those under {key.name!r}"
        )
    pairs = sorted((amount(edge), word) for edge, word in zip(edges, words) if edge is not None)
    if any(one[0] == other[0] for one, other in pairwise(pairs)):
        raise OptionError(f"{use('bands')} names an edge twice for {key.name!r}")
    amounts, texts = tuple(edge for edge, _ in pairs), tuple(word for _, word in pairs)
    return key._replace(notation=key.notation._replace(edges=amounts, edge_words=texts))


def _notes_on_cells(table: Table, key: Key, records: list[int], ranked: bool) -> Iterator[Note]:
    """The containers that have no value, and the words that only a * places."""
    if blanks := {text for text, value in key.values.items() if value is None}:
        cells = key_cells(table, key)
        lines = [table.lines[record] for record in records if cells[record] in blanks]
        spelt = some(sorted(text or "blank" for text in blanks))
        fate = (
            f"{key.name!r} come last by that column" if ranked else f"priority ({spelt}) leave last"
        )
        text = f"{len(lines)} container(s) with no {fate}: {table.header.unit} {some(lines)}"
        yield Note(text, "order", line=lines[0], column=key.name)
    if OTHER_WORDS in key.notation.words:
        others = sorted(
            t for t in key.values.keys() - blanks if folded(t) not in key.notation.words
        )
        text = f"under {key.name!r}, the {OTHER_WORDS} places {some(others)}"
        yield from [Note(text, "order", column=key.name)] * bool(others)


def _wording(key: Key) -> str:
    own = key.notation
    edges = [f"{edge:,.0f} kg" for edge in own.edges] if own.kind == "weights" else own.edge_words
    remarks = ["the greatest first"] * own.descending
    remarks += [f"in bands divided at {' and '.join(edges)}"] * bool(edges)
    return f"{key.name!r} ({', '.join(remarks)})" if remarks else repr(key.name)
