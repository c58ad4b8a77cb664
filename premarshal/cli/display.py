"""The terminal: complaints and live progress. Also standard output that may fail, and signals."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

import click

from premarshal.model.errors import InputError
from premarshal.report.text import printable

_FEW_BAYS = 3


def print_stderr(text: str) -> None:
    with suppress(OSError):  # a closed standard error must not cost a plan
        print(printable(text), file=sys.stderr)


def print_error(error: InputError) -> None:
    print_stderr(f"error: {error.for_command()}")


def warn_last(text: str) -> None:
    """Tell this when the command ends, so that it is seen beneath the results."""
    context = click.get_current_context()
    if "warnings" not in context.meta:
        waiting: list[str] = context.meta.setdefault("warnings", [])
        context.call_on_close(lambda: list(map(print_stderr, waiting)))
    context.meta["warnings"].append(text)


def shares_screen() -> bool:
    """Whether standard output goes where the notes go, so that it need not repeat them."""
    with suppress(OSError, ValueError):
        return sys.stdout.isatty() or os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    return False


def floods_terminal(bays: int) -> bool:
    """Whether so many bays in full would flood a terminal."""
    return bays > _FEW_BAYS and sys.stdout.isatty()


def write_stdout(pieces: Iterable[str], may_close: bool = False) -> bool:
    """Write to standard output. If that fails, say so once, and drop all that follows.

    False if it failed, unless the reader has closed the pipe and `may_close`.
    """
    try:
        sys.stdout.writelines(pieces)
        sys.stdout.flush()
    except OSError as error:
        if not isinstance(error, BrokenPipeError):  # a reader such as `head` has seen enough
            print_stderr(f"error: standard output cannot be written: {error.strerror}")
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return may_close and isinstance(error, BrokenPipeError)
    return True


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """Ctrl-C and SIGTERM set the event, so that the solver hands back what it has."""
    stop = threading.Event()

    def interrupt(number: int, _: object) -> None:
        stop.set()
        if number == signal.SIGINT:
            signal.signal(number, signal.default_int_handler)  # a second one ends the program

    previous = {n: signal.signal(n, interrupt) for n in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextmanager
def progress(total: int) -> Iterator[Callable[[int, str], None]]:
    """A function that shows (bays done, text). For one bay there is a spinner and no bar."""
    if not sys.stderr.isatty():
        yield lambda done, text: None
        return
    from rich import progress as bars
    from rich.console import Console

    text = bars.TextColumn("{task.description}", markup=False)
    columns = [
        bars.SpinnerColumn(),
        text,
        *[bars.BarColumn()] * (total > 1),
        bars.TimeElapsedColumn(),
    ]
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as display:
        task = display.add_task("solving", total=total)
        yield lambda done, text: display.update(task, completed=done, description=printable(text))
