"""What a plan may cost: moves or crane time with any budget, and the terms of a shift."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from premarshal.model.crane import NANOSECONDS

if TYPE_CHECKING:
    from premarshal.model.checker import Replay

UNLIMITED = 2**62


@dataclass(frozen=True)
class Moves:
    """The cost is the number of moves, which may not pass the `limit`."""

    limit: int | None = None
    unit = "move(s)"

    @property
    def budget(self) -> int:
        return UNLIMITED if self.limit is None else min(self.limit, UNLIMITED)

    def of(self, replay: "Replay") -> int:
        return len(replay.moves)

    def excess(self, replay: "Replay") -> str:
        return f"it has {len(replay.moves)} moves, but the budget is {self.limit}"


@dataclass(frozen=True)
class CraneTime:
    """The cost is the crane's time. The `limit` is in seconds, and all else in nanoseconds."""

    limit: float | None = None
    unit = "crane seconds"

    @property
    def budget(self) -> int:
        return UNLIMITED if self.limit is None else _nanoseconds(self.limit)

    def of(self, replay: "Replay") -> int:
        return replay.nanoseconds

    def excess(self, replay: "Replay") -> str:
        return f"it takes {replay.crane_seconds} crane seconds, but the budget is {self.limit}"


@dataclass(frozen=True)
class ShiftTerms:
    """The length of one crane's shift, and its set-up in each bay before the first move."""

    seconds: float
    setup_seconds: float

    @property
    def budget(self) -> int:
        """The nanoseconds for all bays. An endless shift counts as two years."""
        return min(_nanoseconds(self.seconds), 2**56)

    @property
    def setup(self) -> int:
        return _nanoseconds(self.setup_seconds)

    def stated(self) -> dict[str, float]:
        """As a work order has them, and so finite."""
        return {"shift_seconds": finite(self.seconds), "setup_seconds": finite(self.setup_seconds)}


def finite(value: Any) -> Any:
    """JSON has no infinity, so an endless time is written as the longest that we count."""
    return UNLIMITED / NANOSECONDS if value == math.inf else value


def _nanoseconds(seconds: float) -> int:
    """Rounded so that a plan always fits a budget of its own `crane_seconds`."""
    seconds = min(seconds, UNLIMITED / NANOSECONDS)
    most = math.floor(Fraction(seconds) * NANOSECONDS)
    return most + ((most + 1) / NANOSECONDS <= seconds)
