"""Lay-outs, moves and target lay-outs (section 2)."""

from itertools import pairwise

from premarshal.model.bay import Layout, Stack, Step
from premarshal.reference.problem import Problem


def is_sorted(stack: Stack) -> bool:
    """Section 2: non-increasing when viewed from the bottom."""
    return all(upper <= lower for lower, upper in pairwise(stack))


def is_target_stack(problem: Problem, s: int, stack: Stack) -> bool:
    """Section 2: any sorted stack in Priority Stacking, the given one in Configuration Stacking."""
    return is_sorted(stack) if problem.target is None else stack == problem.target[s]


def is_target_layout(problem: Problem, layout: Layout) -> bool:
    """Section 2: every stack is as it should be."""
    return all(is_target_stack(problem, s, stack) for s, stack in enumerate(layout))


def is_legal(layout: Layout, height: int, step: Step) -> bool:
    """Section 2: a move takes a top container to another stack that has room."""
    source, destination = step
    return source != destination and bool(layout[source]) and len(layout[destination]) < height


def move(layout: Layout, step: Step) -> Layout:
    """Section 2: the lay-out after a move."""
    source, destination = step
    stacks = list(layout)
    stacks[source] = layout[source][:-1]
    stacks[destination] = (*layout[destination], layout[source][-1])
    return tuple(stacks)


def is_solution(problem: Problem, steps: list[Step]) -> bool:
    """Section 2: legal moves that end in a target lay-out."""
    layout = problem.stacks
    for step in steps:
        if not is_legal(layout, problem.height, step):
            return False
        layout = move(layout, step)
    return is_target_layout(problem, layout)
