"""A shift across a yard, as defined, and solved by brute force (spec/shifts.md)."""

import math
from collections.abc import Sequence
from itertools import combinations_with_replacement, pairwise, product, takewhile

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


def keeps_steps(bay: Bay, layout: Layout, max_step: float) -> bool:
    """Whether neighbours end at most `max_step` tiers apart, or no further than they began."""
    return all(
        abs(len(layout[s]) - len(layout[s + 1]))
        <= max(max_step, abs(len(bay.stacks[s]) - len(bay.stacks[s + 1])))
        for s in range(len(layout) - 1)
        if s not in bay.buffers and s + 1 not in bay.buffers
    )


def curve(
    bay: Bay,
    seconds: float,
    until: float = math.inf,
    crane: Crane | None = None,
    max_step: float = math.inf,
) -> dict[int, float]:
    """For each number of rehandles that a plan within `seconds` can leave, its least time."""
    reached = by_cost(bay, Aim(objective="crane-time", crane=crane))
    least: dict[int, float] = {}
    for time, _, layout in takewhile(lambda state: state[0] <= seconds, reached):
        if buffers_are_empty(bay, layout) and keeps_steps(bay, layout, max_step):
            least.setdefault(rehandles(bay, layout, until), time)
    return least


def fewest_rehandles(
    bays: Sequence[Bay],
    crane_seconds: Sequence[float],
    until: float = math.inf,
    setup_seconds: float = 60,
    crane: Crane | None = None,
    max_step: float = math.inf,
) -> int:
    """Cut the bays into a stretch for each crane in every way, and give each stretch its best.

    `crane_seconds` has the time of each crane. A stretch may be empty.
    """
    longest = max(0, max(crane_seconds) - setup_seconds)
    curves = [curve(bay, longest, until, crane, max_step) for bay in bays]
    return min(
        sum(
            _fewest_by_one_crane(curves[first:end], seconds, setup_seconds)
            for (first, end), seconds in zip(pairwise((0, *cuts, len(bays))), crane_seconds)
        )
        for cuts in combinations_with_replacement(range(len(bays) + 1), len(crane_seconds) - 1)
    )


def _fewest_by_one_crane(curves: Sequence[dict[int, float]], seconds: float, setup: float) -> int:
    """Try every choice of one point on each bay's curve. A bay with a move costs a set-up too."""
    return min(
        sum(left for left, _ in choice)
        for choice in product(*(points.items() for points in curves))
        if sum(time + setup for _, time in choice if time) <= seconds
    )
