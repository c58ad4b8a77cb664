"""A bay as a file gave it, before its height and target are settled."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from premarshal.model.bay import Bay, require_matching, require_supported
from premarshal.model.departures import Departure, Departures
from premarshal.model.errors import DataError, InputError, OptionError, Place, Question
from premarshal.model.instance import Instance
from premarshal.model.listing import Listing
from premarshal.model.notes import LEADING, Note
from premarshal.options.reading import ReadOptions, listed, use
from premarshal.values.notation import Notation, Value
from premarshal.values.words import counting_from, label_key

if TYPE_CHECKING:
    from premarshal.formats.stock.schema import Schema

MISSING_HEIGHT = (
    f"the file does not say how high a stack may be; pass {use('height', 'H')}, or "
    f"{use('extra_tiers', 'N')} for N tiers above the tallest stack"
)
# A draft's lists by stack, with what each holds for an empty stack.
_BY_STACK: dict[str, Any] = {
    "stacks": [],
    "top_places": None,
    "containers": [],
    "departures": [],
    "lengths": [],
    "cells": [],
    "limits": None,
    "held": 0,
}


@dataclass
class Draft:
    """What the file did not say is left empty."""

    stacks: list[list[Value]]
    name: str = ""
    place: str | Place = ""
    height: int | None = None
    target: "Draft | None" = None
    rows: list[str] = field(default_factory=list)
    rows_assumed: bool = False
    lowest_tier: str = "1"
    tier_step: int = 1
    top_places: list[Place | None] = field(default_factory=list)  # where each stack's top is
    containers: list[list[str]] | None = None
    departures: list[list[Departure]] | None = None
    lengths: list[list[int | None]] | None = None  # in feet
    listing: Listing | None = None  # without its cells
    cells: list[list[tuple[str, ...]]] | None = None
    notation: Notation | None = None  # of the departures
    ranked: bool = False  # whether even whole priorities are only ranks
    labels: Mapping[Value, str] = field(default_factory=dict)  # of dates and fractions
    limits: list[int | None] | None = None  # each stack's own height, if it has one
    held: list[int] | None = None
    buffers: list[int] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    @property
    def listed(self) -> bool:
        """Whether it is from a stock list, whose stacks go by their labels and not their order."""
        return self.notation is not None


class Reading(NamedTuple):
    """A file's bays, and notes on all, the `LEADING` first. A bad bay stands as its error."""

    drafts: list[Draft | InputError]
    notes: list[Note]
    schema: "Schema | None" = None  # of a stock list


def finish(draft: Draft, options: ReadOptions, shared_notes: list[Note], source: str) -> Instance:
    """Settle the rows, the height, the rules and the priorities, and check it all."""
    require_supported(len(draft.stacks), 1)
    draft.rows = draft.rows or list(counting_from("1", len(draft.stacks)))
    if draft.target is not None:
        draft = _aligned(draft, draft.target)
    notes, height = list(draft.notes), _height(draft, options)
    if draft.rows_assumed:
        notes.insert(0, _assumed_rows(tuple(draft.rows)))
    if options.get("row_heights") or listed(options.get("buffers")):
        draft = _with_rules(draft, options, height)
    require_supported(len(draft.stacks), height)
    _require_fit(draft, height, "")
    if (target := draft.target) is not None:
        _require_fit(replace(target, limits=None), height, "in the target, ")
        notes += _compare_containers(draft, target)
    ordered = sorted(set[Any]().union(*draft.stacks)) if draft.labels or draft.ranked else []
    ordered = ordered if draft.ranked or not all(isinstance(p, int) for p in ordered) else []
    rank = {p: index for index, p in enumerate(ordered, 1)}

    def ranked(stacks: list[list[Any]]) -> list[list[int]]:
        return [[rank[p] for p in stack] for stack in stacks] if rank else stacks

    heights = [height if n is None else min(n, height) for n in draft.limits or ()] or None
    bay = Bay(ranked(draft.stacks), height, heights=heights, held=draft.held, buffers=draft.buffers)
    by_slot = tuple(map(tuple, draft.departures or ()))
    leading = [note for note in shared_notes if note.kind in LEADING]
    instance = Instance(
        draft.name,
        bay,
        Bay(ranked(target.stacks), height) if target else None,
        tuple(draft.rows),
        counting_from(draft.lowest_tier, height, draft.tier_step),
        None if draft.containers is None else tuple(map(tuple, draft.containers)),
        _labels(draft, ordered),
        (*leading, *notes, *shared_notes[len(leading) :]),
        draft.notation and Departures(bay.stacks, by_slot, draft.notation, draft.ranked),
        None if draft.lengths is None else tuple(map(tuple, draft.lengths)),
        source,
        draft.listing and draft.listing._replace(cells=tuple(map(tuple, draft.cells or ()))),
    )
    require_matching(instance.bay, instance.target)
    return instance


@lru_cache(maxsize=256)
def _assumed_rows(rows: tuple[str, ...]) -> Note:
    start = f"assumed the rows {', '.join(rows)}; "
    return Note(f"{start}{use('rows')} states them, empty or not", "assumed", "caution")


def _spelt(draft: Draft) -> dict[Any, Departure]:
    return {p: each for pair in zip(draft.stacks, draft.departures or ()) for p, each in zip(*pair)}


def _labels(draft: Draft, ordered: list[Value]) -> tuple[str, ...]:
    """What each rank stands for. One of several keys is shown by this bay's own cells."""
    labels = {p: d.text for p, d in _spelt(draft).items()} if draft.ranked else draft.labels
    return tuple(map(labels.__getitem__, ordered))


def _with_rules(draft: Draft, options: ReadOptions, height: int) -> Draft:
    """Apply --row-height, and add each --buffer after the last row."""
    own = {
        label_key(str(row)): int(limit) for row, limit in (options.get("row_heights") or {}).items()
    }
    tiers = [int(count) for count in listed(options.get("buffers"))]
    for keyword, limit in [
        *(("row_heights", n) for n in own.values()),
        *(("buffers", n) for n in tiers),
    ]:
        if limit > height:
            raise OptionError(
                f"{use(keyword)} gives {limit} tiers, but the bay's height is {height}"
            )
    limits = [
        min((n for n in (limit, own.get(label_key(row))) if n is not None), default=None)
        for row, limit in zip(draft.rows, draft.limits or [None] * len(draft.rows))
    ]
    names = ["buffer"] if len(tiers) == 1 else [f"buffer-{n + 1}" for n in range(len(tiers))]
    if taken := [row for row in draft.rows if row.lower() in names]:
        raise OptionError(f"{use('buffers')}: the bay has a row named {taken[0]} already")
    lanes = list(range(len(draft.rows), len(draft.rows) + len(tiers)))
    target = draft.target and replace(draft.target, stacks=draft.target.stacks + [[]] * len(tiers))
    wider = _on_rows(draft, draft.rows + names)
    return replace(wider, limits=[*limits, *tiers], buffers=draft.buffers + lanes, target=target)


def _height(draft: Draft, options: ReadOptions) -> int:
    if (height := options.get("height")) is not None:
        return int(height)
    if (extra := options.get("extra_tiers")) is not None:
        return max(1, max(map(len, draft.stacks), default=0) + int(extra))
    if draft.height is None:
        raise Question(MISSING_HEIGHT)
    return draft.height


def _require_fit(draft: Draft, height: int, prefix: str) -> None:
    for s, (stack, own) in enumerate(zip(draft.stacks, draft.limits or [None] * len(draft.stacks))):
        if len(stack) > (limit := height if own is None else min(own, height)):
            name = draft.rows[s] if s < len(draft.rows) else s + 1
            raise DataError(
                f"{prefix}stack {name} holds {len(stack)} containers, "
                f"but {'the' if limit == height else 'its own'} height is {limit}",
                at=draft.top_places[s] if draft.top_places else None,
            )


def _aligned(draft: Draft, target: Draft) -> Draft:
    """Give the bay and its target the same rows. A stock list shows only those that it uses."""
    if not target.listed:
        if draft.rows_assumed and len(target.stacks) != len(draft.stacks):
            raise Question(
                f"the target has {len(target.stacks)} stacks, but the bay shows only the rows "
                f"{', '.join(draft.rows)}; pass {use('rows')}"
            )
        return replace(draft, target=target)
    known = {label_key(row) for row in draft.rows}
    new = [r for r, s in zip(target.rows, target.stacks) if s and label_key(r) not in known]
    if new and not draft.rows_assumed:
        raise DataError(f"the target uses row {new[0]}, which the bay does not have")
    rows = sorted(draft.rows + new, key=label_key) if new else draft.rows
    return replace(_on_rows(draft, rows), target=_on_rows(target, rows))


def _on_rows(draft: Draft, rows: list[str]) -> Draft:
    index = {label_key(row): s for s, row in enumerate(draft.rows)}
    order = [index.get(label_key(row)) for row in rows]
    lists: dict[str, Any] = {
        name: [empty if s is None else items[s] for s in order]
        for name, empty in _BY_STACK.items()
        if (items := getattr(draft, name))
    }
    buffers = [order.index(s) for s in draft.buffers if s in order]
    return replace(draft, rows=rows, buffers=buffers, **lists)


def _compare_containers(draft: Draft, target: Draft) -> list[Note]:
    """Refuse a target with other containers; note it if their numbers cannot all be honoured."""
    have, want = (Counter(p for stack in d.stacks for p in stack) for d in (draft, target))
    for p in (want - have) | (have - want):
        spelt = own.text if (own := (_spelt(target) | _spelt(draft)).get(p)) else p
        raise DataError(
            f"the target has other containers than the bay: {want[p]} of priority {spelt}, "
            f"where the bay has {have[p]}"
        )
    if draft.containers is None or target.containers is None:
        return []
    numbers = [number for stack in draft.containers for number in stack]
    known = {number.upper() for number in numbers}
    for number in (number for stack in target.containers for number in stack):
        if number and "" not in known and number.upper() not in known:
            raise DataError(f"the target has other containers than the bay, such as {number}")
    if len(have) == len(numbers):
        return []
    text = "the target is matched by priority: containers of equal priority may swap slots"
    return [Note(text, "target")]
