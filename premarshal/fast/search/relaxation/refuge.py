"""The parking relaxation, tightened: a parked container must lie on some stack (spec/parking.md).

Which one stays undecided. Its *refuges* are the stacks on which it could still be lying.
"""

import numpy as np

from premarshal.fast.search.relaxation.space import ASIDE, Children, RelaxedSpace, origins
from premarshal.fast.search.relaxation.tables import CellTables
from premarshal.fast.search.states.batch import Array, Batch, distinct

_ID_BITS = 16
_ID = (1 << _ID_BITS) - 1


class RefugeSpace(RelaxedSpace):
    """Priority Stacking on up to 15 stacks. A step is one move.

    Above its id, a cell has a bit for each stack: a stack's own, or a parked container's refuges.
    """

    cheap_dives = False  # they cost more here, and succeed less often

    def __init__(self, tables: CellTables, memory: int = 10**9) -> None:
        super().__init__(tables, memory)
        assert self._count < 32 - _ID_BITS
        assert len(tables.top) <= _ID
        self._bits = (1 << _ID_BITS + np.arange(self._count, dtype=np.int32))[:, None]
        self._label = tables.top.copy()  # by id, the container that the crane would get
        self._label[: self.labels + 1] = np.arange(self.labels + 1)
        self.fan_out *= 2

    def _steps(self, batch: Batch, allowance: int) -> list[Children]:
        tables, ids = self._tables, self._plain(batch.cells)
        places = batch.cells[: len(ids)] & ~_ID
        sole = places * (places & places - 1 == 0)  # where a container is, if that is known
        free = np.bitwise_or.reduce(sole[self._count :], axis=0) & self._bits == 0
        labels, stacks = self._label.take(ids), ids[: self._count]
        labels[: self._count] *= free
        roomy = (self._bits * (tables.room.take(stacks) > 0)).sum(axis=0, dtype=np.int32)
        return [
            self._placements(batch, labels, tables.high.take(stacks) * free),
            self._parks(batch, labels * (batch.cost < allowance), roomy & ~sole),
        ]

    def _placements(self, batch: Batch, labels: Array, tops: Array) -> Children:
        """The children in which a container goes to its last place, where none is parked."""
        fits = (labels > 0)[:, None] & (labels[:, None] <= tops)
        move, parent = np.divmod(np.flatnonzero(fits), batch.size)
        source, destination = np.divmod(move, self._count)
        cells = self._lifted(batch, source, parent)
        at = destination * len(parent) + np.arange(len(parent))
        receiver, bit = cells.take(at) & _ID, self._bits.take(destination)
        rise = self._tables.stride.take(receiver) * labels.take(source * batch.size + parent)
        cells.put(at, self._tables.filled.take(receiver) + rise | bit)
        cells[self._count :] &= ~bit
        return Children(cells, batch.cost.take(parent), origins(parent, source, destination))

    def _parks(self, batch: Batch, labels: Array, refuges: Array) -> Children:
        """The children in which a container is parked, for the first time or again."""
        index = np.flatnonzero(labels)
        source, parent = np.divmod(index, batch.size)
        cells = self._lifted(batch, source, parent)
        place = self._count + (cells[self._count :] > 0).sum(axis=0)
        at = place * len(parent) + np.arange(len(parent))
        cells.put(at, refuges.take(index) | labels.take(index))
        return Children(cells, batch.cost.take(parent) + 1, origins(parent, source, ASIDE))

    def _lifted(self, batch: Batch, source: Array, parent: Array) -> Array:
        """The cells after a container is lifted. A stack that gives it is no longer a refuge."""
        cells, count = batch.cells.take(parent, axis=1), len(parent)
        position, from_pile = np.arange(count), source < self._count
        at = source * count + position
        old = cells.take(at)
        bit = (old & ~_ID) * from_pile
        cells[self._count :] &= ~bit
        last = self._count - 1 + (batch.cells[self._count :] > 0).sum(axis=0).take(parent)
        last = last * count + position  # the last parked container closes the gap
        shorter = self._tables.lifted.take(old & _ID) | bit
        cells.put(at, np.where(from_pile, shorter, cells.take(last)))
        cells.put(last[~from_pile], 0)
        return cells

    def _distinct(self, children: Children) -> Batch:
        sheltered = self._sheltered(children.cells).nonzero()[0]
        cells, cost, origin = (array.take(sheltered, axis=-1) for array in children)
        ids = self._plain(cells)
        salts = (cells[: len(ids)] >> _ID_BITS - 1 | 1).astype(np.uint64)
        key = (self._tables.hash.take(ids) * salts).sum(axis=0)
        return distinct(Batch.of(cells, key, cost, origin))

    def _sheltered(self, cells: Array) -> Array:
        """Whether each parked container's refuges have room for all that have no others."""
        ids = self._plain(cells)
        room = self._tables.room.take(ids[: self._count])
        parked = cells[self._count : len(ids)]
        refuges, beds = parked & ~_ID, np.zeros(parked.shape, np.int16)
        for bit, slots in zip(self._bits, room):
            beds += (refuges & bit > 0) * slots
        for guest in parked:
            beds -= (guest & ~(refuges | _ID) == 0) & (guest > 0)
        enough: Array = beds.min(axis=0, initial=0) == 0
        return enough

    def _clearable(self, stacks: Array, slack: Array) -> Array:
        """Bound B7, computed once for all states that differ only in what is parked."""
        key = self._tables.hash.take(stacks).sum(axis=0) + slack.astype(np.uint64)
        _, first, kind = np.unique(key, return_index=True, return_inverse=True)
        verdict = super()._clearable(stacks.take(first, axis=1), slack.take(first)).take(kind)
        model = first.take(kind)
        verdict |= (stacks != stacks.take(model, axis=1)).any(axis=0) | (slack != slack.take(model))
        return verdict

    def _marked(self, cells: Array) -> Array:
        cells = cells.astype(np.int32)
        cells[: self._count] |= self._bits
        return cells

    def _plain(self, cells: Array) -> Array:
        return super()._plain(cells) & _ID
