"""What a plan is to achieve, and what it may cost."""

import math
from dataclasses import dataclass, fields, replace
from datetime import date
from fractions import Fraction
from numbers import Real
from typing import Any, Literal, get_args

from premarshal.model.bay import whole_number
from premarshal.model.crane import NANOSECONDS, Crane
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance

Objective = Literal["moves", "crane-time"]
Until = int | str | date

UNLIMITED = 2**62


@dataclass(frozen=True)
class Aim:
    """The keywords that say which plans are allowed, and which is best."""

    until: Until | None = None  # `settled_for` turns a date into one of the bay's priorities
    partial: bool = False
    max_moves: int | None = None
    max_crane_seconds: float | None = None
    objective: Objective = "moves"
    crane: Crane | None = None
    shift_seconds: float | None = None  # if the plan is one bay's part of a shift of this length
    setup_seconds: float | None = None

    def __post_init__(self) -> None:
        checked: dict[str, Any] = {"partial": bool(self.partial)}
        if not isinstance(self.until, str | date | None):
            checked["until"] = whole_number(self.until, "until")
        if self.max_moves is not None:
            checked["max_moves"] = whole_number(self.max_moves, "max_moves")
            if self.max_moves < 0:
                raise OptionError(f"max_moves must be 0 or more, not {self.max_moves}")
        if (seconds := self.max_crane_seconds) is not None:
            checked["max_crane_seconds"] = at_least(
                seconds, 0, "max_crane_seconds must be 0 or more"
            )
        if self.in_shift:
            checked["shift_seconds"] = at_least(
                self.shift_seconds, 0, "the shift's crane_seconds must be 0 or more"
            )
            checked["setup_seconds"] = at_least(
                self.setup_seconds, 0, "setup_seconds must be 0 or more"
            )
            if self.budgeted or self.timed:
                raise OptionError("a shift has its own budget, and takes no other goal than until")
        if self.objective not in get_args(Objective):
            raise OptionError(
                f"the objective must be 'moves' or 'crane-time', not {self.objective!r}"
            )
        if not isinstance(self.crane, Crane | None):
            raise OptionError(f"the crane must be a premarshal.Crane, not {self.crane!r:.40}")
        vars(self).update(checked, crane=None if self.crane == DEFAULT_CRANE else self.crane)
        if self.until is not None and self.budgeted:
            raise OptionError(
                "until fixes which containers must be accessible, and partial or a budget leaves "
                "that to the solver; give one or the other"
            )
        if self.max_moves is not None and self.timed:
            raise OptionError(
                "max_moves plans by moves, and does not go with max_crane_seconds or the objective "
                "'crane-time'; give one kind of cost"
            )

    @property
    def budgeted(self) -> bool:
        """Whether the accessible count comes first, and the cost second."""
        return self.partial or self.max_moves is not None or self.max_crane_seconds is not None

    @property
    def timed(self) -> bool:
        """Whether the cost is crane time, in nanoseconds, and not moves."""
        return self.objective == "crane-time" or self.max_crane_seconds is not None

    @property
    def machine(self) -> Crane:
        return self.crane or DEFAULT_CRANE

    @property
    def budget(self) -> int:
        """The greatest cost that the user allows one plan, in moves or nanoseconds."""
        if self.max_crane_seconds is None:
            return UNLIMITED if self.max_moves is None else min(self.max_moves, UNLIMITED)
        return _nanoseconds(self.max_crane_seconds)

    @property
    def in_shift(self) -> bool:
        """Whether any plan will do that leaves the buffers empty, as part of a shift."""
        return self.shift_seconds is not None

    @property
    def shift_budget(self) -> int:
        """The nanoseconds for all bays of a shift. An endless one counts as two years."""
        return min(_nanoseconds(self.shift_seconds or 0), 2**56)

    @property
    def setup(self) -> int:
        """The nanoseconds that a shift spends on each bay with a move, before the first."""
        return _nanoseconds(self.setup_seconds or 0)

    def stated(self) -> dict[str, Any]:
        """The keywords that differ from their defaults, as JSON values, and so finite."""
        given = {f.name: v for f in fields(self) if (v := getattr(self, f.name)) != f.default}
        given |= {key: UNLIMITED / NANOSECONDS for key, value in given.items() if value == math.inf}
        return given | ({"crane": vars(self.crane)} if self.crane else {})

    def settled_for(self, instance: Instance) -> "Aim":
        """Refuse what means nothing for this bay, and turn a date into one of its priorities."""
        if instance.target is not None and (
            self.until is not None or self.budgeted or self.in_shift
        ):
            raise OptionError(
                "a target fixes the lay-out, and does not go with until, partial or a budget"
            )
        if isinstance(self.until, str | date):
            return replace(self, until=_latest_by(instance, self.until))
        if self.until is not None and instance._departures and instance._departures.ranked:
            return replace(self, until=_latest_by(instance, str(self.until)))
        return self


def _nanoseconds(seconds: float) -> int:
    """Rounded so that a plan always fits a budget of its own `crane_seconds`."""
    seconds = min(seconds, UNLIMITED / NANOSECONDS)
    most = math.floor(Fraction(seconds) * NANOSECONDS)
    return most + ((most + 1) / NANOSECONDS <= seconds)


def _latest_by(instance: Instance, until: str | date) -> int:
    if instance._departures is None:
        moment = str(until).strip()
        if not moment.lstrip("+-").isdecimal() or len(moment) > 200:
            raise OptionError(f"until: {moment!r:.40} is no priority; only a stock list has dates")
        return int(moment)
    from premarshal.model.until import last_due  # only a stock list pays for reading dates

    return last_due(instance._departures, until)


def at_least(value: Any, least: float, wanted: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not value >= least:  # type: ignore[operator]
        raise OptionError(f"{wanted}, not {value!r:.40}")
    return float(value) if value < 1e300 else math.inf


DEFAULT_CRANE = Crane()
SORT = Aim()
"""The whole bay, in the fewest moves."""
