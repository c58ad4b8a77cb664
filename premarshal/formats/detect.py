"""Recognise a file's format by its content, and hand it to the right reader."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, dropwhile, islice, pairwise
from typing import Any

from premarshal.formats.draft import Draft, Reading
from premarshal.formats.layouts.counted import looks_counted, read_counted
from premarshal.formats.layouts.grid import (
    are_stack_names,
    looks_like_grid,
    looks_like_records,
    read_grid,
    unbracketed,
)
from premarshal.formats.layouts.json_bays import entries, is_bay, looks_like_json, read_json
from premarshal.formats.layouts.keyed import looks_keyed, read_keyed
from premarshal.formats.layouts.pairs import looks_paired, read_pairs
from premarshal.formats.source import (
    DELIMITERS,
    Row,
    decode,
    is_workbook,
    require_calculated,
    split,
)
from premarshal.formats.stock import table as tables
from premarshal.formats.stock.header import HEADER_ROWS, find_header, header_of, unknown_header
from premarshal.model.errors import DataError, InputError, OptionError, Place, Question
from premarshal.model.notes import Note
from premarshal.options.reading import ReadOptions, use
from premarshal.values.words import whole

_MAX_LAYOUT_ROWS = 1000  # no lay-out of a supported bay has more, whatever its comments
_EDIFACT = re.compile(r"\s*(UNA:|UN[BH]\+)")


def read_content(content: bytes, options: ReadOptions) -> Reading:
    if is_workbook(content):
        return _read_workbook(content, options)
    text, notes = decode(content, options.get("encoding"))
    reading = _read_text(text, options)
    reading.notes.extend(notes)
    return reading


def read_objects(objects: list[tuple[Place, Any]], options: ReadOptions) -> Reading:
    """Dicts with their places: bays, or a record for each container."""
    values = [value for _, value in objects]
    if len(values) == 1 and isinstance(values[0], dict) and not is_bay(values[0]):
        inner = [
            v for v in values[0].values() if isinstance(v, list) and v and isinstance(v[0], dict)
        ]
        values = inner[0] if len(inner) == 1 else values
    records = [value for value in values if isinstance(value, dict)]
    if (
        not records
        or any(map(is_bay, records[:100]))
        or ("height" in records[0] and len(records[0]) < 4)
    ):
        return read_json(objects)
    for number, value in enumerate(values, 1):  # a lost record would leave a hole in some bay
        if not isinstance(value, dict):
            raise (
                value
                if isinstance(value, InputError)
                else DataError("not an object", at=Place("record", number))
            )
    return read_table(tables.record_rows(records), options)


def read_table(rows: Iterator[Row], options: ReadOptions) -> Reading:
    """A stock list whose first row is its header."""
    top = next(rows)
    if (found := _header([top], options)) is None:
        raise unknown_header(top)
    return _read_listed(found, rows, options)


def _read_text(text: str, options: ReadOptions) -> Reading:
    if _EDIFACT.match(text):
        raise DataError(
            "this is an EDIFACT message (such as BAPLIE or COEDOR), which we do not read; export "
            "the stock as a table with a row, a tier and a priority for each container"
        )
    if options.get("format") == "json" or (
        options.get("format") in (None, "stock") and looks_like_json(text)
    ):
        return read_objects(entries(text), options)
    text = unbracketed(text)
    top = text[:200_000]
    for delimiter in (*DELIMITERS, "  ", " "):
        if delimiter in top:
            rows = list(islice(split(top, delimiter, strict=False), HEADER_ROWS))
            if not looks_keyed(rows) and (header := _header(rows, options, delimiter[0] != " ")):
                return _read_listed(header, split(text, delimiter), options)
    delimiter = delimiter_of(text)
    return _read_headless(split(text, delimiter), delimiter != " ", options)


def delimiter_of(text: str) -> str:
    """What separates the cells in most of the lines that hold numbers; else blanks."""
    lines = [line for line in text[:20_000].split("\n") if re.match(r"[^#]*\d", line)]
    for delimiter in DELIMITERS:
        if 2 * sum(delimiter in line.strip(" ") for line in lines) >= max(1, len(lines)):
            return delimiter
    return " "


def _header(rows: list[Row], options: ReadOptions, strict: bool = True) -> Row | None:
    """Split at blanks, a title can pass for half a header; that is no fault unless `strict`."""
    if options.get("format") not in (None, "stock", "json"):
        return None
    for row in rows[:HEADER_ROWS]:
        if tables.tier_columns(row) and (
            tables.has_stack_corner(row) or header_of(row, options).best("row")
        ):
            return row
    try:
        return find_header(rows, options)
    except InputError:
        if strict:
            raise
        return None


def _read_workbook(content: bytes, options: ReadOptions) -> Reading:
    from premarshal.formats.workbook import sheets

    found = sheets(content, options.get("sheet"))
    lists = [name for name, rows in found.items() if _header(rows, options, strict=False)]
    readings: dict[str, Reading] = {}
    errors = []
    # A stray number makes any sheet a grid, so a stock list wins even if it turns out faulty.
    for name in lists or sorted(found, key=lambda name: -len(found[name])):
        try:
            if header := _header(found[name], options):
                readings[name] = _read_listed(header, found[name], options)
            else:
                readings[name] = _read_headless(found[name], True, options)
        except InputError as error:
            errors.append(error.located(f"sheet {name!r}"))
            if not readings and not lists:
                break  # the largest sheet is the one that was meant
    if len(lists) > 1 or len(readings) > 1:
        raise Question(
            f"the sheets {lists or [*readings]} all hold bays; choose one with {use('sheet')}"
        )
    if not readings:
        raise errors[0]
    name, reading = readings.popitem()
    note = Note(f"read the sheet {name!r}; {use('sheet')} chooses another", "sheet")
    reading.notes.extend([note] * (len(found) > 1))
    return reading


def _read_listed(header: Row, rows: Iterable[Row], options: ReadOptions) -> Reading:
    wide = tables.tier_columns(header) and (
        tables.has_stack_corner(header) or not header_of(header, options).best("tier")
    )
    if wide and options.get("order_by"):
        raise OptionError(f"{use('order_by')} needs a list with a container a line")
    table = tables.container_a_line(header, rows) if wide else tables.gather(header, rows)
    return _read_stock(table, options, options)


def _read_stock(table: tables.Table, naming: ReadOptions, options: ReadOptions) -> Reading:
    """The three steps. They are imported here, so that a file of lay-outs never pays for them."""
    from premarshal.formats.stock.assemble.bays import assemble
    from premarshal.formats.stock.infer.schema import infer
    from premarshal.formats.stock.parse.containers import parse

    schema = infer(table, header_of(table.header, naming), options)
    return assemble(parse(table, schema), schema, options)


def _read_headless(source: Iterable[Row], aligned: bool, options: ReadOptions) -> Reading:
    source = iter(source)
    rows, chosen = list(islice(source, _MAX_LAYOUT_ROWS + 1)), options.get("format")
    if chosen is None and looks_keyed(rows):
        chosen = "keyed"
    if chosen == "pairs" or (chosen is None and looks_paired(rows)):
        return read_pairs([*rows, *source])
    names = _unknown_names(rows, aligned) if chosen in (None, "stock") else None
    coded = options.get("slot_code") or (
        tables.looks_like_slots(rows) and not (names and names.cells[2:])
    )
    if chosen == "slots" or (chosen is None and coded):
        if options.get("order_by"):
            raise OptionError(
                f"{use('order_by')} needs a list with a header, whose columns it names"
            )
        table = tables.slot_list(chain(rows, source), rows[0].unit if rows else "line")
        return _read_stock(table, {}, options)
    if chosen == "stock" or (chosen is None and (options.get("columns") or names)):
        raise unknown_header(names)
    if len(rows) > _MAX_LAYOUT_ROWS:
        raise DataError(f"over the limit of {_MAX_LAYOUT_ROWS} lines for one bay's lay-out")
    for row in rows:
        require_calculated(row.cells, row.place)
    if chosen is None:
        return Reading([_counted_or_grid(rows, aligned)], [])
    readers = {"keyed": read_keyed, "counted": read_counted}
    return Reading([readers.get(chosen, partial(read_grid, aligned=aligned))(rows)], [])


def _unknown_names(rows: list[Row], aligned: bool) -> Row | None:
    """A line of words above a table is a header, unless it names stacks or is a title."""
    for above, below in pairwise(rows[:HEADER_ROWS]):
        if aligned:
            words = [
                cell for cell in above.cells if cell and whole(cell) is None and cell not in ".-"
            ]
            fits = len(words) == len(above.cells) >= max(3, len(below.cells))
            fits = fits and len(below.cells) > 1 and any(whole(c) is not None for c in below.cells)
        else:
            words = [cell for cell in above.cells if not re.search(r"\d|^[ -~]{,2}$", cell)]
            fits = 3 <= len(words) == len(above.cells) == len(below.cells)
        if fits and not above.is_comment and not are_stack_names(above.cells):
            return above
    return None


def _counted_or_grid(rows: list[Row], aligned: bool) -> Draft:
    """Both are lines of numbers. A file may fit both, and then we must not guess."""
    gaps = any("" in dropwhile(lambda cell: not cell, row.cells) for row in rows[1:])
    if looks_counted(rows) and not gaps:
        return read_counted(rows)
    if looks_like_records(rows):
        raise Question(
            "this looks like a list of containers, a line each, and not like a grid; give it a "
            f"header (Row, Tier, Priority) or name its columns with {use('columns')}, or pass "
            f"{use('format', 'grid')}"
        )
    top = [cell for cell in rows[0].cells if cell] if rows and aligned else []
    if len(top) > 2 and top == [str(n) for n in range(len(top))]:
        raise DataError(
            f"{', '.join(top[:3])}, ... may be a data frame's column numbers, or a tier. Remove "
            f"the line or name the columns; if it is a tier, pass {use('format', 'grid')}",
            at=rows[0].place,
        )
    fits: list[Draft] = []
    errors: list[InputError] = []
    for reader in (read_counted, partial(read_grid, aligned=aligned)):
        try:
            fits.append(reader(rows))
        except InputError as error:
            errors.append(error)
    if not fits and looks_like_grid(rows, aligned):
        raise errors[1]
    if not fits:
        raise DataError(
            "no bay found: the lay-out is unknown (docs/formats.md lists ours), and there is no "
            f"header of a stock list. If it is one of those, name it with {use('format')} to hear "
            "what does not fit",
            at=rows[0].place if rows else None,
        )
    if len(fits) == 2:
        raise Question(
            "this fits both the counted and the grid format, with different meanings; pass "
            f"{use('format', 'counted')} or {use('format', 'grid')}"
        )
    return fits[0]
