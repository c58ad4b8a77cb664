"""Threads for array work. numpy releases the interpreter lock inside large operations."""

from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

    from premarshal.fast.search.states.helper import Helper

_In = TypeVar("_In")
_Out = TypeVar("_Out")


class Threads:
    """Maps a function over pieces of work, in order, and looks at the clock before each.

    The pieces never depend on the number of threads, so neither does any result.
    """

    def __init__(self, count: int = 1, tick: Callable[[], None] = lambda: None) -> None:
        self.count, self.tick = count, tick
        self._pool: ThreadPoolExecutor | None = None
        self._idle: list[Helper] = []
        self._helpers: list[Helper] = []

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

    def elsewhere(
        self, function: Callable[..., Generator[int, None, _Out]], *arguments: Any
    ) -> Generator[int, None, _Out]:
        """A pausable call that depends on its arguments alone; on a spare core, if there is one.

        It is the same whether a helper process runs it, or this one with `self` as a last argument.
        """
        told = 0
        if self._idle or len(self._helpers) < self.count - 1:
            from premarshal.fast.search.states.helper import Helper, HelperLost

            with suppress(HelperLost):
                if not self._idle:
                    self._helpers.append(Helper())
                    self._idle.append(self._helpers[-1])
                turns = (helper := self._idle.pop()).call(function, arguments, self.tick)
                try:
                    while True:
                        yield next(turns)
                        told += 1
                except StopIteration as end:
                    self._idle.append(helper)
                    outcome: _Out = end.value
                    return outcome
        turns = function(*arguments, self)
        for _ in islice(turns, told):  # what a lost helper had told of already
            pass
        return (yield from turns)

    def close(self) -> None:
        for helper in self._helpers:
            helper.close()
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
