"""A plan for every solvable bay, at once."""

from premarshal.fast.search import tuning
from premarshal.fast.search.construct.builder import Builder
from premarshal.fast.search.construct.fill import fill
from premarshal.fast.search.construct.shorten import merge_moves
from premarshal.model.bay import Step
from premarshal.solving.problem import Problem
from premarshal.solving.run import Tick, no_tick
from premarshal.solving.solvability import two_stack_shift


def first_plan(problem: Problem, tick: Tick = no_tick) -> list[Step]:
    """Fill if the bay is large, then do the cheapest fixings. With two stacks it is optimal."""
    if len(problem.stacks) == 2:
        shift = two_stack_shift(problem)
        assert shift is not None
        return [(0, 1) if shift > 0 else (1, 0)] * abs(shift)
    large = problem.target is None and problem.size >= tuning.FILL_FROM
    start = fill(problem, tick) if large else []
    builder = Builder(problem.after(*start))
    while builder.wrong:
        tick()
        builder.bring(*builder.fixings()[0])
    return merge_moves(problem, start + builder.steps, tick)
