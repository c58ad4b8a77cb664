"""Bound B8: with a target, containers that wait for each other in a cycle cannot all move once.

The fewest that break all cycles are a minimum feedback vertex set (spec/bounds.md). Sets of
containers are bit masks here.
"""

import logging
import math
from collections import Counter
from collections.abc import Generator, Iterator
from dataclasses import dataclass

from premarshal.solving.problem import Problem
from premarshal.solving.run import Limits

_log = logging.getLogger("premarshal")
_TOLERANCE = 1e-3  # far above HiGHS's own, and far below a move


@dataclass(frozen=True)
class DeadlockParams:
    """The largest programs that are worth solving."""

    max_integral: int = 140  # wrong containers; the integer program for more takes many seconds
    max_linear: int = 400  # and so does the linear one for more than this
    nodes: int = 300  # of one solve, so that it cannot keep the other tasks waiting


DEADLOCKS = DeadlockParams()


def waits_for(problem: Problem) -> list[int]:
    """For each wrong container, those that must move before it can go straight to its slot."""
    settled, copies = problem.settled(), Counter(p for stack in problem.stacks for p in stack)
    piles, above, labels = [], dict[int, int](), list[int]()
    for stack, count in zip(problem.stacks, settled):
        first, end = len(labels), len(labels) + len(stack) - count
        piles.append((1 << end) - (1 << first))
        labels += stack[count:]
        above |= {labels[c]: (1 << end) - (2 << c) for c in range(first, end)}
    waiting = {}
    for before, final, count in zip(piles, problem.target or (), settled):
        for label in final[count:]:
            if copies[label] == 1:  # of any other, we know neither the slot nor the container
                waiting[label] = before
                before |= above[label]
    return [waiting.get(label, 0) for label in labels]


def deadlock_bounds(
    problem: Problem, limits: Limits
) -> Generator[tuple[int, int], None, int | None]:
    """Rising bounds on the moves, each with the number of cycles that it took into account.

    Cycles are added lazily: those that the last choice of containers leaves unbroken. Once none
    is left, the generator returns B8 itself; if it gives up before, None.
    """
    arcs = waits_for(problem)
    looped = sum(1 << c for c, out in enumerate(arcs) if out >> c & 1)
    cycles: list[list[int]] = []
    chosen, sure = 0, len(arcs) + looped.bit_count()
    while len(arcs) <= DEADLOCKS.max_linear and (new := _cycles(arcs, ~(looped | chosen))):
        cycles += new
        least, solution = _hitting_set(cycles, len(arcs), limits)
        yield sure + least, len(cycles)
        if solution is None:
            return None
        chosen = solution
    return sure + chosen.bit_count() if len(arcs) <= DEADLOCKS.max_linear else None


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (lowest := mask & -mask).bit_length() - 1
        mask ^= lowest


def _cycles(arcs: list[int], among: int) -> list[list[int]]:
    """For each container, the shortest cycles of which it is the first."""
    among &= (1 << len(arcs)) - 1
    found = []
    for first in _members(among):
        unseen, layers = among >> first + 1 << first + 1, [1 << first]
        while layers[-1]:
            if ends := [c for c in _members(layers[-1]) if arcs[c] >> first & 1]:
                for path in ([end] for end in ends):
                    for layer in reversed(layers[:-1]):
                        path.append(next(c for c in _members(layer) if arcs[c] >> path[-1] & 1))
                    found.append(path)
                break
            reached = 0
            for container in _members(layers[-1]):
                reached |= arcs[container]
            layers.append(reached & unseen)
            unseen &= ~reached
    return found


def _hitting_set(cycles: list[list[int]], count: int, limits: Limits) -> tuple[int, int | None]:
    """A bound on the fewest containers that meet every cycle, and such a set if it is the least."""
    import highspy
    import numpy as np

    from premarshal.fast.highs import new_highs, run_interruptibly

    seconds = max(0.0, limits.seconds_left)
    highs = new_highs(mip_rel_gap=0.0, mip_max_nodes=DEADLOCKS.nodes, time_limit=seconds)
    columns, ones = np.arange(count, dtype=np.int32), np.ones(count)
    highs.addVars(count, 0 * ones, ones)
    highs.changeColsCost(count, columns, ones)
    if integral := count <= DEADLOCKS.max_integral:
        highs.changeColsIntegrality(count, columns, ones.astype(np.uint8))
    for cycle in cycles:
        highs.addRow(
            1, highspy.kHighsInf, len(cycle), np.array(cycle, np.int32), ones[: len(cycle)]
        )
    status = run_interruptibly(highs, limits.tick).name
    limits.tick()
    if status not in ("kOptimal", "kTimeLimit", "kSolutionLimit"):  # the last: too many nodes
        _log.warning("HiGHS ended with the status %s, so its bound is not used", status)
        return 0, None
    info, solved = highs.getInfo(), status == "kOptimal"
    bound = info.mip_dual_bound if integral else info.objective_function_value if solved else 0
    least = math.ceil(bound - _TOLERANCE) if math.isfinite(bound) else 0
    if not (solved and integral):
        return least, None
    return least, sum(
        1 << c for c, value in enumerate(highs.getSolution().col_value) if value > 0.5
    )
