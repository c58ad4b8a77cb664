"""What a work order is worth: the crane time that it takes out of loading the ship."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from premarshal.model.bay import held_of
from premarshal.model.crane import NANOSECONDS, legs_of
from premarshal.model.instance import cells_by_slot
from premarshal.report.totals import Entry, WorkOrder, duration


class Saving(NamedTuple):
    """The rehandles above some containers, and the crane seconds of those that the order saves."""

    rehandles_before: int = 0
    rehandles: int = 0
    loading_seconds_saved: float = 0.0


def loading_seconds_saved(order: WorkOrder) -> float:
    own = _savings((entry for entry in order.entries if entry.result.moves), None)
    return own.get("", Saving()).loading_seconds_saved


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
    sums: dict[str, Saving] = {}
    for entry in entries:
        stacks = entry.instance.bay.stacks
        cells = [[""] * len(stack) for stack in stacks]
        cells = cells if column is None else cells_by_slot(entry.instance, column, "summary_by")
        layout = [list(zip(*pair)) for pair in zip(stacks, cells)]
        changes = [(cell, Saving(1, 0, time)) for cell, time in _rehandles(entry, layout)]
        for source, destination, _ in entry.replay.moves:
            layout[destination].append(layout[source].pop())
        changes += [(cell, Saving(0, 1, -time)) for cell, time in _rehandles(entry, layout)]
        for cell, change in changes:
            sums[cell] = Saving(*map(sum, zip(sums.get(cell, Saving()), change)))  # type: ignore[arg-type]
    return sums


def _rehandles(entry: Entry, layout: list[list[tuple[int, str]]]) -> Iterator[tuple[str, float]]:
    """For each container in the way: the cell of the first to leave beneath it, and its seconds.

    The crane lifts it from its tier, sets it on a stack of the bay's mean height at the mean
    distance between two stacks, and comes back.
    """
    bay = entry.instance.bay
    legs, count = legs_of(entry.result.aim.machine, len(layout) + 1, bay.height), len(layout)
    distance = max(1, round((count + 1) / 3))
    tier = min(sum(map(len, layout)) // count, bay.height - 1)
    elsewhere = legs.loaded[distance] + legs.drop[tier] + legs.empty[distance]
    for stack, held in zip(layout, held_of(bay)):
        for tier in range(max(1, held), len(stack)):
            earliest, cell = min(stack[tier - 1 :: -1], key=lambda pair: pair[0])
            if earliest < stack[tier][0] and earliest <= entry.replay.last_due:
                yield cell, (legs.pick[tier] + elsewhere) / NANOSECONDS
