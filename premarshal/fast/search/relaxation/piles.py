"""Bound B7 for one state, in plain Python (spec/bounds.md). `clearing.py` has it for batches."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

RANKS = 3

PileProfile = tuple[int, ...]
"""A pile's `profile`, and then the top that its stack shows once it is gone."""

Tops = tuple[int, int, int]
"""The highest tops that receivers show, from the highest down."""


@dataclass(frozen=True)
class ClearingParams:
    """How far bound B7 branches."""

    branchings: int = 3  # piles that B7 pays for, before a state gets the benefit of the doubt
    max_branching_cells: int = 1_500_000  # more would outlast a look at the clock


CLEARING = ClearingParams()


def profile(pile: Sequence[int]) -> list[int]:
    """The needs of one pile, given from the bottom up, and then its two overflows."""
    needs, ends = [0] * RANKS, list[int]()
    for label in pile:
        for rank in range(RANKS - 1, -1, -1):
            if needs[rank] < label and (rank == 0 or needs[rank - 1] > label):
                needs[rank] = label
        at = bisect_right(ends, label)
        ends[at : at + 1] = [label]
    return [*needs, len(pile), len(pile) - len(ends)]


def clear_free_piles(
    piles: list[PileProfile], tops: Sequence[int]
) -> tuple[list[PileProfile], Tops]:
    """The piles left when all that need no detour have gone, and the best tops by then."""
    first, second, third = sorted((*tops, 0, 0, 0), reverse=True)[:RANKS]
    while piles:
        blocked = []
        for pile in piles:
            if pile[0] > first or pile[1] > second or pile[2] > third:
                blocked.append(pile)
            elif pile[-1] > third:
                first, second, third = sorted((first, second, pile[-1]), reverse=True)
        if len(blocked) == len(piles):
            break
        piles = blocked
    return piles, (first, second, third)


def can_clear(piles: list[PileProfile], tops: Tops, slack: int, paid_for: int = 0) -> bool:
    """False if every order takes more than `slack` detours, from where `clear_free_piles` ends."""
    if not piles or not slack:
        return not piles
    first, second, third = tops
    for index, pile in enumerate(piles):
        one, two, three, size, overflow, top = pile
        cost = max(
            first < one,
            (first < two) + (second < two),
            (first < three) + (second < three) + (third < three),
            0 if second else overflow if first else size,
        )
        if cost <= slack:
            if paid_for >= CLEARING.branchings:
                return True
            rest = clear_free_piles(piles[:index] + piles[index + 1 :], (*tops, top))
            if can_clear(*rest, slack - cost, paid_for + 1):
                return True
    return False


def is_free(pile: PileProfile, tops: Tops) -> bool:
    """Whether B7 lets a pile go to these receivers with no detour."""
    return pile[0] <= tops[0] and pile[1] <= tops[1] and pile[2] <= tops[2]
