"""Many search states as arrays, and the removal of repeats among them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premarshal.solving.run import Tick, no_tick

Array = NDArray[Any]

_INDEX_BITS, _COST_BITS = 25, 6
_SORTED_AT_ONCE = 250_000  # states that are sorted within the cache


class Batch(NamedTuple):
    """Many search states. The last axis of every array is the state.

    A plan has `wrong + lifts + detours` moves (spec/bounds.md). The wrong containers are known from
    the start, so a search only counts the other two kinds, its *extra* moves.
    """

    cells: Array  # (cell, state): ids whose multiset is the state
    key: Array  # the sum of the cells' hashes, so their order does not matter
    cost: Array  # so far, less the space's `sunk`: extra moves, or nanoseconds
    lifts: Array  # at least this many well placed containers have yet to be lifted
    detours: Array  # at least this many moves have yet to land wrongly
    extra: Array  # at least this many extra moves are to come: lifts + detours, or more
    origin: Array  # which parent and move made the state

    @classmethod
    def of(cls, cells: Array, key: Array, cost: Array, origin: Array) -> "Batch":
        """New states, of which no bound is known yet."""
        zero = np.zeros(len(key), np.int16)
        return cls(cells, key, cost, zero, zero, zero, origin)

    @property
    def size(self) -> int:
        return len(self.key)

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self)

    def take(self, index: Array) -> "Batch":
        return Batch(*[array.take(index, axis=-1) for array in self])

    def part(self, start: int, stop: int) -> "Batch":
        return Batch(*[array[..., start:stop] for array in self])

    def chunks(self, size: int) -> list["Batch"]:
        """Even pieces of at most `size` states."""
        if self.size <= size:
            return [self]
        step = -(-self.size // -(-self.size // size))
        return [self.part(start, start + step) for start in range(0, self.size, step)]


def join(batches: Sequence[Batch]) -> Batch:
    if len(batches) == 1:
        return batches[0]
    return Batch(*[np.concatenate(arrays, axis=-1) for arrays in zip(*batches)])


def mix(values: Array) -> Array:
    """The SplitMix64 finaliser: every bit of the result depends on every bit of the input."""
    values = (values ^ (values >> 30)) * 0xBF58476D1CE4E5B9
    values = (values ^ (values >> 27)) * 0x94D049BB133111EB
    mixed: Array = values ^ (values >> 31)
    return mixed


def crowding(kind: Array, score: Array) -> Array:
    """For each state, log(1 + how many of its own kind have a lower score). Ties go to the first.

    A narrow search adds some of this to its scores, so that it does not keep only one kind.
    """
    order = np.lexsort((score, kind))
    kind, position = kind.take(order), np.arange(len(order))
    ahead = np.empty_like(position)
    ahead[order] = position - np.maximum.accumulate(position * np.append(1, kind[1:] != kind[:-1]))
    return np.log1p(ahead)


def distinct(batch: Batch) -> Batch:
    """Each state once, at its least cost, in the order in which they came."""
    keep = np.ones(batch.size, bool)
    keep[_repeats(batch, np.arange(batch.size))] = False
    return batch.take(keep.nonzero()[0])


def unseen(batches: list[Batch], known: Sequence[Batch], tick: Tick = no_tick) -> Batch:
    """The batches as one, with each state once, and none that is in a `known` batch.

    It empties the list, so that the states are never held more than twice.
    """
    joined, start = join([*known, *batches]), sum(batch.size for batch in known)
    batches.clear()
    keep = np.ones(total := joined.size, bool)
    if total <= _SORTED_AT_ONCE // 8:
        keep[_repeats(joined, np.arange(total))] = False
    else:  # equal states have equal keys, so parts with different keys can be sifted alone
        parts = 2 << min(4, (total // _SORTED_AT_ONCE).bit_length())
        owner = joined.key.astype(np.uint8) & (parts - 1)
        for part in range(parts):
            tick()
            keep[_repeats(joined, (owner == part).nonzero()[0])] = False
    return joined.take(keep[start:].nonzero()[0] + start)


def _repeats(batch: Batch, index: Array) -> Array:
    """Those of `index` that repeat another at no less cost.

    One sort of (hash, cost, position) brings repeats together. Equal hashes prove nothing, so the
    states themselves are compared.
    """
    shift = _INDEX_BITS + _COST_BITS
    hashes, cost = batch.key.take(index).view(np.int64) >> shift, batch.cost.take(index)
    if cost.max(initial=0) < 1 << _COST_BITS:
        packed = hashes << shift | cost.astype(np.int64) << _INDEX_BITS | index
        packed.sort()
    else:  # the costs do not fit in the packed number
        packed = (hashes << shift | index).take(np.lexsort((cost, hashes)))
    hashes = packed >> shift
    pairs = (hashes[1:] == hashes[:-1]).nonzero()[0]
    if not len(pairs):
        return index[:0]
    first = packed.take(pairs) & ((1 << _INDEX_BITS) - 1)
    second = packed.take(pairs + 1) & ((1 << _INDEX_BITS) - 1)
    one, other = batch.cells.take(first, axis=1), batch.cells.take(second, axis=1)
    differ = (one != other).any(axis=0)
    if len(unsure := differ.nonzero()[0]):
        one, other = (np.sort(cells.take(unsure, axis=1), axis=0) for cells in (one, other))
        differ[unsure] = (one != other).any(axis=0)
    repeats: Array = second[~differ & (batch.cost.take(first) <= batch.cost.take(second))]
    return repeats
