"""The one place where a file's bytes become text or rows of cells."""

import codecs
import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

from premarshal.model.errors import (
    DataError,
    FileError,
    Place,
)
from premarshal.model.notes import Note
from premarshal.options.reading import use
from premarshal.values.words import whole

# Within these, a file is read in a few seconds and well under a gigabyte.
MAX_BYTES = 50_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
MAX_CELLS = 12_000_000
MAX_RECORDS = 400_000  # of a stock list
MAX_BAYS = 100_000
MAX_STACKS_IN_ALL = 1_000_000  # that a stock list's bays get, assumed ones included
UNCALCULATED = "#FORMULA!"  # stands in a workbook's cell whose formula has no stored value
DELIMITERS = ("\t", ";", ",", "|")

_MAX_LINE = 2_000_000  # characters
_MAX_TOML = 1_000_000
_TOO_MUCH_TOML = re.compile(
    r"""(?<![\w"'])[\dxa-fA-F_]{100}|^[^#=\n]*?(\.[^.=\n]*+){20}|\[{20}""", re.M
)
_BLOCK = 1_000_000  # characters that are cut into lines at a time
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]|^```.*", re.MULTILINE)  # or a code fence
_GUARDED = re.compile(r"'([-+=@\d].*)|=\"([^\"]*)\"", re.DOTALL)
_ODD_SPACE = re.compile("[\u00a0\u2007\u2009\u202f\x0c]")


class Row(NamedTuple):
    """A line of text or a row of a sheet that is not empty."""

    unit: str
    number: int
    cells: list[str]

    @property
    def place(self) -> Place:
        return Place(self.unit, self.number)

    @property
    def is_comment(self) -> bool:
        """A spreadsheet's #N/A or #REF! is a broken value, not a comment."""
        first = self.cells[0]
        return first.startswith(("#", "//")) and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?]|#+)", first)


def read_bytes(source: Path | IO[Any]) -> bytes:
    """All of a file. What was opened as text comes back as UTF-8, and marked so."""
    try:
        if isinstance(source, Path):
            with source.open("rb") as file:
                content = file.read(MAX_BYTES + 1)
        elif isinstance(content := source.read(MAX_BYTES + 1), str):
            content = codecs.BOM_UTF8 + content.encode(errors="replace")
    except (OSError, ValueError) as error:
        raise FileError(f"cannot be read: {getattr(error, 'strerror', '') or error}") from None
    if len(content) > MAX_BYTES:
        raise DataError(f"the file is over the limit of {MAX_BYTES // 10**6} MB; split it")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError("this is an old or a locked Excel file; save it as .xlsx or .csv")
    return content


def read_text(source: Path | IO[Any]) -> str:
    """A file of settings, figures or results, for which no option gives an encoding."""
    content = read_bytes(source)
    return decode(content, None, "save it as UTF-8")[0] if content.strip() else ""


def read_toml(text: str) -> dict[str, Any]:
    import tomllib  # here, so that a caller of `solve` alone never pays

    if len(text) > _MAX_TOML or _TOO_MUCH_TOML.search(text):
        raise DataError("over the limit of 1 MB, of 100 digits in a number, or of 20 levels")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = "too many levels" if isinstance(error, RecursionError) else error
        raise DataError(f'not TOML: {cause}; write lines like height = 5 or rows = "A-F"') from None


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def decode(content: bytes, encoding: str | None, remedy: str = "") -> tuple[str, list[Note]]:
    """The text with plain spaces and line ends, and a note if the encoding was a guess."""
    notes, remedy = [], remedy or f"pass {use('encoding')}"
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding)
    if encoding is None and content[:200].count(0) > len(content[:200]) // 4:
        encoding = (
            "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
        )
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding is not None:
            raise DataError(f"not text in {encoding} ({error}); {remedy}") from None
        if not content.decode("utf-8", errors="ignore").isascii():  # mostly UTF-8, or not Western
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise DataError(f"not UTF-8 text; {remedy}", at=Place("line", line)) from None
        text = content.decode("cp1252", errors="replace")
        guess = "the file is not UTF-8 and was read as Windows-1252; "
        notes.append(Note(f"{guess}{use('encoding')} changes that", "encoding"))
    text = text.rstrip("\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise DataError(
            "a NUL byte; this is not a text file or an .xlsx workbook", at=Place("line", line)
        )
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii() or "\x1a" in text or "\x0c" in text or "```" in text:
        text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text))
    if not text.strip():
        raise DataError("the file is empty")
    if text.count("\n") > MAX_ROWS:
        raise DataError(f"the file is over the limit of {MAX_ROWS:,} lines; split it")
    return text, notes


def split(text: str, delimiter: str, strict: bool = True) -> Iterator[Row]:
    """Rows split as CSV. The delimiter " " means any blanks, and "  " at least two.

    Unless `strict`, a quote may swallow lines: that is for trying out a delimiter.
    """
    guarded, cells_left = "'" in text or "=" in text, MAX_CELLS
    for number, cells in _cells(text, delimiter, strict):
        if (cells_left := cells_left - len(cells)) < 0:
            raise DataError(
                f"over the limit of {MAX_CELLS:,} cells; split the file", at=Place("line", number)
            )
        if row := tidy("line", number, list(map(str.strip, cells)), guarded):
            yield row


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        stop = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield from text[start:stop].removesuffix("\n").split("\n")
        start = stop


def _cells(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    if delimiter.startswith(" "):
        pattern = re.compile(r"\s+" if delimiter == " " else r"\s{2,}|\t")
        for number, line in enumerate(_lines(text), 1):
            yield number, pattern.split(line.strip(), MAX_COLUMNS)
        return
    start, length, ended = 1, 0, False

    def lines() -> Iterator[str]:
        nonlocal length, ended
        for line in _lines(text):
            if (length := length + len(line)) > _MAX_LINE:
                raise DataError(
                    f"over the limit of {_MAX_LINE:,} characters", at=Place("line", start)
                )
            yield line + "\n"
        ended = True

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if strict and (ended or (reader.line_num > start and _swallows(cells, delimiter))):
                raise csv.Error
            yield start, cells
            start, length = reader.line_num + 1, 0
    except csv.Error:
        if strict:
            raise DataError(
                'a quote (") is opened and not closed, or a cell is far too long; '
                "the lines after it would be lost, so close or remove the quote",
                at=Place("line", start),
            ) from None


def _swallows(cells: list[str], delimiter: str) -> bool:
    """A quoted cell may run over several lines, but not over what look like further records."""
    inside = (line for cell in cells for line in cell.split("\n")[1:])
    return any(
        line.count(delimiter) >= max(2, len(cells) - 2) and re.search(r"\d", line)
        for line in inside
    )


def tidy(unit: str, number: int, cells: list[str], guarded: bool = True) -> Row | None:
    """The row without its empty last cells; None for an empty row."""
    if not any(cells):
        return None
    while not cells[-1]:
        cells.pop()
    if len(cells) > MAX_COLUMNS:
        raise DataError(f"over the limit of {MAX_COLUMNS} columns", at=Place(unit, number))
    if guarded:
        cells = [_unguarded(cell) if cell and cell[0] in "'=" else cell for cell in cells]
    return tuple.__new__(Row, (unit, number, cells))  # half the time of Row(...)


def _unguarded(cell: str) -> str:
    """Spreadsheets keep a value as text by writing '007 or ="007"."""
    match = _GUARDED.fullmatch(cell)
    return (match[1] or match[2]) if match else cell


def is_full_of_numbers(row: Row) -> bool:
    """Three numbers or more, whatever stands between them, and no word or date: not a title."""
    text = re.sub(r"\d{1,4}([-/.])\d\d?\1\d{2,4}( \d\d?:[\d:]+)?(?!\1)", "", " ".join(row.cells))
    return len(re.findall(r"\d+", text)) > 2 and not re.search(r"[^\W\d_]{2}", text)


def require_whole(text: str, what: str, place: Place) -> int:
    if (value := whole(text)) is None:
        raise DataError(f"{what} must be a whole number, not {text!r:.40}", at=place)
    return value


def require_calculated(cells: list[str], place: Place) -> None:
    if UNCALCULATED in cells:
        raise DataError(
            "a formula has no stored value; open the workbook in a spreadsheet "
            "program and save it, so that its formulas are calculated",
            at=place,
        )
