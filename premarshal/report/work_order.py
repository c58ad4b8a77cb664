"""A plan in the file's own labels: as records, JSON and CSV."""

import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from premarshal._instance import Instance, spelt_priorities
from premarshal._solvability import obstacle
from premarshal.result import Result, Status

VERSION = 1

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


def lines(instance: Instance, result: Result) -> list[Line]:
    """Follow each container through the plan."""
    bay, rows, tiers = instance.bay, instance.rows, instance.tiers
    numbers = instance.containers or [[""] * len(stack) for stack in bay.stacks]
    texts = spelt_priorities(instance)
    stacks, order = [list(zip(*pair)) for pair in zip(numbers, texts)], []
    for step, (source, destination, _) in enumerate(result.moves or (), 1):
        container = stacks[source].pop()
        lifted = rows[source], tiers[len(stacks[source])]
        landed = rows[destination], tiers[len(stacks[destination])]
        order.append(Line(step, *container, *lifted, *landed))
        stacks[destination].append(container)
    return order


def message(instance: Instance, result: Result) -> str:
    """The result's message, with stacks named as in the file."""
    if result.status is not Status.INFEASIBLE:
        return result.message
    return obstacle(instance) or ""


def record(instance: Instance, result: Result) -> dict[str, Any]:
    """The JSON object for one bay (docs/formats.md)."""
    moves = []
    for move, line in zip(result.moves or (), lines(instance, result)):
        fields: dict[str, Any] = move._asdict()
        if instance.containers is not None:
            fields["container"] = line.container
        moves.append(fields | dict(zip(Line._fields[3:], line[3:])))
    optional = {
        "message": message(instance, result),
        "notes": instance.notes,
        "statistics": result.statistics and asdict(result.statistics),
    }
    return {
        "name": instance.name,
        "status": result.status,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "stop_reason": result.stop_reason,
        "seconds": round(result.seconds, 6),
        "moves": None if result.moves is None else moves,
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
    writer.writerow(["bay", *Line._fields, "status"])
    for instance, result in solved:
        rows: Sequence[Sequence[object]] = lines(instance, result)
        for line in rows or [[""] * len(Line._fields)]:
            cells = (instance.name, *line, result.status)
            writer.writerow([_as_text(str(cell)) for cell in cells])
    if not buffer.getvalue().isascii():
        yield "\ufeff"  # without the mark, Excel reads UTF-8 as a legacy code page
    yield buffer.getvalue()


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text."""
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if risky and not re.fullmatch(r"-\d+(\.\d+)?", cell) else cell
