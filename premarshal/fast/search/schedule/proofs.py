"""Raise the bound by refuting one budget of moves after another."""

from collections.abc import Generator, Iterator
from enum import Enum, auto
from typing import TypeVar

from premarshal._problem import Problem
from premarshal._run import Run
from premarshal.fast.search import tuning
from premarshal.fast.search.states.moves import MoveSpace, stack_table
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.walk.exhaustive import Found, exhaust

_Witness = TypeVar("_Witness")


class Ending(Enum):
    """How an attempt on a budget ends, if it finds nothing within it."""

    REFUTED = auto()
    OVERTAKEN = auto()  # another task got past the budget first, and the attempt was left


def is_tiny(problem: Problem, run: Run) -> bool:
    """Whether the exact search will be done before any other task has got going."""
    return len(problem.stacks) == 3 and run.bound < tuning.TINY_BOUND


def exact_proofs(problem: Problem, run: Run, memory: int, threads: Threads) -> Iterator[int]:
    """Up to the optimum, with a plan that meets it. Yields the work done, in states."""
    huge = len(problem.stacks) ** 2 * problem.labels > tuning.HUGE_TABLE
    while huge and run.length - run.bound > tuning.HUGE_TABLE_GAP:
        yield tuning.HUGE_TABLE
    space = MoveSpace(stack_table(problem))
    # An unsplit search finds the shortest plan within any budget, so tiny bays may skip some.
    stride = tuning.TINY_STRIDE if is_tiny(problem, run) else 0
    while not run.proved:
        budget, before = min(run.bound + stride, run.length - 1), space.table.count
        attempt = exhaust(space, budget - space.wrong, memory, threads)
        outcome = yield from refute(run, budget, attempt)
        if isinstance(outcome, Found):
            run.offer(plan := space.plan(outcome.origins, outcome.position))
            run.prove(len(plan) if outcome.shallowest else 0)
        if outcome is Ending.OVERTAKEN:  # its threads may still be using the table
            space = MoveSpace(stack_table(problem))
        elif outcome is not Ending.REFUTED or space.table.count - before >= tuning.FEW_NEW_STACKS:
            stride = 0
        yield 1


def refute(
    run: Run, budget: int, attempt: Generator[int, None, _Witness | None]
) -> Generator[int, None, _Witness | Ending]:
    """Drive an attempt, which gives None if nothing fits the budget, and record that."""
    while run.bound <= budget:
        try:
            work = next(attempt)
        except StopIteration as end:
            witness: _Witness | None = end.value
            if witness is not None:
                return witness
            run.prove(budget + 1)
            return Ending.REFUTED
        yield work
    return Ending.OVERTAKEN


def advance(attempt: Generator[int, None, Found | None]) -> int | Found | None:
    """The work of the next step, or the outcome."""
    try:
        return next(attempt)
    except StopIteration as end:
        outcome: Found | None = end.value
        return outcome
