"""A crane's shift across a yard, as defined, and solved by brute force (spec/shifts.md)."""

import math
from collections.abc import Sequence
from itertools import product, takewhile

from premarshal.model.aim import Aim
from premarshal.model.bay import Bay, Layout, held_of
from premarshal.model.crane import Crane
from premarshal.reference.beyond.rules import buffers_are_empty
from premarshal.reference.beyond.uniform_cost import by_cost


def rehandles(bay: Bay, layout: Layout, until: float = math.inf) -> int:
    """The containers in the way: not held, and above an earlier one that is due."""
    return sum(
        any(below < priority and below <= until for below in stack[:tier])
        for stack, held in zip(layout, held_of(bay))
        for tier, priority in enumerate(stack)
        if tier >= held
    )


def curve(
    bay: Bay, seconds: float, until: float = math.inf, crane: Crane | None = None
) -> dict[int, float]:
    """For each number of rehandles that a plan within `seconds` can leave, its least time."""
    reached = by_cost(bay, Aim(objective="crane-time", crane=crane))
    least: dict[int, float] = {}
    for time, _, layout in takewhile(lambda state: state[0] <= seconds, reached):
        if buffers_are_empty(bay, layout):
            least.setdefault(rehandles(bay, layout, until), time)
    return least


def fewest_rehandles(
    bays: Sequence[Bay],
    crane_seconds: float,
    until: float = math.inf,
    setup_seconds: float = 60,
    crane: Crane | None = None,
) -> int:
    """Try every choice of one point on each bay's curve. A bay with a move costs a set-up too."""
    curves = [curve(bay, max(0, crane_seconds - setup_seconds), until, crane) for bay in bays]
    return min(
        sum(left for left, _ in choice)
        for choice in product(*(points.items() for points in curves))
        if sum(time + setup_seconds for _, time in choice if time) <= crane_seconds
    )
