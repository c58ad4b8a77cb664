"""The first step: the lines beneath a header, as columns of cells."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import Any

from premarshal.formats.source import (
    MAX_COLUMNS,
    MAX_RECORDS,
    UNCALCULATED,
    Row,
    require_calculated,
    tidy,
)
from premarshal.formats.typed import as_cell
from premarshal.formats.words import plain, some
from premarshal.model.errors import InputError

_TOTALS = {"total", "totals", "grand total", "subtotal", "subtotals", "sum"}
_FOOTER = re.compile(
    r"(total|count|page|end|printed|generated|exported|source|notes?)(?![\w-])", re.I
)
_SLOT_CODE = re.compile(r"(?=.*\d)(?=.*[A-Za-z])[\w./-]{4,}")
_TIER_NAME = re.compile(r"(?:tier|level|layer|t|l)[ _-]?(\d{1,2})(?: ?\(.*\))?", re.I)
_NUMBER = re.compile(r"[A-Z]{4} ?\d{6,7}")  # of a container
_CHUNK = 2000  # lines that are turned into columns at a time


@dataclass
class Table:
    """Columns of cells, and the account of what the later steps made of them."""

    header: Row
    lines: list[int] = field(default_factory=list)  # for each record, its number in the file
    columns: list[list[str]] = field(default_factory=list)
    fields: dict[str, int] = field(default_factory=dict)  # the column that each field came from
    consulted: dict[int, str] = field(default_factory=dict)  # further columns, and what for
    ordering: set[int] = field(default_factory=set)  # the columns that an option orders by
    notes: list[str] = field(default_factory=list)
    overlong: list[int] = field(default_factory=list)  # records with more cells than the header
    height: int | None = None  # only a table that shows every stack and tier has one

    def place(self, record: int) -> str:
        return f"{self.header.unit} {self.lines[record]}"

    def name(self, column: int) -> str:
        """Cells beyond the header are one more column, with the name of the last."""
        return self.header.cells[min(column, len(self.header.cells) - 1)]

    def use(self, role: str, column: int) -> list[str]:
        """Take a column for a field."""
        self.fields[role] = column
        return self._calculated(column)

    def consult(self, role: str, column: int) -> list[str]:
        """Read a column for something that several columns may say, such as a hold."""
        self.consulted.setdefault(column, role)
        return self._calculated(column)

    def _calculated(self, column: int) -> list[str]:
        if UNCALCULATED in (cells := self.columns[column]):
            place = self.place(cells.index(UNCALCULATED))
            require_calculated(cells, f"{place}, column {self.name(column)!r}")
        return cells

    def role(self, column: int) -> str:
        roles = (role for role, taken in self.fields.items() if taken == column)
        return next(roles, self.consulted.get(column, "order" * (column in self.ordering)))

    def gives_lengths(self, column: int) -> bool:
        return self.fields.get("length") == column or self.consulted.get(column) == "length"

    def unused(self) -> list[int]:
        """The columns that later steps may look at. One that gives the order can say more too."""
        columns = range(len(self.header.cells))
        return [c for c in columns if not self.role(c) or c in self.ordering]

    def require_no_overflow(self, column: int) -> None:
        """If the last column runs over, its value may have been cut at a separator."""
        if self.overlong and column == len(self.header.cells) - 1:
            raise InputError(
                f"{self.place(self.overlong[0])}: {column + 2} cells or more, but the header has "
                f"{column + 1}; quote a value that holds the separator"
            )

    def skipped(self, what: str, lines: Sequence[object]) -> None:
        if lines:
            self.notes.append(f"skipped {len(lines)} {what}: {self.header.unit} {some(lines)}")

    def account(self) -> list[str]:
        """What was read, for the user to check."""
        taken = filter(self.role, range(len(self.header.cells)))
        note = "read the columns " + ", ".join(f"{self.name(c)!r} as {self.role(c)}" for c in taken)
        if ignored := [
            repr(self.name(c)) for c in self.unused() if self.name(c) and not self.role(c)
        ]:
            note += f"; ignored {some(ignored, 40)}"
        return [note, *self.notes]


def gather(header: Row, rows: Iterable[Row]) -> Table:
    """The rows beneath the header, but for its repeats, its units and remarks."""
    width, is_text = len(header.cells), header.unit == "line"
    table, remarks = Table(header, columns=[[] for _ in range(width)]), list[int]()
    records, known = _records(header, rows, remarks), dict[str, str]()
    overflow: dict[int, str] = {}
    while chunk := list(islice(records, _CHUNK)):
        _, numbers, cells = zip(*chunk)
        start = len(table.lines)
        overflow |= {n: ",".join(c[width:]) for n, c in enumerate(cells, start) if len(c) > width}
        table.lines += numbers
        _require_few(len(table.lines))
        known = known if len(known) < 100_000 else {}
        for column, more in zip(table.columns, zip_longest([""] * width, *cells, fillvalue="")):
            # Equal texts share their memory. A typed cell must not be swapped for its text.
            column += map(known.setdefault, more[1:], more[1:]) if is_text else more[1:]
    if overflow:
        table.overlong = list(overflow)
        table.columns.append([overflow.get(record, "") for record in range(len(table.lines))])
    table.skipped("line(s) of headings, remarks or totals", remarks)
    return table


def _require_few(records: int) -> None:
    if records > MAX_RECORDS:
        raise InputError(f"over the limit of {MAX_RECORDS:,} containers; split the list by block")


def _records(header: Row, rows: Iterable[Row], remarks: list[int]) -> Iterator[Row]:
    names, first_name = list(map(plain, header.cells)), header.cells[0].lower()
    above: list[Row] = []
    for row in rows:
        _, number, cells = row
        if number <= header.number:
            above += [row] * (number < header.number)
            continue
        while above:
            _require_title(above.pop(), row, header)
        first = (cells[0] or next(filter(None, cells), "")).lower()
        if (
            (first.rstrip(":") in _TOTALS and not any(map(_NUMBER.fullmatch, cells)))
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
        raise InputError(
            f"{row.place}: this looks like a container, but stands above the header in "
            f"{header.place}; move the header to the top, or remove the line"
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
        raise InputError(f"the records have over the limit of {MAX_COLUMNS} different keys")
    return typed_rows(keys, (map(record.get, keys) for record in records))


def _flattened(record: Mapping[Any, Any]) -> dict[Any, Any]:
    flat = {key: value for key, value in record.items() if not isinstance(value, dict)}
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


def tier_columns(header: Row) -> dict[int, str]:
    """In a table with a stack a line: the columns Tier 1, Tier 2, ..., with their tiers."""
    found = {c: m[1] for c, name in enumerate(header.cells) if (m := _TIER_NAME.fullmatch(name))}
    return found if len(found) > 1 else {}


def container_a_line(header: Row, rows: Iterable[Row]) -> Table:
    """A table with a stack a line, as one with a container a line. 0 is an empty slot."""
    tiers = tier_columns(header)
    others = [c for c in range(len(header.cells)) if c not in tiers]
    wide = gather(header, rows)
    if wide.overlong:
        raise InputError(f"{wide.place(wide.overlong[0])}: more cells than the header has tiers")
    names = header._replace(cells=[*(header.cells[c] for c in others), "Tier", "Priority"])
    records = []
    for number, cells in zip(wide.lines, zip(*wide.columns)):
        place = [cells[c] for c in others]
        filled = [[t, cells[c]] for c, t in tiers.items() if cells[c] not in ("", "0", "-", ".")]
        records += [Row(header.unit, number, place + slot) for slot in filled or [[]]]
        _require_few(len(records))
    table = gather(names, records)
    table.notes = ["a line is a stack, and its tiers hold priorities; 0 is empty", *wide.notes]
    table.height = len(tiers)
    return table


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
    table.skipped("line(s) of titles or remarks", remarks)
    return table
