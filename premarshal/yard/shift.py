"""Plan a shift across a yard, for one crane or several."""

import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from premarshal.model.aim import Aim, Until
from premarshal.model.bay import Bay
from premarshal.model.crane import Crane
from premarshal.model.errors import OptionError, mention, with_keywords
from premarshal.model.instance import Instance, left_out_of, numbered
from premarshal.model.night import Duty, Night
from premarshal.model.picking import require_each_picks
from premarshal.model.shift import Shift
from premarshal.model.start import Start, moment_of
from premarshal.solving.run import Signal, require_callable
from premarshal.solving.settings import Settings
from premarshal.yard.many import BatchOptions

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from premarshal.orders.progress import OrderSource
    from premarshal.orders.stated import SavedOrder

_USUAL_SETUP = 60.0  # this very object stands for "not given"


def plan_shift(
    bays: Bay | Instance | Iterable[Bay | Instance],
    crane_seconds: float,
    *,
    cranes: int | Iterable[Duty] | None = None,
    until: Until | None = None,
    max_step: int | None = None,
    start: Start | None = None,
    continue_from: "OrderSource | None" = None,
    setup_seconds: float = _USUAL_SETUP,
    crane: Crane | None = None,
    time_limit: float | None = 10.0,
    memory_limit: float = 2000,
    workers: int | None = None,
    executor: "Executor | None" = None,
    progress: Callable[[Shift], object] | None = None,
    stop: Signal | None = None,
) -> Shift:
    """Choose the bays and the moves that leave the fewest rehandles within the cranes' time.

    Among such shifts it prefers fewer other containers in the way, and then less crane time.

    Args:
        crane_seconds: how long each crane may work.
        cranes: how many cranes share all bays, by default one; or a `Duty` for each crane.
        until: only containers up to this priority are due. For a stock list it may also be a date,
            "+24h", "tomorrow", or "Vessel=AURORA" for the last departure among those containers.
        max_step: neighbours end at most so many tiers apart, or no further than they began.
        start: when the shift begins, such as "22:00". The order then has the time of day.
        continue_from: an earlier order whose open moves are kept where they can be: a file, or the
            pair of its bays and its `Shift`. It gives the terms that are not given here.
        setup_seconds: the time that it takes to begin in a bay, with the drive there.
        crane: the cranes' speeds and sizes; by default `Crane()`.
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
    require_callable(progress=progress)
    named = {"cranes": cranes, "until": until, "max_step": max_step, "start": start, "crane": crane}
    terms: dict[str, Any] = {name: value for name, value in named.items() if value is not None}
    terms |= {} if setup_seconds is _USUAL_SETUP else {"setup_seconds": setup_seconds}
    earlier = None
    if continue_from is not None:
        from premarshal.orders.progress import order_from  # a first shift need not load the readers

        earlier = order_from(continue_from)
    night = night_of(crane_seconds, terms, earlier)
    settings = Settings("auto", time_limit, memory_limit)
    yard = [bays] if isinstance(bays, Bay | Instance) else bays
    if earlier is not None:
        for doubt in doubts_on(earlier, yard := list(yard)):
            warnings.warn(doubt, stacklevel=2)
    batch = BatchOptions(workers, executor, stop=stop)
    return plan_yard(yard, night, earlier, settings, batch, progress)


def doubts_on(earlier: "SavedOrder", bays: Iterable[object] = ()) -> Iterator[str]:
    """What going on from this order, with these bays, may lose unawares."""
    if not earlier.has_terms:
        yield (
            f"{earlier.name} does not state its terms, so give again what still holds: the cranes, "
            "what is due, the greatest step, the bays that are left out, and any holds"
        )
    if earlier.night and (read := [each for each in bays if isinstance(each, Instance)]):
        for key, name, value in sorted(set(earlier.night.rules) - set(left_out_of(read).rules)):
            rule = mention(key, {name: value})
            yield with_keywords(f"the earlier order was made with {rule}, but these bays were not")


def night_of(seconds: float, given: Mapping[str, Any], earlier: "SavedOrder | None") -> Night:
    """The terms that are given, and for the others those of the order that is continued."""
    night = earlier.night.with_time(seconds) if earlier and earlier.night else Night(seconds)
    return replace(night, **{**given, "start": moment_of(given.get("start"))})


def plan_yard(
    bays: Iterable[Bay | Instance],
    night: Night,
    earlier: "SavedOrder | None",
    settings: Settings,
    batch: BatchOptions,
    progress: Callable[[Shift], object] | None,
) -> Shift:
    """As `plan_shift`, with its keywords checked."""
    started, yard = time.monotonic(), numbered(bays)
    from premarshal.yard.continuing import changes_of
    from premarshal.yard.planner import ShiftPlanner  # which imports numpy

    night = _for_these(night, [each for each in yard if isinstance(each, Instance)], earlier)
    so_far, work = [], {}
    if earlier is not None:
        from premarshal.orders.progress import open_work, progress_of

        so_far = progress_of(yard, earlier)
        work = open_work(so_far, yard)
    shift = ShiftPlanner(yard, night, work, settings, started).run(batch, progress)
    return shift if earlier is None else replace(shift, _changes=changes_of(shift, yard, so_far))


def _for_these(night: Night, bays: list[Instance], earlier: "SavedOrder | None") -> Night:
    """The terms with the patterns that picked these bays, and with what is due among them."""
    if targets := [each.name for each in bays if each.target is not None]:
        raise OptionError(
            f"bay {targets[0]} has a target, but a shift chooses the lay-outs itself; "
            "solve plans for a target"
        )
    left_out = left_out_of(bays)
    names = [*(each.name for each in bays), *dict(left_out.refused), *left_out.skipped]
    old = [(d.name, d.bays) for d in earlier.night.cranes] if earlier and earlier.night else []
    for duty in (duty for duty in night.cranes if (duty.name, duty.bays) not in old):
        require_each_picks(duty.bays or (), names, f"crane {duty.name}")
    return replace(
        night,
        until=Aim(night.until).among(bays, night.start).until,
        bays=left_out.bays or night.bays,
        skip_bays=left_out.skip_bays or (() if left_out.bays else night.skip_bays),
        rules=left_out.rules,
    )
