"""Bays with rules: heights, held containers and buffers (spec/definitions.md)."""

from collections.abc import Iterator
from itertools import permutations

from premarshal.model.bay import Bay, Layout, Step, heights_of, held_of


def legal_moves(bay: Bay, layout: Layout) -> Iterator[Step]:
    """A top container that is not held goes to another stack that is below its own height."""
    for source, destination in permutations(range(len(layout)), 2):
        movable = len(layout[source]) > held_of(bay)[source]
        if movable and len(layout[destination]) < heights_of(bay)[destination]:
            yield source, destination


def is_blocked(bay: Bay, layout: Layout, s: int, tier: int) -> bool:
    """A later container that is not held lies above it."""
    above = layout[s][max(tier + 1, held_of(bay)[s]) :]
    return any(priority > layout[s][tier] for priority in above)


def blocked(bay: Bay, layout: Layout) -> list[int]:
    """The priorities of the blocked containers."""
    return [
        priority
        for s, stack in enumerate(layout)
        for tier, priority in enumerate(stack)
        if is_blocked(bay, layout, s, tier)
    ]


def buffers_are_empty(bay: Bay, layout: Layout) -> bool:
    return not any(layout[s] for s in bay.buffers)


def is_final(bay: Bay, layout: Layout, target: Bay | None = None) -> bool:
    """The buffers are empty, and none is blocked or else the target is reached."""
    done = not blocked(bay, layout) if target is None else layout == target.stacks
    return done and buffers_are_empty(bay, layout)
