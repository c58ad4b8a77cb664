"""Hand jobs to an executor, and survive the death of its workers."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from queue import Empty, SimpleQueue
from typing import NamedTuple

from premarshal.model.result import Result
from premarshal.solving.run import Signal
from premarshal.yard.job import Job, failure, solve_job
from premarshal.yard.pool import LocalPool

_PATIENCE = 1.0  # seconds that a caller's executor gets to hand back its jobs after the deadline


class Dispatcher(NamedTuple):
    """Without a `backend`, jobs run in this process. `deadline` is on the monotonic clock."""

    backend: Executor | LocalPool | None
    stop: Signal
    deadline: float

    def run(
        self, bays: Iterable[int], job: Callable[[int], Job], window: int
    ) -> Iterator[tuple[int, Result]]:
        """Keep `window` jobs under way, each made as it starts. After a stop, none starts.

        Jobs that a dying worker took along get a second try. That is made alone, after all the
        others, so a bay that kills workers harms only itself.
        """
        lost: list[int] = []
        for index, outcome in self._attempt(deque(bays), job, window):
            if isinstance(outcome, Result):
                yield index, outcome
            else:
                lost.append(index)
        for index, outcome in self._attempt(deque(lost), job, 1):
            if isinstance(outcome, Result):
                yield index, outcome
            elif not self.stop.is_set():
                yield index, failure(f"the worker for this bay died ({type(outcome).__name__})")

    def _attempt(
        self, waiting: deque[int], job: Callable[[int], Job], window: int
    ) -> Iterator[tuple[int, Result | Exception]]:
        backend = self.backend
        running: dict[Future[Result], int] = {}
        done: SimpleQueue[Future[Result]] = SimpleQueue()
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
                        yield index, solve_job(job(index), self.stop)
                        break
                    try:
                        running[future := backend.submit(solve_job, job(index))] = index
                        future.add_done_callback(done.put)
                    except Exception as error:
                        yield index, error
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
            for future in () if isinstance(backend, LocalPool) else running:
                future.cancel()
