"""Bound B9: the plain form against brute force, and the batched form against the plain one."""

import random

import numpy as np
import pytest

from premarshal.fast.search.cuts import room
from premarshal.fast.search.cuts.stacks import CutStacks
from premarshal.reference.beyond.room import CutStack, fewest_detours, room_bound
from premarshal.solving.problem import Problem


def random_stacks(seed, count, height):
    """About one stack's worth of free slots. Some stacks are low, clean, full or buffers."""
    rng = random.Random(seed)
    labels, free = rng.choice([3, 9]), rng.randint(height - 1, height + 1)
    slots = [rng.choice([height, height, height, rng.randint(1, height)]) for _ in range(count)]
    sizes = slots.copy()
    for _ in range(min(free, sum(slots) - 1)):
        sizes[rng.choice([s for s, n in enumerate(sizes) if n][:: rng.choice([1, 9, 9])])] -= 1
    tops = [rng.choice([labels, labels, rng.randint(0, labels)]) for _ in slots]
    piles = [tuple(rng.randint(1, labels) for _ in range(size)) for size in sizes]
    return labels, [CutStack(*fields) for fields in zip(tops, slots, piles)]


def batched(labels, stacks):
    tops, slots, piles = zip(*stacks)
    table = CutStacks(Problem(piles, slots, tops, labels, None))
    bound = room.RoomBound(table)
    cells = table.ids_of(piles, table.receiver(np.array(tops), np.array(slots)))
    return bound.detours(cells[:, None].repeat(2, axis=1))[1], room.top_offsets(table.problem)


@pytest.mark.parametrize(
    "seeds", [pytest.param(range(60), marks=pytest.mark.claim), range(60, 250)]
)
def test_no_plan_has_fewer_detours_whatever_the_penalties(seeds):
    met = 0
    for seed in seeds:
        labels, stacks = random_stacks(seed, *[(3, 4), (4, 3), (3, 3)][seed % 3])
        any_penalty = random.Random(seed).choices(range(3), k=labels + 1)
        bound = max(room_bound(stacks, any_penalty), batched(labels, stacks)[0])
        assert fewest_detours(stacks, bound) in (None, bound), stacks
        met += bound > 1 and fewest_detours(stacks, bound) == bound
    assert met


@pytest.mark.claim
@pytest.mark.parametrize(("count", "height"), [(3, 3), (5, 4), (8, 6), (40, 5)])
def test_the_batched_form_is_the_best_of_the_plain_ones(count, height):
    for seed in range(300 // count):
        labels, stacks = random_stacks(seed, count, height)
        bound, penalties = batched(labels, stacks)
        assert bound == max(room_bound(stacks, row.tolist()) for row in penalties), stacks


@pytest.mark.claim
def test_it_applies_only_where_its_numbers_fit_in_8_bits():
    def applies(height, free):
        return room.applies(
            Problem(((1,) * (3 * height - free),), (height,) * 3, (1,) * 3, 1, None)
        )

    assert [applies(16, 31), applies(16, 32), applies(17, 5)] == [True, False, False]
    tallest = [CutStack(16, 16, tuple(range(16, 0, -1)))] * 5 + [CutStack(16, 16, ())]
    assert batched(16, tallest)[0] > len(tallest[0].pile)


@pytest.mark.claim
def test_a_finished_state_needs_no_detour_beside_unfinished_ones():
    table = CutStacks(Problem(((1, 2), (1,), ()), (2, 2, 2), (2, 2, 2), 2, None))
    bound = room.RoomBound(table)
    finished = table.receiver(np.array([1, 1, 2]), np.array([1, 1, 1]))
    unfinished = table.ids_of(
        [(2,), (), ()], table.receiver(np.array([1, 1, 1]), np.array([1, 1, 2]))
    )
    assert bound.detours(np.stack([finished, unfinished], axis=1)).tolist() == [0, 1]
