"""Solve many bays: in this process, on every core, or on any executor."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

from premarshal._errors import InputError
from premarshal._files import PathLike
from premarshal._instance import Instance, as_instance
from premarshal._run import Signal
from premarshal.bay import Bay, whole_number
from premarshal.result import Result, StopReason
from premarshal.solve import require_options
from premarshal.yard.job import Job, failure, solve_job

if TYPE_CHECKING:
    from concurrent.futures import Executor

_REMOTE_WINDOW = 512  # jobs handed to a caller's executor at a time


def solve_many(
    bays: Iterable[Bay | Instance],
    *,
    workers: int | None = None,
    executor: "Executor | None" = None,
    journal: PathLike | None = None,
    on_result: Callable[[int, Result], object] | None = None,
    stop: Signal | None = None,
    method: str = "auto",
    time_limit: float | None = 60.0,
    threads: int = 1,
    memory_limit: float = 2000,
    seed: int = 0,
    lp_solver: str | None = None,
) -> list[Result]:
    """One result for each bay, in order. A bay that fails gets the stop reason "error".

    Args:
        workers: processes on this machine; by default as many as there are cores for.
        executor: any `concurrent.futures` executor to use instead; it is left running.
        journal: a file that keeps each result as it comes. Bays found in it are not solved again.
        on_result: called with (index, result) as each bay finishes.
        stop: a `threading.Event`; once it is set, the results so far are returned.

    The other arguments are those of `solve`, and hold for each bay.
    """
    # Imported here, so that a command for one bay does not pay for them.
    from premarshal.yard.dispatch import dispatch
    from premarshal.yard.journal import Journal
    from premarshal.yard.pool import LocalPool, cores

    options: dict[str, Any] = {
        "method": method,
        "time_limit": time_limit,
        "threads": threads,
        "memory_limit": memory_limit,
        "seed": seed,
        "lp_solver": lp_solver,
    }
    require_options(**options)
    if workers is not None and whole_number(workers, "the number of workers") < 1:
        raise InputError(f"the number of workers must be at least 1, not {workers}")
    items = list(bays)
    instances = {i: as_instance(b) for i, b in enumerate(items) if isinstance(b, Bay | Instance)}
    results: dict[int, Result] = {}

    def finish(index: int, result: Result) -> None:
        results[index] = result
        if on_result is not None:
            on_result(index, result)

    with ExitStack() as stack:
        saved = None if journal is None else stack.enter_context(closing(Journal(journal, options)))
        for index, item in enumerate(items):
            if index not in instances:
                finish(index, failure(f"not a Bay or an Instance: {item!r:.40}"))
            elif saved and (found := saved.find(instances[index])):
                finish(index, found)
        jobs = {i: (it.bay, it.target) for i, it in instances.items() if i not in results}
        if executor is None and workers is None and len(jobs) > 1:
            workers = cores() // threads
        workers = min(workers or 1, len(jobs))
        if executor is not None:
            stream = dispatch(jobs, options, executor, _REMOTE_WINDOW, stop)
        elif workers > 1:
            pool = stack.enter_context(closing(LocalPool(workers)))
            stream = dispatch(jobs, options, pool, 4 * workers, stop)
        else:
            stream = _in_process(jobs, options, stop)
        for index, result in stream:
            if saved:
                saved.record(instances[index], result)
            finish(index, result)
    skipped = failure("stopped before this bay was solved", StopReason.INTERRUPTED)
    return [results.get(index, skipped) for index in range(len(items))]


def _in_process(
    jobs: dict[int, Job], options: dict[str, Any], stop: Signal | None
) -> Iterator[tuple[int, Result]]:
    for index, job in jobs.items():
        if stop is not None and stop.is_set():
            return
        yield index, solve_job(job, options, stop)
