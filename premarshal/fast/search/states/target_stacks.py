"""The stack table of Configuration Stacking, with bounds B5 and B6 (spec/bounds.md)."""

import numpy as np

from premarshal.fast.bounds import homes
from premarshal.fast.search.states.batch import Array
from premarshal.fast.search.states.stacks import Bounds, StackTable

_FAR = 100  # more than any pile holds, and higher than any tier


class TargetStacks(StackTable):
    """Each stack grows from an empty stack of its own, since each has its own target.

    Sets of labels are 64-bit masks. Labels that share a bit only weaken the bound.
    """

    place: Array  # which stack of the bay this is
    twice: Array  # wrong containers that cannot go straight to their target slot
    others: Array  # the labels of the other wrong containers
    wants: Array  # of a clean stack: the labels that its target still needs
    lowest: Array  # (id, home stack): a tier there that a wrong container here must fill first

    def _prepare(self) -> None:
        labels, target, height = self.problem.labels, self.problem.target, self.problem.height
        assert target is not None
        count = len(target)
        self._declare(np.int16, "place", "twice")
        self._declare(np.uint64, "others", "wants")
        self._declare(np.int8, "lowest", width=count + 1)
        self._final = np.array([[*final, *[0] * (height + 1 - len(final))] for final in target])
        self._bit = np.uint64(1) << (np.arange(labels + 1, dtype=np.uint64) % np.uint64(64))
        self._bit[0] = 0
        self._to_come = np.bitwise_or.accumulate(self._bit[self._final][:, ::-1], axis=1)[:, ::-1]
        self._missing = (self._final > 0)[:, ::-1].cumsum(axis=1)[:, ::-1]
        home = homes(target)  # a label with several homes gets the spare one, `count`
        spans = [home.get(label, (count, 0, 0)) for label in range(labels + 1)]
        self._home, self._low_tier, self._high_tier = np.array(spans).T
        empties = self.empties
        self.place[empties], self.lowest[empties] = empties - 1, _FAR
        self.lowest[empties, empties - 1] = -1
        self._expect(empties, np.ones(count, bool))

    def _describe(self, new: slice, parents: Array, labels: Array, well: Array) -> None:
        self.place[new] = self.place.take(parents)
        self._expect(new, well)
        home = self._home.take(labels)
        first = self.lowest[parents, home]
        twice = ~well & (first < self._low_tier.take(labels))
        self.twice[new] = self.twice.take(parents) + twice
        self.others[new] = self.others.take(parents) | self._bit.take(labels) * ~(well | twice)
        self.lowest[new] = self.lowest.take(parents, axis=0)
        lowered = np.where(well, first, np.minimum(first, self._high_tier.take(labels)))
        self.lowest[np.arange(new.start, new.stop), home] = lowered

    def _expect(self, ids: slice | Array, clean: Array) -> None:
        """What the target needs next on these stacks."""
        position = self.place[ids], self.size[ids]
        self.low[ids] = self.high[ids] = self._final[position] * clean
        self.wants[ids] = self._to_come[position] * clean

    def bounds(self, cells: Array, cap: Array) -> Bounds:
        wrong, twice = self.wrong.take(cells), self.twice.take(cells)
        wanted = np.bitwise_or.reduce(self.wants.take(cells), axis=0)
        unwanted = np.bitwise_count(self.others.take(cells) & ~wanted)
        blocked = np.where(wanted == 0, wrong - twice, unwanted) + (wrong == 0) * np.int16(_FAR)
        detours = twice.sum(axis=0, dtype=np.int16)
        extra = detours + blocked.min(axis=0) * wrong.any(axis=0)
        return Bounds(np.zeros_like(detours), detours, extra)

    def urgency(self) -> Array:
        labels, tiers = self._final.ravel(), np.indices(self._final.shape)[1].ravel()
        return 1 - np.bincount(labels, tiers) / np.bincount(labels) / self.problem.height

    def offer_once_clean(self, ids: slice | Array) -> tuple[Array, Array, Array]:
        position = self.place[ids], self.size[ids] - self.wrong[ids]
        return self._missing[position], self._final[position], self.twice[ids]

    def can_land_well(self, cells: Array, labels: Array) -> Array:
        state = np.arange(cells.shape[1])
        wanted = np.zeros((self.problem.labels + 1, len(state)), bool)
        wanted[self.high.take(cells), state] = True
        fits: Array = wanted[labels, state]
        return fits
