"""A bay together with the names that its file gave to things."""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple, Protocol

from premarshal.model.bay import Bay, Layout, require_matching

PathLike = str | os.PathLike[str]


class Scale(Protocol):
    """How a file's priority column was read."""

    def due(self, cells: Collection[str], until: str | date) -> set[str]:
        """The cells of the column that are no later than `until`, which a user gave."""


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
