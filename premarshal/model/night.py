"""The terms of a shift for all its cranes, and the check of a whole order against them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from itertools import pairwise
from typing import Any, NamedTuple

from premarshal.model.aim import Aim, Until, at_least
from premarshal.model.bay import whole_number
from premarshal.model.costs import ShiftTerms, finite
from premarshal.model.crane import NANOSECONDS, Crane
from premarshal.model.errors import OptionError, mention
from premarshal.model.instance import natural_key
from premarshal.model.listing import RULES, Rule
from premarshal.model.picking import is_picked, is_wanted
from premarshal.values.typed import as_cell

FIRST_CRANE = "1"
_MOST_CRANES = 100


@dataclass(frozen=True)
class Duty:
    """One crane's part in a shift. Two duties share all their bays or none.

    Args:
        name: the crane's name in the work order.
        bays: a pattern such as "A-*", or several; by default all bays.
        seconds: how long this crane may work; by default the shift's `crane_seconds`.
    """

    name: str
    bays: str | Sequence[str] | None = None
    seconds: float | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip() and self.name.isprintable()):
            raise OptionError(f"a crane's name must be text on one line, not {self.name!r:.40}")
        given: Any = [self.bays] if isinstance(self.bays, str) else self.bays
        if given is not None and not (
            isinstance(given, list | tuple) and given and all(isinstance(p, str) for p in given)
        ):
            raise OptionError(f"the bays of crane {self.name} must be patterns such as 'A-*'")
        vars(self).update(name=" ".join(self.name.split()), bays=given and tuple(given))
        if self.seconds is not None:
            wanted = f"the time of crane {self.name} must be 0 or more"
            vars(self)["seconds"] = at_least(self.seconds, 0, wanted)


def duties_of(cranes: int | Iterable[Duty]) -> tuple[Duty, ...]:
    """A number of cranes stands for so many, named 1, 2, 3, which share all bays."""
    if isinstance(cranes, Duty):
        return (cranes,)
    if isinstance(cranes, str) or not isinstance(cranes, Iterable):
        count = min(whole_number(cranes, "cranes"), _MOST_CRANES + 1)
        cranes = [Duty(str(n + 1)) for n in range(count)]
    duties = tuple(cranes)
    if not all(isinstance(duty, Duty) for duty in duties):
        raise OptionError("cranes must be a number, or a list of premarshal.Duty")
    if not 1 <= len(duties) <= _MOST_CRANES:
        raise OptionError(f"{mention('cranes')}: a shift has from 1 to {_MOST_CRANES} cranes")
    for name, count in Counter(duty.name for duty in duties).items():
        if count > 1:
            raise OptionError(f"crane {name} has two duties; give all its bays in one")
    return duties


class Team(NamedTuple):
    """Cranes that share the same bays, and the indices of those bays in natural order."""

    duties: list[Duty]
    bays: list[int]


class Visit(NamedTuple):
    """A crane's stay in the bay with this index, and the time of its moves there."""

    crane: str
    bay: int
    nanoseconds: int


@dataclass(frozen=True)
class Night:
    """What a shift is planned for. A work order carries it, so that it can be checked and resumed.

    `until` holds for the whole yard: it is a priority or a date, and never "tomorrow". `bays` and
    `skip_bays` are the patterns that picked the bays, and `rules` those that they were read with.
    """

    crane_seconds: float
    setup_seconds: float = 60
    cranes: tuple[Duty, ...] = (Duty(FIRST_CRANE),)
    until: Until | None = None
    max_step: int | None = None
    crane: Crane | None = None
    start: datetime | None = None
    bays: tuple[str, ...] = ()
    skip_bays: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()

    def __post_init__(self) -> None:
        if self.crane_seconds is None or self.setup_seconds is None:
            raise OptionError("the shift's setup_seconds and crane_seconds must be 0 or more")
        aim = self.aim()  # which checks the numbers, and makes them plain
        plain = {
            name: getattr(aim, name) for name in ("setup_seconds", "until", "max_step", "crane")
        }
        vars(self).update(plain, crane_seconds=aim.shift_seconds, cranes=duties_of(self.cranes))

    def aim(self, duty: Duty | None = None) -> Aim:
        """That of a bay in which this crane works. A lone crane "1" goes without its name."""
        named = duty is not None and [each.name for each in self.cranes] != [FIRST_CRANE]
        return Aim(
            self.until,
            crane=self.crane,
            shift_seconds=self.terms(duty).seconds,
            setup_seconds=self.setup_seconds,
            max_step=self.max_step,
            crane_name=duty.name if duty and named else None,
        )

    def terms(self, duty: Duty | None = None) -> ShiftTerms:
        own = None if duty is None else duty.seconds
        return ShiftTerms(self.crane_seconds if own is None else own, self.setup_seconds)

    def teams(self, names: Sequence[str]) -> list[Team]:
        """Which cranes may work in which of the bays with these names."""
        wanted = [n for n, name in enumerate(names) if is_wanted(name, self.bays, self.skip_bays)]
        wanted.sort(key=lambda n: natural_key(names[n]))
        teams: dict[tuple[int, ...], list[Duty]] = {}
        for duty in self.cranes:
            own = tuple(n for n in wanted if is_picked(names[n], duty.bays or ()))
            for other, duties in teams.items():
                if other != own and (both := set(own).intersection(other)):
                    raise OptionError(
                        f"the cranes {duties[0].name} and {duty.name} share bay "
                        f"{names[min(both)]}, but not bay {names[min(set(own) ^ set(other))]}; as "
                        "they cannot pass each other, they must share all their bays or none"
                    )
            teams.setdefault(own, []).append(duty)
        return [Team(duties, list(own)) for own, duties in teams.items()]

    def times(self, visits: Iterable[Visit]) -> dict[str, int]:
        """Each crane's nanoseconds, with a set-up for every visit."""
        times, setup = dict.fromkeys((duty.name for duty in self.cranes), 0), self.terms().setup
        for visit in visits:
            times[visit.crane] = times.get(visit.crane, 0) + setup + visit.nanoseconds
        return times

    def fault_of(self, visits: Sequence[Visit], names: Sequence[str], in_order: bool = True) -> str:
        """Why the cranes cannot make these visits, if they cannot.

        Without `in_order`, it is not known how the cranes stand to each other.
        """
        times, crane_in = self.times(visits), dict[int, str]()
        for crane, bay, _ in visits:
            if crane_in.setdefault(bay, crane) != crane:
                return f"bay {names[bay]} is given to the cranes {crane_in[bay]} and {crane}"
        for duty in self.cranes:
            taken, length = times.pop(duty.name) / NANOSECONDS, self.terms(duty).seconds
            if taken > length:
                who = f"crane {duty.name}" if self.cranes[1:] else "it"
                took = f"{who} takes {taken} crane seconds with its set-ups"
                return f"{took}, but the shift has {length}"
        for crane in times:
            return f"the shift has no crane {crane}" if crane else "a move names no crane"
        for duties, bays in self.teams(names) if in_order and visits else ():
            places = {duty.name: n for n, duty in enumerate(duties)}
            own = [(bay, crane_in.pop(bay)) for bay in bays if crane_in.get(bay) in places]
            for (one, first), (other, second) in pairwise(own):
                if places[first] > places[second]:
                    return (
                        f"crane {first} works in bay {names[one]} and crane {second} in bay "
                        f"{names[other]}, but cranes cannot pass each other"
                    )
        for bay, crane in crane_in.items() if in_order else ():
            return f"bay {names[bay]} is not among those of crane {crane}"
        return ""

    def with_time(self, seconds: float) -> "Night":
        """The rest of this night. A crane with its own time loses as much as the others have."""
        rest = replace(self, crane_seconds=seconds, start=None)
        lost = max(0.0, self.crane_seconds - rest.crane_seconds)
        lost *= not math.isinf(lost)
        own = [replace(d, seconds=d.seconds and max(0.0, d.seconds - lost)) for d in self.cranes]
        return replace(rest, cranes=tuple(own))

    def stated(self) -> dict[str, Any]:
        """As JSON values. What is not set is left out."""

        def plain(value: Any) -> Any:
            if isinstance(value, Duty | Crane | Night):
                pairs = ((field.name, getattr(value, field.name)) for field in fields(value))
                return {name: plain(item) for name, item in pairs if item not in (None, ())}
            if isinstance(value, tuple):
                return list(map(plain, value))
            return str(as_cell(value)) if isinstance(value, date) else finite(value)

        return dict(plain(self))

    @classmethod
    def of(cls, stated: dict[str, Any]) -> "Night":
        """The reverse of `stated`. Keys of a later release are passed over."""
        given = {field.name: stated[field.name] for field in fields(cls) if field.name in stated}
        readers: dict[str, Any] = {
            "cranes": lambda duties: tuple(
                Duty(d["name"], d.get("bays"), d.get("seconds")) for d in duties
            ),
            "crane": lambda speeds: Crane(**speeds),
            "rules": lambda rules: tuple((k, str(n), str(v)) for k, n, v in rules if k in RULES),
            "start": datetime.fromisoformat,
            **dict.fromkeys(["bays", "skip_bays"], lambda patterns: tuple(map(str, patterns))),
        }
        return cls(**given | {key: readers[key](given[key]) for key in given.keys() & readers})
