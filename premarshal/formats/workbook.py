"""The sheets of an .xlsx workbook as rows of cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from premarshal.formats.source import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, UNCALCULATED, Row, tidy
from premarshal.model.errors import DataError, FileError, InputError, OptionError, Place
from premarshal.model.quiet import ignoring_warnings
from premarshal.options.reading import use
from premarshal.values.typed import as_cell

MAX_UNPACKED_BYTES = 200_000_000
MAX_TAGS = 3_000_000  # what openpyxl reads in a few seconds: about a million cells

# openpyxl's streaming reader shows neither merges nor which values come from formulas.
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_CELL = re.compile(rb' r="([A-Z]{1,3})\d')
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^<>]*)>\s*<(?:\w+:)?f\b(?:[^<>]*/>|[^<]*<[^<>]*>)\s*(<(?:\w+:)?v[ />][^<]*)?"
)


def sheets(content: bytes, wanted: str | None) -> dict[str, list[Row]]:
    """The sheet that is `wanted`, else every visible one that is not empty."""
    try:
        import openpyxl
    except ImportError:
        raise FileError("reading .xlsx needs the extra `excel` (pip install openpyxl)") from None
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        _require_small(archive)
        with ignoring_warnings(module="openpyxl"):  # about styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            if wanted is None:
                chosen = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            else:
                chosen = [s for s in book.worksheets if s.title.casefold() == wanted.casefold()]
                if not chosen:
                    raise OptionError(
                        f"{use('sheet')}: there is no sheet {wanted!r}, only {book.sheetnames}"
                    )
            found = {sheet.title: rows for sheet in chosen if (rows := _rows(sheet, archive))}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere inside zip, XML or openpyxl
        raise FileError(f"not a readable .xlsx workbook: {error}") from None
    if not found:
        raise DataError("the workbook is empty")
    return found


def _require_small(archive: zipfile.ZipFile) -> None:
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise DataError(f"unpacks to over the limit of {MAX_UNPACKED_BYTES // 10**6} MB")
    tags = 0
    for xml in (archive.read(name) for name in archive.namelist() if name.endswith(".xml")):
        if b"purl.oclc.org/ooxml/spreadsheetml" in xml[:2000]:
            raise FileError(
                "this workbook is Strict Open XML; save it as an ordinary .xlsx, or as CSV"
            )
        if (tags := tags + xml.count(b"<") - xml.count(b"</")) > MAX_TAGS:
            raise DataError(
                "the workbook is over the limit of about a million cells; save it as CSV"
            )


def _require_dense(xml: bytes) -> None:
    """A row is filled up to its last cell, and a merge fills a cell in each of its rows."""
    last = (_CELL.match(row, row.rfind(b' r="')) for row in xml.split(b"row>"))
    cells = sum(_column(found[1]) + 1 for found in last if found)
    merged = sum(max(0, int(end) - int(start)) for _, start, end in _MERGE.findall(xml))
    if max(cells, merged) > MAX_CELLS:
        advice = "delete the columns far to its right" if cells > merged else "unmerge its cells"
        raise DataError(f"a sheet spans over the limit of {MAX_CELLS:,} cells; {advice}")


def _rows(sheet: Any, archive: zipfile.ZipFile) -> list[Row]:
    _require_dense(xml := archive.read(sheet._worksheet_path))
    sheet.reset_dimensions()  # some programs state them wrongly
    lines: dict[int, list[str]] = {}
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > MAX_ROWS + 50_000:
            raise DataError(f"over the limit of {MAX_ROWS:,} rows", at=Place("row", number))
        if values.count(None) < len(values):
            if any(value is not None for value in values[MAX_COLUMNS:]):
                raise DataError(f"over the limit of {MAX_COLUMNS} columns", at=Place("row", number))
            lines[number] = list(map(_cell, values[:MAX_COLUMNS]))
    for number, column in _uncalculated(xml, archive):
        _set(lines.setdefault(number, []), column, UNCALCULATED)
    for letters, first, last in _MERGE.findall(xml):  # a merged cell holds for all its lines
        column = _column(letters)
        if value := next(iter(lines.get(int(first), [])[column:]), ""):
            for number in filter(
                lines.__contains__, range(int(first), min(int(last), MAX_ROWS) + 1)
            ):
                _set(lines[number], column, value)
    return [row for number in sorted(lines) if (row := tidy("row", number, lines[number]))]


def _cell(value: object) -> str:
    """A workbook's times are fractions of a day, so they can miss their second a little."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        value = timedelta(seconds=round(value.total_seconds()))
    elif isinstance(value, datetime) and value.microsecond and value.year < 9999:
        value = (value + timedelta(seconds=0.5)).replace(microsecond=0)
    return as_cell(value)


def _uncalculated(xml: bytes, archive: zipfile.ZipFile) -> Iterator[tuple[int, int]]:
    """Formulas with no value. Some libraries store 0 for all, and ask for a calculation on load."""
    formulas = _FORMULA.findall(xml)
    values = [tag.partition(b">")[2].strip() for _, tag in formulas]
    stale = set(values) <= {b"", b"0"} and any(
        re.search(rb"""fullCalcOnLoad=["'](1|true)""", archive.read(name))
        for name in archive.namelist()
        if name.endswith("workbook.xml")
    )
    for (attributes, tag), value in zip(formulas, values):
        missing = stale or not (value or (tag and b't="str"' in attributes))  # a text may be empty
        if missing and (at := re.search(rb'\br="([A-Z]+)(\d+)"', attributes)):
            yield int(at[2]), _column(at[1])


def _column(letters: bytes) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters.decode()) - 1


def _set(cells: list[str], column: int, value: str) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = value
