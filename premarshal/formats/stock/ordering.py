"""The order in which a list's containers leave: by one column, or by those of --order-by."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from premarshal.formats.options import Options, by_column, order_columns
from premarshal.formats.stock import sequences
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.columns import Header, columns_named
from premarshal.formats.stock.dates import stated_format
from premarshal.formats.stock.known import names_dates
from premarshal.formats.stock.order_keys import Joined, JoinedScale, Key
from premarshal.formats.stock.priorities import Scale, read_priorities
from premarshal.formats.stock.priority_column import priority_texts
from premarshal.formats.stock.weights import Weights
from premarshal.formats.typed import as_cell
from premarshal.formats.words import Priority, is_unknown, plain, some
from premarshal.model.errors import InputError


class Ranking(NamedTuple):
    """For each record its text, and for each text its value; None if `fault` must explain it."""

    texts: list[str]
    values: Mapping[str, Priority | None]
    scale: Scale | JoinedScale
    fault: Callable[[str], str]


class _Column(NamedTuple):
    """`table` is a view of the list in which this column is the priority."""

    table: Table
    header: Header
    texts: list[str]
    descending: bool

    @property
    def name(self) -> str:
        return self.table.name(self.table.fields["priority"])


class Ordering:
    """Takes its columns before other steps look at the unused ones, and reads them later."""

    def __init__(self, table: Table, header: Header, options: Options) -> None:
        self._table, self._header, self._options = table, header, options
        named = order_columns(options)
        self.texts = priority_texts(table, header)  # of the first column
        self._columns = [_Column(table, header, self.texts, bool(named) and named[0][1])]
        if named or options.priority_order:  # words such as HOLD or 40HC say more than an order
            table.ordering.add(table.fields["priority"])
        self._columns += [self._later(*pair) for pair in named[1:]]
        for column in self._columns:
            table.require_no_overflow(column.table.fields["priority"])
        self._words = self._for_each(by_column(options.priority_order), "--priority-order")
        self._bands = self._for_each(by_column(options.bands), "--bands")

    def ranking(self, records: list[int], bays: Collection[list[int]]) -> Ranking:
        """The order of these records, which stand in these bays."""
        table, header, options = self._table, self._header, self._options
        if not (options.order_by or options.bands):
            blanks = sequences.unplanned(table, header, self.texts, records)
            options = replace(options, priority_order=self._words[0])
            read = read_priorities(table, self.texts, records, options, blanks)
            sequences.require_one_sequence(table, header, bays, read, options)
            return Ranking(*read, read.fault)
        keys = [self._key(*each, records) for each in zip(self._columns, self._words, self._bands)]
        cells = list(zip(*(column.texts for column in self._columns)))
        joined = {parts: Joined(parts) for parts in set(cells)}
        known = [
            {c: key.place(c) for c in set(column.texts)} for key, column in zip(keys, self._columns)
        ]
        places = {text: tuple(map(dict.__getitem__, known, text.parts)) for text in joined.values()}
        ranks = {
            place: Decimal(n)
            for n, place in enumerate(sorted({p for p in places.values() if None not in p}))
        }
        table.notes.append(f"the order is by {', then '.join(map(_wording, keys))}")

        def fault(text: str) -> str:
            assert isinstance(text, Joined)
            return next(_fault(k, c) for k, c in zip(keys, text.parts) if k.place(c) is None)

        values: dict[str, Priority | None] = {
            text: ranks.get(place) for text, place in places.items()
        }
        return Ranking([joined[parts] for parts in cells], values, JoinedScale(keys[0]), fault)

    def _later(self, name: str, descending: bool) -> _Column:
        table = self._table
        column, *others = columns_named(table, name, "--order-by")
        if others:
            raise InputError(f"{table.header.place}: --order-by: two columns are named {name!r}")
        taken = dict.fromkeys([*table.fields.values(), *table.ordering], "taken")
        view = replace(table, fields={}, consulted=taken, ordering=set())
        header = self._header._replace(stated={"priority": column}, candidates={})
        texts = priority_texts(view, header)
        table.ordering.update(view.fields.values())
        return _Column(view, header, texts, descending)

    def _for_each(self, given: Mapping[str, list[Any]], flag: str) -> list[list[Any]]:
        """An option's lists, by column. One that names no column is for the first."""
        names = [plain(column.name) for column in self._columns]
        lists = [given.get("", []), *([] for _ in names[1:])]
        for name in filter(None, given):
            if plain(name) not in names:
                raise InputError(
                    f"{flag} names the column {name!r}, but the order is by "
                    f"{some([repr(c.name) for c in self._columns])}; add it with --order-by"
                )
            lists[names.index(plain(name))] = given[name]
        return lists

    def _key(self, column: _Column, words: list[Any], edges: list[Any], records: list[int]) -> Key:
        first = {column.texts[record]: record for record in reversed(records)}
        cells = [cell for cell in reversed(first) if not is_unknown(cell)]
        weights = None if words else Weights.of(column.name, cells, self._options.decimal_mark)
        scale = Scale() if weights or not cells else self._scale(column, words, cells, records)
        key = Key(column.name, scale, weights, column.descending)
        if not (words or weights) and 2 * sum(key.place(c) is None for c in cells) > len(cells):
            raise InputError(
                f"{self._table.place(first[cells[0]])}: the column {key.name!r} holds words, whose "
                "order we cannot know; give them all, the first to leave first, as in "
                f"--priority-order '{key.name}={','.join(sorted(cells)[:12])}'"
            )
        if blank := [self._table.lines[r] for r in records if key.is_blank(column.texts[r])]:
            self._table.notes.append(
                f"{len(blank)} container(s) with no {key.name!r} come last by that column: "
                f"{self._table.header.unit} {some(blank)}"
            )
        return _with_bands(key, list(map(as_cell, edges)))

    def _scale(
        self, column: _Column, words: list[Any], cells: list[str], records: list[int]
    ) -> Scale:
        """The options for dates hold only for a column that has dates."""
        options = replace(self._options, priority_order=words)
        if options.date_format and not any(map(stated_format(options.date_format).read, cells)):
            options = replace(options, date_format=None)
        if all(map(str.isdigit, cells)) and not names_dates(column.name):
            options = replace(options, date_order=None)
        view = replace(column.table, notes=[])
        blanks = sequences.unplanned(view, column.header, column.texts, records)
        scale = read_priorities(view, column.texts, records, options, blanks).scale
        notes = (note for note in view.notes if note.startswith("the priorities"))
        self._table.notes += [
            n.replace("priorities", f"values of {column.name!r}", 1) for n in notes
        ]
        return scale


def _with_bands(key: Key, words: list[str]) -> Key:
    edges = [key.amount(word, by_user=True) for word in words]
    for word in (word for word, edge in zip(words, edges) if edge is None):
        raise InputError(f"--bands: {word!r:.40} is not a value like those under {key.name!r}")
    pairs = sorted((edge, word) for edge, word in zip(edges, words) if edge is not None)
    if any(one[0] == other[0] for one, other in pairwise(pairs)):
        raise InputError(f"--bands names an edge twice for {key.name!r}")
    return key._replace(edges=tuple(e for e, _ in pairs), edge_words=tuple(w for _, w in pairs))


def _wording(key: Key) -> str:
    edges = [f"{edge:,.0f} kg" for edge in key.edges] if key.weights else key.edge_words
    remarks = ["the greatest first"] * key.descending
    remarks += [f"in bands divided at {' and '.join(edges)}"] * bool(edges)
    return f"{key.name!r} ({', '.join(remarks)})" if remarks else repr(key.name)


def _fault(key: Key, cell: str) -> str:
    if key.weights:
        wanted = "a weight from 0.1 to 100 t, such as 28,400 kg or 28.4 t"
    elif key.scale.words:
        wanted = "in --priority-order"
    else:
        wanted = "a date in the format of its column" if key.scale.dates else "a number"
    return f"{cell!r:.40} under {key.name!r} is not {wanted}"
