"""Share a shift among the bays, and search only those whose part is still open (spec/shifts.md).

Cranes that share bays are a *team*. A knapsack chooses among all plans found for a team's bays, and
the same knapsack over the bays' lower bounds gives the bound.
"""

import logging
import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from itertools import accumulate, chain, zip_longest
from typing import TYPE_CHECKING

from premarshal.fast.search.schedule.curve import Curve, Point
from premarshal.model.aim import Aim
from premarshal.model.bay import Step
from premarshal.model.checker import Replay
from premarshal.model.crane import NANOSECONDS
from premarshal.model.instance import Instance
from premarshal.model.night import Duty, Night, Team, Visit
from premarshal.model.quiet import without_collection
from premarshal.model.result import Result, Status, StopReason
from premarshal.model.shift import Shift
from premarshal.solving.problem import open_stacks
from premarshal.solving.record import figures_of
from premarshal.solving.run import Stopped, Tick
from premarshal.solving.settings import Settings
from premarshal.yard.continuing import kept_work
from premarshal.yard.dispatch import Dispatcher
from premarshal.yard.job import CurveJob, with_aims
from premarshal.yard.knapsack import upgrades
from premarshal.yard.many import BatchOptions, total_seconds
from premarshal.yard.penalties import Round, rounds
from premarshal.yard.selection import Selection

if TYPE_CHECKING:
    from premarshal.orders.progress import OpenWork

_POOL_BAYS, _POOL_SECONDS = 100, 0.5  # for less work than this, starting processes does not pay
_REPORT_SECONDS = 0.5
_GREEDY_SHIFTS = 20  # greedy plans are made until they would fill the shift so many times
_LAST_CALL = 0.25  # seconds past the limit for first bounds, and as many for greedy plans

_log = logging.getLogger("premarshal")


class ShiftPlanner:
    """One call of `plan_shift`. `started` is on the monotonic clock.

    Each team has a selection for a free choice, which gives the bound. If it keeps work of an
    earlier order, it has a second one with that work fixed. The last gives the plans.
    """

    @without_collection()
    def __init__(
        self,
        bays: Sequence[Instance],
        night: Night,
        earlier: Mapping[int, "OpenWork"],
        settings: Settings,
        started: float,
    ) -> None:
        self._night, self._earlier, self._started = night, earlier, started
        self._seconds, began = total_seconds(settings.time_limit), time.monotonic()
        self._memory = settings.memory_bytes
        self._bays, self._failed = with_aims(bays, night.aim())
        self._names = [getattr(bay, "name", "") for bay in bays]
        self._idle = {index: _result(*pair)[0] for index, pair in self._bays.items()}
        # Putting the shift together takes about as long as this has, so leave the time for it.
        self._deadline = started + self._seconds - min(time.monotonic() - began, self._seconds / 4)
        self._worked: dict[int, tuple[object, Result, int]] = {}  # with each bay's last plan
        self._teams: list[tuple[Team, list[Selection]]] = []
        self._selections_of: dict[int, list[Selection]] = {}
        self._unseen: set[int] = set()  # the bays for which there was no time at all
        self._faults: dict[int, str] = {}  # of bays whose search failed
        self._reported, self._last_report = started, (0, 0, -1.0)

    def run(self, batch: BatchOptions, progress: Callable[[Shift], object] | None) -> Shift:
        """Work in rounds until the shift is proved and polished, or must stop."""
        took, self._progress = 0.0, progress
        dispatcher = Dispatcher(batch.executor, batch.workers, batch.stop, self._deadline)
        with closing(dispatcher):
            self._begin(dispatcher)
            for searches in () if (reason := dispatcher.stop_reason) else self._rounds():
                began = time.monotonic()
                worth_a_pool = len(searches) > _POOL_BAYS or took > _POOL_SECONDS
                if worth_a_pool and self._deadline - began > 3 * _POOL_SECONDS:
                    dispatcher.use_cores(len(searches))
                _log.info("searching %d bay(s) on %d worker(s)", len(searches), dispatcher.workers)
                self._search(dispatcher, searches)
                took = time.monotonic() - began
                if dispatcher.failure:
                    self._faults |= dict.fromkeys(searches, dispatcher.failure)
                if reason := dispatcher.stop_reason:
                    break
        if self._unseen:
            reason = reason or dispatcher.stop_reason or StopReason.TIME_LIMIT
        elif all(own[-1].rehandles == own[-1].bound for _, own in self._teams):
            reason = StopReason.PROVED
        shift = self._shift(
            reason or (StopReason.ERROR if self._faults else StopReason.MEMORY_LIMIT)
        )
        _log.info("%s", shift)
        return shift

    @without_collection()
    def _begin(self, dispatcher: Dispatcher) -> None:
        """Give the bays their first bounds and greedy plans. A stop leaves a moment for that."""
        last_call = math.inf

        def tick() -> None:
            nonlocal last_call
            if dispatcher.stop_reason:
                last_call = min(last_call, time.monotonic() + min(_LAST_CALL, self._seconds))
                if time.monotonic() >= last_call:
                    raise Stopped(StopReason.TIME_LIMIT)

        teams = self._night.teams(self._names)
        budgets = [[self._night.terms(duty).budget for duty in team.duties] for team in teams]
        budgets = [[min(b, 2**60 // len(own)) for b in own] for own in budgets]  # for 64 bits
        curves = self._curves(teams, budgets, dispatcher)
        for team, times in zip(teams, budgets):
            own = {index: curves[index] for index in team.bays if index in curves}
            kept = kept_work(self._earlier, own, team.duties, times)
            with suppress(Stopped):
                _offer_greedy(list(own.values()), sum(times), tick)
            selections = [Selection(own, times), *([Selection(own, times, kept)] if kept else [])]
            self._teams.append((team, selections))
            self._selections_of |= dict.fromkeys(own, selections)

    def _curves(
        self, teams: list[Team], budgets: list[list[int]], dispatcher: Dispatcher
    ) -> dict[int, Curve]:
        """On a huge yard, the bays that do not get one within half of the time go without."""
        longest = {index: max(own) for team, own in zip(teams, budgets) for index in team.bays}
        curves, began = {}, time.monotonic()
        share = max(_LAST_CALL, (self._deadline - began) / 2)
        most_first = sorted(
            longest.keys() & self._bays, key=lambda i: -(self._idle[i].rehandles or 0)
        )
        for index in most_first:
            late = time.monotonic() - began > (_LAST_CALL if dispatcher.stop_reason else share)
            if late and index not in self._earlier:
                self._unseen.add(index)
            else:
                curves[index] = Curve(
                    self._bays[index][0].bay, self._bays[index][1], longest[index]
                )
        return curves

    def _rounds(self) -> Iterator[Round]:
        """Each team's next round, all in one, with their most promising bays first."""
        each = [chain(*[rounds(s, s is own[-1]) for s in own]) for _, own in self._teams]
        for together in zip_longest(*each):
            in_turn = zip_longest(*(own.items() for own in together if own))
            yield dict(filter(None, chain.from_iterable(in_turn)))

    def _search(self, dispatcher: Dispatcher, searches: Round) -> None:
        def job(index: int) -> CurveJob:
            curve, seconds = (
                self._selections_of[index][0].curves[index],
                self._deadline - time.monotonic(),
            )
            return CurveJob(curve, *searches[index], seconds, self._memory // dispatcher.workers)

        for index, outcome in dispatcher.run(searches, job, dispatcher.workers):
            if isinstance(outcome, str):
                self._faults[index] = outcome
            for selection in self._selections_of[index]:
                selection.update(index, None if isinstance(outcome, str) else outcome)
            if time.monotonic() > self._reported + _REPORT_SECONDS:
                self._report()
        self._report()

    def _report(self) -> None:
        """A large yard reports less often, so that this takes a tenth of the time at most."""
        if self._progress is not None:
            began, shift = time.monotonic(), self._shift(None)
            figures = shift.rehandles, shift.rehandles_bound, shift.crane_seconds
            self._reported = began + 10 * (time.monotonic() - began)
            if figures != self._last_report:
                self._last_report = figures
                self._progress(shift)

    @without_collection()
    def _shift(self, reason: StopReason | None) -> Shift:
        """The chosen plans, each replayed by the checker, which also adds up their times."""
        work = {
            index: (own[-1].chosen[index], team.duties[crane])
            for team, own in self._teams
            for index, crane in own[-1].cranes().items()
        }
        replayed = {index: self._replayed(index, *pair) for index, pair in work.items()}
        planned = self._idle | {index: result for index, (result, _) in replayed.items()}
        before, left = (
            sum(r.rehandles or 0 for r in own.values()) for own in (self._idle, planned)
        )
        untouched = self._idle.keys() - self._selections_of.keys() - self._unseen
        bound = sum(self._idle[index].rehandles or 0 for index in untouched)
        bound += sum(own[0].bound for _, own in self._teams)
        visits = [Visit(duty.name, index, replayed[index][1]) for index, (_, duty) in work.items()]
        if (fault := self._night.fault_of(visits, self._names)) or bound > left:
            raise RuntimeError(f"internal error: a bad shift ({fault or 'below its bound'})")
        status, results = Status.OPTIMAL if left == bound else Status.FEASIBLE, dict(self._failed)
        for index, result in planned.items():
            fault = self._faults.get(index, "")
            own_reason = StopReason.ERROR if fault else reason
            results[index] = replace(result, status=status, stop_reason=own_reason, message=fault)
        spent = sum(self._night.times(visits).values()) / NANOSECONDS
        curve = (*self._shorter(before - left), (spent, before - left))
        ordered, seconds = (
            [results[n] for n in range(len(results))],
            time.monotonic() - self._started,
        )
        return Shift(ordered, spent, before, left, bound, seconds, reason, curve, self._night)

    def _replayed(self, index: int, point: Point, duty: Duty) -> tuple[Result, int]:
        if self._worked.get(index, [None])[0] != (point, duty):
            instance, aim = self._bays[index]
            aim = replace(self._night.aim(duty), until=aim.until)
            result, nanoseconds = _result(instance, aim, point.steps)
            if result.rehandles != point.blocking.due:
                raise RuntimeError(f"internal error: a bad count in a shift: {instance.bay!r}")
            saved = (self._idle[index].rehandles or 0) - point.blocking.due  # each takes a move
            self._worked[index] = (point, duty), replace(result, lower_bound=saved), nanoseconds
        return self._worked[index][1:]

    def _shorter(self, saved: int) -> list[tuple[float, int]]:
        """The crane seconds and the savings of the best shifts that save less, as of one crane."""
        steps = upgrades([options for _, own in self._teams for options in own[0].plan_options])
        times = accumulate((upgrade.time / NANOSECONDS for upgrade in steps), initial=0.0)
        gains = accumulate((upgrade.gain for upgrade in steps), initial=0)
        return [pair for pair in zip(times, gains) if pair[1] < saved]


def _result(instance: Instance, aim: Aim, steps: Sequence[Step] = ()) -> tuple[Result, int]:
    """A bay's result after the checker's replay, and the nanoseconds of its moves."""
    replay, places = Replay(instance, aim), open_stacks(instance.bay) if steps else []
    if steps and (fault := replay.fault_of([(places[s], places[d]) for s, d in steps])):
        raise RuntimeError(f"internal error: a bad plan in a shift ({fault}): {instance.bay!r}")
    figures = figures_of(replay)
    return Result(
        Status.FEASIBLE, tuple(replay.moves), 0, 0.0, aim=aim, **figures
    ), replay.nanoseconds


def _offer_greedy(curves: list[Curve], budget: int, tick: Tick) -> None:
    """The most promising bays first, until they fill the shift many times over."""
    for curve in sorted(curves, key=Curve.least_price):
        curve.offer_greedy(tick=tick)
        if (budget := budget - curve.points[0].time // _GREEDY_SHIFTS) < 0:
            return
