"""What a solver reports."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from premarshal.model.aim import SORT, Aim
from premarshal.model.bay import Bay, Move, whole_number
from premarshal.model.costs import CraneTime
from premarshal.model.goals import MostAccessible

_FIGURES = ("crane_seconds", "crane_seconds_bound", "accessible", "accessible_bound", "rehandles")


class Status(StrEnum):
    """What is known about the bay."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class StopReason(StrEnum):
    """Why the solver returned."""

    PROVED = "proved"
    TIME_LIMIT = "time limit"
    MEMORY_LIMIT = "memory limit"
    INTERRUPTED = "interrupted"
    ERROR = "error"


@dataclass(frozen=True)
class Statistics:
    """The figures of the paper's section 5.2, for one branch-and-price run.

    `root_lp_value` is that of the last root that was solved, whose T is `root_lp_horizon`.
    `own_lower_bound` is what the method itself has proved. The result's `lower_bound` can be
    higher, since a run that is stopped also takes in a bound that is not the paper's.
    """

    trees_solved: int = 0
    trees_killed: int = 0
    nodes: int = 0
    max_nodes_held: int = 0
    sequences_generated: int = 0
    max_sequences_held: int = 0
    max_sequences_in_model: int = 0
    root_lp_value: float | None = None
    lp_seconds: float = 0.0
    pricing_seconds: float = 0.0
    clearing_seconds: float = 0.0
    root_lp_horizon: int | None = None
    own_lower_bound: int | None = None


@dataclass(frozen=True)
class Result:
    """The best plan found, and what is proved about it.

    `stop_reason` is None in the snapshots that a progress callback gets. `message` says why a
    bay is infeasible, or what went wrong with it in `solve_many`. `aim` says what the plan is for.

    `final`, `crane_seconds`, `accessible` and `rehandles` describe the plan, and are None without
    one. `rehandles` counts the containers that it leaves above an earlier one that is due.

    No allowed plan makes more than `accessible_bound` containers accessible. With `partial` or a
    budget, `lower_bound` and `crane_seconds_bound` hold for the plans that reach `accessible`. In a
    shift, `status` is that of the shift, and `lower_bound` holds for plans that save as much.
    """

    status: Status
    moves: tuple[Move, ...] | None
    lower_bound: int
    seconds: float
    stop_reason: StopReason | None = None
    message: str = ""
    statistics: Statistics | None = field(default=None, repr=False)
    # Results saved by release 0.1.0 lack these, and must still equal today's.
    final: Bay | None = field(default=None, repr=False, compare=False)
    crane_seconds: float | None = field(default=None, compare=False)
    crane_seconds_bound: float | None = field(default=None, compare=False)
    accessible: int | None = field(default=None, compare=False)
    accessible_bound: int | None = field(default=None, compare=False)
    aim: Aim = field(default=SORT, repr=False, compare=False)
    rehandles: int | None = field(default=None, compare=False)

    @property
    def gap(self) -> int | None:
        """How many moves a better plan could save at most; None without a plan."""
        return None if self.moves is None else len(self.moves) - self.lower_bound

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Releases 0.2.0 and 0.3.0 pickled the aim as `_aim`."""
        vars(self).update({name.removeprefix("_"): value for name, value in state.items()})

    def __str__(self) -> str:
        if self.message and self.moves is None:
            return f"{self.status}: {self.message}"
        if self.aim.shift and self.moves is not None:
            work = f"{len(self.moves)} move(s) of a shift, {self.rehandles} rehandle(s) left"
            return f"{self.status}: {work}{self.message and '; '}{self.message}"
        count = None if self.moves is None else len(self.moves)
        plan = "no plan" if count is None else f"{count} move{'s' * (count != 1)}"
        text = f"{self.status}: {plan}, lower bound {self.lower_bound}"
        if count is not None and isinstance(self.aim.cost, CraneTime):
            seconds, least = self.crane_seconds, self.crane_seconds_bound
            text += f"; {seconds:.1f} crane seconds, bound {least:.1f}"
        elif self.gap:
            text += f", gap {self.gap}"
        if count is not None and isinstance(self.aim.goal, MostAccessible):
            text += f"; {self.accessible} accessible, bound {self.accessible_bound}"
        stopped = "" if self.stop_reason in (None, StopReason.PROVED) else f", {self.stop_reason}"
        return f"{text} ({self.seconds:.2f} s{stopped}){self.message and ': '}{self.message}"


def decoded(saved: dict[str, Any], aim: Aim) -> Result:
    """A result from its JSON object in a work order or a journal. Nothing is replayed."""
    moves = [
        [m[k] for k in Move._fields] if isinstance(m, dict) else m for m in saved["moves"] or ()
    ]
    rules = {key: saved[key] for key in ("heights", "held", "buffers") if key in saved}
    return Result(
        Status(saved["status"]),
        None
        if saved["moves"] is None
        else tuple(Move(*map(whole_number, m, Move._fields)) for m in moves),
        whole_number(saved["lower_bound"], "lower_bound"),
        float(saved["seconds"]),
        saved["stop_reason"] and StopReason(saved["stop_reason"]),
        str(saved.get("message", "")),
        Statistics(**saved["statistics"]) if saved.get("statistics") else None,
        Bay(saved["final"], saved["height"], **rules) if saved.get("final") else None,
        aim=aim,
        **{key: saved.get(key) for key in _FIGURES},
    )
