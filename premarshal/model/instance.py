"""A bay together with the names that its file gave to things."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from premarshal.model.bay import Bay, require_matching
from premarshal.model.departures import Departure, Departures, PriorityKey, priority_key
from premarshal.model.notes import Note, as_note

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Instance:
    """A named bay, its optional target, and the labels that a work order needs.

    `containers` has the shape of `bay.stacks`. Rows and tiers left empty count from 1. Where
    the file gave dates or fractions, priority p stands for `priorities[p - 1]`. `notes` say what
    the reader did, and what it had to assume; each is a `Note`, and so a `str`.
    """

    name: str
    bay: Bay
    target: Bay | None = None
    rows: tuple[str, ...] = ()
    tiers: tuple[str, ...] = ()
    containers: tuple[tuple[str, ...], ...] | None = None
    priorities: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    _departures: Departures | None = field(default=None, repr=False, compare=False)
    _lengths: tuple[tuple[int | None, ...], ...] | None = field(
        default=None, repr=False, compare=False
    )
    _source: str = field(default="", repr=False, compare=False)  # the name of its file

    def __post_init__(self) -> None:
        for name, count in (("rows", len(self.bay.stacks)), ("tiers", self.bay.height)):
            if not getattr(self, name):
                object.__setattr__(self, name, tuple(map(str, range(1, count + 1))))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An old pickle holds the reader's classes instead of plain values (see _moved.py)."""
        old = state.pop("_spellings", None)
        vars(self).update(state, **{"_departures": old.upgraded()} if old else {})


def notes_of(instance: Instance) -> list[Note]:
    """Its notes as data, even if a caller or an old pickle gave plain texts."""
    return list(map(as_note, instance.notes))


def as_instance(item: Bay | Instance, name: str = "bay") -> Instance:
    """Let callers pass a bare `Bay` wherever an `Instance` is taken."""
    return item if isinstance(item, Instance) else Instance(name, item)


def with_target(item: Bay | Instance, target: Bay | None) -> Instance:
    """The bay as an `Instance` whose target fits it. A `target` replaces the instance's own."""
    if not isinstance(item, Instance):
        require_matching(item, target)
        return Instance("bay", item, target)
    instance = item if target is None else replace(item, target=target)
    require_matching(instance.bay, instance.target)
    return instance


def priority_texts(instance: Instance) -> dict[int, str]:
    """The bay's priorities in the file's own words, the earliest first."""
    labels = dict(enumerate(instance.priorities, 1))
    if instance._departures:
        labels |= {p: each.text for p, each in instance._departures.by_priority().items()}
    priorities = sorted({priority for stack in instance.bay.stacks for priority in stack})
    return {priority: labels.get(priority, str(priority)) or "(blank)" for priority in priorities}


def priority_keys(instance: Instance) -> dict[int, PriorityKey]:
    """For each of the bay's priorities, from the earliest, where it stands in the yard."""
    labels, departures = priority_texts(instance), instance._departures
    if departures and labels.keys() <= (own := departures.by_priority()).keys():
        return {p: priority_key(departures, own[p]) for p in labels}
    return {
        p: PriorityKey((0, p) if words == str(p) else (-1, natural_key(words)), words)
        for p, words in labels.items()
    }


def departures_by_slot(instance: Instance) -> Sequence[Sequence[Departure]]:
    """Each container's priority as its file wrote it, by stack and tier."""
    if instance._departures and instance._departures.stacks == instance.bay.stacks:
        return instance._departures.by_slot
    labels = priority_texts(instance)
    return [[Departure((labels[p],), p) for p in stack] for stack in instance.bay.stacks]


def natural_key(name: str) -> tuple[object, ...]:
    """Sorts A-2 before A-10, and makes A-02 and a-2 the same."""
    parts = re.split(r"(\d{1,200})", name.casefold(), flags=re.ASCII)
    return tuple(int(part) if n % 2 else part for n, part in enumerate(parts))
