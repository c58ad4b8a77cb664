"""Bound B2 in advance: which labels a receiver can take without wasting slots (spec/parking.md)."""

import numpy as np

from premarshal.fast.search.relaxation.tables import CellTables
from premarshal.fast.search.states.batch import Array
from premarshal.fast.search.states.supply import row_max, row_sum


class SpareSlots:
    """The supply less the demand of some states whose cuts are chosen, and in which B2 holds."""

    def __init__(self, tables: CellTables, ids: Array) -> None:
        self._tables = tables
        self._spare = None if tables.supply is None else row_sum(tables.supply, ids)
        stacks = ids[: len(tables.initial)]
        self.low = tables.low.take(stacks)  # `earliest`, by (stack, state)
        index = np.flatnonzero(tables.high.take(stacks))
        self.low.put(index, self.earliest(stacks.take(index), index % stacks.shape[1]))

    def earliest(self, receivers: Array, states: Array) -> Array:
        """The earliest label that each receiver may take. It may have been loaded since.

        A label shuts the receiver's slots to all later labels, which must be able to spare them.
        """
        tables = self._tables
        if self._spare is None or tables.supply is None:  # a target
            wanted: Array = tables.low.take(receivers)
            return wanted
        needed = self._spare.take(states, axis=0) < tables.supply.take(receivers, axis=0)
        ranks = np.arange(len(tables.levels), dtype=np.uint8)
        earliest: Array = tables.levels.take(row_max(needed * ranks))
        return earliest
