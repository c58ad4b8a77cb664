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
    forced_detours: Array  # wrong containers that cannot go straight to their target slot
    others: Array  # the labels of the other wrong containers
    needed_mask: Array  # of a clean stack: the labels that its target still needs
    # (id, home stack): a tier there that a wrong container here must fill first
    lowest_pending_tier: Array

    def _prepare(self) -> None:
        labels, target, height = self.problem.labels, self.problem.target, self.problem.height
        assert target is not None
        count = len(target)
        self._declare(np.int16, "place", "forced_detours")
        self._declare(np.uint64, "others", "needed_mask")
        self._declare(np.int8, "lowest_pending_tier", width=count + 1)
        self._final = np.array([[*final, *[0] * (height + 1 - len(final))] for final in target])
        self._bit = np.uint64(1) << (np.arange(labels + 1, dtype=np.uint64) % np.uint64(64))
        self._bit[0] = 0
        self._to_come = np.bitwise_or.accumulate(self._bit[self._final][:, ::-1], axis=1)[:, ::-1]
        self._missing = (self._final > 0)[:, ::-1].cumsum(axis=1)[:, ::-1]
        home = homes(target)  # a label with several homes gets the spare one, `count`
        spans = [home.get(label, (count, 0, 0)) for label in range(labels + 1)]
        self._home, self._low_tier, self._high_tier = np.array(spans).T
        root_ids = self.root_ids
        self.place[root_ids], self.lowest_pending_tier[root_ids] = root_ids - 1, _FAR
        self.lowest_pending_tier[root_ids, root_ids - 1] = -1
        self._expect(root_ids, np.ones(count, bool))

    def _describe(self, new: slice, parents: Array, labels: Array, well: Array) -> None:
        self.place[new] = self.place.take(parents)
        self._expect(new, well)
        home = self._home.take(labels)
        first = self.lowest_pending_tier[parents, home]
        forced = ~well & (first < self._low_tier.take(labels))
        self.forced_detours[new] = self.forced_detours.take(parents) + forced
        self.others[new] = self.others.take(parents) | self._bit.take(labels) * ~(well | forced)
        self.lowest_pending_tier[new] = self.lowest_pending_tier.take(parents, axis=0)
        lowered = np.where(well, first, np.minimum(first, self._high_tier.take(labels)))
        self.lowest_pending_tier[np.arange(new.start, new.stop), home] = lowered

    def _expect(self, ids: slice | Array, clean: Array) -> None:
        """What the target needs next on these stacks."""
        position = self.place[ids], self.size[ids]
        self.low[ids] = self.high[ids] = self._final[position] * clean
        self.needed_mask[ids] = self._to_come[position] * clean

    def bounds(self, cells: Array, cap: Array) -> Bounds:
        wrong, forced = self.wrong.take(cells), self.forced_detours.take(cells)
        wanted = np.bitwise_or.reduce(self.needed_mask.take(cells), axis=0)
        unwanted = np.bitwise_count(self.others.take(cells) & ~wanted)
        blocked = np.where(wanted == 0, wrong - forced, unwanted) + (wrong == 0) * np.int16(_FAR)
        detours = forced.sum(axis=0, dtype=np.int16)
        extra = detours + blocked.min(axis=0) * wrong.any(axis=0)
        return Bounds(np.zeros_like(detours), detours, extra)

    def lateness(self) -> Array:
        labels, tiers = self._final.ravel(), np.indices(self._final.shape)[1].ravel()
        return 1 - np.bincount(labels, tiers) / np.bincount(labels) / self.problem.height

    def offer_once_clean(self, ids: slice | Array) -> tuple[Array, Array, Array]:
        position = self.place[ids], self.size[ids] - self.wrong[ids]
        return self._missing[position], self._final[position], self.forced_detours[ids]

    def can_land_well(self, cells: Array, labels: Array) -> Array:
        state = np.arange(cells.shape[1])
        wanted = np.zeros((self.problem.labels + 1, len(state)), bool)
        wanted[self.high.take(cells), state] = True
        fits: Array = wanted[labels, state]
        return fits
