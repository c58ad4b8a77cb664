"""One call of `solve`: its limits, its best plan and its best bound."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any, Protocol

from premarshal._instance import Instance
from premarshal._problem import Step, open_stacks
from premarshal._replay import Replay
from premarshal.bay import Bay, Move
from premarshal.result import Result, Statistics, Status, StopReason


class Signal(Protocol):
    """Anything like a `threading.Event`."""

    def is_set(self) -> bool: ...


class Stopped(Exception):
    """Unwinds a solver from wherever it is; the `Run` keeps what it had found."""

    def __init__(self, reason: StopReason) -> None:
        self.reason = reason


class Tally:
    """`Statistics` while they are being counted."""

    def __init__(self) -> None:
        self.figures: dict[str, Any] = asdict(Statistics())

    def add(self, name: str, amount: float = 1) -> None:
        self.figures[name] += amount

    def peak(self, name: str, value: int) -> None:
        self.figures[name] = max(self.figures[name], value)

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.add(name, time.perf_counter() - started)


@dataclass
class Run:
    """Solvers `offer` plans, `prove` bounds and `tick` often; every plan is replayed here."""

    bay: Bay
    target: Bay | None = None
    time_limit: float = math.inf
    memory_bytes: int = 2**30
    threads: int = 1
    seed: int = 0
    stop: Signal | None = None
    progress: Callable[[Result], object] | None = None
    started: float = field(default_factory=time.perf_counter)
    moves: tuple[Move, ...] | None = None
    bound: int = 0
    tally: Tally | None = None

    @property
    def seconds_left(self) -> float:
        return self.time_limit - (time.perf_counter() - self.started)

    @property
    def steps(self) -> list[Step]:
        """The best plan. Solvers start only once there is one."""
        assert self.moves is not None
        return [move[:2] for move in self.moves]

    @property
    def length(self) -> int:
        assert self.moves is not None
        return len(self.moves)

    @property
    def proved(self) -> bool:
        return self.moves is not None and len(self.moves) == self.bound

    def tick(self, grace: float = 0.0) -> None:
        """Raise `Stopped` if the caller asked for it or the time (plus `grace`) is up."""
        if self.stop is not None and self.stop.is_set():
            raise Stopped(StopReason.INTERRUPTED)
        if self.seconds_left + grace <= 0:
            raise Stopped(StopReason.TIME_LIMIT)

    def offer(self, steps: Sequence[Sequence[int]]) -> None:
        """Keep the plan if it is the shortest so far."""
        if self.moves is not None and len(steps) >= len(self.moves):
            return
        kept, replay = open_stacks(self.bay), Replay(Instance("bay", self.bay, self.target))
        if fault := replay.play([(kept[s[0]], kept[s[1]]) for s in steps]) or replay.unfinished():
            raise RuntimeError(f"internal error: a solver made a bad plan ({fault}): {self.bay!r}")
        self.moves = tuple(replay.moves)
        self._changed()

    def prove(self, bound: int) -> None:
        """Record that no plan has fewer than `bound` moves."""
        if bound > self.bound:
            self.bound = bound
            self._changed()

    def result(self, reason: StopReason | None) -> Result:
        if self.moves is None:
            status = Status.UNKNOWN
        else:
            status = Status.OPTIMAL if self.proved else Status.FEASIBLE
        seconds = time.perf_counter() - self.started
        statistics = Statistics(**self.tally.figures) if self.tally else None
        return Result(status, self.moves, self.bound, seconds, reason, statistics=statistics)

    def _changed(self) -> None:
        if self.moves is not None and self.bound > len(self.moves):
            raise RuntimeError(f"internal error: a bound exceeds a valid plan: {self.bay!r}")
        if self.progress is not None:
            self.progress(self.result(None))
