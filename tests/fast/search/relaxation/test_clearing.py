"""Bound B7 against every way of clearing the piles."""

import random
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
import pytest

from premarshal.fast.search.relaxation.clearing import PileProfiles, clearable, unblocking
from premarshal.fast.search.relaxation.piles import (
    CLEARING,
    RANKS,
    can_clear,
    clear_free_piles,
    profile,
)


@cache
def fewest_detours(piles, tops):
    """By brute force, with no limit on height. A top of 0 stands for a full stack."""
    options = []
    for s, pile in enumerate(piles):
        if pile:
            rest = (*piles[:s], pile[:-1], *piles[s + 1 :])
            options.append(1 + fewest_detours(rest, tops))
            options += [
                fewest_detours(rest, (*tops[:d], pile[-1], *tops[d + 1 :]))
                for d, top in enumerate(tops)
                if not piles[d] and top >= pile[-1]
            ]
    return min(options, default=0)


def batched(piles, tops, copies=1):
    count = len(piles)
    rows = np.array([profile(pile) for pile in piles]).T[..., None].repeat(copies, axis=2)
    offer = (np.array(tops) * count + np.arange(count))[:, None].repeat(copies, axis=1)
    return PileProfiles(rows[:RANKS] * count, rows[RANKS:], offer)


def bound(piles, tops):
    return int(clearable(batched(piles, tops, 20), np.arange(20), 10**9).argmax())


def plain_bound(piles, tops):
    dirty = [(*profile(pile), top) for pile, top in zip(piles, tops) if pile]
    clean = [top for pile, top in zip(piles, tops) if not pile]
    return next(spare for spare in range(20) if can_clear(*clear_free_piles(dirty, clean), spare))


def share_met(cases=300):
    """The share of random cases in which the bound is the truth. It must never exceed that."""
    rng, met = random.Random(0), 0
    for _ in range(cases):
        count, labels = rng.randint(3, 4), rng.choice([3, 8])
        piles = tuple(
            tuple(rng.choices(range(1, labels), k=rng.randint(0, 4))) for _ in range(count)
        )
        tops = tuple(rng.randint(bool(pile), labels) for pile in piles)
        assert bound(piles, tops) <= fewest_detours(piles, tops), (piles, tops)
        assert plain_bound(piles, tops) <= fewest_detours(piles, tops), (piles, tops)
        met += bound(piles, tops) == fewest_detours(piles, tops)
    return met / cases


@pytest.mark.claim
def test_it_never_exceeds_the_truth_and_mostly_meets_it():
    assert share_met() > 1 / 2


@pytest.mark.parametrize(
    ("name", "value"), [("branchings", 0), ("branchings", 1), ("max_branching_cells", 0)]
)
@pytest.mark.claim
def test_a_state_is_kept_when_the_branching_is_cut_short(tune, name, value):
    tune(CLEARING, **{name: value})
    assert share_met() > 0


@pytest.mark.claim
def test_the_branches_that_a_batch_drops_change_nothing(tune):
    tune(CLEARING, branchings=9)
    rng = random.Random(1)
    for _ in range(300):
        piles = [rng.choices(range(1, 9), k=rng.randint(0, 4)) for _ in range(rng.randint(3, 6))]
        tops = [rng.randint(bool(pile), 9) for pile in piles]
        assert bound(piles, tops) == plain_bound(piles, tops), (piles, tops)


@pytest.mark.claim
def test_no_last_parking_is_refused_that_would_do():
    rng, refused = random.Random(2), 0
    for _ in range(400):
        piles = [tuple(rng.choices(range(1, 9), k=rng.randint(0, 3))) for _ in range(4)]
        tops = tuple(rng.randint(bool(pile), 9) for pile in piles)
        worth = unblocking(batched(piles, tops), batched([pile[:-1] for pile in piles], tops))
        for s in (s for s, pile in enumerate(piles) if pile and not worth[s, 0]):
            assert fewest_detours((*piles[:s], piles[s][:-1], *piles[s + 1 :]), tops), (piles, tops)
            refused += 1
    assert refused > 300


@pytest.mark.claim
def test_two_piles_that_wait_for_each_other():
    assert bound(((), (2,), (5,), (6,)), (3, 4, 9, 9)) == 1
    assert bound(((), (2,), (4,), (6,)), (3, 4, 9, 9)) == 0


def test_a_rising_pile_needs_a_receiver_for_each_container():
    assert profile((7, 2, 5, 3)) == [7, 5, 3, 4, 2]


@pytest.mark.claim
def test_one_pile_is_allowed_just_the_detours_that_it_needs():
    """Every pile of up to three containers, against up to three receivers."""
    piles = [pile for size in (1, 2, 3) for pile in product((2, 3, 4), repeat=size)]
    for pile, tops in product(piles, combinations_with_replacement((0, 2, 3, 4), 3)):
        needed = fewest_detours((pile, (), (), ()), (0, *tops))
        assert can_clear(*clear_free_piles([(*profile(pile), 9)], tops), needed), (pile, tops)
