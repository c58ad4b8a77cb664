"""Running HiGHS as a guest in the caller's process: on one thread, and without losing Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from premarshal.solving.run import Tick

Floats = NDArray[np.float64]


def new_highs(**options: object) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        require_ok(highs.setOptionValue(name, value))
    return highs


def require_ok(status: object) -> None:
    """HiGHS returns its errors instead of raising them."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("internal error: HiGHS refused a model or an option")


@contextmanager
def own_threads() -> Iterator[None]:
    """HiGHS keeps one pool of threads, and refuses to run a model that asks for another size."""
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def run(highs: Any) -> Any:
    """Solve, and give the model's status. A run that failed has the status kSolveError."""
    with own_threads():
        failed = highs.run() == highspy.HighsStatus.kError
    return highspy.HighsModelStatus.kSolveError if failed else highs.getModelStatus()


def run_interruptibly(highs: Any, tick: Tick) -> Any:
    """As `run`, for an integer program. What `tick` or Ctrl-C raises ends it, and is raised after.

    HiGHS swallows an exception in a callback, and Python runs its signal handlers in there.
    """
    raised: list[BaseException] = []

    def guarded(function: Callable[..., object], *arguments: object) -> None:
        try:
            function(*arguments)
        except BaseException as error:
            raised.append(error)

    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt() if raised else guarded(tick))
    handler = signal.getsignal(signal.SIGINT)
    if ours := callable(handler) and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, lambda *arguments: guarded(handler, *arguments))
    try:
        status = run(highs)
    finally:
        if ours:
            signal.signal(signal.SIGINT, handler)
    if raised:
        raise raised[0]
    return status


def maximize(gains: Floats, rows: Floats, limits: Floats) -> Floats:
    """An x that makes `gains @ x` greatest with `rows @ x <= limits`; zeros if HiGHS finds none."""
    highs, endless = new_highs(presolve="off"), np.full(len(gains), highspy.kHighsInf)
    nothing = np.zeros(0, np.int32)
    highs.addCols(len(gains), -gains, -endless, endless, 0, nothing, nothing, np.zeros(0))
    row, column = (index.astype(np.int32) for index in rows.nonzero())
    starts, lower = row.searchsorted(range(len(rows))), np.full(len(rows), -highspy.kHighsInf)
    highs.addRows(len(rows), lower, limits, len(row), starts, column, rows[row, column])
    if run(highs) != highspy.HighsModelStatus.kOptimal:
        return np.zeros(len(gains))
    return np.array(highs.getSolution().col_value)
