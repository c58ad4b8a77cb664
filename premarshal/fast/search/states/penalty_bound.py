"""Bound T2: the crane time to come, plus a penalty for each container left in the way.

It is bound T1 for a plan that may stop anywhere. A container is charged the price of its label
when it leaves a stack, and a stack is paid for each slot that it fills. Each stack can then choose
alone how deep it is cut. Any prices that rise with the label give a bound, and a small linear
program finds the best for the first bay (spec/shifts.md).
"""

import numpy as np

from premarshal.fast.search.states.batch import Array
from premarshal.fast.search.states.stacks import Bounds, StackTable
from premarshal.fast.search.states.time_bound import padded
from premarshal.solving.move_costs import CraneTimes
from premarshal.solving.rehandles import Due, Penalties
from premarshal.solving.solvability import frozen_counts

NEVER = 2**54  # nanoseconds: half a year, and a hundred stacks of it still fit in 64 bits


class PenaltyBound:
    """Bound T2 as columns of a stack table, which must not hold any container yet.

    The table gets these notes: `earliest`, the least label in a stack, or its floor; `has_due`,
    whether anything in it is due; `blocking`, its two counts of containers in the way; and `time`,
    its share of the bound.
    """

    def __init__(
        self, table: StackTable, times: CraneTimes, due: Due, penalties: Penalties
    ) -> None:
        self._table, self._due, self._penalties = table, due, np.array(penalties)
        self._lift = padded(times.pick) + times.least_travel  # (stack, slot)
        for s, frozen in enumerate(frozen_counts(table.problem)):
            self._lift[s, :frozen] = NEVER
        self._fill = padded(times.drop)[:, ::-1].cumsum(axis=1)[:, ::-1]  # from this size to full
        self._buffers = np.array(due.buffers)
        self._prices = self._best_prices()
        table.add_columns(self._describe, np.int64, time=1)
        table.add_columns(lambda *_: None, np.int16, place=1, earliest=1, has_due=1, blocking=2)
        columns, roots = table.columns, table.root_ids
        columns["place"][roots, 0], columns["has_due"][roots, 0] = (
            np.arange(len(roots)),
            due.held_is_due,
        )
        columns["earliest"][roots, 0] = table.problem.floors
        columns["time"][roots, 0] = self._cost_if_kept(roots)

    def of(self, cells: Array, bounds: Bounds) -> Array:
        """For each state, the least time and penalties to come."""
        least: Array = self._table.columns["time"].take(cells).sum(axis=0)
        return least

    def _describe(self, ids: slice, parents: Array, labels: Array, well: Array) -> None:
        """A new stack's share: that of giving up its top, or of keeping all that it has."""
        columns, size = self._table.columns, self._table.size[ids]
        place, earliest, has_due = (
            columns[n].take(parents) for n in ("place", "earliest", "has_due")
        )
        counted = np.stack([has_due, 1 - has_due], axis=1) * (labels > earliest)[:, None]
        columns["blocking"][ids] = columns["blocking"].take(parents, axis=0) + counted
        columns["place"][ids, 0], columns["earliest"][ids, 0] = place, np.minimum(earliest, labels)
        columns["has_due"][ids, 0] = has_due | (labels <= self._due.last_label)
        lifted = (
            columns["time"].take(parents) + self._prices.take(labels) + self._lift[place, size - 1]
        )
        kept = self._cost_if_kept(ids) + NEVER * self._buffers.take(place)
        columns["time"][ids, 0] = np.minimum(lifted, kept)

    def _cost_if_kept(self, ids: slice | Array) -> Array:
        """The penalties of a stack that keeps its containers, less what it gains by being filled.

        A slot is paid the price of the latest label that is in nobody's way there, or that of any
        label less the penalty. Higher slots cost less, so the stack takes all or none.
        """
        table, columns = self._table, self._table.columns
        place, earliest, has_due = (columns[n][ids, 0] for n in ("place", "earliest", "has_due"))
        pay = np.maximum(
            self._prices[earliest], self._prices[-1] - self._penalties.take(1 - has_due)
        )
        filled = self._fill[place, table.size[ids]] - table.free[ids] * pay
        gain = np.minimum(filled, 0) * ~self._buffers.take(place)
        kept: Array = columns["blocking"][ids] @ self._penalties + gain
        return kept

    def _best_prices(self) -> Array:
        """The prices that give the greatest bound for the bay as it stands, by label."""
        from premarshal.fast.highs import maximize

        problem, unit = self._table.problem, float(self._fill.max())
        stacks, count = len(problem.stacks), problem.labels + 1
        # The unknowns are the prices, and then each stack's share. Rows: row @ unknowns <= limit.
        price, share = np.split(np.eye(count + stacks), [count])
        rows, limits = list(price[:-1] - price[1:]), [0.0] * (count - 1)
        for s, (stack, frozen) in enumerate(zip(problem.stacks, frozen_counts(problem))):
            row, lifting, bottoms = share[s], 0, self._due.bottoms(problem, s)
            for size in range(len(stack), frozen - 1, -1):
                blocking, earliest, has_due = bottoms[size]
                rows.append(row)
                limits.append(kept := lifting + self._penalties @ blocking)
                if (free := problem.capacities[s] - size) and not self._due.buffers[s]:
                    rows += [row + free * price[earliest], row + free * price[-1]]
                    full = kept + self._fill[s, size]
                    limits += [full, full + free * self._penalties[0 if has_due else 1]]
                if size:
                    row, lifting = row - price[stack[size - 1]], lifting + self._lift[s, size - 1]
        best = maximize(share.sum(axis=0), np.array(rows), np.array(limits) / unit)[:count] * unit
        return np.maximum.accumulate(best).astype(np.int64)
