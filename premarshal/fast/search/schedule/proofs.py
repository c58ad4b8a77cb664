"""Raise the bound by refuting one budget after another."""

from collections.abc import Callable, Generator, Iterator
from enum import Enum, auto
from typing import TypeVar

from premarshal._problem import Problem
from premarshal._run import Run
from premarshal.fast.search import tuning
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.walk.exhaustive import Found, exhaust

_Witness = TypeVar("_Witness")


class Ending(Enum):
    """How an attempt on a budget ends, if it finds nothing within it."""

    REFUTED = auto()
    OVERTAKEN = auto()  # another task got past the budget first, and the attempt was left


def is_tiny(problem: Problem, bound: int) -> bool:
    """Whether the exact search will be done before any other task has got going."""
    return len(problem.stacks) == 3 and bound < tuning.TINY_BOUND


def exact_proofs(
    spaces: Callable[[], MoveSpace], run: Run, memory: int, threads: Threads
) -> Iterator[int]:
    """Up to the optimum, with a plan that meets it. Yields the work done, in states."""
    space = spaces()
    huge = space.fan_out * space.labels > tuning.HUGE_TABLE
    while huge and run.length - run.bound > tuning.HUGE_TABLE_GAP * space.unit:
        yield tuning.HUGE_TABLE
    # An unsplit search finds the shortest plan within any budget, so tiny bays may skip some.
    step = space.unit // tuning.BUDGETS_PER_MOVE
    stride = (
        tuning.TINY_STRIDE * space.unit
        if is_tiny(space.table.problem, run.bound // space.unit)
        else step
    )
    while not run.proved:
        budget, before = min(run.bound + stride, run.length - 1), space.table.count
        attempt = exhaust(space, budget - space.sunk, memory, threads)
        outcome = yield from refute(run, budget, attempt)
        if isinstance(outcome, Found):
            run.offer(plan := space.plan(outcome.origins, outcome.position))
            run.prove(len(plan) if outcome.shallowest and space.unit == 1 else 0)
        if outcome is Ending.OVERTAKEN:  # its threads may still be using the table
            space = spaces()
        elif outcome is not Ending.REFUTED or space.table.count - before >= tuning.FEW_NEW_STACKS:
            stride = step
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
