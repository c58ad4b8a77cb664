"""A Dask cluster as the executor: reaching it, keeping in touch, and noticing when it fails."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

from premarshal.model.errors import OptionError
from premarshal.yard.link import Link, Parcel, link_of

_CONNECT_SECONDS = 10
_WORKERLESS_SECONDS = 10  # enough for a nanny to start a worker again
_EXCHANGE_SECONDS = 0.25


def is_dask(executor: Executor) -> bool:
    return any(kind.__module__ == "distributed.cfexecutor" for kind in type(executor).__mro__)


class Cluster:
    """Dask's futures never end once its scheduler or its last worker is gone, so we watch both."""

    def __init__(self, executor: Any, link: Link) -> None:
        self._executor, self._client, self._link = executor, executor._client, link
        self._name = f"the Dask scheduler at {getattr(self._client.scheduler, 'address', '?')}"
        self._adapts = getattr(self._client.cluster, "_adaptive", None) is not None
        self._idle_since: float | None = None  # since when it has had no worker
        self._closed = threading.Event()
        threading.Thread(target=self._keep_in_touch, daemon=True).start()

    def threads(self) -> int:
        with suppress(Exception):  # `failure` tells of a lost scheduler
            return sum(self._client.nthreads().values())
        return 0

    def submit(self, function: Callable[[Parcel], Any], parcel: Parcel) -> Future[Any]:
        future: Future[Any] = self._executor.submit(_on_worker, function, parcel)
        return future

    def failure(self, overdue: bool) -> str | None:
        """Why no job will come back. A cluster that adapts may be about to start workers."""
        if self._client.status != "running":
            return f"{self._name} was lost"
        if (since := self._idle_since) is not None:
            waited = time.monotonic() - since > _WORKERLESS_SECONDS and not self._adapts
            return f"{self._name} has no workers" if waited or overdue else None
        return None

    def close(self) -> None:
        self._closed.set()

    def _keep_in_touch(self) -> None:
        link = self._link
        while not self._closed.is_set():
            with suppress(Exception):  # `failure` tells of a lost scheduler
                answers = self._client.run(
                    _exchange, link.run, link.stop.is_set(), on_error="return"
                )
                self._idle_since = None if answers else self._idle_since or time.monotonic()
                for news in (n for own in answers.values() if isinstance(own, list) for n in own):
                    link.news.put(news)
            self._closed.wait(_EXCHANGE_SECONDS)


def _exchange(run: str, stop: bool) -> list[Any]:
    """On each worker: take the caller's stop, and give the news."""
    link = link_of(run)
    if stop:
        link.stop.set()
    return link.take_news()


def _on_worker(function: Callable[[Parcel], Any], parcel: Parcel) -> Any:
    """Dask only marks a task whose caller has cancelled it or has died, so stop it here."""
    from distributed import get_worker

    link, worker, done = link_of(parcel.run), get_worker(), threading.Event()
    task = worker.state.tasks[worker.get_current_task()]

    def watch() -> None:
        while not done.wait(_EXCHANGE_SECONDS):
            if task.state == "cancelled" or worker.status.name in ("closing", "closed"):
                link.stop.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return function(parcel)
    finally:
        done.set()


@contextmanager
def connected(address: str) -> Iterator[Executor]:
    """For the command: the executor of the cluster at this address."""
    try:
        from distributed import Client, Security
    except ImportError:
        raise OptionError(
            "--scheduler needs the extra `cluster` (pip install distributed)"
        ) from None
    # They log a lost scheduler as tracebacks. Dask gives some inner loggers their own levels.
    noisy = ("distributed", "tornado", "asyncio", "concurrent")
    for name in (*noisy, *logging.root.manager.loggerDict):
        if name.partition(".")[0] in noisy:
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        secure = address.startswith(("tls:", "wss:"))
        if secure and Security().get_connection_args("client")["ssl_context"] is None:
            raise ValueError("it needs certificates; name them in Dask's distributed.comm.tls")
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask has no class of its own for a bad address or certificate
        raise OptionError(f"--scheduler: no Dask scheduler answers at {address}: {error}") from None
    try:
        yield client.get_executor(pure=False)
    finally:
        with suppress(OSError, TimeoutError):
            client.close(timeout=2)
