"""Raise the bound by refuting one budget of moves after another."""

from collections.abc import Generator, Iterator
from inspect import GEN_CLOSED, getgeneratorstate

from premarshal._problem import Problem
from premarshal._run import Run
from premarshal.fast.search.states.moves import MoveSpace, stack_table
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.walk.exhaustive import Found, exhaust

_HUGE, _IN_REACH = 3_000_000, 8  # the table for one bay's children; a gap worth paying that for
_FEW_STACKS = 300  # an attempt that met fewer new ones was mostly numpy's cost for each call

Attempt = Generator[int, None, Found | None]


def exact_proofs(problem: Problem, run: Run, memory: int, threads: Threads) -> Iterator[int]:
    """Up to the optimum, with a plan that meets it. Yields the work done, in states."""
    while len(problem.stacks) ** 2 * problem.labels > _HUGE and run.length - run.bound > _IN_REACH:
        yield _HUGE
    space = MoveSpace(stack_table(problem))
    # An unsplit search finds the shortest plan within any budget, so tiny bays may skip some.
    stride = 2 if len(problem.stacks) == 3 and run.bound < 16 else 0
    while not run.proved:
        budget, before = min(run.bound + stride, run.length - 1), space.table.count
        attempt = exhaust(space, budget - space.wrong, memory, threads)
        if found := (yield from refute(run, budget, attempt)):
            run.offer(plan := space.plan(found.origins, found.position))
            run.prove(len(plan) if found.shallowest else 0)
        if getgeneratorstate(attempt) != GEN_CLOSED:  # overtaken: threads may still use its table
            space = MoveSpace(stack_table(problem))
        elif found or space.table.count - before >= _FEW_STACKS:
            stride = 0
        yield 1


def refute(run: Run, budget: int, attempt: Attempt) -> Attempt:
    """Drive an attempt, unless another task gets past its budget first; record a refutation."""
    while run.bound <= budget:
        if isinstance(step := advance(attempt), int):
            yield step
            continue
        if step is None:
            run.prove(budget + 1)
        return step
    return None


def advance(attempt: Attempt) -> int | Found | None:
    """The work of the next step, or the outcome."""
    try:
        return next(attempt)
    except StopIteration as end:
        outcome: Found | None = end.value
        return outcome
