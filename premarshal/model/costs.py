"""What a plan may cost: moves or crane time with any budget, and the terms of a shift."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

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
    """The length of a shift, and the set-up that it spends on each bay before the first move."""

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
        given = {"shift_seconds": self.seconds, "setup_seconds": self.setup_seconds}
        return {key: UNLIMITED / NANOSECONDS if n == math.inf else n for key, n in given.items()}

    def of(self, replays: Iterable["Replay"]) -> int:
        """The nanoseconds of all moves, and of a set-up for each bay that has any."""
        return sum(replay.nanoseconds + self.setup for replay in replays if replay.moves)

    def overtime(self, replays: Iterable["Replay"]) -> str | None:
        """None if the plans of all bays together fit in the shift."""
        if (taken := self.of(replays) / NANOSECONDS) <= self.seconds:
            return None
        return f"it takes {taken} crane seconds with its set-ups, but the shift has {self.seconds}"


def _nanoseconds(seconds: float) -> int:
    """Rounded so that a plan always fits a budget of its own `crane_seconds`."""
    seconds = min(seconds, UNLIMITED / NANOSECONDS)
    most = math.floor(Fraction(seconds) * NANOSECONDS)
    return most + ((most + 1) / NANOSECONDS <= seconds)
