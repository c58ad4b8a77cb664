"""Bound T1: the crane time that a bay still needs, stack by stack (spec/crane-time.md).

Charge a price for each container that leaves a stack, and pay it back for each slot that a stack
fills. Each stack can then choose alone how deep it is cut and how high it ends. Every choice of
prices gives a bound, so the table has a column for each of several.
"""

from collections.abc import Sequence

import numpy as np

from premarshal.fast.search.states.batch import Array
from premarshal.fast.search.states.stacks import Bounds, StackTable
from premarshal.fast.search.states.supply import row_sum
from premarshal.solving.move_costs import CraneTimes

_PRICE_RISES = (0, 0.1, 0.25, 0.5, 1, 1.5)  # for the latest label, in least moves
_PRICE_COLUMNS = 8  # of bound T1; more cost more than they prune


class TimeBound:
    """Bound T1 as columns of a stack table, which must not hold any container yet.

    In the second half of the columns a lift is cheaper by the least move, which is added back for
    every extra move that is known to come.
    """

    def __init__(self, table: StackTable, times: CraneTimes) -> None:
        self._table, self._times, self.least_move = table, times, times.least_move
        self._pick = padded(times.pick)
        self._prices = self._best_prices()  # (kind, column)
        self._filling = self._fillings(self._prices)
        self._half = self._prices.shape[1] // 2
        self._rebate = self.least_move * (np.arange(2 * self._half) >= self._half)
        table.add_columns(self._describe, np.int64, time=2 * self._half, place=1)
        places = np.arange(len(table.root_ids))
        table.columns["place"][table.root_ids, 0] = places
        table.columns["time"][table.root_ids] = self._filling[
            places, 0, self._price_class(table.top[table.root_ids])
        ]

    def of(self, cells: Array, bounds: Bounds) -> Array:
        """For each state, the least time to come."""
        columns = np.ascontiguousarray(row_sum(self._table.columns["time"], cells).T)
        plain = (
            columns[: self._half].max(axis=0) + bounds.detours.astype(np.int64) * self.least_move
        )
        rebated = (
            columns[self._half :].max(axis=0) + bounds.extra.astype(np.int64) * self.least_move
        )
        least: Array = np.maximum(plain, rebated)
        return least

    def _price_class(self, labels: Array) -> Array:
        """0 for a floor that takes nothing, 2 for the latest label, and 1 for the others."""
        kinds: Array = (labels > 0).astype(np.intp) + (labels == self._table.problem.labels)
        return kinds

    def _describe(self, ids: slice, parents: Array, labels: Array, well: Array) -> None:
        """A new stack's time: that of giving up its top, or if well placed, of keeping it."""
        columns, kind, size = self._table.columns, self._price_class(labels), self._table.size[ids]
        columns["place"][ids] = columns["place"].take(parents, axis=0)
        place = columns["place"][ids, 0]
        lifted = columns["time"].take(parents, axis=0) + self._prices.take(kind, axis=0)
        lifted += (self._pick[place, size - 1] + self._times.least_travel)[:, None]
        kept = np.minimum(lifted - self._rebate, self._filling[place, size, kind])
        columns["time"][ids] = np.where(well[:, None], kept, lifted)

    def _fillings(self, prices: Array) -> Array:
        """The least that filling a stack costs, less its pay. Axes: (stack, size, kind, column)."""
        problem = self._table.problem
        filling = np.zeros((len(problem.stacks), problem.height + 1, *prices.shape), np.int64)
        for s, drops in enumerate(self._times.drop):
            for slot in reversed(range(len(problem.target[s] if problem.target else drops))):
                more = filling[s, slot + 1] + drops[slot] - prices
                filling[s, slot] = more if problem.target else np.minimum(more, 0)
        return filling

    def _best_prices(self) -> Array:
        """From a grid, those that bound the first bay best. The latest label may cost more."""
        problem = self._table.problem
        if problem.target is not None:  # the slots to fill are known
            return np.zeros((3, 2), np.int64)
        drops = np.unique(np.concatenate(self._times.drop))
        usual = np.linspace(drops[0], drops[-1], 8).astype(np.int64).repeat(len(_PRICE_RISES))
        rises = np.tile(np.array(_PRICE_RISES) * self.least_move, 8).astype(np.int64)
        prices = np.stack([0 * usual, usual, usual + rises])
        filling, values = self._fillings(prices), np.zeros(len(usual), np.int64)
        for s, (stack, settled) in enumerate(zip(problem.stacks, problem.settled())):
            kinds = self._price_class(np.array([problem.floors[s], *stack]))
            value = filling[s, 0, kinds[0]]
            for size, kind in enumerate(kinds[1:], 1):
                value = value + prices[kind] + self._pick[s, size - 1] + self._times.least_travel
                value = np.minimum(value, filling[s, size, kind]) if size <= settled else value
            values += value
        best = np.argsort(-values, kind="stable")[: _PRICE_COLUMNS - 1]
        return np.tile(prices[:, [0, *best]], 2)


def padded(times: Sequence[Sequence[int]]) -> Array:
    """Axes: (stack, slot), with a 0 beyond each stack's last slot."""
    width = max(map(len, times)) + 1
    return np.array([(*row, *[0] * (width - len(row))) for row in times], np.int64)
