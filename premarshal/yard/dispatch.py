"""Hand bays to an executor, and survive the death of its workers."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from queue import Empty, SimpleQueue
from typing import Any

from premarshal._run import Signal
from premarshal.result import Result
from premarshal.yard.job import Job, failure, solve_job
from premarshal.yard.pool import LocalPool


def dispatch(
    jobs: dict[int, Job],
    options: dict[str, Any],
    backend: Executor | LocalPool,
    window: int,
    stop: Signal | None,
) -> Iterator[tuple[int, Result]]:
    """Keep `window` jobs under way. Jobs that a dying worker took along get a second try.

    That try is made alone, after all the others, so a bay that kills workers harms only itself.
    """
    lost: list[int] = []
    for index, outcome in _attempt(deque(jobs.items()), options, backend, window, stop):
        if isinstance(outcome, Result):
            yield index, outcome
        else:
            lost.append(index)
    for index, outcome in _attempt(deque((i, jobs[i]) for i in lost), options, backend, 1, stop):
        if isinstance(outcome, Result):
            yield index, outcome
        else:
            yield index, failure(f"the worker for this bay died ({type(outcome).__name__})")


def _attempt(
    waiting: deque[tuple[int, Job]],
    options: dict[str, Any],
    backend: Executor | LocalPool,
    window: int,
    stop: Signal | None,
) -> Iterator[tuple[int, Result | Exception]]:
    running: dict[Future[Result], int] = {}
    done: SimpleQueue[Future[Result]] = SimpleQueue()
    try:
        while waiting or running:
            if stop is not None and stop.is_set():
                if not isinstance(backend, LocalPool) or not running:
                    return
                waiting.clear()
                backend.stop.set()
            while waiting and len(running) < window:
                index, job = waiting.popleft()
                try:
                    future = _submit(backend, job, options)
                except Exception as error:
                    yield index, error
                    continue
                running[future] = index
                future.add_done_callback(done.put)
            try:
                future = done.get(timeout=0.05 if running else 0)
            except Empty:
                continue
            try:
                outcome: Result | Exception = future.result()
            except Exception as error:
                outcome = error
            yield running.pop(future), outcome
    finally:
        if not isinstance(backend, LocalPool):
            for future in running:
                future.cancel()


def _submit(backend: Executor | LocalPool, job: Job, options: dict[str, Any]) -> Future[Result]:
    if not isinstance(backend, LocalPool):
        return backend.submit(solve_job, job, options)
    try:
        return backend.submit(job, options)
    except RuntimeError:  # broken by a worker's death
        backend.restart()
        return backend.submit(job, options)
