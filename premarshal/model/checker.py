"""The independent checker. It shares no logic with any solver, on purpose."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

from premarshal.model.aim import SORT, Aim, Objective, Until
from premarshal.model.bay import (
    Bay,
    Move,
    heights_of,
    held_of,
    rearranged,
    whole_number,
)
from premarshal.model.crane import NANOSECONDS, Crane, move_times
from premarshal.model.instance import Instance, priority_labels, with_target


class Replay:
    """Plays moves on a bay, and describes any fault in the instance's own labels."""

    def __init__(self, instance: Instance, aim: Aim = SORT) -> None:
        self._aim, self._until = aim, aim.until if isinstance(aim.until, int) else math.inf
        self._instance, self._names = instance, instance.rows
        self._heights, self._held = heights_of(instance.bay), held_of(instance.bay)
        self.stacks = [list(stack) for stack in instance.bay.stacks]
        self.moves: list[Move] = []

    @property
    def bay(self) -> Bay:
        return rearranged(self._instance.bay, self.stacks)

    @property
    def nanoseconds(self) -> int:
        return sum(move_times(self._aim.machine, self._instance.bay, self.moves))

    @property
    def cost(self) -> int:
        """In the aim's unit: moves or nanoseconds."""
        return self.nanoseconds if self._aim.timed else len(self.moves)

    @property
    def crane_seconds(self) -> float:
        return self.nanoseconds / NANOSECONDS

    @property
    def accessible(self) -> int:
        """How many containers can leave, in order, before the first rehandle."""
        blocked = [low for s in range(len(self.stacks)) for low, _ in self._blocked(s)]
        if (first := min(blocked, default=None)) is None:
            return sum(map(len, self.stacks))
        return sum(p <= first for stack in self.stacks for p in stack) - blocked.count(first)

    @property
    def rehandles(self) -> int:
        """How many containers are not held, and lie above an earlier one that is due."""
        return sum(
            (earliest := min(stack[:tier])) < stack[tier] and earliest <= self._until
            for stack, held in zip(self.stacks, self._held)
            for tier in range(max(1, held), len(stack))
        )

    def play(self, moves: Iterable[Sequence[int]]) -> str | None:
        """Make the moves up to the first illegal one, and name that."""
        for move in moves:
            if fault := self.illegal(move):
                return f"move {len(self.moves) + 1} is illegal: {fault}"
            source, destination = int(move[0]), int(move[1])
            self.moves.append(Move(source, destination, self.stacks[source].pop()))
            self.stacks[destination].append(self.moves[-1].priority)
        return None

    def illegal(self, move: Sequence[int]) -> str | None:
        """Why the crane cannot make `move` now, if it cannot."""
        stacks, names = self.stacks, self._names
        if not hasattr(move, "__len__") or len(move) not in (2, 3):
            return "it needs a source and a destination"
        source = whole_number(move[0], "a source")
        destination = whole_number(move[1], "a destination")
        for index in (source, destination):
            if not 0 <= index < len(stacks):
                return (
                    f"there is no stack with index {index} (they run from 0 to {len(stacks) - 1})"
                )
        if source == destination:
            return f"it starts and ends on stack {names[source]}"
        if not stacks[source]:
            return f"stack {names[source]} is empty"
        if len(stacks[source]) <= self._held[source]:
            return f"the top of stack {names[source]} is held"
        if len(stacks[destination]) >= (limit := self._heights[destination]):
            own = f" at its own height of {limit}" * (limit < self._instance.bay.height)
            return f"stack {names[destination]} is full{own}"
        if len(move) == 3 and move[2] != stacks[source][-1]:
            top, claim = self._label(stacks[source][-1]), self._label(move[2])
            return f"the top of stack {names[source]} has priority {top}, not {claim}"
        return None

    def unfinished(self) -> str | None:
        """What keeps the moves so far from being a plan for the aim, if anything."""
        target, aim = self._instance.target, self._aim
        if aim.max_moves is not None and len(self.moves) > aim.max_moves:
            return f"it has {len(self.moves)} moves, but the budget is {aim.max_moves}"
        if aim.max_crane_seconds is not None and self.crane_seconds > aim.max_crane_seconds:
            budget = aim.max_crane_seconds
            return f"it takes {self.crane_seconds} crane seconds, but the budget is {budget}"
        faults = [f"the buffer, stack {self._names[s]}, is not empty" for s in self._in_buffers()]
        for s, stack in enumerate(() if aim.budgeted or aim.in_shift else self.stacks):
            if target is None and (
                pairs := [pair for pair in self._blocked(s) if pair[0] <= self._until]
            ):
                low, high = map(self._label, pairs[-1])
                faults.append(f"stack {self._names[s]} has priority {high} on {low}")
            elif target is not None and stack != list(target.stacks[s]):
                now, goal = (", ".join(map(self._label, x)) for x in (stack, target.stacks[s]))
                faults.append(f"stack {self._names[s]} is [{now}], not [{goal}]")
        left = "unsorted" if target is None else "short of its target"
        return f"the bay is left {left}: {'; '.join(faults)}" if faults else None

    def _in_buffers(self) -> list[int]:
        return [s for s in self._instance.bay.buffers if self.stacks[s]]

    def _blocked(self, s: int) -> list[tuple[int, int]]:
        """For each blocked container of stack s, from the top: its priority and its blocker's."""
        stack, pairs = self.stacks[s], []
        latest = None
        for tier in reversed(range(len(stack))):
            if latest is not None and stack[tier] < latest:
                pairs.append((stack[tier], latest))
            elif tier >= self._held[s]:
                latest = stack[tier]
        return pairs

    @cached_property
    def _labels(self) -> dict[int, str]:
        return priority_labels(self._instance)

    def _label(self, priority: int) -> str:
        return self._labels.get(priority, str(priority))


def shift_nanoseconds(replays: Iterable[Replay], aim: Aim) -> int:
    """The time of all moves in a shift's bays, and of a set-up for each that has any."""
    return sum(replay.nanoseconds + aim.setup for replay in replays if replay.moves)


def overtime(replays: Iterable[Replay], aim: Aim) -> str | None:
    """None if the plans of all bays together fit in the shift."""
    seconds = shift_nanoseconds(replays, aim) / NANOSECONDS
    if aim.shift_seconds is None or seconds <= aim.shift_seconds:
        return None
    return (
        f"it takes {seconds} crane seconds with its set-ups, but the shift has {aim.shift_seconds}"
    )


def first_fault(instance: Instance, moves: Iterable[Sequence[int]], aim: Aim = SORT) -> str | None:
    """None if the moves are a plan for the instance."""
    replay = Replay(instance, aim)
    return replay.play(moves) or replay.unfinished()


def check(
    bay: Bay | Instance,
    moves: Iterable[Sequence[int]],
    *,
    target: Bay | None = None,
    until: Until | None = None,
    partial: bool = False,
    max_moves: int | None = None,
    max_crane_seconds: float | None = None,
    objective: Objective = "moves",
    crane: Crane | None = None,
) -> str | None:
    """Replay `moves`: None if `solve` would allow them with these keywords, else the first fault.

    A move is a `Move` or a (source, destination) pair, with stacks counted from 0.
    """
    instance = with_target(bay, target)
    aim = Aim(until, partial, max_moves, max_crane_seconds, objective, crane)
    return first_fault(instance, moves, aim.settled_for(instance))
