"""Plans first, proofs after: the order in which many bays get their turns."""

import logging
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

from premarshal.model.aim import Aim
from premarshal.model.instance import Instance
from premarshal.model.result import Result, StopReason
from premarshal.solving.settings import Settings
from premarshal.yard.dispatch import Dispatcher
from premarshal.yard.job import SolveJob, attempt, failure
from premarshal.yard.journal import Journal

# A quick turn ends by counted work, so that what follows it is repeatable; the clock is a guard.
_QUICK_WORK, _QUICK_SECONDS = 500_000, 2.0
_PAPER_SECONDS = 0.0  # the paper's methods cannot go on from a tree, so they get a plan and no more
_LEAST_TURN = 0.05  # seconds; a shorter share would all go on setting up
_HANDING_OVER = 0.001  # seconds that it takes to send a bay to a worker and back
_LAST_CALL = 0.7  # seconds for giving a first plan to bays that a stop or the deadline left without
_NONE = failure("")

_log = logging.getLogger("premarshal")


class Rounds:
    """Every bay gets a quick turn before any gets a long one, and goes on from where it was."""

    def __init__(
        self,
        bays: dict[int, tuple[Instance, Aim]],
        settings: Settings,
        journal: Journal | None,
        report: Callable[[int, Result, bool], object],
    ) -> None:
        """`report` gets a bay's index and result at each gain, and whether that is its last."""
        self._bays, self._settings, self._journal, self._report = bays, settings, journal, report
        self._limit = math.inf if settings.time_limit is None else settings.time_limit
        self._best: dict[int, Result] = {}
        self._interim: dict[int, Result] = {}  # the best that a running job has reported
        self.open = dict.fromkeys(bays)
        for index, bay in bays.items():
            saved, finished = journal.find(*bay) if journal else (None, False)
            if saved is not None:
                self._best[index] = saved if finished else replace(saved, seconds=0.0)
                self._tell(index, finished)

    def run(self, dispatcher: Dispatcher) -> None:
        """Finish every bay. Jobs wait in a queue for the workers only while none is timed."""
        deadline = dispatcher.deadline
        dispatcher.on_progress = self._improved
        for turn in count(len(self.open) < 2):
            bays = [index for index in self.open if turn or index not in self._best]
            no_time = turn > 1 and deadline - time.monotonic() < _LEAST_TURN
            if dispatcher.stop_reason or not self.open or no_time:
                break
            if deadline - time.monotonic() > _HANDING_OVER * len(bays):
                dispatcher.use_cores(len(self.open))
            workers = dispatcher.workers
            _log.info("round %d: %d bay(s) on %d worker(s)", turn, len(bays), workers)
            window = dispatcher.queue if turn == 0 or deadline == math.inf else workers
            jobs = self._jobs(bays, turn == 0, workers, max(0, window - workers), deadline)
            for index, result in dispatcher.run(bays, jobs, window):
                self._took_turn(index, result)
        self._end(dispatcher.stop_reason or StopReason.TIME_LIMIT, dispatcher.failure or "")

    def _jobs(
        self, bays: Sequence[int], quick: bool, workers: int, queued: int, deadline: float
    ) -> Callable[[int], SolveJob]:
        """Each job gets its share of the time that is left, among the bays yet to start."""
        bays_left = {index: len(bays) - max(0, n - queued) for n, index in enumerate(bays)}

        def job(index: int) -> SolveJob:
            earlier = self._best.get(index)
            left = self._limit - (earlier.seconds if earlier else 0)
            left = min(left, in_all := deadline - time.monotonic())
            share = in_all / math.ceil(bays_left[index] / workers)
            if quick:
                guard = _QUICK_SECONDS if self._settings.method == "auto" else _PAPER_SECONDS
                seconds, work = min(left, guard, share / 2), float(_QUICK_WORK)
            else:
                seconds, work = min(left, max(share, _LEAST_TURN)), math.inf
            return SolveJob(*self._bays[index], self._settings, earlier, seconds, work)

        return job

    def _improved(self, index: int, result: Result) -> None:
        if result.moves is not None and result.seconds > self._interim.get(index, _NONE).seconds:
            self._interim[index] = result
            spent = self._best.get(index, _NONE).seconds
            self._report(index, replace(result, seconds=result.seconds + spent), False)

    def _took_turn(self, index: int, outcome: Result | str) -> None:
        result, interim = outcome, self._interim.pop(index, _NONE)
        if isinstance(result, str):
            result = replace(interim, stop_reason=StopReason.ERROR, message=result)
        if (earlier := self._best.get(index)) is not None:
            if result.moves is None and earlier.moves is not None:  # a failure costs no plan
                result = replace(
                    earlier, seconds=0.0, stop_reason=result.stop_reason, message=result.message
                )
            result = replace(result, seconds=result.seconds + earlier.seconds)
        self._best[index] = result
        reason = result.stop_reason
        used_up = result.seconds >= self._limit - _LEAST_TURN * (earlier is not None)
        goes_on = reason is StopReason.INTERRUPTED or (
            reason is StopReason.TIME_LIMIT and not used_up
        )
        if self._journal is not None:
            self._journal.record(
                *self._bays[index], result, not goes_on and reason is not StopReason.ERROR
            )
        self._tell(index, not goes_on)

    def _end(self, reason: StopReason, message: str) -> None:
        for index, interim in list(self._interim.items()):  # of jobs that never came back
            self._took_turn(index, replace(interim, stop_reason=StopReason.INTERRUPTED))
        last_call = time.perf_counter() + _LAST_CALL
        for index in list(self.open):
            result = self._best.get(index)
            if (result is None or result.moves is None) and time.perf_counter() < last_call:
                self._took_turn(
                    index, attempt(SolveJob(*self._bays[index], self._settings, None, 0.0))
                )
            if index in self.open:
                result = self._best.get(index) or failure("stopped before this bay was solved")
                self._best[index] = replace(
                    result, stop_reason=reason, message=message or result.message
                )
                self._tell(index, True)

    def _tell(self, index: int, last: bool) -> None:
        if last:
            del self.open[index]
        self._report(index, self._best[index], last)
