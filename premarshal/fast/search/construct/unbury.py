"""A greedy plan for a shift: take containers out of the way to where they are in nobody's."""

from collections.abc import Iterator
from heapq import nsmallest

from premarshal.model.bay import Step
from premarshal.solving.ending import Ending
from premarshal.solving.move_costs import CraneTimes
from premarshal.solving.problem import Problem
from premarshal.solving.rehandles import Due
from premarshal.solving.run import Tick

_SOURCES = 4  # the nearest that are tried, of those whose top can land in nobody's way
_WASTE = 0.5  # of a move's least time, for closing a stack to all the labels that it could take


def unbury(
    problem: Problem, times: CraneTimes, due: Due, ending: Ending, tick: Tick
) -> Iterator[Step]:
    """The quickest move for each rehandle saved, for as long as there is one.

    No move makes a step between neighbours too high. One that lowers such a step comes first. A
    container that only lies above one in the way goes to a stack with none, so the plan ends.
    """
    stacks = [list(stack) for stack in problem.stacks]
    bottoms = due.bottoms(problem)
    sizes, over = list(map(len, stacks)), -1

    def latest_taken(s: int) -> int:
        """0 if the stack takes none."""
        if sizes[s] == problem.capacities[s] or due.buffers[s]:
            return 0
        return bottoms[s][-1].earliest if bottoms[s][-1].has_due else problem.labels

    def depth(s: int) -> int:
        """The moves that it takes to save a rehandle here; 0 if there is none."""
        own, now = bottoms[s], bottoms[s][-1].blocking.due
        return next((n for n in range(1, len(own)) if own[-1 - n].blocking.due < now), 0)

    def lands_badly(s: int, d: int) -> bool:
        return stacks[s][-1] > takes[d] or (depths[s] != 1 and depths[d] > 0)

    def landing_cost(s: int, d: int) -> float:
        waste = _WASTE * times.least_move * abs(takes[d] - stacks[s][-1]) / problem.labels
        return times.loaded[s][d] + times.drop[d][sizes[d]] + waste

    takes, depths = (
        list(map(latest_taken, range(len(stacks)))),
        list(map(depth, range(len(stacks)))),
    )
    while True:
        tick()
        latest, levelling = max(takes, default=0), not ending.allows(sizes)
        sources = [
            ((depths[s] or 1) * times.least_from(s, sizes[s] - 1) + times.empty[over][s], s)
            for s, stack in enumerate(stacks)
            if stack and (levelling or (depths[s] and stack[-1] <= latest))
        ]
        moves = sorted(
            (lands_badly(s, d), cost + landing_cost(s, d), s, d)
            for cost, s in nsmallest(len(sources) if ending.has_steps else _SOURCES, sources)
            for d in range(len(stacks))
            if d != s and takes[d] and (levelling or not lands_badly(s, d))
        )
        fitting = ((s, d) for *_, s, d in moves if ending.change(sizes, s, d) < 1 - levelling)
        if (move := next(fitting, None)) is None:
            return
        source, over = move
        stacks[over].append(label := stacks[source].pop())
        bottoms[over].append(due.with_top(bottoms[over][-1], label))
        bottoms[source].pop()
        for s in move:
            sizes[s] = len(stacks[s])
            takes[s], depths[s] = latest_taken(s), depth(s)
        yield move
