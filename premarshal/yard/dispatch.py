"""Hand jobs to an executor, and survive the death of its workers."""

import logging
import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from itertools import count
from queue import Empty
from typing import Any, TypeVar

from premarshal.model.bay import whole_number
from premarshal.model.errors import OptionError
from premarshal.model.result import Result, StopReason
from premarshal.solving.run import Signal, require_signal
from premarshal.yard.cluster import Cluster, is_dask
from premarshal.yard.job import Job, attempt
from premarshal.yard.link import Improved, Parcel, here, link_of, work_off
from premarshal.yard.pool import LocalPool, can_start_workers, cores

_REMOTE_QUEUE = 512  # jobs handed to a caller's executor at a time
_QUEUE_PER_WORKER = 4  # so that no local worker waits for its next
_LATE = 0.2  # seconds past the deadline, after which jobs that started late are stopped
_PATIENCE = 1.0  # seconds that a caller's executor then gets to hand back its jobs

_Outcome = TypeVar("_Outcome")

_log = logging.getLogger("premarshal")


class Dispatcher:
    """Runs jobs on the caller's executor, or else in this process until `use_cores` is called.

    `deadline` is on the monotonic clock. `failure` says why the executor does no more jobs, and
    `on_progress` hears of a bay's better results while its job runs.
    """

    def __init__(
        self, executor: Executor | None, workers: int | None, stop: Signal | None, deadline: float
    ) -> None:
        if workers is not None and whole_number(workers, "the number of workers") < 1:
            raise OptionError(f"the number of workers must be at least 1, not {workers}")
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise OptionError(f"executor must be one of concurrent.futures, not {executor!r:.40}")
        require_signal(stop)
        self._stop, self.deadline = threading.Event() if stop is None else stop, deadline
        self._link, self._numbers = link_of(os.urandom(8).hex()), count()
        self._backend: Executor | LocalPool | Cluster | None = executor
        self._wanted: int | None = workers or getattr(executor, "_max_workers", None)
        if executor is not None and is_dask(executor):
            self._backend = Cluster(executor, self._link)
            self._wanted = workers or self._backend.threads()
        self.workers = 1 if executor is None else self._wanted or cores()
        self.failure: str | None = None
        self.on_progress: Callable[[int, Result], object] = lambda *_: None
        self._answered, self._give_up = False, math.inf

    @property
    def stop_reason(self) -> StopReason | None:
        """Why no more jobs start, if none do."""
        if self.failure is not None:
            return StopReason.ERROR
        if self._stop.is_set():
            return StopReason.INTERRUPTED
        return StopReason.TIME_LIMIT if time.monotonic() >= self.deadline else None

    @property
    def queue(self) -> int:
        local = isinstance(self._backend, LocalPool | None)
        return _QUEUE_PER_WORKER * self.workers if local else _REMOTE_QUEUE

    def use_cores(self, jobs: int) -> None:
        """Start worker processes for so many jobs."""
        if self._backend is None and jobs > 1 and can_start_workers():
            self.workers = max(1, min(self._wanted or cores(), jobs))
            self._backend = LocalPool(self.workers, self._link) if self.workers > 1 else None

    def close(self) -> None:
        """End our jobs, and our own workers. The caller's executor is left running."""
        self._link.stop.set()
        if isinstance(self._backend, LocalPool | Cluster):
            self._backend.close()
        self._hear(self._link.take_news(), {})

    def run(
        self, bays: Iterable[int], job: Callable[[int], Job[_Outcome]], window: int
    ) -> Iterator[tuple[int, _Outcome | str]]:
        """Keep `window` jobs under way, each made as it starts. After a stop, none starts.

        A job that fails gives the reason as text. Jobs that a dying worker took along get a second
        try. That is made alone, after all the others, so a bay that kills workers harms no other.
        """
        lost: dict[int, Exception] = {}
        for index, outcome in self._attempt(deque(bays), job, window):
            if isinstance(outcome, Exception):
                lost[index] = outcome
            else:
                yield index, outcome
        for index, outcome in self._attempt(deque(lost), job, 1):
            if isinstance(outcome, Exception):
                lost[index] = outcome
            else:
                del lost[index]
                yield index, outcome
        if not (self._stop.is_set() or self.failure):
            yield from ((index, _cause_of(error)) for index, error in lost.items())

    def _attempt(
        self, waiting: deque[int], job: Callable[[int], Job[_Outcome]], window: int
    ) -> Iterator[tuple[int, _Outcome | str | Exception]]:
        running: dict[int, int] = {}  # the bay, by its job's number
        numbers: dict[Future[Any], int] = {}
        try:
            while waiting or running:
                if self._is_hopeless() and self._link.news.empty():
                    return
                if self.stop_reason is not None:
                    waiting.clear()
                while waiting and len(numbers) < window:
                    index = waiting.popleft()
                    if self._backend is None:
                        yield index, self._run_here(index, job(index))
                        break
                    try:
                        future = self._submit(job(index), number := next(self._numbers))
                    except Exception as error:
                        yield index, error
                        continue
                    running[number], numbers[future] = index, number
                    future.add_done_callback(self._link.news.put)
                try:
                    news = self._link.news.get(timeout=0.05 if running else 0)
                except Empty:
                    continue
                if isinstance(news, Future) and news in numbers:
                    outcome = self._outcome(news, running)
                    yield running.pop(numbers.pop(news)), outcome
                else:
                    self._hear([news], running)
        finally:
            for future in () if isinstance(self._backend, LocalPool) else numbers:
                future.cancel()

    def _run_here(self, index: int, job: Job[_Outcome]) -> _Outcome | str:
        """An error in the caller's own callback is no failure of the job, and so is raised."""
        errors: list[Exception] = []

        def progress(result: Result) -> None:
            try:
                self.on_progress(index, result)
            except Exception as error:
                errors.append(error)
                raise

        outcome = attempt(job, self._stop, progress)
        if errors:
            raise errors[0]
        return outcome

    def _submit(self, job: Job[_Outcome], number: int) -> Future[Any]:
        assert self._backend is not None
        parcel = Parcel(job, number, self._link.run, here(), _log.getEffectiveLevel())
        return self._backend.submit(work_off, parcel)

    def _outcome(self, future: Future[Any], running: dict[int, int]) -> Any:
        try:
            outcome, news = future.result()
        except Exception as error:
            if missing := next((e for e in _chain(error) if isinstance(e, ImportError)), None):
                self.failure = (
                    f"the scheduler or a worker cannot load premarshal ({missing}); install the "
                    "same version for each of them"
                )
            return error
        self._answered = True
        self._hear(news, running)
        return outcome

    def _hear(self, news: Iterable[Any], running: dict[int, int]) -> None:
        for item in news:
            if isinstance(item, logging.LogRecord):
                _log.handle(item)
            elif isinstance(item, Improved) and item.job in running:
                self.on_progress(running[item.job], item.result)

    def _is_hopeless(self) -> bool:
        """Pass a stop on to the jobs, and say whether it is of no use to wait for them."""
        now, backend = time.monotonic(), self._backend
        if self._stop.is_set() or now > self.deadline + _LATE:
            self._link.stop.set()
            self._give_up = min(self._give_up, now + _PATIENCE)
        if isinstance(backend, LocalPool):
            if self._link.stop.is_set():
                backend.stop.set()
            return False
        overdue = now > self._give_up and not self._stop.is_set()
        if isinstance(backend, Cluster):
            self.failure = self.failure or backend.failure(overdue)
        if overdue and not self._answered:
            self.failure = self.failure or "the workers were too busy to finish any job in time"
        return self.failure is not None or now > self._give_up


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__


def _cause_of(error: Exception) -> str:
    name = type(error).__name__
    if isinstance(error, BrokenExecutor | CancelledError) or name == "KilledWorker":
        return f"the worker for this bay died ({name})"
    return f"no worker could run this bay ({name}: {error!s:.200})"
