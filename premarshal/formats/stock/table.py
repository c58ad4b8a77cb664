"""The lines beneath a header, as columns of cells. Nothing here knows what a column means."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, zip_longest
from typing import Any, TypeVar, cast

from premarshal.formats.source import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_RECORDS,
    UNCALCULATED,
    Row,
    require_calculated,
    tidy,
)
from premarshal.formats.stock.header import names_of
from premarshal.formats.stock.vocabulary import CONTAINER_NUMBER
from premarshal.model.errors import DataError, Place
from premarshal.model.notes import Note
from premarshal.values.typed import as_cell
from premarshal.values.words import label, plain, some

_TOTALS = {"total", "totals", "grand total", "subtotal", "subtotals", "sum"}
_FOOTER = re.compile(
    r"(total|count|page|end|printed|generated|exported|source|notes?)(?![\w-])", re.I
)
_SLOT_CODE = re.compile(r"(?=.*\d)(?=.*[A-Za-z])[\w./-]{4,}")
_TIER_NAME = re.compile(r"(?:tier|level|layer|t|l)[ _-]?(\d{1,2})(?: ?\(.*\))?", re.I)
_CORNER = re.compile(r"(stack|row)s? ?[\\/] ?(tier|level)s?", re.I)
_CHUNK = 2000  # lines that are turned into columns at a time


_Argument = TypeVar("_Argument", bound=Hashable)
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Table:
    """Columns of cells, by *record*: the index of a line that may hold a container.

    Cells beyond the header are one more column, which is called by its number.
    """

    header: Row
    lines: list[int]  # for each record, its number in the file
    columns: list[list[str]]
    overlong: list[int]  # the records with more cells than the header
    notes: tuple[Note, ...]
    height: int | None = None  # only a table that shows every stack and tier has one
    _derived: dict[object, Any] = field(default_factory=dict)

    @cached_property
    def _names(self) -> list[str]:
        return names_of(self.header._replace(cells=[*self.header.cells, ""]))[: len(self.columns)]

    def name(self, column: int) -> str:
        return self._names[column]

    def named(self, name: str, spilt: bool = False) -> list[int]:
        """With `spilt`, the last name also stands for the cells beyond the header."""
        found = [column for column, own in enumerate(self._names) if plain(own) == plain(name)]
        last = len(self.header.cells) - 1
        return [*found, last + 1] if spilt and self.overlong and last in found else found

    def place(self, record: int) -> Place:
        return Place(self.header.unit, self.lines[record])

    def cells(self, column: int) -> list[str]:
        """A column that matters, and so must have no formula without a value."""
        cells = self.columns[column]
        if self.header.unit == "row" and UNCALCULATED in cells:
            place = self.place(cells.index(UNCALCULATED))
            require_calculated(cells, place.within(f"column {self.name(column)!r}"))
        return cells

    def derived(
        self, function: Callable[["Table", _Argument], _Result], argument: _Argument
    ) -> _Result:
        """`function(table, argument)`, worked out only once, though two steps may need it."""
        if (function, argument) not in self._derived:
            self._derived[function, argument] = function(self, argument)
        return cast(_Result, self._derived[function, argument])

    def skipped(self, what: str, records: Sequence[int]) -> tuple[Note, ...]:
        return _skipped(what, self.header.unit, [self.lines[record] for record in records])


def _skipped(what: str, unit: str, lines: list[int]) -> tuple[Note, ...]:
    text = f"skipped {len(lines)} {what}: {unit} {some(lines)}"
    return (Note(text, "skipped", line=lines[0]),) if lines else ()


def gather(header: Row, rows: Iterable[Row]) -> Table:
    """The rows beneath the header, but for its repeats, its units and remarks."""
    width, is_text = len(header.cells), header.unit == "line"
    lines, remarks, columns = list[int](), list[int](), [list[str]() for _ in range(width)]
    records, known = _records(header, rows, remarks), dict[str, str]()
    overflow: dict[int, str] = {}
    while chunk := list(islice(records, _CHUNK)):
        _, numbers, cells = zip(*chunk)
        overflow |= {
            n: ",".join(c[width:]) for n, c in enumerate(cells, len(lines)) if len(c) > width
        }
        lines += numbers
        _require_few(len(lines), width)
        known = known if len(known) < 100_000 else {}
        for column, more in zip(columns, zip_longest([""] * width, *cells, fillvalue="")):
            # Equal texts share their memory. A typed cell must not be swapped for its text.
            column += map(known.setdefault, more[1:], more[1:]) if is_text else more[1:]
    if overflow:
        columns.append([overflow.get(record, "") for record in range(len(lines))])
    notes = _skipped("line(s) of headings, remarks or totals", header.unit, remarks)
    return Table(header, lines, columns, [*overflow], notes)


def _require_few(records: int, columns: int = 1) -> None:
    if records * columns > MAX_CELLS:
        raise DataError(f"over the limit of {MAX_CELLS:,} cells; split the list by block")
    if records > MAX_RECORDS:
        raise DataError(f"over the limit of {MAX_RECORDS:,} containers; split the list by block")


def _records(header: Row, rows: Iterable[Row], remarks: list[int]) -> Iterator[Row]:
    names, first_name = list(map(plain, header.cells)), header.cells[0].lower()
    above, is_plain = list[Row](), False
    for row in rows:
        _, number, cells = row
        if is_plain and len(cells) > 2 and cells[0][-1:].isdigit() and cells[1] and cells[2]:
            yield row  # most lines are so plainly none of the following
            continue
        is_plain = number > header.number and not first_name[-1:].isdigit()
        if number <= header.number:
            above += [row] * (number < header.number)
            continue
        while above:
            _require_title(above.pop(), row, header)
        first = (cells[0] or next(filter(None, cells), "")).lower()
        if (
            (first.rstrip(":") in _TOTALS and not any(map(CONTAINER_NUMBER.fullmatch, cells)))
            or (len(cells) - cells.count("") <= 2 and (row.is_comment or _FOOTER.match(first)))
            or (cells[0].lower() == first_name and list(map(plain, cells)) == names)
            or (number == header.number + 1 and _holds_units(cells))
        ):
            remarks.append(number)
        else:
            yield row


def _require_title(row: Row, record: Row, header: Row) -> None:
    """Sorting a file can leave containers above its header. They are written like those below."""

    def shape(cells: list[str]) -> list[tuple[bool, bool]]:
        return [(cell[:1].isdigit(), cell[-1:].isdigit()) for cell in cells]

    alike = sum(a == b and any(a) for a, b in zip(shape(row.cells), shape(record.cells)))
    if alike >= max(2, sum(map(any, shape(record.cells))) - 1) and not row.is_comment:
        raise DataError(
            f"this looks like a container, but stands above the header in "
            f"{header.place}; move the header to the top, or remove the line",
            at=row.place,
        )


def _holds_units(cells: list[str]) -> bool:
    """No digit, and no tier such as A: it cannot be a container."""
    return not any(re.search(r"\d|^[A-Z]$", cell) for cell in cells)


def record_rows(records: Sequence[Mapping[Any, Any]]) -> Iterator[Row]:
    """Dicts as a header and its rows. The keys of a dict inside one count as its own."""
    _require_few(len(records))
    if any(dict in set(map(type, record.values())) for record in records):
        records = list(map(_flattened, records))
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) > MAX_COLUMNS:
        raise DataError(f"the records have over the limit of {MAX_COLUMNS} different keys")
    return typed_rows(keys, (map(record.get, keys) for record in records))


def _flattened(record: Mapping[Any, Any]) -> dict[Any, Any]:
    flat = {key: value for key, value in record.items() if not (isinstance(value, dict) and value)}
    for outer, inner in record.items():
        for key, value in inner.items() if isinstance(inner, dict) else ():
            flat[f"{outer} {key}" if key in flat else key] = value
    return flat


def typed_rows(names: Iterable[Any], records: Iterable[Iterable[Any]]) -> Iterator[Row]:
    """Python values as a header, numbered 0, and its rows."""
    yield Row("record", 0, list(map(as_cell, names)) or [""])
    for number, values in enumerate(records, 1):
        if row := tidy("record", number, list(map(as_cell, values)), guarded=False):
            yield row


def has_stack_corner(header: Row) -> bool:
    return bool(_CORNER.fullmatch(header.cells[0]))


def tier_columns(header: Row) -> dict[int, str]:
    """In a table with a stack a line: the columns Tier 1, Tier 2, ..., with their tiers.

    After a corner that says Stack\\Tier, bare numbers will do.
    """
    prefix = "tier" * has_stack_corner(header)
    found = {
        c: m[1]
        for c, name in enumerate(header.cells)
        if (m := _TIER_NAME.fullmatch(prefix + label(name)))
    }
    return found if len(found) > 1 else {}


def container_a_line(header: Row, rows: Iterable[Row]) -> Table:
    """A table with a stack a line, as one with a container a line. 0 is an empty slot."""
    tiers = tier_columns(header)
    others = [c for c in range(len(header.cells)) if c not in tiers]
    wide = gather(header, rows)
    if wide.overlong:
        raise DataError("more cells than the header has tiers", at=wide.place(wide.overlong[0]))
    own = [_CORNER.sub("Row", header.cells[c]) for c in others]
    names = header._replace(cells=[*own, "Tier", "Priority"])
    records = []
    for number, cells in zip(wide.lines, zip(*wide.columns)):
        place = [cells[c] for c in others]
        filled = [[t, cells[c]] for c, t in tiers.items() if cells[c] not in ("", "0", "-", ".")]
        records += [Row(header.unit, number, place + slot) for slot in filled or [[]]]
        _require_few(len(records))
    note = Note("a line is a stack, and its tiers hold priorities; 0 is empty", "columns")
    return replace(gather(names, records), notes=(note, *wide.notes), height=len(tiers))


def looks_like_slots(rows: list[Row]) -> bool:
    """Most lines start with a code of letters and digits, and go on with a number."""
    sample = rows[:50]
    coded = [row for row in sample if _SLOT_CODE.fullmatch(row.cells[0]) and _has_priority(row)]
    return 2 * len(coded) > len(sample) and not coded[0].cells[0].lower().startswith("tier")


def _has_priority(row: Row) -> bool:
    return len(row.cells) > 1 and any(character.isdigit() for character in row.cells[1])


def slot_list(rows: Iterable[Row], unit: str) -> Table:
    """Lines of a slot code, a priority and perhaps a container number, under any title."""
    remarks: list[int] = []

    def records() -> Iterator[Row]:
        started = False
        for row in rows:
            code, *rest = row.cells
            started = started or bool(re.fullmatch(r"\S*\d\S*", code))
            titled = not started and not (len(rest) == 1 and rest[0].isdigit() and code.isupper())
            if titled or row.is_comment or _FOOTER.match(code):
                remarks.append(row.number)
                continue
            number = (
                rest.pop() if len(rest) > 1 and re.match("[A-Za-z]{3}(?![+-]|$)", rest[-1]) else ""
            )
            yield row._replace(cells=[code, " ".join(rest), number])

    table = gather(Row(unit, -1, ["Slot", "Priority", "Container"]), records())
    return replace(
        table, notes=table.notes + _skipped("line(s) of titles or remarks", unit, remarks)
    )
