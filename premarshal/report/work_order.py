"""A plan in the file's own labels: as records, JSON and CSV."""

import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from premarshal.model.bay import heights_of, held_of, rules_of
from premarshal.model.checker import Replay
from premarshal.model.crane import NANOSECONDS, move_times
from premarshal.model.instance import Instance, natural_key, priority_labels, spelt_priorities
from premarshal.model.result import Result, Status
from premarshal.solving.solvability import obstacle

VERSION = 1

_CAUTIONS = ("warning", "assumed", "was given", "left alone", "found")

Solved = Sequence[tuple[Instance, Result]]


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


def lines(instance: Instance, result: Result) -> list[Line]:
    """Follow each container through the plan."""
    bay, rows, tiers = instance.bay, instance.rows, instance.tiers
    numbers = instance.containers or [[""] * len(stack) for stack in bay.stacks]
    texts = spelt_priorities(instance)
    stacks, order = [list(zip(*pair)) for pair in zip(numbers, texts)], []
    times = move_times(result._aim.machine, bay, result.moves or ())
    for step, ((source, destination, _), time) in enumerate(zip(result.moves or (), times), 1):
        container = stacks[source].pop()
        lifted = rows[source], tiers[len(stacks[source])]
        landed = rows[destination], tiers[len(stacks[destination])]
        order.append(Line(step, *container, *lifted, *landed, time / NANOSECONDS))
        stacks[destination].append(container)
    return order


def message(instance: Instance, result: Result) -> str:
    """The result's message in the file's labels, even if it was solved as a bare bay."""
    if result.status is Status.INFEASIBLE:
        return obstacle(instance, result._aim.until) or result.message
    return result.message or ("" if result.moves is not None else f"stopped: {result.stop_reason}")


class Effect(NamedTuple):
    """What a plan takes and gives. Without a plan, only the count before is known."""

    total_crane_seconds: float | None
    accessible_before: int
    accessible_after: int | None


def replayed(instance: Instance, result: Result) -> Replay:
    replay = Replay(instance, result._aim)
    replay.play(result.moves or ())
    return replay


def effect(instance: Instance, result: Result) -> Effect:
    """Worked out afresh, since a result from release 0.1.0 does not hold it."""
    before, after = Replay(instance).accessible, replayed(instance, result)
    if result.moves is None:
        return Effect(None, before, None)
    return Effect(after.crane_seconds, before, after.accessible)


def rule_notes(instance: Instance, result: Result) -> list[str]:
    """The bay's rules and the plan's aim, in words."""
    bay, aim, labels = instance.bay, result._aim, priority_labels(instance)
    rules = []
    for s, (row, limit, held) in enumerate(zip(instance.rows, heights_of(bay), held_of(bay))):
        name = f"the {row}" if row.startswith("buffer") else f"row {row}"
        facts = ["must end empty"] * (s in bay.buffers) + [f"has {held} held"] * bool(held)
        facts += [f"has height {limit}" if limit else "is closed"] * (limit < bay.height)
        rules += [f"{name} {' and '.join(facts)}"] * bool(facts)
    notes = [f"Rules: {'; '.join(rules)}."] * bool(rules)
    if isinstance(until := aim.until, int):
        last = next((text for p, text in reversed(labels.items()) if p <= until), None)
        notes.append(
            f"Aim: no priority up to {last} is blocked." if last else "Aim: nothing is due."
        )
    elif aim.budgeted:
        limits = ((aim.max_moves, "move(s)"), (aim.max_crane_seconds, "crane seconds"))
        within = "".join(f" within {limit:g} {unit}" for limit, unit in limits if limit is not None)
        notes.append(f"Aim: as many containers accessible as can be{within}.")
    return notes


def cautions(instance: Instance) -> list[str]:
    """The notes that whoever carries out the order must see, and not only whoever made it."""
    return [note for note in instance.notes if note.startswith(_CAUTIONS)]


def in_natural_order(solved: Solved) -> Solved:
    return sorted(solved, key=lambda pair: natural_key(pair[0].name))


def record(instance: Instance, result: Result) -> dict[str, Any]:
    """The JSON object for one bay (docs/formats.md)."""
    moves = []
    for move, line in zip(result.moves or (), lines(instance, result)):
        fields: dict[str, Any] = move._asdict()
        if instance.containers is not None:
            fields["container"] = line.container
        if line.priority != str(move.priority):
            fields["priority_label"] = line.priority
        moves.append(fields | dict(zip(Line._fields[3:], line[3:])))
    optional = {
        "message": message(instance, result),
        "notes": instance.notes,
        "statistics": result.statistics and asdict(result.statistics),
        "options": result._aim.stated(),
    }
    bay, (seconds, before, after) = instance.bay, effect(instance, result)
    return {
        "name": instance.name,
        "status": result.status,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "stop_reason": result.stop_reason,
        "seconds": result.seconds,
        "moves": None if result.moves is None else moves,
        "crane_seconds": seconds,
        "crane_seconds_bound": result.crane_seconds_bound,
        "accessible_before": before,
        "accessible": after,
        "accessible_bound": result.accessible_bound,
        "rows": instance.rows,
        "height": bay.height,
        **rules_of(bay),
        "final": None if result.moves is None else replayed(instance, result).stacks,
    } | {key: value for key, value in optional.items() if value}


def json_lines(solved: Solved) -> Iterator[str]:
    for instance, result in solved:
        yield json.dumps(record(instance, result) | {"version": VERSION}) + "\n"


def json_document(solved: Solved) -> Iterator[str]:
    yield f'{{"format": "premarshal-work-order", "version": {VERSION}, "bays": ['
    for number, (instance, result) in enumerate(solved):
        yield ("," if number else "") + "\n  " + json.dumps(record(instance, result))
    yield "\n]}\n"


def csv_table(solved: Solved) -> Iterator[str]:
    """A row for each move. A bay without moves gets one row, so that none goes missing."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(
        ["bay", *Line._fields[:-1], "status", "crane_seconds", *Effect._fields, "reason", "notes"]
    )
    for instance, result in solved:
        rows: Sequence[Sequence[object]] = lines(instance, result)
        tail = (*effect(instance, result), message(instance, result))
        notes = " | ".join(cautions(instance))
        for number, (*line, seconds) in enumerate(rows or [[""] * len(Line._fields)]):
            cells = (instance.name, *line, result.status, seconds, *tail, "" if number else notes)
            writer.writerow([_as_text(_spelt(cell)) for cell in cells])
    if not buffer.getvalue().isascii():
        yield "\ufeff"  # without the mark, Excel reads UTF-8 as a legacy code page
    yield buffer.getvalue()


def _spelt(cell: object) -> str:
    return "" if cell is None else f"{cell:.3f}" if isinstance(cell, float) else str(cell)


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text."""
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if risky and not re.fullmatch(r"-\d+(\.\d+)?", cell) else cell
