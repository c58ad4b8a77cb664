"""Plan one crane's shift across a yard."""

import time
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from premarshal.model.aim import Aim, Until
from premarshal.model.bay import Bay
from premarshal.model.crane import Crane
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance
from premarshal.model.shift import Shift
from premarshal.solving.run import Signal, require_callable
from premarshal.solving.settings import Settings
from premarshal.yard.many import BatchOptions

if TYPE_CHECKING:
    from concurrent.futures import Executor


def plan_shift(
    bays: Bay | Instance | Iterable[Bay | Instance],
    crane_seconds: float,
    *,
    until: Until | None = None,
    setup_seconds: float = 60,
    crane: Crane | None = None,
    time_limit: float | None = 10.0,
    memory_limit: float = 2000,
    workers: int | None = None,
    executor: "Executor | None" = None,
    progress: Callable[[Shift], object] | None = None,
    stop: Signal | None = None,
) -> Shift:
    """Choose the bays and the moves that leave the fewest rehandles within one crane's time.

    Among such shifts it prefers fewer other containers in the way, and then less crane time.

    Args:
        crane_seconds: the length of the shift.
        until: only containers up to this priority are due; for a stock list, also a date.
        setup_seconds: the time that it takes to begin in a bay, with the drive there.
        crane: its speeds and sizes; by default `Crane()`.
        time_limit: seconds for this whole call; None runs to the proof.
        memory_limit: megabytes that the searches may take together.
        workers: processes on this machine; by default as many as there are cores for.
        executor: any `concurrent.futures` executor to use instead; it is left running.
        progress: called with a `Shift` now and then, when it or its bound has improved.
        stop: a `threading.Event`; once it is set, the best shift so far is returned.

    Raises:
        InputError: if a bay has a target, or an argument makes no sense. Any other bad bay gets a
            result without a plan, and costs only itself.
    """
    if crane_seconds is None or setup_seconds is None:
        raise OptionError("the shift's setup_seconds and crane_seconds must be 0 or more, not None")
    require_callable(progress=progress)
    aim = Aim(until, crane=crane, shift_seconds=crane_seconds, setup_seconds=setup_seconds)
    settings = Settings("auto", time_limit, memory_limit)
    yard = [bays] if isinstance(bays, Bay | Instance) else bays
    return plan_yard(yard, aim, settings, BatchOptions(workers, executor, stop=stop), progress)


def plan_yard(
    bays: Iterable[Bay | Instance],
    aim: Aim,
    settings: Settings,
    batch: BatchOptions,
    progress: Callable[[Shift], object] | None,
) -> Shift:
    """As `plan_shift`, with its keywords checked."""
    started = time.monotonic()
    from premarshal.yard.sharing import ShiftPlanner  # which imports numpy

    return ShiftPlanner(list(bays), aim, settings, progress, started).run(batch)
