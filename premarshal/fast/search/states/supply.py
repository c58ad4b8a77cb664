"""Bound B2 for whole batches: the demand for slots against their supply (spec/bounds.md)."""

import numpy as np

from premarshal.fast.search.states.batch import Array
from premarshal.solving.problem import Problem

_CROWDED = 1.35  # stacks' worth of free slots; with fewer, real moves beat the relaxations
# Stacks. With fewer, real moves beat refuges, and with more, a proof has too many cuts to try.
MIDDLING_STACKS = range(5, 13)
_MAX_THRESHOLDS = 128  # of bound B2; more cost more than they prune


def is_crowded(problem: Problem) -> bool:
    """Whether a bay that is to be sorted has only about one stack's worth of free slots."""
    return problem.target is None and problem.free < _CROWDED * problem.height


def thresholds(problem: Problem) -> Array:
    """The labels g at which "g or later" is counted, padded to a multiple of 8 for `row_max`.

    The bound holds for any choice of them, so very many labels are only sampled.
    """
    count = min(-(-problem.labels // 8) * 8, _MAX_THRESHOLDS)
    return (np.arange(count) * problem.labels // count + 1).astype(np.int16)


def lateness(problem: Problem) -> Array:
    """For the guides, by label: the share of the containers that leave no later."""
    labels = [label for stack in problem.stacks for label in stack]
    shares: Array = np.bincount(labels, minlength=problem.labels + 1).cumsum() / len(labels)
    return shares


def slot_type(problem: Problem) -> type[np.signedinteger]:
    """The narrowest integer that can count every slot of the bay, either way."""
    return np.int8 if sum(problem.capacities) <= 127 else np.int16


def row_sum(table: Array, cells: Array) -> Array:
    """For each state, the sum of the table's rows of its cells. Axes: (state, threshold)."""
    few = cells.shape[1] < 512
    total: Array = table.take(cells if few else cells[:1], axis=0).sum(axis=0, dtype=table.dtype)
    for ids in () if few else cells[1:]:  # a row at a time stays in the cache
        total += table.take(ids, axis=0)
    return total


def row_max(rows: Array) -> Array:
    """`rows.max(axis=1)`. numpy is slow along short rows, so they are turned, 8 bytes at a time."""
    turned = rows.T
    if len(rows) >= 256:
        words = np.ascontiguousarray(rows.view(np.uint64).T).view(rows.dtype).max(axis=0)
        turned = np.ascontiguousarray(words.reshape(len(rows), -1).T)
    largest: Array = turned.max(axis=0)
    return largest


def lifts_needed(
    worst: Array, demand: Array, supply: Array, deeper: Array, cells: Array, height: int, cap: Array
) -> Array:
    """Bound B2: for each state, how many well placed containers must be lifted.

    It adds up, for each depth, the stacks that must be cut deeper. The surplus is `demand` less the
    cells' rows of `supply`, and `worst` is its maximum with no cut. `deeper` maps a cell to the
    same stack with one more container cut. A state's count may stop once it passes its `cap`.
    """
    lifts = np.zeros(len(worst), np.int16)
    short = (worst > 0).nonzero()[0]
    worst, cells = worst.take(short), cells.take(short, axis=1)
    for _ in range(height + 1):
        if not len(short):
            break
        so_far = lifts.take(short) - (-worst // height)
        lifts[short] = so_far
        going = (so_far <= cap.take(short)).nonzero()[0]
        short, cells = short.take(going), deeper.take(cells.take(going, axis=1))
        worst = row_max(demand - row_sum(supply, cells))
        going = (worst > 0).nonzero()[0]
        short, cells, worst = short.take(going), cells.take(going, axis=1), worst.take(going)
    return lifts
