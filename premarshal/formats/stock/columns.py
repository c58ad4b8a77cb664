"""The second step: which columns could hold which field, by their names."""

from typing import NamedTuple

from premarshal.formats.options import Options, listed, order_columns
from premarshal.formats.source import Row
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.known import FIELDS, field_of
from premarshal.formats.words import plain, some
from premarshal.model.errors import InputError

HEADER_ROWS = 50  # a header is looked for this far down


class Header(NamedTuple):
    """A row of column names. The candidates for a field are (rank, column), the best first."""

    row: Row
    stated: dict[str, int]
    candidates: dict[str, list[tuple[float, int]]]
    ignored: set[int]  # by the user's word

    def best(self, field: str) -> list[int]:
        """The stated column, or else those of the best rank."""
        if field in self.stated:
            return [self.stated[field]]
        found = self.candidates.get(field, [])
        return [column for rank, column in found if rank == found[0][0]]

    def only(self, field: str) -> int | None:
        """The one best column, if any; a tie is a question."""
        if len(best := self.best(field)) > 1:
            raise self.rivals(field, best[0], best[1])
        return best[0] if best else None

    def rivals(self, field: str, *columns: int) -> InputError:
        one, other = (self.row.cells[column] for column in columns)
        return InputError(
            f"{self.row.place}: both {one!r} and {other!r} could be the {field}; "
            f"choose with --column {field}=NAME"
        )


def columns_named(table: Table, name: str, flag: str) -> list[int]:
    """Every column of the name that an option gives."""
    found = [c for c in range(len(table.columns)) if plain(table.name(c)) == plain(name)]
    if not found:
        raise InputError(
            f"{table.header.place}: {flag}: there is no column {name!r} among "
            f"{some(table.header.cells, 40)}"
        )
    return found


def header_of(row: Row, options: Options) -> Header:
    names = list(map(plain, row.cells))
    stated = {f: names.index(plain(n)) for f, n in _stated(options).items() if plain(n) in names}
    unwanted = {plain(name) for name in listed(options.ignore_columns)}
    header = Header(row, stated, {}, {c for c, name in enumerate(names) if name in unwanted})
    for column, cell in enumerate(row.cells):
        found = None if column in header.ignored or column in stated.values() else field_of(cell)
        if found and found[0] not in _stated(options):
            header.candidates.setdefault(found[0], []).append((found[1], column))
    for ranked in header.candidates.values():
        ranked.sort()
    return header


def _stated(options: Options) -> dict[str, str]:
    stated = {k.lower().replace("stack", "row"): str(v) for k, v in (options.columns or {}).items()}
    for field in stated.keys() - FIELDS.keys():
        raise InputError(f"--column: there is no field {field!r}, only {', '.join(FIELDS)}")
    ordered = order_columns(options)
    return stated | {"priority": ordered[0][0]} if ordered else stated


def find_header(rows: list[Row], options: Options) -> Header | None:
    """The first row that names a container's place and priority; None if this is no stock list."""
    partial: tuple[int, InputError] | None = None
    for row in rows[:HEADER_ROWS]:
        header = header_of(row, options)
        if (fault := _missing(header, options)) is None:
            return header
        known = len((header.stated.keys() | header.candidates.keys()) - {"zone", "length"})
        if known > (partial[0] if partial else 1):
            partial = known, fault
    if partial is not None:
        raise partial[1]
    return None


def _missing(header: Header, options: Options) -> InputError | None:
    stated = _stated(options)
    for field in [*stated, *(() if header.best("slot") else ("row", "tier")), "priority"]:
        if not header.best(field):
            what = repr(stated[field]) if field in stated else f"for the {field}"
            flag = (
                "--order-by"
                if options.order_by and field == "priority"
                else f"--column {field}=NAME"
            )
            return InputError(
                f"{header.row.place}: there is no column {what} among "
                f"{some(header.row.cells, 40)}; name it with {flag}"
            )
    return None


def unknown_header(row: Row | None) -> InputError:
    found = f"{row.place}: the columns are {some(row.cells, 40)}, and none" if row else "no header"
    return InputError(
        f"{found} names the row, tier and priority in words that we know; name the columns with "
        "--column row=NAME --column tier=NAME --column priority=NAME, or pass --format"
    )
