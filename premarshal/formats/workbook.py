"""The sheets of an .xlsx workbook as rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from premarshal.formats.source import MAX_COLUMNS, MAX_ROWS, UNCALCULATED, Row, tidy
from premarshal.formats.typed import as_cell
from premarshal.model.errors import InputError

MAX_UNPACKED_BYTES = 200_000_000
MAX_TAGS = 3_000_000  # what openpyxl reads in a few seconds: about a million cells

# openpyxl's streaming reader shows neither merges nor which values come from formulas.
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^<>]*)>\s*<(?:\w+:)?f\b(?:[^<>]*/>|[^<]*<[^<>]*>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)


def sheets(content: bytes, wanted: str | None) -> dict[str, list[Row]]:
    """The sheet that is `wanted`, else every visible one that is not empty."""
    try:
        import openpyxl
    except ImportError:
        raise InputError("reading .xlsx needs the extra `excel` (pip install openpyxl)") from None
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        _require_small(archive)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            if wanted is None:
                chosen = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            else:
                chosen = [s for s in book.worksheets if s.title.casefold() == wanted.casefold()]
                if not chosen:
                    raise InputError(f"there is no sheet {wanted!r}, only {book.sheetnames}")
            found = {sheet.title: rows for sheet in chosen if (rows := _rows(sheet, archive))}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere inside zip, XML or openpyxl
        raise InputError(f"not a readable .xlsx workbook: {error}") from None
    if not found:
        raise InputError("the workbook is empty")
    return found


def _require_small(archive: zipfile.ZipFile) -> None:
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"unpacks to over the limit of {MAX_UNPACKED_BYTES // 10**6} MB")
    parts = (archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
    if sum(xml.count(b"<") - xml.count(b"</") for xml in parts) > MAX_TAGS:
        raise InputError("the workbook is over the limit of about a million cells; save it as CSV")


def _rows(sheet: Any, archive: zipfile.ZipFile) -> list[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly
    lines: dict[int, list[str]] = {}
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > MAX_ROWS + 50_000:
            raise InputError(f"row {number}: over the limit of {MAX_ROWS:,} rows")
        if values.count(None) < len(values):
            if any(value is not None for value in values[MAX_COLUMNS:]):
                raise InputError(f"row {number}: over the limit of {MAX_COLUMNS} columns")
            lines[number] = list(map(_cell, values[:MAX_COLUMNS]))
    xml = archive.read(sheet._worksheet_path)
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
    stale = all(value in (b"", b"0") for _, value in formulas) and any(
        b'fullCalcOnLoad="1"' in archive.read(name)
        for name in archive.namelist()
        if name.endswith("workbook.xml")
    )
    for attributes, value in formulas:
        missing = stale or not (value or b't="str"' in attributes)  # a text may well be empty
        if missing and (at := re.search(rb'\br="([A-Z]+)(\d+)"', attributes)):
            yield int(at[2]), _column(at[1])


def _column(letters: bytes) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters.decode()) - 1


def _set(cells: list[str], column: int, value: str) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = value
