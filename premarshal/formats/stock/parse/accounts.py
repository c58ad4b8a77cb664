"""The notes on a whole list that say how many containers have each mark, and why."""

from collections.abc import Iterator, Mapping

from premarshal.formats.stock.parse.places import Site, places_of
from premarshal.formats.stock.parse.presence import listed_containers
from premarshal.formats.stock.schema import Schema
from premarshal.formats.stock.table import Table
from premarshal.model.notes import Note
from premarshal.options.reading import use
from premarshal.values.words import label_key, some

_DONE = {"held": "held", "closed": "held, with their rows closed", "absent": "left out"}


def notes_on_marks(table: Table, schema: Schema, signs: Mapping[int, list[str]]) -> Iterator[Note]:
    """One for each mark that a listed container has."""
    bays = listed_containers(table, schema) if signs else {}
    marked = sorted(record for members in bays.values() for record in members if record in signs)
    for sign, mark in schema.marks.items():
        if not (records := [record for record in marked if sign in signs[record]]):
            continue
        shown = {sign, "live"} if sign == "reefer" else {sign}
        values = {c.name: sorted(v for v in c.signs if shown & c.signs[v]) for c in schema.columns}
        values = {name: own for name, own in values.items() if own}
        where = " and ".join(
            f"{n!r} ({some([v or 'blank' for v in values[n]], 4)})" for n in values
        )
        text = f"found {len(records)} container(s) {mark.what}, by {where}: {_DONE[mark.effect]}"
        text += f", as {mark.why}; " * bool(mark.why)
        name, (value, *_) = next(iter(values.items()))
        if sign == "exception":
            rows = table.derived(places_of, schema.place).parts["row"]
            text += (
                f"that keeps {_in_their_rows(set(records), bays, rows)} container(s) in place. "
                f"{use('information', {name: value})} frees a value, and "
                f"{use('information', name)} a column; {use('holds')}, {use('no_stack')} or "
                f"{use('absent')} says what a value means; "
            )
        text += f"{use('ordinary', mark.lifted_by)} lifts that" * bool(mark.why)
        kind = "exceptions" if sign == "exception" else "marked"
        yield Note(text, kind, "caution", line=table.lines[records[0]], column=name)


def _in_their_rows(records: set[int], bays: Mapping[Site, list[int]], rows: list[str]) -> int:
    count = 0
    for members in bays.values():
        closed = {label_key(rows[record]) for record in records.intersection(members)}
        count += sum(label_key(rows[record]) in closed for record in members if closed)
    return count
