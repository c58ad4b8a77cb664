"""The stack table of Priority Stacking, with bounds B2 to B4 (spec/bounds.md)."""

import numpy as np

from premarshal.fast.bounds import receiving_stacks
from premarshal.fast.search.states.batch import Array
from premarshal.fast.search.states.stacks import Bounds, StackTable, extend_longest_ordered
from premarshal.fast.search.states.supply import (
    lateness,
    lifts_needed,
    row_max,
    row_sum,
    slot_type,
    thresholds,
)

_FAR = 100  # more than any pile holds


class PriorityStacks(StackTable):
    """Stacks on which a label lands well if it is no later than the top, or than the floor."""

    supply: Array  # (id, threshold g), of clean stacks: its slots that hold or can take g or later
    longest_ordered: Array  # (id, top t): the most wrong containers that can go in order onto t
    latest: Array  # the greatest label among the wrong containers

    def _prepare(self) -> None:
        stacks, floors, labels = self.problem.stacks, self.problem.floors, self.problem.labels
        receiving = receiving_stacks(self.problem)
        self._receiving = slice(None) if len(receiving) == len(stacks) else receiving
        self._thresholds = thresholds(self.problem)
        self._declare(slot_type(self.problem), "supply", width=len(self._thresholds))
        self._declare(np.int8, "longest_ordered", width=labels + 1)
        self._declare(np.int16, "latest")
        containers = np.array([label for stack in stacks for label in stack])
        self._demand = (containers[:, None] >= self._thresholds).sum(
            axis=0, dtype=self.supply.dtype
        )
        self.top[self.root_ids] = self.high[self.root_ids] = floors
        takes = self._thresholds <= np.array(floors)[:, None]
        self.supply[self.root_ids] = takes * np.array(self.problem.capacities)[:, None]

    def _describe(self, new: slice, parents: Array, labels: Array, well: Array) -> None:
        free = self.free[new]
        self.high[new] = labels * (well & (free > 0))
        # A well placed label shuts its slot, and those above, to everything later than itself.
        shut = (self._thresholds > labels[:, None]) & (
            self._thresholds <= self.top.take(parents)[:, None]
        )
        slots = (free + 1).astype(self.supply.dtype)
        self.supply[new] = self.supply.take(parents, axis=0) - shut * slots[:, None]
        self.latest[new] = np.maximum(self.latest.take(parents), labels) * ~well
        self.longest_ordered[new] = extend_longest_ordered(
            self.longest_ordered, parents, labels, ~well
        )

    def bounds(self, cells: Array, cap: Array) -> Bounds:
        height = self.problem.height
        cells = cells[self._receiving]  # the others have no room for B2 either
        wrong, bases = self.wrong.take(cells), self.base.take(cells).astype(np.intp)
        detours, stuck = self._detours(cells, wrong, bases)
        worst = row_max(self._demand - row_sum(self.supply, bases))
        lifts = lifts_needed(
            worst, self._demand, self.supply, self.below, bases, height, cap - detours
        )
        extra = np.maximum(lifts + detours, stuck)
        # With lifts, B4 is dearer, so it is only asked where it would prune.
        if len(edge := (stuck & (detours == 0) & (lifts > 0) & (lifts == cap)).nonzero()[0]):
            extra[edge] += self._stuck_after_lifts(cells.take(edge, axis=1), lifts.take(edge))
        return Bounds(lifts, detours, extra)

    def lateness(self) -> Array:
        return lateness(self.problem)

    def offer_once_clean(self, ids: slice | Array) -> tuple[Array, Array, Array]:
        bases = self.base[ids]
        tops = self.top.take(bases)
        return (
            self.free.take(bases) * (tops > 0),
            tops,
            self.wrong[ids] - self.longest_ordered[ids, -1],
        )

    def can_land_well(self, cells: Array, labels: Array) -> Array:
        fits: Array = labels <= self.high.take(cells).max(axis=0)
        return fits

    def _detours(self, cells: Array, wrong: Array, bases: Array) -> tuple[Array, Array]:
        """For each state, the detours of bound B3, and whether B4 needs one extra move."""
        labels = self.problem.labels
        rows = cells * (labels + 1)
        fewest = wrong.min(axis=0)
        smallest_piles = wrong == fewest
        alone = smallest_piles.sum(axis=0, dtype=np.int8) == 1
        tops = self.high.take(cells)
        best_top, receivers = tops.max(axis=0), (tops > 0).sum(axis=0, dtype=np.int8)
        single = (fewest > 0) | alone
        top = np.where(single, (self.high.take(bases) * smallest_piles).max(axis=0), best_top)
        direct = self.longest_ordered.take(rows + top)
        in_order = self.longest_ordered.take(rows + labels)
        smallest = smallest_piles & alone
        aside = smallest * np.int16(_FAR)
        repair = (wrong - np.maximum(direct, in_order - 1) + aside).min(axis=0)
        # Or a larger pile goes first, and the smallest second.
        swapped = (wrong + aside).min(axis=0) - (in_order * smallest).max(axis=0)
        repair = np.where(alone & (fewest > 0), np.minimum(repair, swapped), repair)
        detours = np.maximum((fewest + repair) * single, receivers == 0)
        # With one receiver a whole pile must fit in order; with more, at least its latest must.
        clears = np.where(receivers == 1, direct == wrong, self.latest.take(cells) <= best_top)
        unsorted = wrong.any(axis=0)
        return detours * unsorted, unsorted & ~(clears & (wrong > 0)).any(axis=0)

    def _stuck_after_lifts(self, cells: Array, lifts: Array) -> Array:
        """Bound B4: whether every pile holds a label later than any top that lifts uncover."""
        clean, offers = self.wrong.take(cells) == 0, self.high.take(cells)
        best = offers.max(axis=0)
        alone = (offers == best) & ((offers == best).sum(axis=0) == 1)
        elsewhere = np.where(alone, (offers * ~alone).max(axis=0), best)
        depth = (lifts - (self.top.take(cells) > elsewhere)) * clean
        cut, bases, highest = cells, self.base.take(cells), best
        for level in range(min(int(depth.max()), self.problem.height)):
            needed = row_max(self._demand - row_sum(self.supply, bases)) > 0
            cut, bases = self.below.take(cut), self.below.take(bases)
            highest = np.maximum(
                highest, (self.top.take(cut) * (depth > level)).max(axis=0) * needed
            )
        stuck: Array = (clean | (self.latest.take(cells) > highest)).all(axis=0)
        return stuck
