"""What the cranes are to do in one shift across a yard."""

from dataclasses import dataclass, field
from typing import NamedTuple

from premarshal.model.night import FIRST_CRANE, Night
from premarshal.model.result import Result, Status, StopReason


class Changes(NamedTuple):
    """How a shift differs from the order that it continues."""

    marks: tuple[tuple[str, ...], ...]  # by bay and move: "kept" or "new"
    dropped: tuple[tuple[str, str], ...]  # each open move that is not to be made: its bay, and it


@dataclass(frozen=True)
class Shift:
    """The best work found for a shift, and what is proved about it.

    `results` has one for each bay, in order, with an empty plan where no crane goes. A bay
    that could not be planned has no plan, and a `message`. `crane_seconds` counts the moves of
    all cranes, and one set-up for each bay that has any.

    A *rehandle* is a container that lies above an earlier one that is due. No work within the shift
    leaves fewer than `rehandles_bound`. `stop_reason` is None in what a progress callback gets.
    """

    results: list[Result] = field(repr=False)
    crane_seconds: float
    rehandles_before: int
    rehandles: int
    rehandles_bound: int
    seconds: float
    stop_reason: StopReason | None = None
    # (crane seconds, rehandles saved) for the best shorter shifts found, and last for this one
    _curve: tuple[tuple[float, int], ...] = field(default=(), repr=False, compare=False)
    _night: Night | None = field(default=None, repr=False, compare=False)
    _changes: Changes | None = field(default=None, repr=False, compare=False)

    @property
    def crane_of(self) -> list[str | None]:
        """For each bay its crane's name, or None where none goes. Unnamed cranes count from 1."""
        return [(r.aim.crane_name or FIRST_CRANE) if r.moves else None for r in self.results]

    @property
    def status(self) -> Status:
        """Optimal if no work within the shift leaves fewer rehandles, and else feasible."""
        return Status.OPTIMAL if self.rehandles == self.rehandles_bound else Status.FEASIBLE

    def __str__(self) -> str:
        plans = [result.moves for result in self.results if result.moves]
        stopped = "" if self.stop_reason in (None, StopReason.PROVED) else f", {self.stop_reason}"
        return (
            f"{self.status}: {sum(map(len, plans))} move(s) in {len(plans)} bay(s), "
            f"{self.crane_seconds:.0f} crane seconds; rehandles {self.rehandles_before} -> "
            f"{self.rehandles}, bound {self.rehandles_bound} ({self.seconds:.2f} s{stopped})"
        )
