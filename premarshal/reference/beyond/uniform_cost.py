"""Uniform-cost search (Dijkstra) over lay-outs and crane positions, for every aim."""

import heapq
from collections.abc import Iterator
from itertools import takewhile

from premarshal.model.aim import Aim
from premarshal.model.bay import Bay, Layout, Step
from premarshal.model.costs import UNLIMITED, CraneTime
from premarshal.model.goals import MostAccessible
from premarshal.reference.beyond.budgets import accessible, move_seconds
from premarshal.reference.beyond.rules import blocked, buffers_are_empty, is_final, legal_moves
from premarshal.reference.layouts import move

Reached = tuple[float, list[Step], Layout]
"""A cost in moves or seconds, a plan, and where it ends."""


def by_cost(bay: Bay, aim: Aim) -> Iterator[Reached]:
    """Every reachable state with a cheapest plan to it, the cheapest first."""
    queue: list[Reached] = [(0, [], bay.stacks)]
    timed = isinstance(aim.cost, CraneTime)
    seen: set[tuple[Layout, int | None]] = set()
    while queue:
        cost, plan, layout = heapq.heappop(queue)
        over = plan[-1][1] if plan and timed else None
        if (layout, over) not in seen:
            seen.add((layout, over))
            yield cost, plan, layout
            for step in legal_moves(bay, layout):
                price = move_seconds(aim.machine, bay, layout, over, step) if timed else 1
                heapq.heappush(queue, (cost + price, [*plan, step], move(layout, step)))


def uniform_cost(bay: Bay, aim: Aim, target: Bay | None = None) -> Reached | None:
    """A best plan for the aim, or None if there is none."""
    ends = (end for end in by_cost(bay, aim) if buffers_are_empty(bay, end[2]))
    if isinstance(until := aim.until, int):
        return next((end for end in ends if all(p > until for p in blocked(bay, end[2]))), None)
    if not isinstance(aim.goal, MostAccessible):
        return next((end for end in ends if is_final(bay, end[2], target)), None)
    budget = UNLIMITED if aim.cost.limit is None else aim.cost.limit
    return max(
        takewhile(lambda end: end[0] <= budget, ends), key=lambda end: accessible(bay, end[2])
    )
