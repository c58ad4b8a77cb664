"""The second step: which columns could hold which field, by their names."""

import re
from typing import NamedTuple

from premarshal._errors import InputError
from premarshal.formats.options import Options, listed
from premarshal.formats.source import Row
from premarshal.formats.words import plain, some

HEADER_ROWS = 50  # a header is looked for this far down

# For each field, its usual names in ranks: a name of an earlier rank wins over a later one.
_NAMES = {
    "container": ("container cntr ctr cont ctn unit box equipment", "id"),
    "zone": ("zone area",),
    "block": ("block blk",),
    "bay": ("bay",),
    "row": ("row stack", "column col lane"),
    "tier": ("tier", "level layer"),
    "slot": ("slot slotcode position location pos",),
    "length": ("length len size feet ft sz", "iso isocode isotype sizetype sztp type teu"),
    "priority": (
        "priority prio",
        "loadsequence loadseq loadingsequence loadorder loadingorder",
        "departure etd departuretime departuredate departuredatetime departuredateandtime "
        "etddate etdtime pickup pickuptime pickupdate duedate",
        "cutoff cutoffdate cutofftime closing closingdate closingtime sailing sailingdate "
        "deadline pickupwindow pickupslot appointment appointmenttime timewindow",
        "sequence seq",
        "order group rank",
    ),
}
DATED, VAGUE = (2, 3), (4, 5)  # of the priority's ranks
_RANKS = {
    name: (field, rank)
    for field, ranks in _NAMES.items()
    for rank, names in enumerate(ranks)
    for name in names.split()
}
# Any other word before a place could mean another place: Vessel bay, Planned position.
_HERE = re.compile(r"^(yard|current|curr?|actual|present|storage|cy|container|cntr|unit|stack)+")
_PAST = re.compile(
    r"arriv|\b(in|eta|ata|inbound|previous|last|prev)\b|gatein|disch|receiv|creat|updat"
)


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


def words_of(name: str) -> list[str]:
    """A column's name word by word, without any remark in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*", "", name[:100]))
    return [word for part in re.split(r"[\W_]+", spaced) if (word := plain(part))]


def is_past(name: str) -> bool:
    """Whether a column's dates say when a container came, and not when it leaves."""
    return bool(_PAST.search(" ".join(words_of(name))))


def _known(bare: str) -> tuple[str, int] | None:
    return _RANKS.get(bare) or _RANKS.get(re.sub(r"(number|nbr|num|no|nr|id)$", "", bare))


def _recognised(name: str) -> tuple[str, float] | None:
    """ "Container No.", "Current bay" and "Vessel ETD (UTC)" name a container, a bay and an ETD."""
    words = words_of(name)
    if found := _known(bare := "".join(words)) or _known(bare.removeprefix("yard")):
        return found
    for start in range(1, len(words)):
        if found := _known("".join(words[start:])):
            field, rank = found
            here = _HERE.fullmatch("".join(words[:start])) and field != "container"
            if here or (field == "priority" and rank < VAGUE[1] and not is_past(name)):
                return field, max(rank, DATED[1]) if field == "priority" else rank + 0.5
    return None


def column_named(header: Row, name: str, flag: str) -> int:
    names = list(map(plain, header.cells))
    if plain(name) not in names:
        raise InputError(
            f"{header.place}: {flag}: there is no column {name!r} among {some(header.cells, 40)}"
        )
    return names.index(plain(name))


def header_of(row: Row, options: Options) -> Header:
    names = list(map(plain, row.cells))
    stated = {f: names.index(plain(n)) for f, n in _stated(options).items() if plain(n) in names}
    unwanted = {plain(name) for name in listed(options.ignore_columns)}
    header = Header(row, stated, {}, {c for c, name in enumerate(names) if name in unwanted})
    for column, cell in enumerate(row.cells):
        found = None if column in header.ignored or column in stated.values() else _recognised(cell)
        if found and found[0] not in _stated(options):
            header.candidates.setdefault(found[0], []).append((found[1], column))
    for ranked in header.candidates.values():
        ranked.sort()
    return header


def _stated(options: Options) -> dict[str, str]:
    stated = {k.lower().replace("stack", "row"): str(v) for k, v in (options.columns or {}).items()}
    for field in stated.keys() - _NAMES.keys():
        raise InputError(f"--column: there is no field {field!r}, only {', '.join(_NAMES)}")
    return stated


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
            return InputError(
                f"{header.row.place}: there is no column {what} among "
                f"{some(header.row.cells, 40)}; name it with --column {field}=NAME"
            )
    return None


def unknown_header(row: Row | None) -> InputError:
    found = f"{row.place}: the columns are {some(row.cells, 40)}, and none" if row else "no header"
    return InputError(
        f"{found} names the row, tier and priority in words that we know; name the columns with "
        "--column row=NAME --column tier=NAME --column priority=NAME, or pass --format"
    )
