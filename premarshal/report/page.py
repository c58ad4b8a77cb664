"""One self-contained HTML page that replays plans."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from premarshal._drawing import palette
from premarshal._instance import Instance, priority_labels
from premarshal.report.work_order import Solved, message
from premarshal.result import Result


def page(solved: Solved) -> Iterator[str]:
    """The bays go in as JSON, and the script shows their text only as text."""
    html, style, script = (
        Path(__file__).with_name(f"page.{kind}").read_text("utf-8")
        for kind in ("html", "css", "js")
    )
    before, after = html.replace("/*style*/", style).replace("/*script*/", script).split("/*bays*/")
    yield before + "["
    for number, (instance, result) in enumerate(solved):
        data = json.dumps(_bay(instance, result), separators=(",", ":"))
        yield ("," if number else "") + data.replace("<", "\\u003c")
    yield "]" + after


def _bay(instance: Instance, result: Result) -> dict[str, Any]:
    """Priorities go in as ranks, since a script's numbers cannot hold every integer."""
    colours = palette([priority for stack in instance.bay.stacks for priority in stack])
    rank = {priority: index for index, priority in enumerate(colours)}
    layouts = {"stacks": instance.bay, "target": instance.target}
    return {
        "name": instance.name,
        "status": result.status,
        "bound": result.lower_bound,
        "remarks": [text for text in (message(instance, result), *instance.notes) if text],
        "rows": instance.rows,
        "tiers": instance.tiers,
        "containers": instance.containers,
        "priorities": [
            [str(p), text, *colours[p]] for p, text in priority_labels(instance).items()
        ],
        "moves": result.moves and [move[:2] for move in result.moves],
    } | {key: bay and [[rank[p] for p in s] for s in bay.stacks] for key, bay in layouts.items()}
