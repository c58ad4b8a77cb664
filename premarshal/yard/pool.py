"""Worker processes on this machine."""

import os
import signal
import threading
import time
from concurrent.futures import Executor, Future
from typing import Any

from premarshal._run import Signal
from premarshal.result import Result
from premarshal.yard.job import Job, solve_job

_worker_stop = threading.Event()  # only ever set inside a worker


def cores() -> int:
    """The cores that this process may use, within any container's quota."""
    from loky import cpu_count

    return int(cpu_count())


class LocalPool:
    """loky's processes start afresh, and need no `__main__` guard in the caller's script."""

    def __init__(self, workers: int) -> None:
        from loky.backend import get_context

        self._workers, self._context = workers, get_context("loky")
        self._executor = self._start()

    def submit(self, job: Job, options: dict[str, Any]) -> Future[Result]:
        return self._executor.submit(_solve_in_worker, job, options)

    def restart(self) -> None:
        """One dead worker breaks a whole process pool."""
        self.close()
        self._executor = self._start()

    def close(self) -> None:
        self._executor.shutdown(wait=True, kill_workers=True)  # type: ignore[call-arg]

    def _start(self) -> Executor:
        from loky import ProcessPoolExecutor

        self.stop = self._context.Event()  # a new one: a killed worker may hold the old one's lock
        executor: Executor = ProcessPoolExecutor(
            self._workers,
            context=self._context,
            initializer=_prepare_worker,
            initargs=(self.stop, os.getpid()),
            env={"OPENBLAS_NUM_THREADS": "1"},  # idle BLAS threads would spin at start-up
        )
        return executor


def _prepare_worker(stop: Signal, parent: int) -> None:
    """Leave Ctrl-C to the parent, which passes it on through `stop`, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.name == "nt" or os.getppid() == parent:
            if stop.is_set():
                _worker_stop.set()
            time.sleep(0.05)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _solve_in_worker(job: Job, options: dict[str, Any]) -> Result:
    return solve_job(job, options, _worker_stop)
