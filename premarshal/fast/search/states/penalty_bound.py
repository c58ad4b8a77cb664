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
from premarshal.solving.ending import Ending
from premarshal.solving.move_costs import CraneTimes
from premarshal.solving.rehandles import Due, Penalties
from premarshal.solving.solvability import frozen_counts

NEVER = 2**54  # nanoseconds: half a year, and a hundred stacks of it still fit in 64 bits
_MOST_PRICES = 40  # more labels than this share their prices, so that the LP stays quick


class PenaltyBound:
    """Bound T2 as columns of a stack table, which must not hold any container yet.

    The table gets these columns: `earliest`, the least label in a stack, or its floor; `has_due`,
    whether anything in it is due; `blocking`, its two counts of containers in the way; and `time`,
    its share of the bound. Where steps are limited, `time` has a share for each final size.
    """

    def __init__(
        self, table: StackTable, times: CraneTimes, due: Due, penalties: Penalties, ending: Ending
    ) -> None:
        self._table, self._due, self._penalties = table, due, np.array(penalties)
        self._lift = padded(times.pick) + times.least_travel  # (stack, slot)
        for s, frozen in enumerate(frozen_counts(table.problem)):
            self._lift[s, :frozen] = NEVER
        self._fill = padded(times.drop)[:, ::-1].cumsum(axis=1)[:, ::-1]  # from this size to full
        self._prices, self._has_steps = self._best_prices(), ending.has_steps
        self._sizes = np.arange(table.problem.height + 1)
        self._most = np.array(table.problem.capacities) * ~np.array(due.buffers)
        self._limits = [limit for limit in ending.limits if max(limit[:2]) >= 0]
        table.add_columns(
            self._describe, np.int64, time=len(self._sizes) if ending.has_steps else 1
        )
        table.add_columns(lambda *_: None, np.int16, place=1, earliest=1, has_due=1, blocking=2)
        columns, roots = table.columns, table.root_ids
        columns["place"][roots, 0] = np.arange(len(roots))
        columns["has_due"][roots, 0] = due.held_is_due
        columns["earliest"][roots, 0] = table.problem.floors
        columns["time"][roots] = self._cost_if_kept(roots)

    def of(self, cells: Array, bounds: Bounds) -> Array:
        """For each state, the least time and penalties to come."""
        shares = self._table.columns["time"]
        if self._has_steps:
            return self._least_in_step([shares.take(ids, axis=0).T for ids in cells])
        least: Array = shares.take(cells).sum(axis=0)
        return least

    def _least_in_step(self, shares: list[Array]) -> Array:
        """The least sum over final sizes that keep the limits. Axes of a share: (size, state)."""
        windows = {other: (least, most) for one, other, least, most in self._limits if one >= 0}
        for one, other, least, most in (limit for limit in self._limits if min(limit[:2]) < 0):
            apart = self._sizes if one >= 0 else -self._sizes
            shares[max(one, other)][(apart < least) | (apart > most)] = NEVER
        total, count = shares[0], len(self._sizes)
        for s, share in enumerate(shares[1:], 1):
            least, most = windows.get(s, (-count, count))  # the stack before, less this one
            before = [total[max(0, n + least) : max(0, n + most + 1)] for n in range(count)]
            total = share + [rows.min(axis=0, initial=NEVER) for rows in before]
        whole: Array = total.min(axis=0)
        return whole

    def _describe(self, ids: slice, parents: Array, labels: Array, well: Array) -> None:
        """A new stack's share: that of giving up its top, or of keeping all that it has."""
        columns, size = self._table.columns, self._table.size[ids]
        place, earliest, due = (columns[n].take(parents) for n in ("place", "earliest", "has_due"))
        counted = np.stack([due, 1 - due], axis=1) * (labels > earliest)[:, None]
        columns["blocking"][ids] = columns["blocking"].take(parents, axis=0) + counted
        columns["place"][ids, 0], columns["earliest"][ids, 0] = place, np.minimum(earliest, labels)
        columns["has_due"][ids, 0] = due | (labels <= self._due.last_label)
        lift = self._prices.take(labels) + self._lift[place, size - 1]
        lifted = columns["time"].take(parents, axis=0) + lift[:, None]
        columns["time"][ids] = np.minimum(lifted, self._cost_if_kept(ids))

    def _cost_if_kept(self, ids: slice | Array) -> Array:
        """The penalties of a stack that keeps its containers, less what it gains by taking more.

        A slot is paid the price of the latest label that is in nobody's way there, or that of any
        label less the penalty. Higher slots cost less, so a free stack takes all or none.
        """
        columns, size = self._table.columns, self._table.size[ids, None]
        place, earliest, due = (columns[n][ids] for n in ("place", "earliest", "has_due"))
        pay = np.maximum(self._prices[earliest], self._prices[-1] - self._penalties.take(1 - due))
        final = self._sizes if self._has_steps else self._most.take(place)
        taken = self._fill[place, size] - self._fill[place, final] - (final - size) * pay
        taken = taken if self._has_steps else np.minimum(taken, 0)
        kept = (columns["blocking"][ids] @ self._penalties)[:, None] + taken
        return np.where((size <= final) & (final <= self._most.take(place)), kept, NEVER)

    def _best_prices(self) -> Array:
        """The prices that give the greatest bound for the bay as it stands, by label."""
        from premarshal.fast.highs import maximize

        problem, unit = self._table.problem, float(self._fill.max())
        stacks, count = len(problem.stacks), min(problem.labels + 1, _MOST_PRICES)
        classes = np.arange(problem.labels + 1) * count // (problem.labels + 1)
        # The unknowns are the prices, and then each stack's share. Rows: row @ unknowns <= limit.
        price, share = np.split(np.eye(count + stacks), [count])
        rows, limits, price = list(price[:-1] - price[1:]), [0.0] * (count - 1), price[classes]
        parts = zip(problem.stacks, frozen_counts(problem), self._due.bottoms(problem))
        for s, (stack, frozen, bottoms) in enumerate(parts):
            row, lifting = share[s], 0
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
        return np.maximum.accumulate(best).astype(np.int64)[classes]
