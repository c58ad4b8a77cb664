"""Section 4, "Branching and node selection rule"."""

from premarshal.model.bay import Step
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import Action, Sequence, action_at

Node = dict[tuple[int, int], Action]
"""A node of the tree is its branching decisions, by (stack, time)."""

Support = list[tuple[Sequence, float]]
"""The real sequences that have a positive value in an LP solution, with that value."""


def decisions_for(node: Node, s: int) -> dict[int, Action]:
    """What stack s must do, by time."""
    return {time: action for (stack, time), action in node.items() if stack == s}


def forced_stack(node: Node, time: int, action: Action) -> int | None:
    """The stack that must take `action` at this time, if one must."""
    return next((s for (s, t), taken in node.items() if t == time and taken is action), None)


def branching_time(node: Node) -> int:
    """Section 4: t̂, the first time at which the add or the removal is not yet forced."""
    time = 1
    while None not in (forced_stack(node, time, a) for a in (Action.ADD, Action.REMOVE)):
        time += 1
    return time


def forced_moves(node: Node) -> list[Step]:
    """The moves before t̂, whose source and destination are both decided."""
    stack = {(time, action): s for (s, time), action in node.items()}
    return [(stack[t, Action.REMOVE], stack[t, Action.ADD]) for t in range(1, branching_time(node))]


def undecided_stacks(problem: Problem, horizon: int, node: Node) -> list[int]:
    """Section 4: the stacks for which no action is forced at t̂. After T there are none."""
    time = branching_time(node)
    return [s for s in range(len(problem.stacks)) if time <= horizon and (s, time) not in node]


def busiest_stack(problem: Problem, horizon: int, node: Node, support: Support) -> int | None:
    """Section 4: the undecided stack that moves most at t̂, and of those the first."""
    time = branching_time(node)

    def activity(s: int) -> float:
        own = [(sequence, x) for sequence, x in support if sequence.stack == s]
        return round(sum(x for each, x in own if action_at(each, time) is not Action.NOTHING), 6)

    return max(undecided_stacks(problem, horizon, node), key=activity, default=None)


def children(node: Node, s: int, actions: list[Action]) -> list[Node]:
    """Section 4: for each action, the node with that action fixed for stack s at t̂."""
    return [node | {(s, branching_time(node)): action} for action in actions]


def deepest(leaves: list[Node]) -> Node:
    """Section 4: the leaf with the largest t̂, and of those the newest."""
    return max(reversed(leaves), key=branching_time)
