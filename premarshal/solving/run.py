"""What a solver works with: its limits, and the best plan and bound for its problem."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any, Protocol

from premarshal.model.bay import Step
from premarshal.model.costs import UNLIMITED
from premarshal.model.errors import OptionError
from premarshal.model.result import Statistics, StopReason
from premarshal.solving.move_costs import MOVES, Costs

Tick = Callable[[], None]
"""Looks at the clock, and raises `Stopped` if the solver is to end. Long loops call it."""


def no_tick() -> None:
    """For work that nothing is to stop."""


class Signal(Protocol):
    """Anything like a `threading.Event`."""

    def is_set(self) -> bool: ...


def require_signal(stop: object) -> None:
    if stop is not None and not callable(getattr(stop, "is_set", None)):
        raise OptionError(f"stop must be a threading.Event, or have its is_set(), not {stop!r:.40}")


def require_callable(**callbacks: object) -> None:
    for name, callback in callbacks.items():
        if callback is not None and not callable(callback):
            raise OptionError(f"{name} must be a function, not {callback!r:.40}")


class Stopped(Exception):
    """Raised to end a solver from wherever it is. What it has found is kept."""

    def __init__(self, reason: StopReason, message: str = "") -> None:
        self.reason, self.message = reason, message


class Tally:
    """The figures of `Statistics`, while branch and price is still counting them."""

    def __init__(self) -> None:
        self.figures: dict[str, Any] = asdict(Statistics())

    def add(self, name: str, amount: float = 1) -> None:
        self.figures[name] += amount

    def peak(self, name: str, value: int) -> None:
        self.figures[name] = max(self.figures[name], value)

    def root_solved(self, horizon: int, value: float | None, killed: bool) -> None:
        """Note the first LP of a tree."""
        self.figures.update(root_lp_value=value, root_lp_horizon=None if value is None else horizon)
        self.add("trees_killed", killed)

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.add(name, time.perf_counter() - started)


@dataclass
class Limits:
    """What one call of `solve` may use."""

    time_limit: float = math.inf
    memory_bytes: int = 2**30
    seed: int = 0
    stop: Signal | None = None
    started: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def seconds_left(self) -> float:
        return self.time_limit - self.seconds

    def tick(self, grace: float = 0.0) -> None:
        """Raise `Stopped` if the caller asked for it or the time (plus `grace`) is up."""
        if self.stop is not None and self.stop.is_set():
            raise Stopped(StopReason.INTERRUPTED)
        if time.perf_counter() - self.started >= self.time_limit + grace:
            raise Stopped(StopReason.TIME_LIMIT)


@dataclass
class Run:
    """The best plan and the best lower bound found so far for one problem.

    Solvers `offer` plans, `prove` bounds, and call `tick` often. `cost` is the cost to beat: that
    of the plan in `steps`, or before there is one, just over the most that a plan may cost.
    """

    limits: Limits = field(default_factory=Limits)
    costs: Costs = MOVES
    on_plan: Callable[[list[Step]], object] = lambda _: None
    on_bound: Callable[[int], object] = lambda _: None
    on_move_bound: Callable[[int], object] = lambda _: None
    cost: int = UNLIMITED
    bound: int = 0
    move_bound: int = 0  # kept only where the cost is not the number of moves
    steps: list[Step] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.tick = self.limits.tick

    @property
    def gap(self) -> int:
        return self.cost - self.bound

    @property
    def proved(self) -> bool:
        """Whether nothing can beat `cost`."""
        return self.bound >= self.cost

    def offer(self, steps: list[Step]) -> None:
        """Keep the plan if it is the cheapest so far."""
        if (cost := self.costs.total(steps)) < self.cost:
            self.on_plan(steps)
            self.cost, self.steps = cost, steps

    def prove(self, bound: int) -> None:
        """Record that no plan costs less than `bound`."""
        if bound > self.bound:
            self.bound = bound
            self.on_bound(bound)

    def prove_moves(self, bound: int) -> None:
        """Record that no plan has fewer moves than `bound`."""
        if bound > self.move_bound:
            self.move_bound = bound
            self.on_move_bound(bound)
