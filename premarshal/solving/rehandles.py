"""Containers in the way, as the solvers of a shift see them (spec/shifts.md)."""

import math
from bisect import bisect_left, bisect_right
from typing import NamedTuple

from premarshal.model.bay import Bay, held_of
from premarshal.solving.problem import Problem, open_stacks
from premarshal.solving.solvability import frozen_counts


class Blocking(NamedTuple):
    """How many containers lie above an earlier one. A shift prefers fewer, with `due` first."""

    due: int  # above one that is due; these are the rehandles
    not_due: int  # above none that is due


class Penalties(NamedTuple):
    """The nanoseconds that a search is charged for each of those that it leaves."""

    due: int
    not_due: int = 0

    def of(self, blocking: Blocking) -> int:
        return self.due * blocking.due + self.not_due * blocking.not_due


class Bottom(NamedTuple):
    """The lower part of a stack, with what is held beneath it."""

    blocking: Blocking
    earliest: int
    has_due: bool


class Due(NamedTuple):
    """What a shift needs to know of a bay besides its `Problem`, in that problem's numbers."""

    last_label: int  # the latest one that is due
    held_is_due: tuple[bool, ...]  # by stack: whether a held container is due
    buffers: tuple[bool, ...]

    @classmethod
    def of(cls, bay: Bay, until: object) -> "Due":
        last = until if isinstance(until, int) else math.inf
        stacks, held, places = bay.stacks, held_of(bay), open_stacks(bay)
        movable = sorted({priority for s in places for priority in stacks[s][held[s] :]})
        return cls(
            bisect_right(movable, last),
            tuple(any(p <= last for p in stacks[s][: held[s]]) for s in places),
            tuple(s in bay.buffers for s in places),
        )

    def bottoms(self, problem: Problem) -> list[list[Bottom]]:
        """By stack, and for each n from 0 up: its bottom n containers."""
        return [self._bottoms(problem, s) for s in range(len(problem.stacks))]

    def _bottoms(self, problem: Problem, s: int) -> list[Bottom]:
        bottoms = [Bottom(Blocking(0, 0), problem.floors[s], self.held_is_due[s])]
        for label in problem.stacks[s]:
            bottoms.append(self.with_top(bottoms[-1], label))
        return bottoms

    def with_top(self, bottom: Bottom, label: int) -> Bottom:
        (due, not_due), earliest, has_due = bottom
        if label <= earliest:
            return Bottom(bottom.blocking, label, has_due or label <= self.last_label)
        return Bottom(Blocking(due + has_due, not_due + (not has_due)), earliest, has_due)

    def unavoidable(self, problem: Problem, bottoms: list[list[Bottom]]) -> int:
        """The rehandles that no plan saves, however long: bound T3.

        Some are out of the crane's reach. Of the others, those of a label g or later are in the way
        unless their stack has nothing out of reach that is due and earlier than g.
        """
        stuck, loose, slots = 0, list[int](), []
        for s, (stack, frozen) in enumerate(zip(problem.stacks, frozen_counts(problem))):
            blocking, earliest, has_due = bottoms[s][frozen]
            stuck, loose = stuck + blocking.due, [*loose, *stack[frozen:]]
            room = 0 if self.buffers[s] else problem.capacities[s] - frozen
            slots += [earliest if has_due else problem.labels] * room
        loose, slots = sorted(loose), sorted(slots)
        surplus = (len(loose) - n - len(slots) + bisect_left(slots, g) for n, g in enumerate(loose))
        return stuck + max(0, max(surplus, default=0))


def blocking_in(bottoms: list[list[Bottom]]) -> Blocking:
    """In a whole bay, given the bottoms of each stack."""
    counts = [own[-1].blocking for own in bottoms]
    return Blocking(sum([due for due, _ in counts]), sum([not_due for _, not_due in counts]))
