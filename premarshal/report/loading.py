"""What a work order is worth: the crane time that it takes out of loading the ship."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from premarshal.model.bay import held_of
from premarshal.model.crane import NANOSECONDS, legs_of
from premarshal.model.instance import cells_by_slot
from premarshal.report.totals import Entry, WorkOrder, duration


class Saving(NamedTuple):
    """The rehandles above some containers, and the crane seconds of those that the order saves."""

    rehandles_before: int
    rehandles: int
    loading_seconds_saved: float


def loading_seconds_saved(order: WorkOrder) -> float:
    own = _savings((entry for entry in order.entries if entry.result.moves), None)
    return sum(saving.loading_seconds_saved for saving in own.values())


def loading_sentence(order: WorkOrder) -> str:
    if (seconds := loading_seconds_saved(order)) <= 0:
        return ""
    return (
        f"That takes about {duration(round(seconds / 60) * 60 or seconds)} of crane time out of "
        "loading, as estimated with the crane's model."
    )


def savings_by(order: WorkOrder) -> dict[str, Saving]:
    """By the cell, under the order's `summary_by`, of the container that was buried."""
    if (column := order.layout.summary_by) is None:
        return {}
    own = _savings(order.counted_entries, column)
    return dict(sorted(own.items(), key=lambda item: (-item[1].loading_seconds_saved, item[0])))


def _savings(entries: Iterable[Entry], column: str | None) -> dict[str, Saving]:
    before, after, seconds = Counter[str](), Counter[str](), defaultdict[str, float](float)
    for entry in entries:
        stacks = entry.instance.bay.stacks
        cells = [[""] * len(stack) for stack in stacks]
        cells = cells if column is None else cells_by_slot(entry.instance, column, "summary_by")
        layout, times = [list(zip(*pair)) for pair in zip(stacks, cells)], _rehandle_seconds(entry)
        for cell, tier in _rehandles(entry, layout):
            before[cell] += 1
            seconds[cell] += times[tier]
        for source, destination, _ in entry.replay.moves:
            layout[destination].append(layout[source].pop())
        for cell, tier in _rehandles(entry, layout):
            after[cell] += 1
            seconds[cell] -= times[tier]
    return {cell: Saving(before[cell], after[cell], time) for cell, time in seconds.items()}


def _rehandle_seconds(entry: Entry) -> list[float]:
    """By tier: to lift a container, set it on a stack of the bay's mean height at the mean distance
    between two stacks, and come back."""
    bay = entry.instance.bay
    legs, count = (
        legs_of(entry.result.aim.machine, len(bay.stacks) + 1, bay.height),
        len(bay.stacks),
    )
    distance = max(1, round((count + 1) / 3))
    tier = min(sum(map(len, bay.stacks)) // count, bay.height - 1)
    elsewhere = legs.loaded[distance] + legs.drop[tier] + legs.empty[distance]
    return [(pick + elsewhere) / NANOSECONDS for pick in legs.pick]


def _rehandles(entry: Entry, layout: list[list[tuple[int, str]]]) -> Iterator[tuple[str, int]]:
    """For each container in the way: the cell of the first to leave beneath it, and its tier."""
    for stack, held in zip(layout, held_of(entry.instance.bay)):
        earliest, buried = math.inf, ""
        for tier, (priority, cell) in enumerate(stack):
            if priority <= earliest:
                earliest, buried = priority, cell
            elif tier >= held and earliest <= entry.replay.last_due:
                yield buried, tier
