"""One bay's part in a shift: the least crane time for each number of rehandles left."""

import copy
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.construct.unbury import unbury
from premarshal.fast.search.schedule.auto import cheapest_plan
from premarshal.fast.search.schedule.plans import spend
from premarshal.fast.search.states.batch import Array, Batch
from premarshal.fast.search.states.penalised_moves import PenalisedSpace
from premarshal.fast.search.states.stacks import first_table_bytes
from premarshal.fast.search.walk.exhaustive import OutOfMemory, exhaust
from premarshal.model.aim import Aim
from premarshal.model.bay import Bay, Step
from premarshal.solving.digging import least_times
from premarshal.solving.ending import Ending
from premarshal.solving.move_costs import CraneTimes
from premarshal.solving.problem import Problem, merged, open_stacks
from premarshal.solving.rehandles import Blocking, Due, Penalties, blocking_in
from premarshal.solving.run import Limits, Run, Tick, no_tick
from premarshal.solving.solvability import solvable


@dataclass(frozen=True)
class CurveParams:
    """The passes for one bay's curve."""

    first_width: int = 24  # states that a layer keeps
    width_growth: int = 6
    long_plan: int = 10  # containers in the way; with fewer, a pass finds the whole sort by itself
    large_bay: int = 3000  # moves that a pass tries for one state a layer; then a sort goes first
    sorting_excess: float = 1.1  # a whole sort takes at least about so many times its bound
    sorting_work: int = 2  # that the ordinary search gets, for each move that a pass would try


CURVES = CurveParams()

_BYTES_PER_MOVE = 100  # that a pass needs for each move of each state in a layer


class Point(NamedTuple):
    """A plan for one bay: what it leaves in the way, and its nanoseconds with the set-up."""

    blocking: Blocking
    time: int
    length: int = 0
    longer_plan: Sequence[Step] = ()  # which the points along it share

    @property
    def steps(self) -> Sequence[Step]:
        return self.longer_plan[: self.length]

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
        self._bottoms = bottoms = self._due.bottoms(self._problem)
        self.points = [Point(before := blocking_in(bottoms), 0)]
        most_saved = max(0, before.due - self._due.unavoidable(self._problem, bottoms))
        saving = least_times(self._problem, bottoms, self._times, budget - self.setup)
        bounds = [self.setup + time for time in saving[most_saved:0:-1]]
        self.time_bounds = [*[budget + 1] * (before.due - len(bounds)), *bounds, 0]

    def copy(self) -> "Curve":
        other = copy.copy(self)
        other.points, other.time_bounds = self.points.copy(), self.time_bounds.copy()
        return other

    def fixed_to(self, points: Sequence[Point]) -> "Curve":
        """The curve of this bay if it may have no other plans."""
        other = copy.copy(self)
        other.points = []
        other._offer(points)
        other.time_bounds = other.best_times()[: other.points[-1].blocking.due + 1]
        return other

    def steps_of(self, moves: Sequence[Step]) -> list[Step]:
        """Legal moves in the bay, with their stacks numbered as in its problem."""
        places = open_stacks(self._bay)
        return [(places.index(source), places.index(to)) for source, to in moves]

    def _prefixes(self, steps: Iterable[Step]) -> Iterator[Point]:
        """The plans within the budget that are a beginning of these steps, the shortest first."""
        stacks, times = list(map(list, self._problem.stacks)), self._times
        bottoms, made = list(map(list, self._bottoms)), list[Step]()
        time, over = self.setup, -1
        for source, to in steps:
            time += times.empty[over][source] + times.pick[source][len(stacks[source]) - 1]
            time += times.loaded[source][to] + times.drop[to][len(stacks[to])]
            if time > self._budget:
                return
            stacks[to].append(label := stacks[source].pop())
            bottoms[to].append(self._due.with_top(bottoms[to][-1], label))
            bottoms[source].pop()
            made.append((source, over := to))
            if not self._ending.limits or self._ending.allows(list(map(len, stacks))):
                yield Point(blocking_in(bottoms), time, len(made), made)

    def greedy_prefixes(self, start: Sequence[Step], tick: Tick = no_tick) -> Iterator[Point]:
        """The same for a plan that goes on greedily after these steps."""
        rest = unbury(self._problem.after(*start), self._times, self._due, self._ending, tick)
        return self._prefixes(chain(start, rest))

    def offer_greedy(self, start: Sequence[Step] = (), tick: Tick = no_tick) -> None:
        self._offer(self.greedy_prefixes(start, tick))

    def options(self) -> list[tuple[int, int]]:
        """The points for a knapsack: their times and gains, the quickest first."""
        return [(point.time, -point.blocking.due) for point in reversed(self.points)]

    def least_price(self) -> float:
        """No plan takes less time for each rehandle that it saves."""
        pairs = enumerate(self.time_bounds[-2::-1], 1)
        return min([t / saved for saved, t in pairs if t <= self._budget], default=math.inf)

    def best_times(self) -> list[int]:
        """For each number of rehandles, the time of the quickest plan that leaves no more."""
        quickest = {point.blocking.due: point.time for point in self.points}
        times = (quickest.get(r, self._budget + 1) for r in range(len(self.time_bounds)))
        return list(accumulate(times, min))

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
        """One pass for plans within `margin` of the least penalised time. The next may be wider.

        A pass is poor at long plans. So where a long one may pay, the ordinary search goes first.
        """
        moves, (due, not_due) = len(self._problem.stacks) ** 2, self.points[-1].blocking
        if (count := due + not_due * bool(penalties.not_due)) >= CURVES.long_plan:
            ceiling = min(self._budget, self.least_penalised_time(penalties) + margin)
            may_pay = self.time_bounds[0] * CURVES.sorting_excess <= ceiling
            work = CURVES.sorting_work * self.width * moves * count * may_pay
            if may_pay if self.width > CURVES.first_width else moves * count >= CURVES.large_bay:
                self._try_full_solve(penalties.not_due > 0, work, limits)
        try:
            needed = self.width * moves * _BYTES_PER_MOVE + first_table_bytes(self._problem)
            fits = needed <= limits.memory_bytes
            if fits and self._search(penalties, margin, limits):
                return
        except OutOfMemory:
            fits = False
        self.width, self.too_large = self.width * CURVES.width_growth, not fits

    def _search(self, penalties: Penalties, margin: int, limits: Limits) -> bool:
        """One pass, in which each layer keeps the states with the least bounds.

        It misses no plan below the least bound of a dropped state, and that raises `time_bounds`.
        True if no state within the margin was dropped.
        """
        most_time = self._budget - self.setup
        space = PenalisedSpace(
            self._problem, self._times, self._due, penalties, self._ending, most_time
        )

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
        """Ask the ordinary search for a plan that leaves nothing in the way; offer its prefixes.

        With no work, that is just the first plan.
        """
        problem = self._problem if wholly else Problem.of(merged(self._bay, self._until))
        run = Run(limits, self._times, partial(self.offer_greedy, tick=limits.tick))
        if not solvable(problem):
            return
        if work:
            spend(cheapest_plan(problem, run), run, work)
        else:
            run.offer(first_plan(problem, limits.tick))

    def _prove(self, rehandles: int, time: int) -> None:
        if rehandles < len(self.time_bounds) - 1:
            self.time_bounds[rehandles] = max(
                self.time_bounds[rehandles], min(time, self._budget + 1)
            )

    def _offer(self, points: Iterable[Point]) -> None:
        ordered, self.points = sorted([*self.points, *points], key=lambda point: point[:2]), []
        for point in ordered:
            if not self.points or point.time < self.points[-1].time:
                self.points.append(point)

    def _is_new(self, left: Blocking, time: int) -> bool:
        beaten = any(p.time <= time and p.blocking <= left for p in self.points)
        return time <= self._budget and not beaten

    def _offer_layer(self, space: PenalisedSpace, batch: Batch, origins: list[Array]) -> None:
        """Offer the quickest state of a layer for each pair of counts."""
        due, not_due = space.blocking(batch).astype(np.intp).T
        kind = np.where(space.may_stop(batch), 1 + due * (not_due.max() + 1) + not_due, 0)
        quickest = np.full(kind.max() + 1, batch.cost.max())
        np.minimum.at(quickest, kind, batch.cost)
        for at in ((batch.cost == quickest.take(kind)) & (kind > 0)).nonzero()[0].tolist():
            left, time = Blocking(int(due[at]), int(not_due[at])), int(batch.cost[at]) + self.setup
            if self._is_new(left, time):
                plan = space.plan([*origins, batch.origin], at)
                self._offer([Point(left, time, len(plan), plan)])
