"""A plan in the file's own labels: as records, JSON and CSV."""

import csv
import io
import json
import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any, NamedTuple

from premarshal.model.bay import heights_of, held_of, rules_of
from premarshal.model.crane import NANOSECONDS, move_times
from premarshal.model.goals import FreeDue, MostAccessible
from premarshal.model.instance import Instance, departures_by_slot, notes_of, priority_keys
from premarshal.model.notes import DOUBTS, Note
from premarshal.model.result import Status
from premarshal.report.totals import Effect, Entry, WorkOrder, duration
from premarshal.solving.solvability import why_infeasible

VERSION = 1


class Line(NamedTuple):
    """One move, as the crane driver reads it."""

    step: int
    container: str
    priority: str
    from_row: str
    from_tier: str
    to_row: str
    to_tier: str
    crane_seconds: float
    clock_seconds: float | None  # in a shift: when the move ends


def lines(entry: Entry) -> list[Line]:
    """Follow each container through the plan."""
    instance, result = entry.instance, entry.result
    bay, rows, tiers = instance.bay, instance.rows, instance.tiers
    numbers = instance.containers or [[""] * len(stack) for stack in bay.stacks]
    texts = [[each.text for each in stack] for stack in departures_by_slot(instance)]
    stacks, order = [list(zip(*pair)) for pair in zip(numbers, texts)], []
    times = move_times(result.aim.machine, bay, result.moves or ())
    now = (entry.start or 0) + (result.aim.shift.setup if result.aim.shift else 0)
    for step, ((source, destination, _), time) in enumerate(zip(result.moves or (), times), 1):
        container = stacks[source].pop()
        lifted = rows[source], tiers[len(stacks[source])]
        landed = rows[destination], tiers[len(stacks[destination])]
        now += time
        ends = None if entry.start is None else now / NANOSECONDS
        order.append(Line(step, *container, *lifted, *landed, time / NANOSECONDS, ends))
        stacks[destination].append(container)
    return order


def message(entry: Entry) -> str:
    """The result's message in the file's labels, even if it was solved as a bare bay."""
    instance, result = entry.instance, entry.result
    if result.status is Status.INFEASIBLE:
        return why_infeasible(instance, result.aim.until) or result.message
    return result.message or ("" if result.moves is not None else f"stopped: {result.stop_reason}")


def rules_note(instance: Instance) -> str:
    """The bay's rules in words, if it has any."""
    bay = instance.bay
    rules = []
    for s, (row, limit, held) in enumerate(zip(instance.rows, heights_of(bay), held_of(bay))):
        name = f"the {row}" if row.startswith("buffer") else f"row {row}"
        facts = ["must end empty"] * (s in bay.buffers) + [f"has {held} held"] * bool(held)
        facts += [f"has height {limit}" if limit else "is closed"] * (limit < bay.height)
        rules += [f"{name} {' and '.join(facts)}"] * bool(facts)
    return f"Rules: {'; '.join(rules)}." if rules else ""


def aim_note(entry: Entry) -> str:
    """The plan's aim in words, unless it is the whole sort."""
    aim, due = entry.result.aim, ""
    if isinstance(until := aim.until, int):
        known = reversed(priority_keys(entry.instance).items())
        if not (due := next((key.words for p, key in known if p <= until), "")):
            return "Aim: nothing is due."
    if aim.shift:
        return due and f"Due: up to {due}."
    return f"Aim: {aim.describe(due)}." if isinstance(aim.goal, FreeDue | MostAccessible) else ""


def cautions(instance: Instance) -> list[Note]:
    """The notes that whoever carries out the order must see, and not only whoever made it."""
    return [note for note in notes_of(instance) if note.severity != "info"]


def order_cautions(order: WorkOrder) -> list[Note]:
    """Those of the whole yard, each once."""
    return [*dict.fromkeys(note for entry in order.yard for note in cautions(entry.instance))]


def bay_json(entry: Entry) -> dict[str, Any]:
    """The JSON object for one bay (docs/formats.md)."""
    instance, result, effect, moves = entry.instance, entry.result, entry.effect, []
    for move, line in zip(result.moves or (), lines(entry)):
        fields: dict[str, Any] = move._asdict()
        if instance.containers is not None:
            fields["container"] = line.container
        if line.priority != str(move.priority):
            fields["priority_label"] = line.priority
        moves.append(fields | {k: v for k, v in zip(Line._fields[3:], line[3:]) if v is not None})
    optional = {
        "message": message(entry),
        "notes": instance.notes,
        "statistics": result.statistics and asdict(result.statistics),
        "options": result.aim.stated(),
        "target": result.aim.target and result.aim.target.stacks,
    }
    bay = instance.bay
    return {
        "name": instance.name,
        "status": result.status,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "stop_reason": result.stop_reason,
        "seconds": result.seconds,
        "moves": None if result.moves is None else moves,
        "crane_seconds": effect.total_crane_seconds,
        "crane_seconds_bound": result.crane_seconds_bound,
        "accessible_before": effect.accessible_before,
        "accessible": effect.accessible_after,
        "accessible_bound": result.accessible_bound,
        "rows": instance.rows,
        "height": bay.height,
        **rules_of(bay),
        "final": None if result.moves is None else entry.replay.stacks,
        "rehandles_before": effect.rehandles_before,
        "rehandles": effect.rehandles_after,
    } | {key: value for key, value in optional.items() if value}


def _totals(order: WorkOrder) -> dict[str, Any]:
    """The JSON object for the order as a whole."""
    totals = order.totals._asdict() | {"crane_time": duration(order.totals.crane_seconds)}
    if not order.entries and (notes := [n for n in order_cautions(order) if n.kind in DOUBTS]):
        totals["notes"] = notes  # which else stand with each bay
    if (shift := order.shift) is None:
        return totals
    proof = {"status": shift.status, "stop_reason": shift.stop_reason}
    return totals | {"rehandles_bound": shift.rehandles_bound} | proof


def json_lines(order: WorkOrder) -> Iterator[str]:
    """Every line is a bay. In a shift, each repeats the totals."""
    more = {"shift": _totals(order)} if order.terms else {}
    for entry in order.entries:
        yield json.dumps(bay_json(entry) | more | {"version": VERSION}) + "\n"


def json_document(order: WorkOrder) -> Iterator[str]:
    yield f'{{"format": "premarshal-work-order", "version": {VERSION}, "bays": ['
    for number, entry in enumerate(order.entries):
        yield ("," if number else "") + "\n  " + json.dumps(bay_json(entry))
    yield f'\n], "{"shift" if order.terms else "totals"}": {json.dumps(_totals(order))}}}\n'


def table_rows(order: WorkOrder) -> Iterator[dict[str, Any]]:
    """The lines of the CSV work order, with None for an empty cell.

    There is one for each move. A bay without moves gets one too, so that none goes missing.
    """
    names, terms = _columns(order), order.terms
    shared: dict[str, Any] = {"order_crane_time": duration(order.totals.crane_seconds)}
    shared |= terms.stated() if terms else {}
    for entry in order.entries:
        bay = {"bay": entry.instance.name, "status": entry.result.status.value}
        bay |= entry.effect._asdict() | shared | {"reason": message(entry)}
        notes = " | ".join(cautions(entry.instance))
        for number, move in enumerate([line._asdict() for line in lines(entry)] or [{}]):
            cells = bay | move | {"notes": "" if number else notes}
            yield {name: None if cells.get(name) == "" else cells.get(name) for name in names}


def bay_row(entry: Entry) -> dict[str, Any]:
    """One bay's figures, for a table with a line for each bay."""
    result = entry.result
    return {
        "bay": entry.instance.name,
        "status": result.status.value,
        "moves": None if result.moves is None else len(result.moves),
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "stop_reason": result.stop_reason and result.stop_reason.value,
        "seconds": result.seconds,
        **entry.effect._asdict(),
        "crane_seconds_bound": result.crane_seconds_bound,
        "accessible_bound": result.accessible_bound,
        "reason": message(entry) or None,
    }


def _columns(order: WorkOrder) -> list[str]:
    """New columns only ever go at the end."""
    first = ["bay", *Line._fields[:-2], "status", "crane_seconds", *Effect._fields[:3], "reason"]
    in_shift = ["clock_seconds", "shift_seconds", "setup_seconds"] if order.terms else []
    return [*first, "notes", *Effect._fields[3:], "order_crane_time", *in_shift]


def csv_table(order: WorkOrder) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(_columns(order))
    for row in table_rows(order):
        writer.writerow([_as_text(_spelt(name, cell)) for name, cell in row.items()])
    if not buffer.getvalue().isascii():
        yield "\ufeff"  # without the mark, Excel reads UTF-8 as a legacy code page
    yield buffer.getvalue()


def _spelt(name: str, cell: object) -> str:
    """Times are rounded, but for those of a shift that the order is checked against."""
    rounded = isinstance(cell, float) and name not in ("shift_seconds", "setup_seconds")
    return "" if cell is None else f"{cell:.3f}" if rounded else str(cell)


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.

    Where it splits at semicolons or tabs, a cell also starts after each of those. No reader of CSV
    takes a control character such as NUL.
    """
    cell = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", cell)
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    cell = f"'{cell}" if risky and not re.fullmatch(r"-\d+(\.\d+)?", cell) else cell
    return re.sub(r'(?<=[;\t\r\n])(?=[ "]*[-=+@])(?! --partial makes)', "'", cell)
