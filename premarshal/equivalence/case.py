"""One bay under comparison: its random duals and decisions, and the reference layer's clock."""

import math
import random
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import product
from typing import NamedTuple

from premarshal import paper
from premarshal.model.instance import Instance
from premarshal.model.result import Result, StopReason
from premarshal.paper.fast_layer import FastLayer
from premarshal.paper.layer import Decisions
from premarshal.paper.reference_layer import ReferenceLayer
from premarshal.reference.beyond.rules import legal_moves
from premarshal.reference.bounds import lower_bound
from premarshal.reference.layouts import move
from premarshal.reference.problem import Problem
from premarshal.solve import solve
from premarshal.solving.run import Limits, Stopped

_SPARE_SECONDS = 30  # beyond the reference's limit: a fast layer that needs more has hung


class Values(NamedTuple):
    """What two counterparts gave."""

    what: str
    reference: object
    fast: object


class TooLarge(Exception):
    """The reference layer gave up on the bay. The message says why."""


class Case:
    """What the comparisons share. The reference layer's answers may take so many seconds in all."""

    def __init__(self, instance: Instance, seed: int, seconds: float) -> None:
        self.instance, self.problem = instance, Problem.of(instance)
        self._seconds = self._seconds_left = seconds
        self.fast_seconds = seconds + _SPARE_SECONDS
        self.rng = random.Random(f"{seed} {self.problem}")  # so a bay can be repeated on its own
        self.paper_bound = lower_bound(self.problem)

    def fast(self, lp_solver: str | None = None) -> FastLayer:
        return FastLayer(self.instance, Limits(self.fast_seconds), lp_solver)

    @contextmanager
    def reference(self) -> Iterator[ReferenceLayer]:
        """The reference layer with the time that it has left. If it stops, that is `TooLarge`."""
        limits = Limits(max(0.0, self._seconds_left))
        try:
            yield ReferenceLayer(self.instance, limits)
        except Stopped as stopped:
            late = f"the reference layer did not finish within {self._seconds:g} s"
            raise TooLarge(stopped.message or late) from None
        self._seconds_left -= limits.seconds

    @cached_property
    def reference_result(self) -> Result:
        with self.reference() as layer:
            result = solve(self.instance, method="reference", time_limit=layer.limits.time_limit)
            if result.stop_reason is not StopReason.PROVED:
                raise Stopped(StopReason.TIME_LIMIT, result.message)
            return result

    def reference_lp(self, horizon: int, decisions: Decisions) -> paper.Relaxation:
        with self.reference() as layer:
            if not (lp := layer.relax(horizon, decisions)).finished:
                raise Stopped(StopReason.TIME_LIMIT)
            return lp

    def random_horizon(self) -> int:
        return max(1, self.paper_bound + self.rng.randint(-1, 2))

    def random_duals(self, horizon: int) -> paper.Duals:
        """Many are 0, as in an LP's own, and sometimes all."""
        rng, times = self.rng, range(1, horizon + 1)
        scale = rng.choice([0, 1, 3, 20])

        def price() -> float:
            return scale * rng.random() * (rng.random() < 0.7)

        alpha = {pair: price() for pair in product(range(1, self.problem.labels + 1), times)}
        gamma = dict.fromkeys(range(len(self.problem.stacks)), 0.0)
        return paper.Duals(alpha, {time: price() / 3 for time in times}, gamma)

    def random_decisions(self, horizon: int) -> Decisions:
        """Some legal first moves, as in a tree, and then any decisions at all."""
        rng, layout, stacks = self.rng, self.problem.stacks, range(len(self.problem.stacks))
        decisions: Decisions = {}
        for time in range(1, min(horizon, rng.randint(0, 2)) + 1):
            if legal := list(legal_moves(self.instance.bay, layout)):
                source, destination = step = rng.choice(legal)
                decisions |= {(source, time): paper.Action.REMOVE}
                decisions |= {(destination, time): paper.Action.ADD}
                layout = move(layout, step)
        for action in rng.choices(list(paper.Action), k=rng.randint(0 if decisions else 1, 3)):
            decisions.setdefault((rng.choice(stacks), rng.randint(1, horizon)), action)
        return decisions


def agree(values: Values) -> bool:
    """Numbers that an LP solver gave may differ by its tolerance."""
    _, one, other = values
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, abs_tol=1e-4)
    return one == other


def at_node(horizon: int, decisions: Decisions) -> str:
    """A node in words, as (stack, time): action."""
    listed = ", ".join(f"{key}: {action.value}" for key, action in decisions.items())
    return f"at T = {horizon} with {f'the decisions {listed}' if listed else 'no decisions'}"
