"""What passes between a run and its jobs while they work: a stop one way, and news the other."""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from premarshal.model.result import Result
from premarshal.yard.job import Job, attempt

_MACHINE = os.urandom(8).hex()  # process numbers repeat from one machine to the next

_log = logging.getLogger("premarshal")


class Improved(NamedTuple):
    """News that the job with this number has a better plan or bound."""

    job: int
    result: Result


class Link:
    """One process's end of a run. `news` holds `Improved` and log records.

    Threads share the caller's link. In another process a job finds a link of its own, and
    `pool.py` or `cluster.py` carries the stop and the news between the two.
    """

    def __init__(self, run: str) -> None:
        self.run, self.stop, self.news = run, threading.Event(), SimpleQueue[Any]()

    def take_news(self) -> list[Any]:
        taken = []
        with suppress(Empty):
            while True:
                taken.append(self.news.get_nowait())
        return taken


_links = WeakValueDictionary[tuple[str, int], Link]()
_lock = threading.Lock()


def link_of(run: str) -> Link:
    """This process's link, which lasts while anything holds it."""
    with _lock:
        return _links.setdefault((run, os.getpid()), Link(run))


@dataclass(frozen=True)
class Parcel:
    """A job as an executor gets it. `home` is the caller's machine and process."""

    job: Job[Any]
    number: int
    run: str
    home: tuple[str, int]
    log_level: int


def work_off(parcel: Parcel) -> tuple[Any, list[Any]]:
    """The job's outcome, and the news that nothing has carried home by then."""
    link, away = link_of(parcel.run), parcel.home != here()
    with _logging_to(link, parcel.log_level if away else logging.CRITICAL):
        outcome = attempt(
            parcel.job, link.stop, lambda r: link.news.put(Improved(parcel.number, r))
        )
    return outcome, link.take_news() if away else []


def here() -> tuple[str, int]:
    return _MACHINE, os.getpid()


@contextmanager
def _logging_to(link: Link, level: int) -> Iterator[None]:
    """Make news of what this thread logs. The package logs nothing above INFO."""
    if level > logging.INFO:
        yield
        return
    from logging.handlers import QueueHandler

    handler, thread = QueueHandler(link.news), threading.get_ident()
    handler.addFilter(lambda record: record.thread == thread)
    _log.setLevel(max(level, 1))
    _log.addHandler(handler)
    try:
        yield
    finally:
        _log.removeHandler(handler)
