import random
from itertools import product

import pytest

from premarshal.yard.knapsack import choose, greedy


def totals(options):
    return sum(gain for _, gain in options), -sum(time for time, _ in options)


@pytest.mark.claim
def test_it_gains_the_most_and_then_takes_the_least_time():
    rng = random.Random(0)
    for _ in range(1500):
        scale = rng.choice([3, 30])
        bays = [
            [(0, low := rng.randint(-5, 0))]
            + [(rng.randint(1, scale), low + rng.randint(0, 6)) for _ in range(rng.randint(0, 3))]
            for _ in range(rng.randint(0, 4))
        ]
        budget = rng.randint(0, 2 * scale)
        best = max(t for t in map(totals, product(*bays)) if -t[1] <= budget)
        assert totals([bay[n] for bay, n in zip(bays, choose(bays, budget))]) == best
        assert greedy(bays, budget)[0] <= best[0]


def test_the_price_is_that_of_the_first_bargain_left_out():
    bays = [[(0, 0), (9, 1), (10, 2)], [(0, 0), (3, 1), (10, 2)]]
    assert [greedy(bays, budget) for budget in (2, 3, 13, 20)] == [
        (0, 3),
        (1, 5),
        (3, 7),
        (4, None),
    ]
