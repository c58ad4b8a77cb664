import random
from itertools import combinations_with_replacement, product

import pytest

from premarshal.yard import knapsack
from premarshal.yard.knapsack import choose, greedy, stretches


def fits(times, budgets, fixed):
    """Whether some way to give the bays to the cranes, in order, keeps every budget."""
    return any(
        all(cranes[bay] == crane for bay, crane in fixed.items())
        and all(sum(t for t, c in zip(times, cranes) if c == n) <= b for n, b in enumerate(budgets))
        for cranes in combinations_with_replacement(range(len(budgets)), len(times))
    )


def totals(options):
    return sum(gain for _, gain in options), -sum(time for time, _ in options)


def random_case(rng):
    scale = rng.choice([3, 30])
    bays = [
        [(0, low := rng.randint(-9, 0))]
        + [(rng.randint(1, scale), low + rng.randint(0, 6)) for _ in range(rng.randint(0, 3))]
        for _ in range(rng.randint(0, 4))
    ]
    budgets, fixed = [rng.randint(0, 3 * scale // 2) for _ in range(rng.randint(1, 3))], {}
    if bays and budgets[crane := rng.randrange(len(budgets))] and rng.random() < 0.4:
        fixed[bay := rng.randrange(len(bays))] = crane
        bays[bay] = [(rng.randint(1, budgets[crane]), 0)]
    return bays, budgets, fixed


@pytest.mark.claim
@pytest.mark.parametrize("unit", [1, 9])
def test_it_gains_the_most_that_the_cranes_have_time_for(tune, unit):
    tune(knapsack, _MOST_CHOICES=1 if unit > 1 else 99)
    rng = random.Random(0)
    for _ in range(1200):
        bays, budgets, fixed = random_case(rng)
        bays = [[(t, g * unit - rng.randint(0, unit // 4)) for t, g in bay] for bay in bays]
        fitting = (c for c in product(*bays) if fits([time for time, _ in c], budgets, fixed))
        best = max(map(totals, fitting))
        chosen = [bay[n] for bay, n in zip(bays, choose(bays, budgets, fixed, unit))]
        assert -totals(chosen)[0] // unit == -best[0] // unit
        assert totals(chosen) == best or budgets[1:] or unit > 1
        cranes = stretches(times := [time for time, _ in chosen], budgets, fixed)
        assert fits(times, budgets, dict(enumerate(cranes)) | fixed)


def test_cranes_with_time_to_spare_share_the_work_evenly():
    assert stretches([5, 5, 5, 5, 5, 5], [100, 100, 100], {}) == [0, 0, 1, 1, 2, 2]


def test_the_price_is_that_of_the_first_bargain_left_out():
    bays = [[(0, 0), (9, 1), (10, 2)], [(0, 0), (3, 1), (10, 2)]]
    assert [greedy(bays, budget) for budget in (2, 3, 13, 20)] == [
        (0, 3),
        (1, 5),
        (3, 7),
        (4, None),
    ]
