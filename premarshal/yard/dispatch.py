"""Hand jobs to an executor, and survive the death of its workers."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from queue import Empty, SimpleQueue
from typing import TypeVar

from premarshal.model.bay import whole_number
from premarshal.model.errors import OptionError
from premarshal.solving.run import Signal
from premarshal.yard.job import Job, attempt
from premarshal.yard.pool import LocalPool, can_start_workers, cores

_PATIENCE = 1.0  # seconds that a caller's executor gets to hand back its jobs after the deadline

_Outcome = TypeVar("_Outcome")


class Dispatcher:
    """Runs jobs on the caller's executor, or else in this process until `use_cores` is called.

    `deadline` is on the monotonic clock.
    """

    def __init__(
        self, executor: Executor | None, workers: int | None, stop: Signal | None, deadline: float
    ) -> None:
        if workers is not None and whole_number(workers, "the number of workers") < 1:
            raise OptionError(f"the number of workers must be at least 1, not {workers}")
        self.stop, self.deadline = threading.Event() if stop is None else stop, deadline
        self.backend: Executor | LocalPool | None = executor
        self._wanted: int | None = workers or getattr(executor, "_max_workers", None)
        self.workers = 1 if executor is None else self._wanted or cores()

    def use_cores(self, jobs: int) -> None:
        """Start worker processes for so many jobs."""
        if self.backend is None and jobs > 1 and can_start_workers():
            self.workers = max(1, min(self._wanted or cores(), jobs))
            self.backend = LocalPool(self.workers) if self.workers > 1 else None

    def close(self) -> None:
        """End our own workers. The caller's executor is left running."""
        if isinstance(self.backend, LocalPool):
            self.backend.close()

    def run(
        self, bays: Iterable[int], job: Callable[[int], Job[_Outcome]], window: int
    ) -> Iterator[tuple[int, _Outcome | str]]:
        """Keep `window` jobs under way, each made as it starts. After a stop, none starts.

        A job that fails gives the reason as text. Jobs that a dying worker took along get a second
        try. That is made alone, after all the others, so a bay that kills workers harms no other.
        """
        lost: list[int] = []
        for index, outcome in self._attempt(deque(bays), job, window):
            if isinstance(outcome, Exception):
                lost.append(index)
            else:
                yield index, outcome
        for index, outcome in self._attempt(deque(lost), job, 1):
            if not isinstance(outcome, Exception):
                yield index, outcome
            elif not self.stop.is_set():
                yield index, f"the worker for this bay died ({type(outcome).__name__})"

    def _attempt(
        self, waiting: deque[int], job: Callable[[int], Job[_Outcome]], window: int
    ) -> Iterator[tuple[int, _Outcome | str | Exception]]:
        backend = self.backend
        running: dict[Future[_Outcome | str], int] = {}
        done: SimpleQueue[Future[_Outcome | str]] = SimpleQueue()
        try:
            while waiting or running:
                if (stopped := self.stop.is_set()) or time.monotonic() > self.deadline:
                    waiting.clear()
                if stopped and isinstance(backend, LocalPool):
                    backend.stop.set()
                elif done.empty() and (stopped or time.monotonic() > self.deadline + _PATIENCE):
                    return
                while waiting and len(running) < window:
                    index = waiting.popleft()
                    if backend is None:
                        yield index, attempt(job(index), self.stop)
                        break
                    try:
                        running[future := backend.submit(attempt, job(index))] = index
                        future.add_done_callback(done.put)
                    except Exception as error:
                        yield index, error
                try:
                    future = done.get(timeout=0.05 if running else 0)
                except Empty:
                    continue
                try:
                    outcome: _Outcome | str | Exception = future.result()
                except Exception as error:
                    outcome = error
                yield running.pop(future), outcome
        finally:
            for future in () if isinstance(backend, LocalPool) else running:
                future.cancel()
