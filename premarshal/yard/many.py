"""Solve many bays: in this process, on every core, or on any executor."""

import math
import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from premarshal.model.aim import Aim, Objective, Until, at_least
from premarshal.model.bay import Bay
from premarshal.model.crane import Crane
from premarshal.model.instance import Instance, PathLike
from premarshal.model.result import Result
from premarshal.solving.run import Signal, require_callable
from premarshal.solving.settings import Method, Settings
from premarshal.yard.job import with_aims

if TYPE_CHECKING:
    from concurrent.futures import Executor


class BatchOptions(NamedTuple):
    """What many bays share: the keywords of `solve_many` that `solve` does not have."""

    workers: int | None = None
    executor: "Executor | None" = None
    journal: PathLike | None = None
    stop: Signal | None = None
    total_time_limit: float | None = None


def solve_many(
    bays: Iterable[Bay | Instance],
    *,
    workers: int | None = None,
    executor: "Executor | None" = None,
    journal: PathLike | None = None,
    on_result: Callable[[int, Result], object] | None = None,
    progress: Callable[[int, Result], object] | None = None,
    stop: Signal | None = None,
    total_time_limit: float | None = None,
    until: Until | None = None,
    partial: bool = False,
    max_moves: int | None = None,
    max_crane_seconds: float | None = None,
    objective: Objective = "moves",
    crane: Crane | None = None,
    method: Method = "auto",
    time_limit: float | None = 60.0,
    threads: int = 1,
    memory_limit: float = 2000,
    seed: int = 0,
    lp_solver: str | None = None,
) -> list[Result]:
    """One result for each bay, in order. A bay that fails gets the stop reason "error".

    Every bay gets a quick turn, and so a plan, before any gets a long one.

    Args:
        workers: processes on this machine; by default as many as there are cores for. With an
            executor, how many jobs it runs at once, which helps to share `total_time_limit`.
        executor: any `concurrent.futures` executor to use instead; it is left running.
        journal: a file that keeps each result as it comes. Bays found in it are not solved again.
        on_result: called once for each bay, with (index, result), as it finishes.
        progress: called with (index, result) when a bay's plan or bound has improved.
        stop: a `threading.Event`; once it is set, the best results so far are returned.
        total_time_limit: seconds for all; what is left is shared among the unproved bays.

    The other arguments are those of `solve`, and hold for each bay.
    """
    aim = Aim(until, partial, max_moves, max_crane_seconds, objective, crane)
    settings = Settings(method, time_limit, memory_limit, seed, lp_solver, threads=threads)
    require_callable(on_result=on_result, progress=progress)
    told: dict[int, object] = {}

    def report(index: int, result: Result, last: bool) -> None:
        figures = (
            result.moves,
            result.lower_bound,
            result.crane_seconds_bound,
            result.accessible_bound,
        )
        if progress is not None and result.moves is not None and told.get(index) != figures:
            told[index] = figures
            progress(index, replace(result, stop_reason=None))
        if last and on_result is not None:
            on_result(index, result)

    batch = BatchOptions(workers, executor, journal, stop, total_time_limit)
    return solve_yard(bays, aim, settings, batch, report, warnings.warn)


def solve_yard(
    bays: Iterable[Bay | Instance],
    aim: Aim,
    settings: Settings,
    batch: BatchOptions,
    report: Callable[[int, Result, bool], object],
    on_fault: Callable[[str], object],
) -> list[Result]:
    """As `solve_many`. `report` hears of every gain, and `on_fault` of a journal that fails."""
    # Imported here, so that a command for one bay does not pay for them.
    from premarshal.yard.dispatch import Dispatcher
    from premarshal.yard.journal import Journal
    from premarshal.yard.rounds import Rounds

    deadline = time.monotonic() + total_seconds(batch.total_time_limit)
    settings.require_able(aim)
    good, bad = with_aims(bays, aim)
    results: dict[int, Result] = {}

    def heard(index: int, result: Result, last: bool) -> None:
        results[index] = result
        report(index, result, last)

    with ExitStack() as stack:
        dispatcher = Dispatcher(batch.executor, batch.workers, batch.stop, deadline)
        stack.callback(dispatcher.close)
        saved = None
        if batch.journal is not None:
            saved = stack.enter_context(closing(Journal(batch.journal, settings, on_fault)))
        for index, result in bad.items():
            heard(index, result, True)
        Rounds(good, settings, saved, heard).run(dispatcher)
    return [results[index] for index in range(len(results))]


def total_seconds(limit: float | None) -> float:
    wanted = "the total time limit must be 0 seconds or more"
    return math.inf if limit is None else at_least(limit, 0, wanted)
