"""One self-contained HTML page that replays plans."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from premarshal.model.bay import heights_of, held_of
from premarshal.model.drawing import palette
from premarshal.model.instance import Instance, spelt_priorities
from premarshal.model.result import Result
from premarshal.report.work_order import (
    Solved,
    cautions,
    effect,
    in_natural_order,
    lines,
    message,
    rule_notes,
)


def page(solved: Solved) -> Iterator[str]:
    """The bays go in as JSON, and the script shows their text only as text."""
    html, style, script = (
        Path(__file__).with_name(f"page.{kind}").read_text("utf-8")
        for kind in ("html", "css", "js")
    )
    before, after = html.replace("/*style*/", style).replace("/*script*/", script).split("/*bays*/")
    yield before + "["
    for number, (instance, result) in enumerate(in_natural_order(solved)):
        data = json.dumps(_bay(instance, result), separators=(",", ":"))
        yield ("," if number else "") + data.replace("<", "\\u003c")
    yield "]" + after


def _bay(instance: Instance, result: Result) -> dict[str, Any]:
    """Priorities go in as ranks, since a script's numbers cannot hold every integer."""
    bay = instance.bay
    colours = palette([priority for stack in bay.stacks for priority in stack])
    rank = {priority: index for index, priority in enumerate(colours)}
    layouts = {"stacks": instance.bay, "target": instance.target}
    urgent = cautions(instance)
    return {
        "name": instance.name,
        "status": result.status,
        "bound": result.lower_bound,
        "remarks": [
            text for text in (message(instance, result), *rule_notes(instance, result)) if text
        ],
        "cautions": urgent,
        "notes": [note for note in instance.notes if note not in urgent],
        "heights": heights_of(bay),
        "held": held_of(bay),
        "buffers": bay.buffers,
        "labels": spelt_priorities(instance),
        "seconds": [round(line.crane_seconds, 1) for line in lines(instance, result)],
        "effect": effect(instance, result),
        "timeBound": result.crane_seconds_bound,
        "countBound": result.accessible_bound if result._aim.budgeted else None,
        "rows": instance.rows,
        "tiers": instance.tiers,
        "containers": instance.containers,
        "priorities": [[str(p), *colours[p]] for p in colours],
        "moves": result.moves and [move[:2] for move in result.moves],
    } | {key: b and [[rank[p] for p in s] for s in b.stacks] for key, b in layouts.items()}
