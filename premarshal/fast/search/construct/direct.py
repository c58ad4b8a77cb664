"""Finish a bay by moves that all land well, when a greedy choice of them is enough."""

from bisect import bisect_left, insort

from premarshal.model.bay import Step
from premarshal.solving.problem import Problem


def direct_plan(problem: Problem) -> list[Step] | None:
    """Always make the tightest fit. A plan found this way is optimal; None proves nothing."""
    capacities, floors, target = problem.capacities, problem.floors, problem.target
    stacks = [list(stack) for stack in problem.stacks]
    wrong = [len(s) - n for s, n in zip(stacks, problem.settled())]
    receivers: list[tuple[int, int]] = []  # (the latest label that it takes, stack), in order

    def enlist(s: int) -> None:
        stack = stacks[s]
        if wrong[s] == 0 and len(stack) < (capacities[s] if target is None else len(target[s])):
            top = stack[-1] if stack else floors[s]
            insort(receivers, (top if target is None else target[s][len(stack)], s))

    for s in range(len(stacks)):
        enlist(s)
    dirty, plan = [s for s, count in enumerate(wrong) if count], []
    while dirty:
        fits = [
            (receivers[at][0] - label, wrong[s], s, at)
            for s in dirty
            if (at := bisect_left(receivers, ((label := stacks[s][-1]), 0))) < len(receivers)
        ]
        if not fits or ((best := min(fits))[0] and target is not None):
            return None
        _, _, source, at = best
        destination = receivers.pop(at)[1]
        stacks[destination].append(stacks[source].pop())
        plan.append((source, destination))
        wrong[source] -= 1
        if wrong[source] == 0:
            dirty.remove(source)
        enlist(source)
        enlist(destination)
    return plan
