"""What a plan is to achieve, and what it may cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from numbers import Real
from typing import Any, Literal, get_args

from premarshal.model.bay import Bay, whole_number
from premarshal.model.costs import CraneTime, Moves, ShiftTerms, finite
from premarshal.model.crane import Crane
from premarshal.model.errors import OptionError
from premarshal.model.goals import FewestRehandles, FreeDue, Goal, MostAccessible, ReachTarget, Sort
from premarshal.model.instance import Instance
from premarshal.model.start import for_the_yard

Objective = Literal["moves", "crane-time"]
Until = int | str | date

_AMOUNTS = {
    "max_crane_seconds": "max_crane_seconds",
    "shift_seconds": "the shift's crane_seconds",
    "setup_seconds": "setup_seconds",
}


@dataclass(frozen=True)
class Aim:
    """What a plan is for: a `goal`, a `cost` with any budget, and the terms of any `shift`.

    The fields are the keywords as the caller stated them. Journals, work orders and pickles hold
    those, so their names and their order must stay; the three parts follow from them.
    """

    until: Until | None = None  # `resolved_for` turns a date into one of the bay's priorities
    partial: bool = False
    max_moves: int | None = None
    max_crane_seconds: float | None = None
    objective: Objective = "moves"
    crane: Crane | None = None
    shift_seconds: float | None = None  # if the plan is one bay's part of a shift of this length
    setup_seconds: float | None = None
    max_step: int | None = None  # between neighbouring stacks, at the end of a shift
    crane_name: str | None = None  # in a shift whose cranes have names
    target: Bay | None = field(default=None, repr=False)  # `resolved_for` takes the bay's

    def __post_init__(self) -> None:
        checked: dict[str, Any] = {"partial": bool(self.partial)}
        if not isinstance(self.until, str | date | None):
            checked["until"] = whole_number(self.until, "until")
        for name in (name for name in ("max_moves", "max_step") if getattr(self, name) is not None):
            checked[name] = whole_number(getattr(self, name), name)
            at_least(checked[name], 0, f"{name} must be 0 or more")
        for name, words in _AMOUNTS.items():
            if (value := getattr(self, name)) is not None:
                checked[name] = at_least(value, 0, f"{words} must be 0 or more")
        if self.objective not in get_args(Objective):
            raise OptionError(
                f"the objective must be 'moves' or 'crane-time', not {self.objective!r}"
            )
        if not isinstance(self.crane, Crane | None):
            raise OptionError(f"the crane must be a premarshal.Crane, not {self.crane!r:.40}")
        vars(self).update(checked, crane=None if self.crane == DEFAULT_CRANE else self.crane)
        if self.shift and (self._leaves_the_count_open or self.objective != "moves"):
            raise OptionError("a shift has its own budget, and takes no other goal than until")
        if self.target and (self._leaves_the_count_open or self.shift or self.until is not None):
            raise OptionError(
                "a target fixes the lay-out, and does not go with until, partial or a budget"
            )
        if self.until is not None and self._leaves_the_count_open:
            raise OptionError(
                "until fixes which containers must be accessible, and partial or a budget leaves "
                "that to the solver; give one or the other"
            )
        if self.max_moves is not None and isinstance(self.cost, CraneTime):
            raise OptionError(
                "max_moves plans by moves, and does not go with max_crane_seconds or the objective "
                "'crane-time'; give one kind of cost"
            )

    @property
    def _leaves_the_count_open(self) -> bool:
        return self.partial or self.max_moves is not None or self.max_crane_seconds is not None

    @property
    def goal(self) -> Goal:
        if self.shift:
            return FewestRehandles()
        if self._leaves_the_count_open:
            return MostAccessible()
        return (
            ReachTarget(self.target) if self.target else Sort() if self.until is None else FreeDue()
        )

    @property
    def cost(self) -> Moves | CraneTime:
        if self.objective == "crane-time" or self.max_crane_seconds is not None or self.shift:
            return CraneTime(self.max_crane_seconds)
        return Moves(self.max_moves)

    @property
    def shift(self) -> ShiftTerms | None:
        seconds = self.shift_seconds
        return None if seconds is None else ShiftTerms(seconds, self.setup_seconds or 0)

    @property
    def machine(self) -> Crane:
        """The crane whose times count, whatever the cost."""
        return self.crane or DEFAULT_CRANE

    def __str__(self) -> str:
        return f"{self.describe(str(self.until))}, in the fewest {self.cost.unit}"

    def describe(self, due: str) -> str:
        """The goal and any budget, given the words for `until`."""
        within = "" if self.cost.limit is None else f" within {self.cost.limit:g} {self.cost.unit}"
        return self.goal.words.format(due=due) + within

    def stated(self) -> dict[str, Any]:
        """The keywords that differ from their defaults, as JSON values, and so finite."""
        given = {f.name: v for f in fields(self)[:-1] if (v := getattr(self, f.name)) != f.default}
        given = {key: finite(value) for key, value in given.items()}
        return given | ({"crane": vars(self.crane)} if self.crane else {})

    def among(self, instances: Sequence[Instance], start: datetime | None = None) -> "Aim":
        """The aim with a priority or a date for an `until` such as "+24h" or "Vessel=AURORA"."""
        if not isinstance(self.until, str):
            return self
        return replace(self, until=for_the_yard(self.until, instances, start))

    def resolved_for(self, instance: Instance) -> "Aim":
        """The aim in one bay's terms: with its target, and one of its priorities for a date."""
        aim = self if instance.target is None else replace(self, target=instance.target)
        if isinstance(self.until, str | date):
            until: Any = self.among([instance]).until
            return replace(aim, until=_latest_by(instance, until))
        if self.until is not None and instance._departures and instance._departures.ranked:
            return replace(aim, until=_latest_by(instance, str(self.until)))
        return aim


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
