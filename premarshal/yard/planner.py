"""Share a shift among the bays, and search only those whose part is still open (spec/shifts.md).

Cranes that share bays are a *team*. A knapsack chooses among all plans found for a team's bays, and
the same knapsack over the bays' lower bounds gives the bound.
"""

import logging
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import accumulate, chain, zip_longest

from premarshal.fast.search.schedule.curve import Curve, Point
from premarshal.model.checker import Replay
from premarshal.model.crane import NANOSECONDS
from premarshal.model.instance import Instance
from premarshal.model.night import Duty, Night, Team, Visit
from premarshal.model.result import Result, Status, StopReason
from premarshal.model.shift import Shift
from premarshal.orders.progress import OpenWork
from premarshal.solving.problem import open_stacks
from premarshal.solving.record import figures_of
from premarshal.solving.settings import Settings
from premarshal.yard.continuing import kept_work
from premarshal.yard.dispatch import Dispatcher
from premarshal.yard.job import CurveJob, with_aims
from premarshal.yard.knapsack import upgrades
from premarshal.yard.many import BatchOptions, total_seconds
from premarshal.yard.penalties import Round, rounds
from premarshal.yard.selection import Selection

_POOL_BAYS, _POOL_SECONDS = 100, 0.5  # for less work than this, starting processes does not pay
_REPORT_SECONDS = 0.5

_log = logging.getLogger("premarshal")


class ShiftPlanner:
    """One call of `plan_shift`. `started` is on the monotonic clock.

    Each team has a selection for a free choice, which gives the bound. If it keeps work of an
    earlier order, it has a second one with that work fixed. The last gives the plans.
    """

    def __init__(
        self,
        bays: Sequence[Instance],
        night: Night,
        earlier: Mapping[int, OpenWork],
        settings: Settings,
        started: float,
    ) -> None:
        self._night, self._started, self._aim = night, started, night.aim()
        self._deadline = started + total_seconds(settings.time_limit)
        self._memory = int(min(settings.memory_limit, 1e9) * 1e6)
        self._bays, self._failed = with_aims(bays, self._aim)
        self._names = [getattr(bay, "name", "") for bay in bays]
        self._teams: list[tuple[Team, list[Selection]]] = []
        self._selections_of: dict[int, list[Selection]] = {}
        for team in night.teams(self._names):
            budgets = [night.terms(duty).budget for duty in team.duties]
            budgets = [min(budget, 2**60 // len(budgets)) for budget in budgets]  # for 64 bits
            own = {index: self._bays[index] for index in team.bays if index in self._bays}
            curves = {i: Curve(each.bay, aim, max(budgets)) for i, (each, aim) in own.items()}
            kept = kept_work(earlier, curves, team.duties, budgets)
            selections = [Selection(curves, budgets)]
            selections += [Selection(curves, budgets, kept)] if kept else []
            self._teams.append((team, selections))
            self._selections_of |= dict.fromkeys(own, selections)
        self._faults: dict[int, str] = {}  # of bays whose search failed
        self._results: dict[int, tuple[object, Result, int]] = {}  # with each bay's last plan
        self._before = {index: Replay(*pair).rehandles for index, pair in self._bays.items()}
        self._reported, self._last_report = started, (0, 0, -1.0)

    def run(self, batch: BatchOptions, progress: Callable[[Shift], object] | None) -> Shift:
        """Work in rounds until the shift is proved and polished, or must stop."""
        reason, took, self._progress = None, 0.0, progress
        dispatcher = Dispatcher(batch.executor, batch.workers, batch.stop, self._deadline)
        with closing(dispatcher):
            for searches in self._rounds():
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
        if all(own[-1].rehandles == own[-1].bound for _, own in self._teams):
            reason = StopReason.PROVED
        shift = self._shift(
            reason or (StopReason.ERROR if self._faults else StopReason.MEMORY_LIMIT)
        )
        _log.info("%s", shift)
        return shift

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

    def _shift(self, reason: StopReason | None) -> Shift:
        """The chosen plans, each replayed by the checker, which also adds up their times."""
        work = {
            index: (own[-1].chosen[index], team.duties[crane])
            for team, own in self._teams
            for index, crane in own[-1].cranes().items()
        }
        replayed = {index: self._replayed(index, *work.get(index, ())) for index in self._bays}
        before = sum(self._before.values())
        left = sum(result.rehandles or 0 for result, _ in replayed.values())
        bound = sum(n for index, n in self._before.items() if index not in self._selections_of)
        bound += sum(own[0].bound for _, own in self._teams)
        visits = [Visit(duty.name, index, replayed[index][1]) for index, (_, duty) in work.items()]
        if (fault := self._night.fault_of(visits, self._names)) or bound > left:
            raise RuntimeError(f"internal error: a bad shift ({fault or 'below its bound'})")
        status, results = Status.OPTIMAL if left == bound else Status.FEASIBLE, dict(self._failed)
        for index, (result, _) in replayed.items():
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

    def _replayed(
        self, index: int, point: Point | None = None, duty: Duty | None = None
    ) -> tuple[Result, int]:
        """A bay's result, and the nanoseconds of its moves."""
        if index not in self._results or self._results[index][0] != (point, duty):
            instance, aim = self._bays[index]
            aim = replace(self._night.aim(duty), until=aim.until) if duty else aim
            replay, places = Replay(instance, aim), open_stacks(instance.bay)
            if point is not None:
                fault = replay.fault_of([(places[s], places[d]) for s, d in point.steps])
                if fault or replay.rehandles != point.blocking.due:
                    raise RuntimeError(f"internal error: a bad plan in a shift: {instance.bay!r}")
            moves, figures = tuple(replay.moves), figures_of(replay)
            saved = self._before[index] - figures["rehandles"]  # each takes a move
            result = Result(Status.FEASIBLE, moves, saved, 0.0, aim=aim, **figures)
            self._results[index] = (point, duty), result, replay.nanoseconds
        return self._results[index][1:]

    def _shorter(self, saved: int) -> list[tuple[float, int]]:
        """The crane seconds and the savings of the best shifts that save less, as of one crane."""
        steps = upgrades([options for _, own in self._teams for options in own[0].plan_options])
        times = accumulate((upgrade.time / NANOSECONDS for upgrade in steps), initial=0.0)
        gains = accumulate((upgrade.gain for upgrade in steps), initial=0)
        return [pair for pair in zip(times, gains) if pair[1] < saved]
