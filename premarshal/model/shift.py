"""What a crane is to do in one shift across a yard."""

from dataclasses import dataclass, field

from premarshal.model.result import Result, Status, StopReason


@dataclass(frozen=True)
class Shift:
    """The best work found for one crane's shift, and what is proved about it.

    `results` has one for each bay, in order, with an empty plan where the crane does not go. A bay
    that could not be planned has no plan, and a `message`. `crane_seconds` counts all moves, and
    one set-up for each bay that has any.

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
