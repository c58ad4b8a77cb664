"""Threads for array work. numpy releases the interpreter lock inside large operations."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

_In = TypeVar("_In")
_Out = TypeVar("_Out")


class Threads:
    """Maps a function over pieces of work, in order, and looks at the clock before each.

    The pieces never depend on the number of threads, so neither does any result.
    """

    def __init__(self, count: int = 1, tick: Callable[[], None] = lambda: None) -> None:
        self.count, self.tick = count, tick
        self._pool: ThreadPoolExecutor | None = None

    def map(self, function: Callable[[_In], _Out], pieces: Sequence[_In]) -> list[_Out]:
        return self.start(function, pieces)()

    def start(
        self, function: Callable[[_In], _Out], pieces: Sequence[_In]
    ) -> Callable[[], list[_Out]]:
        """The other threads begin now. The caller joins in when it asks for the results."""

        def timed(piece: _In) -> _Out:
            self.tick()
            return function(piece)

        if self.count == 1 or len(pieces) < 2:
            return lambda: [timed(piece) for piece in pieces]
        if self._pool is None:
            from concurrent.futures import ThreadPoolExecutor

            self._pool = ThreadPoolExecutor(self.count - 1)
        futures = [self._pool.submit(timed, piece) for piece in pieces]

        def results() -> list[_Out]:
            own = {i: timed(pieces[i]) for i, future in enumerate(futures) if future.cancel()}
            return [own[i] if i in own else future.result() for i, future in enumerate(futures)]

        return results

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
