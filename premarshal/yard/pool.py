"""Worker processes on this machine."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from multiprocessing import current_process
from typing import Any

from premarshal.solving.run import Signal
from premarshal.yard.link import Link, Parcel, link_of

_ENDING_SIGNALS = {signal.SIGINT, signal.SIGTERM}


def cores() -> int:
    """The cores that this process may use, within any container's quota."""
    from loky import cpu_count

    return int(cpu_count())


def can_start_workers() -> bool:
    """A daemon process, such as a worker of `multiprocessing.Pool`, may have no children."""
    return not current_process().daemon


class LocalPool:
    """loky's processes start afresh, and need no `__main__` guard in the caller's script."""

    def __init__(self, workers: int, link: Link) -> None:
        from premarshal.yard.processes import Context

        self._workers, self._link, self._context = workers, link, Context()
        self._start()

    def submit(self, function: Callable[[Parcel], Any], parcel: Parcel) -> Future[Any]:
        with _signals_held():
            try:
                return self._executor.submit(function, parcel)
            except RuntimeError:  # one dead worker breaks a whole process pool
                self.close()
                self._start()
                return self._executor.submit(function, parcel)

    def close(self) -> None:
        """Ask the workers to end: to kill them, loky wants psutil or pgrep."""
        self.stop.set()
        self._executor.shutdown()
        self._outbox.close()
        self._listener.join(1)

    def _start(self) -> None:
        """A killed worker may leave the pipe torn and its lock taken, so each pool has its own."""
        from loky import ProcessPoolExecutor

        self.stop, (inbox, self._outbox) = _Flag(self._context), self._context.Pipe(duplex=False)
        self._listener = threading.Thread(target=_listen, args=(inbox, self._link), daemon=True)
        self._listener.start()
        self._executor: Executor = ProcessPoolExecutor(
            self._workers,
            context=self._context,
            initializer=_prepare_worker,
            initargs=(self.stop, os.getpid(), self._link.run, self._outbox, self._context.Lock()),
            env={"OPENBLAS_NUM_THREADS": "1"},  # idle BLAS threads would spin at start-up
        )


def _listen(inbox: Any, link: Link) -> None:
    with inbox, suppress(EOFError, OSError):
        while True:
            link.news.put(inbox.recv())


class _Flag:
    """An event across processes that has no lock, which a killed worker could be holding."""

    def __init__(self, context: Any) -> None:
        self._semaphore, self._raised = context.Semaphore(0), False

    def set(self) -> None:
        if not self._raised:
            self._raised = True
            self._semaphore.release()

    def is_set(self) -> bool:
        if not self._raised and self._semaphore.acquire(False):
            self.set()  # and pass it on
        return self._raised


@contextmanager
def _signals_held() -> Iterator[None]:
    """Block SIGINT and SIGTERM, so that a new worker cannot die before it ignores them."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # its start unblocks them, and loky would start it meanwhile
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _ENDING_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_worker(stop: Signal, parent: int, run: str, outbox: Any, lock: Any) -> None:
    """Leave Ctrl-C and SIGTERM to the parent, which sets `stop`, and never outlive it."""
    for number in _ENDING_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    link = link_of(run)
    threading.Thread(target=_watch, args=(stop, parent, link), daemon=True).start()
    threading.Thread(target=_send_news, args=(link, outbox, lock), daemon=True).start()


def _watch(stop: Signal, parent: int, link: Link) -> None:
    while _is_running(parent):
        if stop.is_set():
            link.stop.set()
        time.sleep(0.05)
    os._exit(1)


def _send_news(link: Link, outbox: Any, lock: Any) -> None:
    with suppress(OSError):
        while True:
            news = link.news.get()
            with lock:
                outbox.send(news)


def _is_running(parent: int) -> bool:
    """Elsewhere an orphan gets a new parent, but Windows goes on naming the dead one."""
    if sys.platform != "win32":
        return os.getppid() == parent
    import _winapi

    try:
        handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
    except OSError:
        return False
    try:
        return bool(_winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT)
    finally:
        _winapi.CloseHandle(handle)
