"""A bay together with the names that its file gave to things."""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, NamedTuple, Protocol

from premarshal.model.bay import Bay, Layout, require_matching

PathLike = str | os.PathLike[str]


class Scale(Protocol):
    """How a file's priority column was read."""

    @property
    def joined(self) -> bool:
        """Whether a priority stands for the cells of several columns, and so is only a rank."""

    def due(self, cells: Collection[str], until: str | date) -> set[str]:
        """The cells of the column that are no later than `until`, which a user gave."""

    def standing(self, cell: str) -> "Standing":
        """Where a cell stands among those of all bays."""


class Standing(NamedTuple):
    """A priority as it is known across bays, whose ranks differ: equal keys mean the same date."""

    key: tuple[int, Any]  # a kind of value, and the value; those of one kind can be compared
    words: str


class Spellings(NamedTuple):
    """Each container's priority as a stock list wrote it, in the lay-out that was read."""

    stacks: Layout
    texts: tuple[tuple[str, ...], ...]
    scale: Scale

    def by_priority(self) -> dict[int, str]:
        return {p: text for pair in zip(self.stacks, self.texts) for p, text in zip(*pair)}


@dataclass(frozen=True)
class Instance:
    """A named bay, its optional target, and the labels that a work order needs.

    `containers` has the shape of `bay.stacks`. Rows and tiers left empty count from 1. Where
    the file gave dates or fractions, priority p stands for `priorities[p - 1]`. `notes` say what
    the reader did, and what it had to assume.
    """

    name: str
    bay: Bay
    target: Bay | None = None
    rows: tuple[str, ...] = ()
    tiers: tuple[str, ...] = ()
    containers: tuple[tuple[str, ...], ...] | None = None
    priorities: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    _spellings: Spellings | None = field(default=None, repr=False, compare=False)
    _lengths: tuple[tuple[int | None, ...], ...] | None = field(
        default=None, repr=False, compare=False
    )
    _source: str = field(default="", repr=False, compare=False)  # the name of its file

    def __post_init__(self) -> None:
        for name, count in (("rows", len(self.bay.stacks)), ("tiers", self.bay.height)):
            if not getattr(self, name):
                object.__setattr__(self, name, tuple(map(str, range(1, count + 1))))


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


def priority_labels(instance: Instance) -> dict[int, str]:
    """The bay's priorities in the file's own words, the earliest first."""
    labels = dict(enumerate(instance.priorities, 1))
    labels |= instance._spellings.by_priority() if instance._spellings else {}
    priorities = sorted({priority for stack in instance.bay.stacks for priority in stack})
    return {priority: labels.get(priority, str(priority)) or "(blank)" for priority in priorities}


def standings(instance: Instance) -> dict[int, Standing]:
    """For each of the bay's priorities, from the earliest, where it stands in the yard."""
    labels, spellings = priority_labels(instance), instance._spellings
    texts = spellings.by_priority() if spellings else {}
    if spellings and labels.keys() <= texts.keys():
        return {p: spellings.scale.standing(texts[p]) for p in labels}
    return {
        p: Standing((0, p) if words == str(p) else (-1, natural_key(words)), words)
        for p, words in labels.items()
    }


def spelt_priorities(instance: Instance) -> Sequence[Sequence[str]]:
    """Each container's priority as its file wrote it, by stack and tier."""
    if instance._spellings and instance._spellings.stacks == instance.bay.stacks:
        return instance._spellings.texts
    labels = priority_labels(instance)
    return [[labels[priority] for priority in stack] for stack in instance.bay.stacks]


def natural_key(name: str) -> tuple[object, ...]:
    """Sorts A-2 before A-10, and makes A-02 and a-2 the same."""
    parts = re.split(r"(\d{1,200})", name.casefold(), flags=re.ASCII)
    return tuple(int(part) if n % 2 else part for n, part in enumerate(parts))
