"""The bay and the crane move."""

import math
import operator
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from premarshal.model.drawing import Slot, draw, svg
from premarshal.model.errors import DataError, InputError, OptionError

Stack = tuple[int, ...]
Layout = tuple[Stack, ...]

Step = tuple[int, int]
"""A move without its priority: (source, destination)."""

MAX_STACKS = 100
MAX_HEIGHT = 32


class Move(NamedTuple):
    """The crane lifts the top container of `source` onto `destination`; stacks count from 0."""

    source: int
    destination: int
    priority: int


@dataclass(frozen=True, init=False)
class Bay:
    """Stacks of priorities, each bottom to top. A smaller number leaves earlier.

    Args:
        heights: for each stack its own limit, from 0 to `height`.
        held: for each stack, how many containers at its bottom must not move.
        buffers: the indices of stacks that start empty and must end empty.

    `heights` and `held` are kept as None where they restrict nothing.
    """

    stacks: Layout
    height: int
    heights: tuple[int, ...] | None = None
    held: tuple[int, ...] | None = None
    buffers: tuple[int, ...] = ()

    def __init__(
        self,
        stacks: Iterable[Iterable[int]],
        height: int,
        *,
        heights: Iterable[int] | None = None,
        held: Iterable[int] | None = None,
        buffers: Iterable[int] = (),
    ) -> None:
        height = whole_number(height, "the height", DataError)
        if height < 1:
            raise DataError(f"the height must be at least 1, not {height}")
        layout = tuple(
            _numbers(stack, f"stack {n}", "a priority")
            for n, stack in enumerate(_items(stacks, "the stacks"), 1)
        )
        if not layout:
            raise DataError("a bay needs at least one stack")
        lanes = _numbers(() if buffers is None else buffers, "buffers", "an index")
        vars(self).update(
            stacks=layout,
            height=height,
            heights=_for_each_stack(heights, "heights", len(layout), height),
            held=_for_each_stack(held, "held", len(layout), 0),
            buffers=tuple(sorted(lanes)),
        )
        _require_consistent(self)
        _require_unpadded(stacks)

    def __repr__(self) -> str:
        rules = "".join(f", {name}={list(value)}" for name, value in rules_of(self).items())
        return f"Bay({[list(stack) for stack in self.stacks]}, height={self.height}{rules})"

    def __str__(self) -> str:
        return draw(slots_of(self), [str(n + 1) for n in range(len(self.stacks))])

    def _repr_svg_(self) -> str:
        return svg(slots_of(self))


def rules_of(bay: Bay) -> dict[str, tuple[int, ...]]:
    """The rules that a bay has, by their keywords; none for the textbook bay."""
    rules = {"heights": bay.heights, "held": bay.held, "buffers": bay.buffers}
    return {name: value for name, value in rules.items() if value}


def heights_of(bay: Bay) -> tuple[int, ...]:
    return bay.heights or (bay.height,) * len(bay.stacks)


def held_of(bay: Bay) -> tuple[int, ...]:
    return bay.held or (0,) * len(bay.stacks)


def rearranged(bay: Bay, stacks: Iterable[Sequence[int]]) -> Bay:
    """A copy of the bay and its rules with another lay-out, which is not checked."""
    other = object.__new__(Bay)
    vars(other).update(vars(bay), stacks=tuple(map(tuple, stacks)))
    return other


def _numbers(value: Any, what: str, each: str) -> tuple[int, ...]:
    items = value if type(value) is list else _items(value, what)
    if set(map(type, items)) <= {int}:
        return tuple(items)
    return tuple(whole_number(item, f"{each} in {what}", DataError) for item in items)


def _for_each_stack(value: Any, what: str, count: int, usual: int) -> tuple[int, ...] | None:
    if value is None:
        return None
    numbers = _numbers(value, what, "a number")
    if len(numbers) != count:
        raise DataError(f"{what} needs a number for each of the {count} stacks, not {len(numbers)}")
    return None if set(numbers) == {usual} else numbers


def _require_consistent(bay: Bay) -> None:
    for n, (stack, limit, held) in enumerate(zip(bay.stacks, heights_of(bay), held_of(bay)), 1):
        if not 0 <= limit <= bay.height:
            raise DataError(f"heights gives stack {n} the limit {limit}, not 0 to {bay.height}")
        if len(stack) > limit:
            whose = "the" if limit == bay.height else "its own"
            raise DataError(
                f"stack {n} holds {len(stack)} containers, but {whose} height is {limit}"
            )
        if not 0 <= held <= len(stack):
            raise DataError(f"held is {held} for stack {n}, which holds {len(stack)} container(s)")
    for index, times in Counter(bay.buffers).items():
        if not 0 <= index < len(bay.stacks):
            raise DataError(
                f"buffers names the index {index}, but they run from 0 to {len(bay.stacks) - 1}"
            )
        if times > 1:
            raise DataError(f"buffers names the index {index} twice")
        if bay.stacks[index]:
            raise DataError(f"stack {index + 1} (index {index}) is a buffer, so it must be empty")


def _require_unpadded(stacks: Any) -> None:
    """Refuse a numpy array in which 0 or -1 seems to stand for the empty slots."""
    rows = list(stacks) if isinstance(stacks, Sequence) or hasattr(stacks, "ndim") else []
    if not rows or not all(hasattr(row, "ndim") and len(row) == len(rows[0]) for row in rows):
        return
    advice = (
        "pass [row[row > 0].tolist() for row in array] to drop padding, or array.tolist() "
        "to keep every number as a priority"
    )
    for filler in (0, -1):
        flags = [[bool(priority == filler) for priority in row] for row in rows]
        if (count := sum(map(sum, flags))) and all(row == sorted(row) for row in flags):
            raise DataError(f"the array looks padded with {filler}; {advice}")
        if count > 1 and filler == 0:
            warnings.warn(f"the array's zeros count as containers; {advice}", stacklevel=3)


def whole_number(value: Any, what: str, error: type[InputError] = OptionError) -> int:
    """`value` as a Python int; numpy integers pass, floats and booleans do not."""
    try:
        if not isinstance(value, bool):
            return operator.index(value)
    except TypeError:
        pass
    raise error(f"{what} must be a whole number, not {value!r:.40}")


def _items(value: Any, what: str) -> list[Any]:
    if isinstance(value, str | bytes | dict | set) or not isinstance(value, Iterable):
        raise DataError(f"{what} must be a list, not {value!r:.40}")
    return list(value)


def settled_count(stack: Sequence[int], floor: float) -> int:
    """How many containers, from the bottom, are in order and no later than `floor`."""
    for tier, priority in enumerate(stack):
        if priority > floor:
            return tier
        floor = priority
    return len(stack)


def matching_count(stack: Sequence[int], final: Sequence[int]) -> int:
    """How many containers, from the bottom, are as in `final`."""
    count = 0
    while count < len(stack) and count < len(final) and stack[count] == final[count]:
        count += 1
    return count


def floors_of(bay: Bay) -> list[float]:
    """For each stack, the latest priority that may finally stand on its held part."""
    return [
        -math.inf if s in bay.buffers else min(stack[:held], default=math.inf)
        for s, (stack, held) in enumerate(zip(bay.stacks, held_of(bay)))
    ]


def settled_counts(bay: Bay, target: Bay | None = None) -> list[int]:
    """For each stack, how many containers are well placed. Without a target, held ones are."""
    if target is not None:
        return list(map(matching_count, bay.stacks, target.stacks))
    parts = zip(bay.stacks, held_of(bay), floors_of(bay))
    return [held + settled_count(stack[held:], floor) for stack, held, floor in parts]


def slots_of(bay: Bay, target: Bay | None = None) -> list[list[Slot]]:
    """What a picture shows in each slot, by stack and from the ground up."""
    parts = zip(bay.stacks, heights_of(bay), held_of(bay), settled_counts(bay, target))
    return [
        [
            Slot(priority, "held" if tier < held else "wrong" if tier >= settled else "well")
            for tier, priority in enumerate(stack)
        ]
        + [Slot(None, "buffer" if s in bay.buffers else "free")] * (limit - len(stack))
        + [Slot(None, "closed")] * (bay.height - limit)
        for s, (stack, limit, held, settled) in enumerate(parts)
    ]


def require_supported(stacks: int, height: int) -> None:
    """Refuse sizes beyond the documented limits."""
    if stacks > MAX_STACKS:
        raise DataError(f"the bay has {stacks} stacks; the limit is {MAX_STACKS}")
    if height > MAX_HEIGHT:
        raise DataError(f"the bay has {height} tiers; the limit is {MAX_HEIGHT}")


def require_matching(bay: Bay, target: Bay | None) -> None:
    """Refuse anything but a bay and, optionally, a target of its shape with its containers."""
    if not isinstance(bay, Bay) or not isinstance(target, Bay | None):
        wrong = target if isinstance(bay, Bay) else bay
        raise DataError(f"the bay and the target must be premarshal.Bay objects, not {wrong!r:.40}")
    if target is None:
        return
    if rules_of(target) not in ({}, rules_of(bay)):
        raise DataError("the target has rules of its own; give them to the bay alone")
    if len(target.stacks) != len(bay.stacks):
        raise DataError(f"the target has {len(target.stacks)} stacks, the bay {len(bay.stacks)}")
    if target.height != bay.height:
        raise DataError(f"the target has height {target.height}, the bay {bay.height}")
    have, want = (Counter(p for stack in b.stacks for p in stack) for b in (bay, target))
    if have != want:
        p = min((have - want) | (want - have))
        raise DataError(
            f"the target has other containers than the bay: {want[p]} of priority {p}, "
            f"where the bay has {have[p]}"
        )
