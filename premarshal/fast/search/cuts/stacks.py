"""The stacks of a bay whose cuts are chosen, so that it is known which containers stay."""

import numpy as np

from premarshal.fast.search.relaxation.clearing import PileProfiles
from premarshal.fast.search.relaxation.piles import RANKS
from premarshal.fast.search.states.batch import Array
from premarshal.fast.search.states.stacks import StackTree, extend_longest_ordered
from premarshal.fast.search.states.supply import slot_type, thresholds
from premarshal.solving.problem import Problem


class CutStacks(StackTree):
    """A root is a *receiver*: a stack of containers that stay, known by its top and free slots.

    Whatever is pushed on a stack joins its pile, and must move again. A container that has come to
    stay turns one receiver into another.
    """

    supply: Array  # (id, threshold g): its slots for g or later, less such labels in its pile
    longest_ordered: (
        Array  # (id, label t): the most containers of the pile that can go in order onto a top t
    )
    profile: Array  # (id, field): the pile as bound B7 sees it, in the order of `PileProfiles`

    def __init__(self, problem: Problem) -> None:
        self._labels = np.arange(problem.labels + 1)
        free = np.arange(problem.height + 1).repeat(len(self._labels))
        super().__init__(problem, np.arange(len(free)) + 1, free)

    def receiver(self, top: Array, free: Array) -> Array:
        """The ids of receivers. All full stacks are alike."""
        ids: Array = 1 + free.astype(np.int32) * len(self._labels) + top * (free > 0)
        return ids

    def place(self, ids: Array, labels: Array) -> Array:
        """The receivers that result when each label comes to stay on its receiver."""
        return self.receiver(labels, self.free.take(ids) - 1)

    def piles(self, cells: Array) -> PileProfiles:
        """For bound B7. Axes of `cells`: (stack, state)."""
        return PileProfiles.of(
            np.ascontiguousarray(np.moveaxis(self.profile.take(cells, axis=0), -1, 0))
        )

    def _prepare(self) -> None:
        self._reach = (self._labels[:, None] >= thresholds(self.problem)).astype(
            slot_type(self.problem)
        )
        self._scale = len(self.problem.stacks)
        self._declare(self._reach.dtype, "supply", width=self._reach.shape[1])
        self._declare(np.int8, "longest_ordered", width=len(self._labels))
        self._declare(np.int16, "profile", width=RANKS + 3)
        roots, free = self.root_ids, self.free[self.root_ids]
        self.top[roots] = self.high[roots] = tops = (roots - 1) % len(self._labels) * (free > 0)
        self.low[roots] = len(self._labels)  # so that nothing which is pushed counts as well placed
        self.supply[roots] = self._reach[tops] * free[:, None]
        self.profile[roots, -1] = tops * self._scale

    def _describe(self, new: slice, parents: Array, labels: Array, well: Array) -> None:
        self.supply[new] = self.supply.take(parents, axis=0) - self._reach.take(labels, axis=0)
        self.longest_ordered[new] = extend_longest_ordered(
            self.longest_ordered, parents, labels, ~well
        )
        rows, scaled = self.profile.take(parents, axis=0), labels * self._scale
        for rank in reversed(range(RANKS)):  # as in `piles.profile`
            starts = rows[:, rank - 1] > scaled if rank else True
            np.maximum(rows[:, rank], scaled * starts, out=rows[:, rank])
        rows[:, RANKS], rows[:, RANKS + 1] = (
            self.wrong[new],
            self.wrong[new] - self.longest_ordered[new, -1],
        )
        self.profile[new] = rows
