"""Read anyone's plan: our JSON or page, a work order as CSV or text, or bare pairs of stacks."""

import json
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

from premarshal.formats.detect import delimiter_of
from premarshal.formats.layouts.json_bays import any_case, documents, integer, looks_like_json
from premarshal.formats.reading import name_of
from premarshal.formats.source import Row, decode, is_workbook, read_bytes, split
from premarshal.formats.stock.header import HEADER_ROWS
from premarshal.model.errors import (
    DataError,
    InputError,
    Place,
    in_file,
)
from premarshal.values.words import plain

_NEWEST_VERSION = 1
_GUARD = re.compile(r"""(?<=[;\t\r\n])'(?=[ "]*[-=+@])""")  # our CSV's, within a cell
_NO_PLAN = ("infeasible", "unknown")
_FROM, _TO = "(from|source|src|origin|old)", "(to|destination|dest|dst|target|new)"
_PLACE = "(row|stack|lane|column|slot|position|location)?(no|number)?"
_COLUMNS = {
    "bay": "bay|name",
    "source": _FROM + _PLACE,
    "destination": _TO + _PLACE,
    "container": "(container|cntr|unit)(no|nbr|number|id)?",
    "from_tier": f"{_FROM}(tier|level)",
    "to_tier": f"{_TO}(tier|level)",
    "status": "status",
    "shift_seconds": "shiftseconds",
    "setup_seconds": "setupseconds",
}


class StatedMove(NamedTuple):
    """One move. Stacks are indices from 0, or labels; the other claims are optional."""

    place: Place
    source: int | str
    destination: int | str
    container: str = ""
    from_tier: str = ""
    to_tier: str = ""
    priority: int | None = None
    shift: tuple[float, float] | None = None  # the seconds of its shift, and of a set-up


Plans = dict[str, list[StatedMove] | None]
"""By bay name, which is "" where the file gives none. None stands for "no plan was found"."""


def read_plans(path: Path | IO[Any], encoding: str | None) -> Plans:
    with in_file(name_of(path)):
        content = read_bytes(path)
        if is_workbook(content):
            from premarshal.formats.workbook import sheets

            found = list(sheets(content, None).values())
            return _from_table(next((rows for rows in found if _header(rows)), found[0]))
        text = decode(content, encoding)[0] if content.strip() else ""
        if looks_like_json(text):
            return _from_json(text)
        if page := re.search('"data" type="application/json">(.*?)</script>', text):
            return _from_page(page[1])
        if re.search("^(Bay|Shift): ", text, re.MULTILINE):
            return _from_text(text)
        for delimiter in (",", ";", "\t", "  ", " "):
            if _header(list(islice(split(text, delimiter, False), HEADER_ROWS))):
                return _from_table(list(split(text, delimiter)))
        text = re.sub("->|→", " ", text)
        return _from_table(list(split(text, delimiter_of(text))))


def saved_records(text: str) -> Iterator[tuple[Place, dict[str, Any]]]:
    """Each bay's object in a JSON work order of any form, with its place."""
    for place, value in documents(text):
        if isinstance(value, InputError):
            raise value
        value = {"moves": value} if isinstance(value, list) else value
        if not isinstance(value, dict):
            raise DataError("a plan is an object or a list of moves", at=place)
        value = any_case(value)
        if integer(value.get("version", 1), '"version"', place) > _NEWEST_VERSION:
            raise DataError(f"format version {value['version']} needs a newer premarshal", at=place)
        records = value.get("bays", [value])
        for record in records if isinstance(records, list) else [records]:
            record = any_case(record) if isinstance(record, dict) else {}
            if not isinstance(record.get("moves", 0), list | None):
                raise DataError('a plan needs "moves": a list, or null', at=place)
            yield place, record


def _from_json(text: str) -> Plans:
    plans: Plans = {}
    for place, record in saved_records(text):
        name, moves = str(record.get("name", "")), record["moves"]
        if name in plans:
            raise DataError(f"a second plan for the bay {name!r}", at=place)
        options = record.get("options")
        shift = _shift(place, options) if isinstance(options, dict) else None
        plans[name] = moves and [
            _json_move(m, place.within(f"move {n}"))._replace(shift=shift)
            for n, m in enumerate(moves, 1)
        ]
    return plans


def _from_page(data: str) -> Plans:
    """Our page names each container where it first stands, so follow them through the moves."""
    plans: Plans = {}
    try:
        for bay in json.loads(data):
            stacks, moves = bay["containers"] or [[""] * len(s) for s in bay["stacks"]], []
            for n, (source, destination) in enumerate(bay["moves"] or (), 1):
                stacks[destination].append(container := stacks[source].pop())
                moves.append(StatedMove(Place("move", n), source, destination, container))
            plans[bay["name"]] = bay["moves"] and moves
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise DataError("the page's data are damaged") from None
    return plans


def _json_move(move: Any, place: Place) -> StatedMove:
    if isinstance(move, list):
        move = dict(zip(("source", "destination", "priority"), move))
    move = any_case(move) if isinstance(move, dict) else {}
    if not {"source", "destination"} <= move.keys():
        raise DataError('a move needs a "source" and a "destination"', at=place)
    source, destination = (integer(move[k], f'"{k}"', place) for k in ("source", "destination"))
    priority = move.get("priority")
    priority = None if priority is None else integer(priority, '"priority"', place)
    return _stated_move(place, source, destination, move)._replace(priority=priority)


def _stated_move(
    place: Place, source: int | str, destination: int | str, claims: dict[str, Any]
) -> StatedMove:
    texts = [str(claims.get(key) or "") for key in ("container", "from_tier", "to_tier")]
    shift = _shift(place, claims)
    return StatedMove(place, source, destination, texts[0], texts[1], texts[2], shift=shift)


def _shift(place: Place, claims: dict[str, Any]) -> tuple[float, float] | None:
    """What an order says of the shift that it was made for. A spreadsheet may write 60,5."""
    if (length := claims.get("shift_seconds", "")) == "":
        return None
    try:
        length, setup = (float(str(n).replace(",", ".")) for n in (length, claims["setup_seconds"]))
    except (KeyError, ValueError):
        raise DataError("shift_seconds and setup_seconds must be numbers", at=place) from None
    return length, setup


def _header(rows: list[Row]) -> tuple[Row, dict[str, int]] | None:
    for row in rows[:HEADER_ROWS]:
        names = [plain(cell) for cell in row.cells]
        index = {  # of two columns that fit, as Destination and To row do, the plainer one wins
            field: names.index(name)
            for name in sorted(names, key=lambda name: bool(re.search("row|stack|bay", name)))
            for field, pattern in _COLUMNS.items()
            if re.fullmatch(pattern, name)
        }
        if {"source", "destination"} <= index.keys():
            return row, index
    return None


def _from_table(rows: list[Row]) -> Plans:
    if (header := _header(rows)) is None:
        return {"": _pairs(rows)}
    plans: dict[str, list[StatedMove]] = {}
    unplanned = set()
    for row in rows[rows.index(header[0]) + 1 :]:
        cells = {
            field: _GUARD.sub("", "".join(row.cells[at : at + 1]))
            for field, at in header[1].items()
        }
        name, source, destination = cells.pop("bay", ""), cells["source"], cells["destination"]
        if source and destination:
            plans.setdefault(name, []).append(_stated_move(row.place, source, destination, cells))
        elif source or destination:
            raise DataError(
                "a move needs both the row it leaves and the row it reaches", at=row.place
            )
        else:
            plans.setdefault(name, [])
            unplanned |= {name} if cells.get("status") in _NO_PLAN else set()
    return {n: None if n in unplanned else orders for n, orders in plans.items()} or {"": []}


def _pairs(rows: list[Row]) -> list[StatedMove]:
    orders = []
    for row in rows:
        if row.is_comment:
            continue
        if len(row.cells) != 2:
            raise DataError(
                "expected two stacks, or a header with 'from row' and 'to row'", at=row.place
            )
        orders.append(StatedMove(row.place, row.cells[0], row.cells[1]))
    return orders


def _from_text(text: str) -> Plans:
    """Our text work order: under each "Bay: NAME", a table of moves that ends at an empty line."""
    sections: dict[str, list[Row]] = {}
    rows: list[Row] = []
    name, unplanned = "", set()
    for row in split(text, "  "):
        if row.cells[0].startswith("Bay: "):
            rows = sections.setdefault(name := " ".join(row.cells).removeprefix("Bay: "), [])
        elif row.cells[0].partition(": ")[0] in _NO_PLAN:
            unplanned.add(name)
        elif row.cells[0] == "step" or (rows and row.number == rows[-1].number + 1):
            rows.append(row._replace(cells=["" if cell == "-" else cell for cell in row.cells]))
    terms = re.match(r"Shift: (?P<shift_seconds>\S+) .* of (?P<setup_seconds>\S+)", text)
    shift = _shift(Place("line", 1), terms.groupdict() if terms else {})
    return {
        n: None
        if n in unplanned
        else [o._replace(shift=shift) for o in _from_table(rows)[""] or ()]
        for n, rows in sections.items()
    }
