"""Bound B12, the order of cleaning: for a target whose labels repeat (spec/bounds.md).

The stacks come clean in some order. A container can go straight only to a slot for its label in a
stack that came clean before its own. A step of this space cleans one more stack.
"""

from collections.abc import Sequence

import numpy as np

from premarshal.fast.search.states.batch import Array, Batch, distinct, mix
from premarshal.solving.problem import Problem

_MOST_STACKS = 24  # their set is one number, beside its row, in 32 bits
_MOST_LABELS = 62
_ROWS = 64  # a cell is its value times this, plus its row, so that no two rows can be confused


def applies(problem: Problem) -> bool:
    small = len(problem.stacks) <= _MOST_STACKS and problem.labels <= _MOST_LABELS
    return small and problem.target is not None and problem.labels < problem.size


class CleaningSpace:
    """A state has a cell for each label, with its open slots, and a last for the clean stacks."""

    revisits = False

    def __init__(self, problem: Problem) -> None:
        self.labels, self.fan_out, self.wrong = problem.labels, len(problem.stacks), problem.wrong()
        self._piles, self._slots = (  # axes: (label, stack)
            np.array(
                [
                    np.bincount(s[n:], minlength=self.labels + 1)
                    for s, n in zip(own, problem.settled())
                ],
                np.int16,
            ).T[1:]
            for own in (problem.stacks, problem.target or ())
        )
        self._rows = np.arange(self.labels + 1, dtype=np.int32)[:, None]
        self._weights = mix(self._rows.astype(np.uint64) + np.uint64(1))
        self._bits = (1 << np.arange(self.fan_out, dtype=np.int32))[:, None]

    def start(self, allowance: int) -> Batch:
        clean = ~self._piles.any(axis=0)
        values = np.append(self._slots[:, clean].sum(axis=1), self._bits[clean].sum())
        return self._batch(values[:, None], np.zeros(int(allowance >= 0), np.int16))

    def expand(self, batch: Batch, offset: int, allowance: int) -> tuple[Batch, int]:
        open_slots, clean = (batch.cells[:-1] // _ROWS).astype(np.int16), batch.cells[-1] // _ROWS
        costs = np.tile(batch.cost, (self.fan_out, 1))
        for label, s in zip(*self._piles.nonzero()):
            costs[s] += np.maximum(self._piles[label, s] - open_slots[label], 0)
        s, parent = ((costs <= allowance) & (clean & self._bits == 0)).nonzero()
        left = np.maximum(open_slots.take(parent, axis=1) - self._piles.take(s, axis=1), 0)
        values = np.vstack(
            [left + self._slots.take(s, axis=1), clean.take(parent) | self._bits.take(s)]
        )
        return distinct(self._batch(values, costs[s, parent])), batch.size + len(s)

    def branching(self, batch: Batch, before: float) -> float:
        return self.fan_out

    def finished(self, batch: Batch, depth: int) -> Array:
        done: Array = batch.cells[-1] // _ROWS == self._bits.sum()
        return done

    def room_for_children(self, live: Sequence[Batch], memory: int) -> int:
        return memory

    def _batch(self, values: Array, cost: Array) -> Batch:
        cells = values[:, : len(cost)].astype(np.int32) * _ROWS + self._rows
        key = mix((cells.astype(np.uint64) * self._weights).sum(axis=0))
        return Batch.of(cells, key, cost, np.zeros(len(cost), np.int8))
