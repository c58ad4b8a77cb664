"""Breadth-first search over lay-outs: the oracle for everything else."""

from collections import deque

from premarshal.model.bay import Bay, Layout, Step
from premarshal.reference.beyond.rules import is_final, legal_moves
from premarshal.reference.layouts import move


def breadth_first(bay: Bay, target: Bay | None = None) -> list[Step] | None:
    """A shortest plan, or None if no reachable lay-out is final."""
    plans: dict[Layout, list[Step]] = {bay.stacks: []}
    queue = deque([bay.stacks])
    while queue:
        layout = queue.popleft()
        if is_final(bay, layout, target):
            return plans[layout]
        for step in legal_moves(bay, layout):
            following = move(layout, step)
            if following not in plans:
                plans[following] = [*plans[layout], step]
                queue.append(following)
    return None
