"""One self-contained HTML page that shows the yard, replays each plan, and prints the order."""

import json
import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from premarshal.model.bay import heights_of, held_of
from premarshal.model.crane import NANOSECONDS
from premarshal.model.departures import PriorityKey
from premarshal.model.drawing import palette
from premarshal.model.goals import MostAccessible
from premarshal.model.instance import Instance, block_of, departures_by_slot, priority_keys
from premarshal.model.notes import LEADING, Note
from premarshal.report import summary
from premarshal.report.totals import Entry, WorkOrder, clock, counted, duration, in_natural_order
from premarshal.report.work_order import (
    aim_note,
    cautions,
    lines,
    message,
    order_cautions,
    rules_note,
)

_PARTS = {
    "style": ["page.css"],
    "script": ["common.js", "bay.js", "yard.js", "paper.js", "start.js"],
}


def page(order: WorkOrder) -> Iterator[str]:
    """The data go in as JSON, and the script shows their text only as text."""
    html = _read("page.html")
    for name, files in _PARTS.items():
        html = html.replace(f"/*{name}*/", "\n".join(map(_read, files)))
    start, middle, end = re.split(r"/\*(?:yard|bays)\*/", html)
    entries = in_natural_order(order.yard)
    known = [priority_keys(entry.instance) for entry in entries]
    words = {each.key: each.words for own in known[::-1] for each in own.values()}
    places = {key: place for place, key in enumerate(sorted(words))}
    yield start + _json(_yard(order) | {"legend": _legend([words[key] for key in places])}) + middle
    for number, (entry, own) in enumerate(zip(entries, known)):
        yield ("," if number else "") + _json(_bay(entry, own, places))
    yield end


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _json(data: object) -> str:
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def _legend(words: list[str]) -> list[tuple[str, str, str, str]]:
    """For each date in the yard: the sign on its boxes, the file's words, its fill and its ink."""
    own_signs = all(len(word) <= 4 for word in words)
    colours = palette(range(len(words)))
    return [(word if own_signs else str(n + 1), word, *colours[n]) for n, word in enumerate(words)]


def _yard(order: WorkOrder) -> dict[str, Any]:
    if night := order.night:
        length, setup = duration(night.terms().budget / NANOSECONDS), night.setup_seconds
        details = [*summary.gains(order), summary.proof(order), summary.what_is_due(order)]
        details.append(f"The shift has {length}, and each bay takes {duration(setup)} to set up.")
        details += [*summary.crane_sentences(order), *summary.changes(order)]
    else:
        details = [f"{counted(len(order.yard), 'bay')}: {order.statuses()}."]
        aims = {aim_note(entry) for entry in order.yard}
        details += aims if len(aims) == 1 else ()
    return {
        "sentence": f"{summary.nothing_due(order)} {order.sentence()}".strip(),
        "details": " ".join(filter(None, details)),
        "cautions": [*summary.left_out(order), *filter(_is_general, order_cautions(order))],
        "made": f"{datetime.now().astimezone():%Y-%m-%d %H:%M %Z}",
        "shift": night is not None,
        "terms": order.has_terms and night and night.stated(),
        "curve": order.shift and order.shift._curve,
    }


def _is_general(note: Note) -> bool:
    """Whether it is about the whole list, and so belongs on the overview."""
    return note.severity == "warning" or note.kind in LEADING


def _bay(entry: Entry, own: dict[int, PriorityKey], places: dict[Any, int]) -> dict[str, Any]:
    """Priorities go in as ranks, since a script's numbers cannot hold every integer."""
    instance, result, effect = entry.instance, entry.result, entry.effect
    bay, until, urgent = instance.bay, result.aim.until, cautions(instance)
    rank = {priority: index for index, priority in enumerate(own)}
    layouts = {"stacks": instance.bay, "target": instance.target}
    moves, reason = lines(entry), message(entry)
    return {
        "name": instance.name,
        "block": block_of(instance),
        "crane": entry.crane,
        "source": instance._source,
        "status": result.status,
        "sentence": entry.sentence(),
        "details": _details(entry),
        "message": reason,
        "remarks": [text for text in (reason, rules_note(instance)) if text],
        "cautions": sorted(urgent, key=_is_general),
        "notes": [note for note in instance.notes if note not in urgent],
        "heights": heights_of(bay),
        "held": held_of(bay),
        "buffers": bay.buffers,
        "labels": [[each.text for each in stack] for stack in departures_by_slot(instance)],
        "further": _further(instance),
        "lengths": instance._lengths,
        "time": effect.total_crane_seconds and duration(effect.total_crane_seconds),
        "start": None if entry.start is None else clock(entry.start / NANOSECONDS),
        "end": moves[-1].clock_seconds if moves else None,
        "seconds": [round(line.crane_seconds) for line in moves],
        "clocks": [clock(line.clock_seconds) for line in moves if line.clock_seconds is not None],
        "rehandles": [effect.rehandles_before, effect.rehandles_after],
        "rows": instance.rows,
        "tiers": instance.tiers,
        "containers": instance.containers,
        "colours": [places[each.key] for each in own.values()],
        "due": sum(not isinstance(until, int) or priority <= until for priority in own),
        "moves": result.moves and [move[:2] for move in result.moves],
    } | {key: b and [[rank[p] for p in s] for s in b.stacks] for key, b in layouts.items()}


def _further(instance: Instance) -> list[list[str]] | None:
    """Where several columns give the order, each container's cells in all but the first."""
    cells = [[" ".join(each.cells[1:]) for each in stack] for stack in departures_by_slot(instance)]
    return cells if any(map(any, cells)) else None


def _details(entry: Entry) -> str:
    """What a planner may want to know, and a driver need not."""
    result, effect = entry.result, entry.effect
    facts = []
    if result.moves is not None and not result.aim.shift:
        least = result.crane_seconds_bound
        bounds = [counted(result.lower_bound, "move"), *([duration(least)] if least else [])]
        facts.append(f"{result.status.capitalize()}: it takes at least {' and '.join(bounds)}.")
    after = "" if result.moves is None else f", {effect.accessible_after} after"
    most = f" (at most {result.accessible_bound})" * isinstance(result.aim.goal, MostAccessible)
    facts.append(f"Accessible containers: {effect.accessible_before} before{after}{most}.")
    return " ".join([*facts, aim_note(entry)]).strip()
