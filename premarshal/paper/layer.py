"""What the toolkit asks of a layer. Arguments and results are in the reference layer's terms."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance
from premarshal.model.result import StopReason
from premarshal.paper.relaxation import Relaxation
from premarshal.reference.model import Duals
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import Action, Sequence
from premarshal.solving.run import Limits, Stopped

Decisions = dict[tuple[int, int], Action]
"""Branching decisions, by (stack, time)."""

_Lp = TypeVar("_Lp")  # a layer's own record of a node's LP


class Layer(ABC, Generic[_Lp]):
    """One layer at work on one bay. Its methods trust their arguments."""

    def __init__(self, instance: Instance, limits: Limits, lp_solver: str | None = None) -> None:
        self.instance, self.limits, self.lp_solver = instance, limits, lp_solver
        self.problem = Problem.of(instance)
        distinct = sorted({priority for stack in instance.bay.stacks for priority in stack})
        self.priorities = dict(enumerate(distinct, 1))

    def relax(self, horizon: int, decisions: Decisions) -> Relaxation:
        """The LP by column generation, as far as the time allows."""
        lp = last_in_time(self.rounds(horizon, decisions))
        return self._dummies_alone(horizon) if lp is None else self.relaxation(lp)

    @abstractmethod
    def rounds(self, horizon: int, decisions: Decisions) -> Iterator[_Lp]:
        """The LP after each round of column generation, from an empty pool."""

    @abstractmethod
    def relaxation(self, lp: _Lp) -> Relaxation:
        """One of this layer's LPs, in the paper's terms."""

    @abstractmethod
    def master(self, horizon: int, sequences: list[Sequence]) -> Relaxation:
        """The LP over these distinct sequences and the dummies, and the bound of its duals."""

    @abstractmethod
    def price(self, duals: Duals, stack: int, decisions: Decisions) -> Sequence | None:
        """A heaviest valid sequence of the stack, if it has any."""

    @abstractmethod
    def decisions_of(self, own: Any) -> Decisions:
        """The decisions of a node in this layer's tree, in the paper's terms."""

    def to_optimum(self, lp: _Lp, decisions: Decisions) -> _Lp:
        """A node's LP at its optimum, where this layer's tree may have left it sooner."""
        return lp

    def _dummies_alone(self, horizon: int) -> Relaxation:
        stacks, times = range(len(self.problem.stacks)), range(1, horizon + 1)
        alpha = {(label, time): 0.0 for label in self.priorities for time in times}
        duals = Duals(alpha, dict.fromkeys(times, 0.0), dict.fromkeys(stacks, horizon + 1.0))
        value, dummies = sum(duals.gamma.values()), [1.0 for _ in stacks]
        return Relaxation(horizon, value, 0.0, False, duals, [], [], dummies, [], self.priorities)


def last_in_time(rounds: Iterator[_Lp]) -> _Lp | None:
    """The last round that ends before the time is up."""
    last = None
    try:
        for lp in rounds:
            last = lp
    except Stopped as stopped:
        if stopped.reason is not StopReason.TIME_LIMIT:
            raise
    return last


@contextmanager
def refusing_if_stopped() -> Iterator[None]:
    """A call that returns no `Result` has no stop reason, so it raises one as an `InputError`."""
    try:
        yield
    except Stopped as stopped:
        too_large = "the pricing tables for this bay and horizon do not fit in memory"
        raise OptionError(stopped.message or too_large) from None
