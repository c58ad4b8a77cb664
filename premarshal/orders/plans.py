"""Read anyone's plan: our JSON or page, a work order as CSV or text, or bare pairs of stacks."""

import json
import re
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from typing import IO, Any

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
from premarshal.model.night import FIRST_CRANE, Duty, Night
from premarshal.orders.stated import Plans, SavedOrder, StatedMove
from premarshal.report.job_list import NOT_PLANNED
from premarshal.values.words import label, plain

_NEWEST_VERSION = 1
_GUARD = re.compile(r"""(?<=[;\t\r\n])'(?=[ "]*[-=+@])""")  # our CSV's, within a cell
_NO_PLAN = ("infeasible", "unknown", NOT_PLANNED)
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
    "crane": "(crane|rtg|che)(name|id|no)?",
    "terms": "terms",
    "shift_seconds": "shiftseconds",
    "setup_seconds": "setupseconds",
}


_CLAIMS = StatedMove._fields[4:-2]

_Terms = list[tuple[Place, Any]]
"""Each place where a file states the terms of its shift, with their JSON text or object."""


def read_order(path: Path | IO[Any], encoding: str | None) -> SavedOrder:
    with in_file(name := name_of(path)):
        plans = _plans(read_bytes(path), encoding, terms := _Terms())
        nights = {_night(place, stated) for place, stated in terms}
        moves = [move for moves in plans.values() for move in moves or ()]
        night = nights.pop() if (has_terms := len(nights) == 1) else _shown_by(moves)
        return SavedOrder(name, plans, night, has_terms)


def _plans(content: bytes, encoding: str | None, terms: _Terms) -> Plans:
    if is_workbook(content):
        from premarshal.formats.workbook import sheets

        found = list(sheets(content, None).values())
        return _from_table(next((rows for rows in found if _header(rows)), found[0]), terms)
    text = decode(content, encoding)[0] if content.strip() else ""
    if looks_like_json(text):
        return _from_json(text, terms)
    if len(page := re.findall('<script [^<>]*type="application/json"[^<>]*>(.*?)</script>', text)):
        return _from_page(page, terms)
    if re.search("^(Bay|Shift): ", text, re.MULTILINE):
        return _from_text(text, terms)
    for delimiter in (",", ";", "\t", "  ", " "):
        if _header(list(islice(split(text, delimiter, False), HEADER_ROWS))):
            return _from_table(list(split(text, delimiter)), terms)
    text = re.sub("->|→", " ", text)
    return _from_table(list(split(text, delimiter_of(text))), terms)


def _night(place: Place, stated: Any) -> Night:
    try:
        return Night.of(json.loads(stated) if isinstance(stated, str) else stated)
    except (ValueError, TypeError, AttributeError, KeyError, RecursionError) as error:
        raise DataError(f"the shift's terms are damaged: {error}", at=place) from None


def _shown_by(moves: list[StatedMove]) -> Night | None:
    """The shift that the moves show by themselves, as in an order of release 0.3.0."""
    if not (own := {(move.crane or FIRST_CRANE, *move.shift): 0 for move in moves if move.shift}):
        return None
    if len({crane for crane, *_ in own}) < len(own) or len({setup for *_, setup in own}) > 1:
        raise DataError("it joins the orders of different shifts; check them one by one")
    _, longest, setup = max(own, key=lambda each: each[1])
    duties = [Duty(crane, None, None if time == longest else time) for crane, time, _ in own]
    return Night(longest, setup, tuple(duties))


def saved_records(text: str, terms: _Terms) -> Iterator[tuple[Place, dict[str, Any]]]:
    """Each bay's object in a JSON work order of any form, with its place. It adds to `terms`."""
    for place, value in documents(text):
        if isinstance(value, InputError):
            raise value
        value = {"moves": value} if isinstance(value, list) else value
        if not isinstance(value, dict):
            raise DataError("a plan is an object or a list of moves", at=place)
        value = any_case(value)
        if integer(value.get("version", 1), '"version"', place) > _NEWEST_VERSION:
            raise DataError(f"format version {value['version']} needs a newer premarshal", at=place)
        if isinstance(shift := value.get("shift"), dict) and "terms" in shift:
            terms.append((place, shift["terms"]))
        records = value.get("bays", [value])
        for record in records if isinstance(records, list) else [records]:
            record = any_case(record) if isinstance(record, dict) else {}
            if not isinstance(record.get("moves", 0), list | None):
                raise DataError('a plan needs "moves": a list, or null', at=place)
            yield place, record


def _from_json(text: str, terms: _Terms) -> Plans:
    plans: Plans = {}
    positions = count()
    for place, record in saved_records(text, terms):
        name, moves = str(record.get("name", "")), record["moves"]
        if name in plans:
            raise DataError(f"a second plan for the bay {name!r}", at=place)
        options = record["options"] if isinstance(record.get("options"), dict) else {}
        shared = options | {"bay": name, "crane": record.get("crane")}
        plans[name] = moves and [
            _json_move(move, place.within(f"move {n}"), next(positions), shared)
            for n, move in enumerate(moves, 1)
        ]
    return plans


def _json_move(move: Any, place: Place, position: int, shared: dict[str, Any]) -> StatedMove:
    if isinstance(move, list):
        move = dict(zip(("source", "destination", "priority"), move))
    move = any_case(move) if isinstance(move, dict) else {}
    if not {"source", "destination"} <= move.keys():
        raise DataError('a move needs a "source" and a "destination"', at=place)
    move |= {key: integer(move[key], f'"{key}"', place) for key in ("source", "destination")}
    priority = move.get("priority")
    priority = None if priority is None else integer(priority, '"priority"', place)
    return _stated_move(place, position, shared | move)._replace(priority=priority)


def _from_page(scripts: list[str], terms: _Terms) -> Plans:
    """Our page names each container where it first stands, so follow them through the moves."""
    plans: Plans = {}
    try:
        *yard, bays = map(json.loads, scripts)
        terms += [(Place("script", 1), own["terms"]) for own in yard if own.get("terms")]
        positions = count()
        for bay in bays:
            stacks, moves = bay["containers"] or [[""] * len(s) for s in bay["stacks"]], []
            for n, (source, to) in enumerate(bay["moves"] or (), 1):
                stacks[to].append(container := stacks[source].pop())
                rows, tiers = bay["rows"], bay["tiers"]
                claims = {"source": rows[source], "destination": rows[to], "container": container}
                claims |= {
                    "from_tier": tiers[len(stacks[source])],
                    "to_tier": tiers[len(stacks[to]) - 1],
                }
                claims |= {"bay": bay["name"], "crane": bay.get("crane")}
                moves.append(_stated_move(Place("move", n), next(positions), claims))
            plans[bay["name"]] = bay["moves"] and moves
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise DataError("the page's data are damaged") from None
    return plans


def _stated_move(place: Place, position: int, claims: dict[str, Any]) -> StatedMove:
    texts: dict[str, Any] = {key: str(claims.get(key) or "") for key in _CLAIMS}
    texts["crane"], ends = label(texts["crane"]), (claims["source"], claims["destination"])
    return StatedMove(place, position, *ends, **texts, shift=_shift(place, claims))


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


def _from_table(rows: list[Row], terms: _Terms, **shared: Any) -> Plans:
    if (header := _header(rows)) is None:
        return {"": _pairs(rows)}
    plans: dict[str, list[StatedMove]] = {}
    unplanned, (head, index) = set(), header
    if {"from_row", "from_slot", "to_slot"} <= set(head.cells):  # our own, which says both
        index |= {field: head.cells.index(field) for field in ("from_slot", "to_slot")}
    for row in rows[rows.index(head) + 1 :]:
        if [*map(plain, row.cells[:3])] == [*map(plain, head.cells[:3])]:
            continue  # where two tables were joined
        cells = {
            field: _GUARD.sub("", "".join(row.cells[at : at + 1])) for field, at in index.items()
        }
        name, source, destination = cells.get("bay", ""), cells["source"], cells["destination"]
        terms += [(row.place, cells["terms"])] if cells.get("terms", "").startswith("{") else []
        if source and destination:
            plans.setdefault(name, []).append(_stated_move(row.place, row.number, cells | shared))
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
        orders.append(StatedMove(row.place, row.number, row.cells[0], row.cells[1]))
    return orders


def _from_text(text: str, terms: _Terms) -> Plans:
    """Our text work order: under each "Bay: NAME", a table of moves that ends at an empty line."""
    sections: dict[str, list[Row]] = {}
    rows: list[Row] = []
    name, unplanned, cranes = "", set(), {}
    for row in split(text, "  "):
        start, _, rest = "  ".join(row.cells).partition(": ")
        if start == "Bay":
            rows = sections.setdefault(name := " ".join(rest.split()), [])
        elif start == "Crane":
            cranes[name] = rest
        elif start == "Terms":
            terms.append((row.place, text.split("\n")[row.number - 1].partition(": ")[2]))
        elif start in _NO_PLAN:
            unplanned.add(name)
        elif row.cells[0] == "step" or (rows and row.number == rows[-1].number + 1):
            rows.append(row._replace(cells=["" if cell == "-" else cell for cell in row.cells]))
    found = re.search(r"^Shift: (?P<shift_seconds>\S+) .* of (?P<setup_seconds>\S+)", text, re.M)
    shared = found.groupdict() if found else {}
    return {
        name: None
        if name in unplanned
        else _from_table(rows, terms, bay=name, crane=cranes.get(name), **shared)[""]
        for name, rows in sections.items()
    }
