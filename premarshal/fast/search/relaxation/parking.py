"""The parking relaxation as a search space. It goes beyond the paper: see spec/parking.md."""

import numpy as np

from premarshal.fast.search.relaxation.space import TO_PARKING, Children, RelaxedSpace, origins
from premarshal.fast.search.relaxation.spare import SpareSlots
from premarshal.fast.search.states.batch import Array, Batch, distinct


class ParkingSpace(RelaxedSpace):
    """Plans in normal form. The parking places hold labels, from the latest down."""

    def _steps(self, batch: Batch, allowance: int) -> list[Children]:
        tables, ids = self.tables, self.ids(batch.cells)
        stacks = ids[: self._count]
        focused = tables.focused.take(stacks) > 0
        top = tables.top.take(stacks) * (focused | ~focused.any(axis=0))
        parks = self._parks(batch, self._parkable(stacks, top, allowance - batch.cost))
        return [parks, *self._placements(batch, ids, top[:, None])]

    def _parks(self, batch: Batch, allowed: Array) -> Children:
        """Park the top of a pile."""
        source, parent = np.divmod(np.flatnonzero(allowed), batch.size)
        cells = batch.cells.take(parent, axis=1)
        at = source * len(parent) + np.arange(len(parent))
        lifted = cells.take(at)
        cells.put(at, self.tables.after_park.take(lifted))
        _insert(cells[self._count :], self.tables.top.take(lifted))
        return Children(cells, batch.cost.take(parent) + 1, origins(parent, source, TO_PARKING))

    def _placements(self, batch: Batch, ids: Array, top: Array) -> list[Children]:
        """Move a top straight to its place, after 0, 1, 2, ... of the latest parked that fit."""
        tables, spare = self.tables, SpareSlots(self.tables, ids)
        low, high = spare.low, tables.high.take(ids[: self._count])
        aside = batch.cells[self._count : len(ids), None]
        fetching = ((low <= aside) & (aside <= high)).any(axis=0)
        # After a fetch an earlier label may fit, and with a target any label.
        latest = high if tables.supply is not None else np.where(fetching, self.labels, high)
        fits = (np.where(fetching, 1, low) <= top) & (top <= latest)
        move, parent = np.divmod(np.flatnonzero(fits), batch.size)
        source, destination = np.divmod(move, self._count)
        cells = batch.cells.take(parent, axis=1)
        at = source * len(parent) + np.arange(len(parent))
        lifted = cells.take(at)
        cells.put(at, tables.after_place.take(lifted))
        label, cost = tables.top.take(lifted), batch.cost.take(parent)
        origin, made = origins(parent, source, destination), []
        low = low[destination, parent]
        while len(label):
            at = destination * len(label) + np.arange(len(label))
            receiver = cells.take(at).astype(np.intp)
            high = tables.high.take(receiver)
            filled, stride = tables.filled.take(receiver), tables.stride.take(receiver)
            parked = cells[self._count :]
            latest = (parked * (parked <= high)).max(axis=0)
            floor = low if tables.supply is None else np.maximum(low, label + 1)
            going = (latest >= floor).nonzero()[0]
            cells.put(at, filled + label * stride)
            ready, placed = (low <= label) & (label <= high), (cells, cost, origin)
            made.append(Children(*(a if ready.all() else a[..., ready] for a in placed)))
            cells, latest, origin = cells.take(going, axis=1), latest[going], origin[going] + 1
            destination, label, cost = (a.take(going) for a in (destination, label, cost))
            at = destination * len(going) + np.arange(len(going))
            cells.put(at, loaded := filled.take(going) + latest * stride.take(going))
            low = spare.earliest(loaded, origin >> 32)
            _remove(cells[self._count :], latest)
        return made

    def _pruned_and_distinct(self, batch: Batch, allowance: int) -> Batch:
        key = self.tables.hash.take(self.ids(batch.cells)).sum(axis=0)
        return self._prune_by_detours(distinct(batch._replace(key=key)), allowance)


def _insert(parked: Array, labels: Array) -> None:
    """Put one label into each descending column, whose last place is empty."""
    shifted = np.minimum(parked[:-1], labels)
    np.maximum(parked[0], labels, out=parked[0])
    np.maximum(parked[1:], shifted, out=parked[1:])


def _remove(parked: Array, labels: Array) -> None:
    """Take one label out of each descending column."""
    parked[:-1] += (parked[:-1] <= labels) * (parked[1:] - parked[:-1])
    parked[-1] = 0
