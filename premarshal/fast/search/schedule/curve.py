"""One bay's part in a shift: the least crane time for each number of rehandles left."""

import copy
import math
from bisect import insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from premarshal.fast.search.schedule.auto import cheapest_plan
from premarshal.fast.search.schedule.plans import spend
from premarshal.fast.search.states.batch import Array, Batch
from premarshal.fast.search.states.penalised_moves import PenalisedSpace
from premarshal.fast.search.walk.exhaustive import OutOfMemory, exhaust
from premarshal.model.aim import Aim
from premarshal.model.bay import Bay, Step
from premarshal.solving.ending import Ending
from premarshal.solving.move_costs import CraneTimes
from premarshal.solving.problem import Problem, merged, open_stacks
from premarshal.solving.rehandles import Blocking, Due, Penalties
from premarshal.solving.run import Limits, Run
from premarshal.solving.solvability import frozen_counts, solvable


@dataclass(frozen=True)
class CurveParams:
    """The passes for one bay's curve."""

    first_width: int = 24  # states that a layer keeps
    width_growth: int = 6
    # If a long plan leaves less than this share of the penalties, the ordinary search is asked.
    nearly_sorted: float = 0.2
    long_plan: int = 10  # moves; a pass finds the shorter plans that leave nothing by itself
    sorting_work: int = 2000  # that the ordinary search then gets, for each place of a pass's width


CURVES = CurveParams()


class Point(NamedTuple):
    """A plan for one bay: what it leaves in the way, and its nanoseconds with the set-up."""

    blocking: Blocking
    time: int
    steps: tuple[Step, ...] = ()

    def penalised_time(self, penalties: Penalties) -> int:
        return self.time + penalties.of(self.blocking)


class Curve:
    """The best plans found so far for one bay, and what is proved about all plans.

    `points` are the plans that no other beats, from the fewest left in the way to the empty plan.
    A plan that leaves r rehandles takes at least `time_bounds[r]`. A time over the budget means
    never.
    """

    def __init__(self, bay: Bay, aim: Aim, budget: int) -> None:
        assert aim.shift is not None
        self._bay, self._until, self._budget, self.setup = bay, aim.until, budget, aim.shift.setup
        self._ending = Ending.of(bay, aim.max_step)
        self._problem, self._times = Problem.of(bay), CraneTimes(aim.machine, bay)
        self._due, self.width = Due.of(bay, aim.until), CURVES.first_width
        self.least_move, self.too_large = self._times.least_move, False  # for the memory
        self.points = [Point(self._due.blocking(self._problem), 0)]
        self.time_bounds = self._digging_bound()
        for rehandles in range(self._due.unavoidable(self._problem)):
            self._prove(rehandles, self._budget + 1)

    def copy(self) -> "Curve":
        other = copy.copy(self)
        other.points, other.time_bounds = self.points.copy(), self.time_bounds.copy()
        return other

    def fixed_to(self, point: Point) -> "Curve":
        """The curve of this bay if it may have no other plan."""
        other, never = copy.copy(self), self._budget + 1
        other.points, other.time_bounds = [point], [*[never] * point.blocking.due, point.time]
        return other

    def steps_of(self, moves: Sequence[Step]) -> list[Step]:
        """Legal moves in the bay, with their stacks numbered as in its problem."""
        places = open_stacks(self._bay)
        return [(places.index(source), places.index(to)) for source, to in moves]

    def prefixes(self, steps: list[Step]) -> Iterator[Point]:
        """The plans that are a beginning of these steps, the shortest first."""
        problem, time = self._problem, self.setup
        for made, (step, cost) in enumerate(zip(steps, self._times.each(steps)), 1):
            problem, time = problem.after(step), time + cost
            if self._ending.allows(list(map(len, problem.stacks))):
                yield Point(self._due.blocking(problem), time, tuple(steps[:made]))

    def offer_prefixes(self, steps: list[Step]) -> None:
        for point in self.prefixes(steps):
            self._offer(point)

    def best_times(self) -> list[int]:
        """For each number of rehandles, the time of the quickest plan that leaves no more."""
        times = [self._budget + 1] * len(self.time_bounds)
        for point in self.points:
            times[point.blocking.due :] = [point.time] * (len(times) - point.blocking.due)
        return times

    def least_penalised_time(self, penalties: Penalties) -> int:
        """The least time plus penalties among the points."""
        return min(point.penalised_time(penalties) for point in self.points)

    def may_save_more(self) -> bool:
        """Whether the bounds allow a plan that leaves fewer rehandles than any that is found."""
        return any(time <= self._budget for time in self.time_bounds[: self.points[0].blocking.due])

    def possible_improvement(self, penalty: int) -> float:
        """By how much a plan that is not yet found could lower the least penalised time."""
        pairs = enumerate(zip(self.time_bounds, self.best_times()))
        open_ = [least + penalty * r for r, (least, time) in pairs if least < time]
        return self.least_penalised_time(Penalties(penalty)) - min(open_, default=math.inf)

    def improve(self, penalties: Penalties, margin: int, limits: Limits) -> None:
        """One pass for plans within `margin` of the least penalised time. The next may be wider."""
        width, state_bytes = self.width, 100 * len(self._problem.stacks) ** 2
        try:
            if self._search(penalties, margin, limits):
                return
        except OutOfMemory:
            self.too_large = True
            return
        self.width *= CURVES.width_growth
        self.too_large = self.width * state_bytes > limits.memory_bytes
        best = min(self.points, key=lambda point: point.penalised_time(penalties))
        fewest, before = (penalties.of(self.points[at].blocking) for at in (0, -1))
        nearly, unsorted = penalties.of(best.blocking) < CURVES.nearly_sorted * before, fewest > 0
        if nearly and unsorted and len(best.steps) >= CURVES.long_plan:
            self._try_full_solve(penalties.not_due > 0, width * CURVES.sorting_work, limits)

    def _search(self, penalties: Penalties, margin: int, limits: Limits) -> bool:
        """One pass, in which each layer keeps the states with the least bounds.

        It misses no plan below the least bound of a dropped state, and that raises `time_bounds`.
        True if no state within the margin was dropped.
        """
        most_time = self._budget - self.setup
        space = PenalisedSpace(self._problem, self._times, self._due, penalties, most_time)

        def ceiling() -> int:
            return self.least_penalised_time(penalties) + margin - self.setup

        least_pruned = ceiling() + 1

        def narrow(batch: Batch, origins: list[Array]) -> Batch:
            nonlocal least_pruned
            self._offer_layer(space, batch, origins)
            bounds, most = batch.cost + batch.extra, ceiling()
            kept, least_pruned = (bounds <= most).nonzero()[0], min(least_pruned, most + 1)
            if len(kept) > self.width:
                order = np.argpartition(bounds, self.width)
                least_pruned = min(least_pruned, int(bounds[order[self.width]]))
                kept = np.sort(order[: self.width])
            return batch.take(kept)

        for _ in exhaust(space, ceiling(), limits.memory_bytes, limits.tick, narrow):
            pass
        if not penalties.not_due:
            for r, time in enumerate(self.best_times()):
                self._prove(r, min(time, least_pruned + self.setup - penalties.due * r))
        return least_pruned > ceiling()

    def _try_full_solve(self, wholly: bool, work: int, limits: Limits) -> None:
        """Ask the ordinary search for a plan that leaves nothing in the way; offer its prefixes."""
        problem = self._problem if wholly else Problem.of(merged(self._bay, self._until))
        run = Run(limits, self._times, self.offer_prefixes)
        if solvable(problem):
            spend(cheapest_plan(problem, run), run, work)

    def _prove(self, rehandles: int, time: int) -> None:
        if rehandles < len(self.time_bounds) - 1:
            self.time_bounds[rehandles] = max(
                self.time_bounds[rehandles], min(time, self._budget + 1)
            )

    def _offer(self, point: Point) -> None:
        if self._is_new(point.blocking, point.time):
            self.points = [
                p for p in self.points if p.blocking < point.blocking or p.time < point.time
            ]
            insort(self.points, point)

    def _is_new(self, left: Blocking, time: int) -> bool:
        beaten = any(p.time <= time and p.blocking <= left for p in self.points)
        return time <= self._budget and not beaten

    def _offer_layer(self, space: PenalisedSpace, batch: Batch, origins: list[Array]) -> None:
        """Offer the quickest state of a layer for each pair of counts."""
        due, not_due = space.blocking(batch).astype(np.intp).T
        kind = np.where(
            space.excess(batch, self._ending) == 0, 1 + due * (not_due.max() + 1) + not_due, 0
        )
        quickest = np.full(kind.max() + 1, batch.cost.max())
        np.minimum.at(quickest, kind, batch.cost)
        for at in ((batch.cost == quickest.take(kind)) & (kind > 0)).nonzero()[0].tolist():
            left, time = Blocking(int(due[at]), int(not_due[at])), int(batch.cost[at]) + self.setup
            if self._is_new(left, time):
                self._offer(Point(left, time, tuple(space.plan([*origins, batch.origin], at))))

    def _digging_bound(self) -> list[int]:
        """Bound T0: to save a rehandle, the crane must lift it and all that lie above it."""
        problem, before = self._problem, self.points[-1].blocking.due
        never = self._budget + 1
        by_saved = [self.setup] + [never] * before
        for s, frozen in enumerate(frozen_counts(problem)):
            counts = [bottom.blocking for bottom in self._due.bottoms(problem, s)]
            earlier, time = by_saved.copy(), 0
            for slot in range(len(counts) - 2, frozen - 1, -1):
                time += self._times.least_from(s, slot)
                if counts[slot].due < counts[slot + 1].due:
                    saved = counts[-1].due - counts[slot].due
                    by_saved[saved:] = [min(a, b + time) for a, b in zip(by_saved[saved:], earlier)]
        return [*reversed(by_saved[1:]), 0]
