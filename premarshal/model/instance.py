"""A bay together with the names that its file gave to things."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from premarshal.model.bay import Bay, require_matching
from premarshal.model.departures import Departure, Departures, PriorityKey, priority_key
from premarshal.model.errors import OptionError, mention
from premarshal.model.listing import LeftOut, Listing, column_named
from premarshal.model.notes import Note, as_note
from premarshal.values.words import some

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
    _listing: Listing | None = field(default=None, repr=False, compare=False)
    _left_out: LeftOut = field(default=LeftOut(), repr=False, compare=False)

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


def numbered(items: Iterable[Any]) -> list[Any]:
    """Each bare `Bay` as an `Instance` that is named by its place. Anything else stays."""
    return [Instance(f"bay {n}", x) if isinstance(x, Bay) else x for n, x in enumerate(items, 1)]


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


def cells_by_slot(instance: Instance, column: str, keyword: str | None) -> list[list[str]]:
    """Each container's cell in a column of its stock list.

    If there is no such column, that is an error about this keyword. With none, the cells are blank.
    """
    listing, departures = instance._listing, instance._departures
    listing = listing if departures and departures.stacks == instance.bay.stacks else None
    if listing and (index := column_named(column, listing.columns)) is not None:
        return [[cells[index] for cells in stack] for stack in listing.cells]
    if keyword is None or not any(instance.bay.stacks):
        return [[""] * len(stack) for stack in instance.bay.stacks]
    known = f"only {some(listing.columns, 30)}" if listing else "as it is not from a stock list"
    raise OptionError(
        f"{mention(keyword)}: bay {instance.name} has no column {column!r:.40}, {known}"
    )


def block_of(instance: Instance) -> str:
    """The block that the stock list names, or else what stands before the number in A-07."""
    if instance._listing and instance._listing.block:
        return instance._listing.block
    found = re.fullmatch(r"(.*?)[-_ ]?\d+(-\d+ft)?", instance.name[:200])
    return found[1] if found and instance._departures else ""


def slot_name(instance: Instance, s: int, tier: int, otherwise: str | None = None) -> str:
    """A whole slot in the stock list's own spelling, or `otherwise`; by default as in A-07-3-2."""
    labels = {"row": instance.rows[s], "tier": instance.tiers[tier]}
    if instance._listing and s not in instance.bay.buffers:
        return instance._listing.slot.format_map(labels)
    return "-".join([instance.name, *labels.values()]) if otherwise is None else otherwise


def left_out_of(instances: Iterable[Instance]) -> LeftOut:
    """What was not read of all the files from which these bays come."""
    own = {id(each._left_out): each._left_out for each in instances}.values()
    return LeftOut(
        *(tuple(dict.fromkeys(x for part in parts for x in part)) for parts in zip(*own))
    )


def natural_key(name: str) -> tuple[object, ...]:
    """Sorts A-2 before A-10, and makes A-02 and a-2 the same."""
    parts = re.split(r"(\d{1,200})", name.casefold(), flags=re.ASCII)
    return tuple(int(part) if n % 2 else part for n, part in enumerate(parts))
