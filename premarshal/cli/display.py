"""Standard error: complaints, live progress on a terminal, and Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from premarshal.report.text import printable


def tell(text: str) -> None:
    with suppress(OSError):  # a closed standard error must not cost a plan
        print(printable(text), file=sys.stderr)


def complain(error: Exception) -> None:
    tell(f"error: {error}")


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, so that the solver hands back what it has."""
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, previous)  # a second one ends the program

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def progress(total: int) -> Iterator[Callable[[int, str], None]]:
    """A function that shows (bays done, text). For one bay there is a spinner and no bar."""
    if not sys.stderr.isatty():
        yield lambda done, text: None
        return
    from rich import progress as bars
    from rich.console import Console

    text = bars.TextColumn("{task.description}", markup=False)
    many = [bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeRemainingColumn()]
    columns = [bars.SpinnerColumn(), text, *(many if total > 1 else []), bars.TimeElapsedColumn()]
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as display:
        task = display.add_task("solving", total=total)
        yield lambda done, text: display.update(task, completed=done, description=printable(text))
