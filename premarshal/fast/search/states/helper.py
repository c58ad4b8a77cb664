"""A second process, for a task whose many small steps threads could not share.

Run as a module, it takes pickled calls from standard input, one after another.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

_Out = TypeVar("_Out")
_WAIT = 0.02  # seconds between two looks at the clock


class HelperLost(Exception):
    """It could not start, or has died."""


class Helper:
    """Runs one pausable call at a time, ahead of the caller, who is told its turns in order."""

    def __init__(self) -> None:
        environment = os.environ | {
            "PYTHONPATH": os.pathsep.join(sys.path),
            "OPENBLAS_NUM_THREADS": "1",
        }
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=environment,
            )
        except (OSError, TypeError):
            raise HelperLost from None
        self._messages: SimpleQueue[tuple[bool, Any] | None] = SimpleQueue()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def call(
        self,
        function: Callable[..., Generator[int, None, _Out]],
        arguments: tuple[Any, ...],
        tick: Callable[[], None],
    ) -> Generator[int, None, _Out]:
        assert self._process.stdin is not None
        try:
            self._process.stdin.write(pickle.dumps((function, arguments)))
            self._process.stdin.flush()
        except OSError:
            raise HelperLost from None
        while True:
            tick()
            try:
                message = self._messages.get(timeout=_WAIT)
            except Empty:
                continue
            if message is None:
                raise HelperLost
            if message[0]:
                outcome: _Out = message[1]
                return outcome
            yield message[1]

    def close(self) -> None:
        self._process.kill()
        self._listener.join()
        with suppress(OSError), self._process:  # closes the pipes, and waits
            pass

    def _listen(self) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while self._process.stdout is not None:
                self._messages.put(pickle.load(self._process.stdout))
        self._messages.put(None)


def _serve() -> None:
    """Ends with its parent, whose pipes then close. Ctrl-C is the parent's to handle."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    while True:
        function, arguments = pickle.load(sys.stdin.buffer)
        turns, finished = function(*arguments), False
        while not finished:
            try:
                value = next(turns)
            except StopIteration as end:
                finished, value = True, end.value
            pickle.dump((finished, value), sys.stdout.buffer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
