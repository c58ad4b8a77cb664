"""A plan in the file's own labels: move by move, and as JSON."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any, NamedTuple

from premarshal.model.bay import heights_of, held_of, rules_of
from premarshal.model.crane import NANOSECONDS, move_times
from premarshal.model.goals import FreeDue, MostAccessible
from premarshal.model.instance import (
    Instance,
    block_of,
    departures_by_slot,
    notes_of,
    priority_keys,
    slot_name,
)
from premarshal.model.notes import DOUBTS, Note
from premarshal.model.result import Status
from premarshal.report.loading import loading_seconds_saved, savings_by
from premarshal.report.summary import nothing_due
from premarshal.report.totals import Entry, WorkOrder, clock, duration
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
    from_slot: str
    to_slot: str
    # In a shift: when the move ends, its number among its crane's, and whether it is kept or new.
    clock_seconds: float | None
    time_of_day: str | None
    sequence: int | None
    change: str | None
    origin: tuple[int, int]  # the stack and tier in which the container first stood


def lines(entry: Entry) -> list[Line]:
    """Follow each container through the plan."""
    instance, result, moves = entry.instance, entry.result, entry.result.moves or ()
    rows, tiers, departures = instance.rows, instance.tiers, departures_by_slot(instance)
    stacks = [[(s, t) for t in range(len(stack))] for s, stack in enumerate(instance.bay.stacks)]
    now, order = (entry.start or 0) + (result.aim.shift.setup if result.aim.shift else 0), []
    for n, time in enumerate(move_times(result.aim.machine, instance.bay, moves)):
        source, to, _ = moves[n]
        s, t = origin = stacks[source].pop()
        lifted, landed, now = len(stacks[source]), len(stacks[to]), now + time
        stacks[to].append(origin)
        ends = None if entry.start is None else now / NANOSECONDS
        line = Line(
            n + 1,
            instance.containers[s][t] if instance.containers else "",
            departures[s][t].text,
            *(rows[source], tiers[lifted], rows[to], tiers[landed]),
            time / NANOSECONDS,
            *(slot_name(instance, source, lifted), slot_name(instance, to, landed)),
            ends,
            clock(ends or 0, entry.shift_start) if entry.shift_start else None,
            None if ends is None else entry.moves_before + n + 1,
            entry.changes[n] if entry.changes else None,
            origin,
        )
        order.append(line)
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
        moves.append(fields | {k: v for k, v in zip(Line._fields[3:-1], line[3:]) if v is not None})
        for key in () if instance._listing else ("from_slot", "to_slot"):
            del moves[-1][key]
    optional = {
        "crane": entry.crane,
        "block": block_of(instance),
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
    totals["loading_seconds_saved"] = loading_seconds_saved(order)
    if shift := order.shift:
        totals |= {key: getattr(shift, key) for key in ("rehandles_bound", "status", "stop_reason")}
    doubts = [] if order.entries else [n for n in order_cautions(order) if n.kind in DOUBTS]
    dropped = shift._changes.dropped if shift and shift._changes else ()
    optional = {
        "notes": [*filter(None, [nothing_due(order)]), *doubts],  # doubts else stand with each bay
        "terms": order.has_terms and order.night and order.night.stated(),
        "cranes": [{"name": c, "crane_seconds": t / NANOSECONDS} for c, t in order.times.items()],
        "not_planned": _not_planned(order),
        "dropped": [{"bay": bay, "move": move} for bay, move in dropped],
        "summary_by": {cell: saving._asdict() for cell, saving in savings_by(order).items()},
    }
    return totals | {key: value for key, value in optional.items() if value}


def _not_planned(order: WorkOrder) -> list[dict[str, str]]:
    return [{"bay": name, "reason": reason} for name, reason in order.not_planned]


def json_lines(order: WorkOrder, first: bool = True) -> Iterator[str]:
    """A bay a line. Each repeats a shift's totals; or else the first names what is left out."""
    more: dict[str, Any] = {"shift": _totals(order)} if order.night else {}
    more |= {"not_planned": _not_planned(order)} if first and not more and order.not_planned else {}
    for entry in order.entries or order.yard[: bool(order.not_planned)]:
        yield json.dumps(bay_json(entry) | more | {"version": VERSION}) + "\n"
        more.pop("not_planned", None)


def json_document(order: WorkOrder) -> Iterator[str]:
    yield f'{{"format": "premarshal-work-order", "version": {VERSION}, "bays": ['
    for number, entry in enumerate(order.entries):
        yield ("," if number else "") + "\n  " + json.dumps(bay_json(entry))
    yield f'\n], "{"shift" if order.night else "totals"}": {json.dumps(_totals(order))}}}\n'
