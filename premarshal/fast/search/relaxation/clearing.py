"""Bound B7 for whole batches: in some order, every pile must find receivers (spec/bounds.md).

Arrays have the axes (stack, state), with one more in front where there is a row for each rank.
"""

from typing import NamedTuple

import numpy as np

from premarshal.fast.search.relaxation.piles import CLEARING, RANKS
from premarshal.fast.search.states.batch import Array

_BYTES_PER_CELL = 300  # with the later branchings


class PileProfiles(NamedTuple):
    """What B7 needs to know of each stack. Labels are scaled by the number of stacks."""

    needs: Array  # by rank k: the pile needs k + 1 receivers that show this label or more
    overflow: Array  # by receivers, 0 or 1: the containers that they cannot take in order
    offer: Array  # the top that it shows once clean, plus its index, so that no two are equal

    @classmethod
    def of(cls, rows: Array) -> "PileProfiles":
        """From the stacks' profiles. Axes: (field, stack, state)."""
        index = np.arange(rows.shape[1], dtype=rows.dtype)[:, None]
        return cls(rows[:RANKS], rows[RANKS:-1], rows[-1] + index)

    def blocked_at(self, tops: Array) -> Array:
        """Which piles need a detour, with no receivers but these."""
        blocked: Array = np.logical_or.reduce(self.needs > tops[:, None])
        return blocked

    def take(self, states: Array) -> "PileProfiles":
        return PileProfiles(*[array.take(states, axis=-1) for array in self])


def clearable(piles: PileProfiles, slack: Array, memory: int, paid_for: int = 0) -> Array:
    """False where every order of clearing the piles takes more than `slack` detours."""
    blocked, tops = _clear_free_piles(piles)
    possible: Array = ~np.logical_or.reduce(blocked)
    if (possible | (slack <= 0)).all():
        return possible
    cost = _detours(piles, tops) * blocked
    possible |= cost.sum(axis=0, dtype=np.int16) <= slack  # costs only fall as stacks come clean
    options = blocked & ~possible & (cost < slack + _frees_another(piles, tops))
    index = np.flatnonzero(options)
    most = min(CLEARING.max_branching_cells, memory // _BYTES_PER_CELL)
    if paid_for >= CLEARING.branchings or len(index) * len(blocked) > most:
        possible |= options.any(axis=0)
    elif len(index):
        stack, state = np.divmod(index, len(slack))
        paid = piles._replace(needs=piles.needs * blocked).take(state)
        paid.needs[:, stack, np.arange(len(state))] = 0
        left = slack.take(state) - cost.take(index)
        possible[state[clearable(paid, left, memory, paid_for + 1)]] = True
    return possible


def unblocking(piles: PileProfiles, shorter: PileProfiles) -> Array:
    """The stacks whose top is worth the last detour. Without their tops the piles are `shorter`.

    If any pile is blocked, the detour must free one, and that must free another or be the last.
    """
    blocked, tops = _clear_free_piles(piles)
    count = blocked.sum(axis=0, dtype=np.int8)
    freed = blocked & ~shorter.blocked_at(tops)
    worth: Array = freed & (_frees_another(piles, tops) | (count == 1)) | (count == 0)
    return worth


def _clear_free_piles(piles: PileProfiles) -> tuple[Array, Array]:
    """The piles left when all that need no detour have gone, and the best tops by then."""
    blocked: Array = piles.needs[0] > 0
    count = np.count_nonzero(blocked)
    while True:
        tops = _highest(piles.offer * ~blocked)
        blocked = piles.blocked_at(tops)
        count, before = np.count_nonzero(blocked), count
        if count in (0, before):
            return blocked, tops


def _highest(offers: Array) -> Array:
    """Axes: (rank, state)."""
    tops = np.empty((RANKS, offers.shape[1]), offers.dtype)
    for rank in range(RANKS):
        if rank:
            offers *= offers < tops[rank - 1]
        np.maximum.reduce(offers, axis=0, out=tops[rank])
    return tops


def _detours(piles: PileProfiles, tops: Array) -> Array:
    """The least that each pile must send aside, with no receivers but these."""
    absent = tops[:2] < len(piles.offer)
    cost: Array = (piles.overflow * absent[:, None]).max(axis=0)
    for rank, need in enumerate(piles.needs):
        np.maximum(cost, (tops[: rank + 1, None] < need).sum(axis=0, dtype=np.int8), out=cost)
    return cost


def _frees_another(piles: PileProfiles, tops: Array) -> Array:
    """Whether a stack, as one more receiver, could let some blocked pile go without a detour.

    It must show every need of that pile which is not met yet. It moves the other receivers down
    by one rank at most, so each need must be met at the rank before.
    """
    wanted = np.maximum.reduce(piles.needs * (piles.needs > tops[:, None]))
    hopeless = np.logical_or.reduce(piles.needs[1:] > tops[:-1, None]) | (wanted == 0)
    never = np.iinfo(wanted.dtype).max
    frees: Array = piles.offer >= (wanted | hopeless * wanted.dtype.type(never)).min(axis=0)
    return frees
