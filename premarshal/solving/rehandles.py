"""Containers in the way, as the solvers of a shift see them (spec/shifts.md)."""

import math
from bisect import bisect_right
from typing import NamedTuple

from premarshal.model.bay import Bay, held_of
from premarshal.solving.problem import Problem, open_stacks
from premarshal.solving.solvability import frozen_counts


class InTheWay(NamedTuple):
    """Two numbers about the containers that lie above an earlier one: counts, or prices.

    As counts they compare as a shift prefers them: `due` first.
    """

    due: int  # above one that is due; these are the rehandles
    later: int  # above none that is due


class Due(NamedTuple):
    """What a shift needs to know of a bay besides its `Problem`, in that problem's numbers."""

    label: int  # the latest one that is due
    floors: tuple[bool, ...]  # by stack: whether a held container is due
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

    def counts(self, problem: Problem, s: int) -> list[InTheWay]:
        """For each n from 0 up, how many of the bottom n containers of stack s are in the way."""
        counts, earliest, urgent = [InTheWay(0, 0)], problem.floors[s], self.floors[s]
        for label in problem.stacks[s]:
            (due, later), wrong = counts[-1], label > earliest
            counts.append(InTheWay(due + (wrong and urgent), later + (wrong and not urgent)))
            earliest, urgent = min(earliest, label), urgent or label <= self.label
        return counts

    def unavoidable(self, problem: Problem) -> int:
        """The rehandles that no plan saves, however long: bound T3.

        Some are out of the crane's reach. Of the others, those of a label g or later are in the way
        unless their stack has nothing out of reach that is due and earlier than g.
        """
        stuck, loose, slots = 0, list[int](), []
        for s, (stack, frozen) in enumerate(zip(problem.stacks, frozen_counts(problem))):
            earliest = min((problem.floors[s], *stack[:frozen]))
            urgent = self.floors[s] or any(label <= self.label for label in stack[:frozen])
            stuck, loose = stuck + self.counts(problem, s)[frozen].due, [*loose, *stack[frozen:]]
            room = 0 if self.buffers[s] else problem.capacities[s] - frozen
            slots += [earliest if urgent else problem.labels] * room
        surplus = (sum(n >= g for n in loose) - sum(n >= g for n in slots) for g in set(loose))
        return stuck + max(0, max(surplus, default=0))

    def in_the_way(self, problem: Problem) -> InTheWay:
        counts = [self.counts(problem, s)[-1] for s in range(len(problem.stacks))]
        return InTheWay(sum(c.due for c in counts), sum(c.later for c in counts))
