"""What one call of `solve` has found so far. Every plan passes the checker on its way in."""

import logging
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from premarshal._aim import UNLIMITED, Aim
from premarshal._instance import Instance
from premarshal._problem import Step, open_stacks
from premarshal._replay import Replay
from premarshal._run import Limits, Run, Tally
from premarshal.bay import Move
from premarshal.crane import NANOSECONDS, move_times
from premarshal.result import Result, Statistics, Status, StopReason

_log = logging.getLogger("premarshal")


class Record:
    """The best plan, by the aim, and the bounds. Times are in nanoseconds."""

    def __init__(
        self,
        instance: Instance,
        aim: Aim,
        limits: Limits,
        progress: Callable[[Result], object] | None = None,
    ) -> None:
        self.instance, self.aim, self.limits, self._progress = instance, aim, limits, progress
        self._open = open_stacks(instance.bay)
        self.tally: Tally | None = None
        self._best: Replay | None = None
        self._figures: dict[str, Any] | None = None  # of the best plan, once asked for
        self.cost, self.count = UNLIMITED, 0  # the count matters only to a budgeted aim
        self.move_bound = self.time_bound = 0
        self.count_bound = sum(map(len, instance.bay.stacks))

    @property
    def cost_bound(self) -> int:
        return self.time_bound if self.aim.timed else self.move_bound

    @property
    def proved(self) -> bool:
        return self.cost == self.cost_bound and (
            not self.aim.budgeted or self.count == self.count_bound
        )

    def offer(self, moves: Iterable[Sequence[int]]) -> str | None:
        """Keep the plan if it is the best so far. If it is no plan, say why."""
        replay = Replay(self.instance, self.aim)
        if fault := replay.play(moves) or replay.unfinished():
            return fault
        cost = replay.nanoseconds if self.aim.timed else len(replay.moves)
        count = replay.accessible if self.aim.budgeted else 0
        if self._best is None or (-count, cost) < (-self.count, self.cost):
            self._best, self._figures, self.cost, self.count = replay, None, cost, count
            self._changed()
        return None

    def offer_steps(self, steps: Sequence[Step]) -> None:
        """A solver's plan, which counts only the stacks of its `Problem`."""
        if fault := self.offer(self.in_bay(steps)):
            raise RuntimeError(
                f"internal error: a solver made a bad plan ({fault}): {self.instance.bay!r}"
            )

    def in_bay(self, steps: Sequence[Step]) -> list[Step]:
        return [(self._open[source], self._open[destination]) for source, destination in steps]

    def nanoseconds(self, steps: Sequence[Step]) -> int:
        return sum(move_times(self.aim.machine, self.instance.bay, self.in_bay(steps)))

    def prove_moves(self, bound: int) -> None:
        """No plan that is as good as the best one in all else has fewer moves."""
        if bound > self.move_bound:
            self.move_bound = bound
            self._changed()

    def prove_cost(self, bound: int) -> None:
        """The same for the aim's cost."""
        if not self.aim.timed:
            self.prove_moves(bound)
        elif bound > self.time_bound:
            self.time_bound = bound
            self._changed()

    def prove_count(self, bound: int) -> None:
        """No allowed plan makes more containers accessible."""
        if bound < self.count_bound:
            self.count_bound = bound
            self._changed()

    def resume(self, earlier: Result) -> None:
        """Go on from the plan and the bounds of an earlier turn."""
        if earlier.moves is not None and self.offer(earlier.moves) is None:
            self.prove_moves(earlier.lower_bound)
            if earlier.crane_seconds_bound:  # a float may have rounded it up, by less than this
                exact = earlier.crane_seconds_bound == earlier.crane_seconds
                self.prove_cost(
                    self.cost
                    if exact
                    else int(earlier.crane_seconds_bound * NANOSECONDS * (1 - 1e-12))
                )
            if self.aim.budgeted and earlier.accessible_bound is not None:
                self.prove_count(earlier.accessible_bound)

    def race(self, timed: bool) -> Run:
        """A run, in time or in moves, that starts from this record and reports to it."""
        run = Run(self.limits, self.offer_steps, self.prove_cost if timed else self.prove_moves)
        run.cost, run.bound = (
            (self.nanoseconds, self.time_bound) if timed else (len, self.move_bound)
        )
        if self._best is not None:
            run.steps = [(self._open.index(s), self._open.index(d)) for s, d, _ in self._best.moves]
            run.length = run.cost(run.steps)
        return run

    def result(self, reason: StopReason | None, message: str = "") -> Result:
        moves: tuple[Move, ...] | None = None
        status, count_bound = Status.UNKNOWN, self.count_bound
        if (best := self._best) is not None:
            moves, status = tuple(best.moves), Status.OPTIMAL if self.proved else Status.FEASIBLE
            self._figures = self._figures or figures_of(best)
            count_bound = (
                count_bound if self.instance.target is None else self._figures["accessible"]
            )
        return Result(
            status,
            moves,
            self.move_bound,
            self.limits.seconds,
            reason,
            message,
            Statistics(**self.tally.figures) if self.tally else None,
            crane_seconds_bound=self.time_bound / NANOSECONDS if self.aim.timed else None,
            accessible_bound=count_bound,
            _aim=self.aim,
            **self._figures or {},
        )

    def _changed(self) -> None:
        moves = None if self._best is None else len(self._best.moves)
        if moves is not None and (
            self.move_bound > moves or self.cost_bound > self.cost or self.count > self.count_bound
        ):
            raise RuntimeError(
                f"internal error: a bound exceeds a valid plan: {self.instance.bay!r}"
            )
        _log.debug("%s: %s moves, bound %s", self.instance.name, moves, self.move_bound)
        if self._progress is not None:
            self._progress(self.result(None))


def figures_of(replay: Replay) -> dict[str, Any]:
    """The fields of a `Result` that follow from its plan."""
    return {
        "final": replay.bay,
        "crane_seconds": replay.crane_seconds,
        "accessible": replay.accessible,
    }
