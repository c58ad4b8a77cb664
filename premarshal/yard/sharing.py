"""Share a shift among the bays, and search only those whose part is still open (spec/shifts.md).

Each round sets a *penalty*: the crane time that one rehandle is worth, given how the yard stands.
The open bays then look for the plans with the least time plus penalties, and a knapsack chooses
among all plans found. The same knapsack over the bays' lower bounds gives the bound of the shift.
"""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing

from premarshal.fast.search.schedule.curve import CURVES
from premarshal.model.aim import Aim
from premarshal.model.bay import Bay
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance
from premarshal.model.result import StopReason
from premarshal.model.shift import Shift
from premarshal.solving.rehandles import Penalties
from premarshal.solving.settings import Settings
from premarshal.yard.curves import PENALTIES, Curves
from premarshal.yard.dispatch import Dispatcher
from premarshal.yard.job import CurveJob, with_aims
from premarshal.yard.many import BatchOptions, total_seconds

_POOL_BAYS, _POOL_SECONDS = 100, 0.5  # for less work than this, starting processes does not pay
_REPORT_SECONDS = 0.5
_MOST_PENALTY, _MOST_MARGIN = 2**48, 2**58  # nanoseconds, so that all sums fit in 64 bits

_log = logging.getLogger("premarshal")

_Round = tuple[Penalties, dict[int, int]]
"""The penalties, and for each bay that is to be searched its margin."""


class ShiftPlanner:
    """One call of `plan_shift`. `started` is on the monotonic clock."""

    def __init__(
        self,
        bays: Sequence[Bay | Instance],
        aim: Aim,
        settings: Settings,
        progress: Callable[[Shift], object] | None,
        started: float,
    ) -> None:
        if targets := [b.name for b in bays if isinstance(b, Instance) and b.target is not None]:
            raise OptionError(
                f"bay {targets[0]} has a target, but a shift chooses the lay-outs itself; "
                "solve plans for a target"
            )
        assert aim.shift is not None
        self._yard = Curves(*with_aims(bays, aim), aim.shift)
        self._progress, self._started = progress, started
        self._deadline = started + total_seconds(settings.time_limit)
        self._memory = int(min(settings.memory_limit, 1e9) * 1e6)
        self._reported, self._last_report = started, (0, 0, -1.0)

    def run(self, batch: BatchOptions) -> Shift:
        """Work in rounds until the shift is proved and polished, or must stop."""
        reason, took = StopReason.MEMORY_LIMIT, 0.0
        with closing(
            Dispatcher(batch.executor, batch.workers, batch.stop, self._deadline)
        ) as dispatcher:
            for penalties, margins in self._rounds():
                began = time.monotonic()
                worth_a_pool = len(margins) > _POOL_BAYS or took > _POOL_SECONDS
                if worth_a_pool and self._deadline - began > 3 * _POOL_SECONDS:
                    dispatcher.use_cores(len(margins))
                _log.info("searching %d bay(s) on %d worker(s)", len(margins), dispatcher.workers)
                self._search(dispatcher, penalties, margins)
                took = time.monotonic() - began
                if dispatcher.stop_reason is not None:
                    reason = dispatcher.stop_reason
                    break
            if dispatcher.failure is not None:
                for index in margins:
                    self._yard.update(index, dispatcher.failure)
        shift = self._yard.shift(reason, self._started)
        _log.info("%s", shift)
        return shift

    def _rounds(self) -> Iterator[_Round]:
        """What to search next, given what the rounds before have found."""
        yard, growth = self._yard, PENALTIES.growth
        penalty = first = min(yard.first_penalty(), _MOST_PENALTY)
        margin = most = int(penalty * PENALTIES.first_margin)
        while yard.rehandles > yard.bound:
            if bays := yard.undecided(penalty, margin):
                yield Penalties(penalty), dict.fromkeys(bays, margin)
            elif margin >= min(yard.needed_margin(penalty), _MOST_MARGIN):
                break  # the bays that are still open have failed, or are too large for the memory
            if (price := yard.marginal_price()) is None and penalty < _MOST_PENALTY:
                # The plans found do not fill the shift, so look for dearer ones, ever faster.
                penalty, growth = int(min(penalty * growth, _MOST_PENALTY)), growth**2
                margin = int(first * PENALTIES.first_margin)
            else:
                penalty = yard.lowest_penalty(
                    int(min(price or penalty, penalty * growth, _MOST_PENALTY))
                )
                growth = PENALTIES.growth
                most = min(2 * max(most, penalty // 2), _MOST_MARGIN)
                margin = max(0, min(yard.needed_margin(penalty), most))
        if yard.rehandles == yard.bound:
            yield from self._polishing(penalty, first)

    def _polishing(self, penalty: int, first: int) -> Iterator[_Round]:
        """Once the rehandles are settled: fewer other containers in the way, and less time."""
        yard, not_due = self._yard, first / PENALTIES.growth
        for curve in yard.curves.values():  # a proof needs far wider passes than a good plan
            curve.width, curve.too_large = CURVES.first_width, False
        for _ in range(PENALTIES.polishing_rounds):
            wanted = yard.not_due_price() or not_due * PENALTIES.growth
            not_due = min(
                wanted, yard.unused + first / 8, _MOST_PENALTY / 4
            )  # what can be afforded
            penalties = (
                Penalties(penalty + 2 * int(not_due), int(not_due))
                if yard.not_due
                else Penalties(penalty)
            )
            if margins := yard.unpolished(penalties):
                yield penalties, margins

    def _search(
        self, dispatcher: Dispatcher, penalties: Penalties, margins: dict[int, int]
    ) -> None:
        def job(index: int) -> CurveJob:
            seconds, memory = self._deadline - time.monotonic(), self._memory // dispatcher.workers
            return CurveJob(self._yard.curves[index], penalties, margins[index], seconds, memory)

        for index, outcome in dispatcher.run(margins, job, dispatcher.workers):
            self._yard.update(index, outcome)
            if time.monotonic() > self._reported + _REPORT_SECONDS:
                self._report()
        self._report()

    def _report(self) -> None:
        """A large yard reports less often, so that this takes a tenth of the time at most."""
        if self._progress is not None:
            began, shift = time.monotonic(), self._yard.shift(None, self._started)
            standing = shift.rehandles, shift.rehandles_bound, shift.crane_seconds
            self._reported = began + 10 * (time.monotonic() - began)
            if standing != self._last_report:
                self._last_report = standing
                self._progress(shift)
