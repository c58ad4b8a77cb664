"""Which row is a stock list's header, and which of its columns could hold which field."""

from typing import NamedTuple

from premarshal.formats.source import Row
from premarshal.formats.stock.vocabulary import FIELDS, RULES, field_of
from premarshal.model.errors import InputError, OptionError, Question
from premarshal.options.reading import ReadOptions, Words, listed, order_columns, pairs_of, use
from premarshal.values.words import plain, some

HEADER_ROWS = 50  # a header is looked for this far down
_OF_ONE_COLUMN = ("container", "zone", "block", "bay", "row", "tier", "slot")


class Header(NamedTuple):
    """A row of column names. The candidates for a field are (rank, column), the best first."""

    row: Row
    stated: dict[str, list[int]]  # by field or rule
    candidates: dict[str, list[tuple[float, int]]]
    ignored: set[int]
    information: set[int]  # as the user says; these are not guessed to be a field

    def best(self, field: str) -> list[int]:
        """The stated columns, or else those of the best rank."""
        found = self.candidates.get(field, [])
        return self.stated.get(field) or [column for rank, column in found if rank == found[0][0]]

    def only(self, field: str) -> int | None:
        """The one best column, if any; a tie is a question."""
        if len(best := self.best(field)) > 1:
            raise self.rivals(field, best[0], best[1])
        return best[0] if best else None

    def rivals(self, field: str, *columns: int) -> Question:
        one, other = (self.row.cells[column] for column in columns)
        return Question(
            f"both {one!r} and {other!r} could be the {field}; choose with "
            f"{use('columns', {field: 'NAME'})}",
            at=self.row.place,
            column=one,
        )


def names_of(row: Row) -> list[str]:
    """A column with no name that an option could give is called by its number."""
    return [name if plain(name) else f"column {n}" for n, name in enumerate(row.cells, 1)]


def columns_named(row: Row, name: str) -> list[int]:
    return [c for c, own in enumerate(names_of(row)) if plain(own) == plain(name)]


def columns_listed(row: Row, names: Words) -> list[int]:
    """A column for each name; none if one is missing. A,B is two, unless a header is just that."""
    parts = (
        [name] if columns_named(row, name) else name.split(",") for name in map(str, listed(names))
    )
    found = [columns_named(row, name) for names in parts for name in names]
    return [columns[0] for columns in found] if all(found) else []


def no_such_column(row: Row, keyword: str, name: object) -> OptionError:
    cause = f" names {name!r}, but there is no column {name!r} among {some(row.cells, 40)}"
    return OptionError(f"{use(keyword)}{cause}", at=row.place)


def header_of(row: Row, options: ReadOptions) -> Header:
    def named(names: list[str]) -> set[int]:
        return {column for name in names for column in columns_named(row, name)}

    wanted = _stated(options)
    stated = {field: found for field in wanted if (found := columns_listed(row, wanted[field]))}
    whole = [name for name, value in pairs_of(options, "information") if value is True]
    header = Header(row, stated, {}, named(listed(options.get("ignore_columns"))), named(whole))
    taken = header.ignored.union(header.information, *(stated[f] for f in stated if f in FIELDS))
    for column, name in enumerate(row.cells):
        if column not in taken and (known := field_of(name)) and known[0] not in wanted:
            header.candidates.setdefault(known[0], []).append((known[1], column))
    for ranked in header.candidates.values():
        ranked.sort()
    for field in (field for field in _OF_ONE_COLUMN if len(stated.get(field, ())) > 1):
        raise OptionError(f"{use('columns')} takes one column for the {field}")
    return header


def _stated(options: ReadOptions) -> dict[str, Words]:
    given = (options.get("columns") or {}).items()
    stated = {field.lower().replace("stack", "row"): names for field, names in given}
    for field in stated:
        if field not in FIELDS and field.removeprefix("not-") not in RULES:
            known = ", ".join([*FIELDS, *RULES])
            raise OptionError(f"{use('columns')} has no field {field!r}, only {known}")
    ordered = order_columns(options)
    return stated | {"priority": ordered[0][0]} if ordered else stated


def find_header(rows: list[Row], options: ReadOptions) -> Row | None:
    """The first row that names a container's place and priority; None if this is no stock list."""
    partial: tuple[int, InputError] | None = None
    for row in rows[:HEADER_ROWS]:
        header = header_of(row, options)
        if (fault := _missing(header, options)) is None:
            return row
        known = len((header.stated.keys() | header.candidates.keys()) - {"zone", "length"})
        if known > (partial[0] if partial else 1):
            partial = known, fault
    if partial is not None:
        raise partial[1]
    return None


def _missing(header: Header, options: ReadOptions) -> InputError | None:
    stated = _stated(options)
    for field in [*stated, *(() if header.best("slot") else ("row", "tier")), "priority"]:
        if not header.best(field):
            what = repr(stated[field]) if field in stated else f"for the {field}"
            ordered = field == "priority" and options.get("order_by")
            return Question(
                f"there is no column {what} among {some(header.row.cells, 40)}; name it with "
                f"{use('order_by') if ordered else use('columns', {field: 'NAME'})}",
                at=header.row.place,
            )
    return None


def unknown_header(row: Row | None) -> Question:
    found = f"the columns are {some(row.cells, 40)}, and none" if row else "no header"
    return Question(
        f"{found} names the row, tier and priority in words that we know; name the columns with "
        f"{use('columns', dict.fromkeys(['row', 'tier', 'priority'], 'NAME'))}, or pass "
        f"{use('format')}",
        at=row and row.place,
    )
