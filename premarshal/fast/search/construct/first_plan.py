"""A plan for every solvable bay, at once."""

from collections.abc import Callable

from premarshal._problem import Problem, Step
from premarshal._solvability import two_stack_shift
from premarshal.fast.search.construct.builder import Builder
from premarshal.fast.search.construct.shorten import merge_moves


def first_plan(problem: Problem, tick: Callable[[], None] = lambda: None) -> list[Step]:
    """Always do the cheapest fixing. With two stacks the plan is the shortest."""
    if len(problem.stacks) == 2:
        shift = two_stack_shift(problem)
        assert shift is not None
        return [(0, 1) if shift > 0 else (1, 0)] * abs(shift)
    builder = Builder(problem)
    while builder.wrong:
        tick()
        builder.bring(*builder.fixings()[0])
    return merge_moves(problem, builder.steps, tick)
