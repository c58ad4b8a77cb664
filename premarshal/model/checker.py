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
from premarshal.model.goals import ReachTarget
from premarshal.model.instance import Instance, priority_texts, with_target


class Replay:
    """Plays moves on a bay, and describes any fault in the instance's own labels."""

    def __init__(self, instance: Instance, aim: Aim = SORT) -> None:
        self.instance, self._names = instance, instance.rows
        self._aim, self._goal = aim, ReachTarget(instance.target) if instance.target else aim.goal
        self.last_due = aim.until if isinstance(aim.until, int) else math.inf
        self._heights, self._held = heights_of(instance.bay), held_of(instance.bay)
        self.stacks = [list(stack) for stack in instance.bay.stacks]
        self.moves: list[Move] = []

    @property
    def bay(self) -> Bay:
        return rearranged(self.instance.bay, self.stacks)

    @property
    def nanoseconds(self) -> int:
        return sum(move_times(self._aim.machine, self.instance.bay, self.moves))

    @property
    def rank(self) -> tuple[int, int]:
        """Of two plans for one aim, the one of lower rank is better: by the goal, then by cost."""
        return -self._goal.score(self), self._aim.cost.of(self)

    @property
    def crane_seconds(self) -> float:
        return self.nanoseconds / NANOSECONDS

    @property
    def accessible(self) -> int:
        """How many containers can leave, in order, before the first rehandle."""
        blocked = [low for s in range(len(self.stacks)) for low, _ in self.blocked(s)]
        if (first := min(blocked, default=None)) is None:
            return sum(map(len, self.stacks))
        return sum(p <= first for stack in self.stacks for p in stack) - blocked.count(first)

    @property
    def rehandles(self) -> int:
        """How many containers are not held, and lie above an earlier one that is due."""
        count = 0
        for stack, held in zip(self.stacks, self._held):
            earliest = math.inf
            for tier, priority in enumerate(stack):
                if priority <= earliest:
                    earliest = priority
                elif earliest <= self.last_due and tier >= held:
                    count += 1
        return count

    def play(self, moves: Iterable[Sequence[int]]) -> str | None:
        """Make the moves up to the first illegal one, and name that."""
        for move in moves:
            if fault := self.illegal(move):
                return f"move {len(self.moves) + 1} is illegal: {fault}"
            source, destination = int(move[0]), int(move[1])
            self.moves.append(Move(source, destination, self.stacks[source].pop()))
            self.stacks[destination].append(self.moves[-1].priority)
        return None

    def fault_of(self, moves: Iterable[Sequence[int]]) -> str | None:
        """Play the moves. None if they are a plan for the aim, and else their first fault."""
        return self.play(moves) or self.unfinished()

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
            own = f" at its own height of {limit}" * (limit < self.instance.bay.height)
            return f"stack {names[destination]} is full{own}"
        if len(move) == 3 and move[2] != stacks[source][-1]:
            top, claim = self.priority_text(stacks[source][-1]), self.priority_text(move[2])
            return f"the top of stack {names[source]} has priority {top}, not {claim}"
        return None

    def unfinished(self) -> str | None:
        """What keeps the moves so far from being a plan for the aim, if anything."""
        if (cost := self._aim.cost).limit is not None and cost.of(self) > cost.budget:
            return cost.excess(self)
        buffers = (self._names[s] for s in self.instance.bay.buffers if self.stacks[s])
        flaws = [f"the buffer, stack {row}, is not empty" for row in buffers]
        flaws += self._goal.flaws(self)
        if not flaws and (towers := self._towers()):
            return f"the bay is left with too high a step: {'; '.join(towers)}"
        left = "short of its target" if isinstance(self._goal, ReachTarget) else "unsorted"
        return f"the bay is left {left}: {'; '.join(flaws)}" if flaws else None

    def _towers(self) -> list[str]:
        """The neighbours that end further apart than `max_step`, and than they began."""
        bay, most, towers = self.instance.bay, self._aim.max_step, []
        for s in range(len(self.stacks) - 1) if most is not None else ():
            began, ends = (abs(len(x[s]) - len(x[s + 1])) for x in (bay.stacks, self.stacks))
            if ends > max(most or 0, began) and not {s, s + 1} & set(bay.buffers):
                towers.append(
                    f"the stacks {' and '.join(self._names[s : s + 2])} are {ends} tiers apart"
                )
        return towers

    def blocked(self, s: int) -> list[tuple[int, int]]:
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
        return priority_texts(self.instance)

    def priority_text(self, priority: int) -> str:
        return self._labels.get(priority, str(priority))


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
    max_step: int | None = None,
) -> str | None:
    """Replay `moves`: None if `solve` would allow them with these keywords, else the first fault.

    A move is a `Move` or a (source, destination) pair, with stacks counted from 0. `max_step` is
    as in `plan_shift`.
    """
    instance = with_target(bay, target)
    aim = Aim(until, partial, max_moves, max_crane_seconds, objective, crane, max_step=max_step)
    return Replay(instance, aim.resolved_for(instance)).fault_of(moves)
