"""The parking relaxation as a search space. It goes beyond the paper: see spec/parking.md."""

import numpy as np

from premarshal.fast.search.relaxation.space import ASIDE, Children, RelaxedSpace, origins
from premarshal.fast.search.states.batch import Array, Batch, distinct


class ParkingSpace(RelaxedSpace):
    """Plans in normal form. The parking places hold labels, from the latest down."""

    def _steps(self, batch: Batch, allowance: int) -> list[Children]:
        tables, stacks = self.tables, batch.cells[: self._count].astype(np.intp)
        focused = tables.focused.take(stacks) > 0
        top = tables.top.take(stacks) * (focused | ~focused.any(axis=0))
        parks = self._parks(batch, (top > 0) & (batch.cost < allowance))
        return [parks, *self._placements(batch, top[:, None], tables.high.take(stacks))]

    def _parks(self, batch: Batch, allowed: Array) -> Children:
        """Park the top of a pile."""
        source, parent = np.divmod(np.flatnonzero(allowed), batch.size)
        cells = batch.cells.take(parent, axis=1)
        at = source * len(parent) + np.arange(len(parent))
        lifted = cells.take(at)
        cells.put(at, self.tables.dug.take(lifted))
        _insert(cells[self._count :], self.tables.top.take(lifted))
        return Children(cells, batch.cost.take(parent) + 1, origins(parent, source, ASIDE))

    def _placements(self, batch: Batch, top: Array, high: Array) -> list[Children]:
        """Move a top straight to its place, after 0, 1, 2, ... of the latest parked that fit."""
        tables = self.tables
        if tables.supply is None:  # a target: the label may be wanted only after parked ones
            fits = (top > 0) & (high > 0)
            fits &= (top == high) | (batch.cells[self._count :, None] == high).any(axis=0)
        else:
            fits = (top > 0) & (top <= high)
        move, parent = np.divmod(np.flatnonzero(fits), batch.size)
        source, destination = np.divmod(move, self._count)
        cells = batch.cells.take(parent, axis=1)
        at = source * len(parent) + np.arange(len(parent))
        lifted = cells.take(at)
        cells.put(at, tables.lifted.take(lifted))
        label, cost = tables.top.take(lifted), batch.cost.take(parent)
        origin, made = origins(parent, source, destination), []
        while len(label):
            at = destination * len(label) + np.arange(len(label))
            receiver = cells.take(at).astype(np.intp)
            low, high = tables.low.take(receiver), tables.high.take(receiver)
            filled, stride = tables.filled.take(receiver), tables.stride.take(receiver)
            parked = cells[self._count :]
            latest = (parked * (parked <= high)).max(axis=0)
            floor = low if tables.supply is None else label + 1
            going = (latest >= floor).nonzero()[0]
            cells.put(at, filled + label * stride)
            ready, placed = (low <= label) & (label <= high), (cells, cost, origin)
            made.append(Children(*(a if ready.all() else a[..., ready] for a in placed)))
            cells, latest, origin = cells.take(going, axis=1), latest[going], origin[going] + 1
            destination, label, cost = (a.take(going) for a in (destination, label, cost))
            at = destination * len(going) + np.arange(len(going))
            cells.put(at, filled.take(going) + latest * stride.take(going))
            _remove(cells[self._count :], latest)
        return made

    def _kept(self, children: Children, allowance: int) -> Batch:
        cells, cost, origin = children
        key = self.tables.hash.take(self.ids(cells)).sum(axis=0)
        return self._bounded(distinct(Batch.of(cells, key, cost, origin)), allowance)


def _insert(parked: Array, labels: Array) -> None:
    """Put one label into each descending column, whose last place is empty."""
    shifted = np.minimum(parked[:-1], labels)
    np.maximum(parked[0], labels, out=parked[0])
    np.maximum(parked[1:], shifted, out=parked[1:])


def _remove(parked: Array, labels: Array) -> None:
    """Take one label out of each descending column."""
    parked[:-1] += (parked[:-1] <= labels) * (parked[1:] - parked[:-1])
    parked[-1] = 0
