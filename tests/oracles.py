"""Comparisons with brute force that the tests of several modules share."""

import random
from functools import cache
from itertools import count

import pytest

import premarshal as pm
from premarshal.fast.search.relaxation.parking import ParkingSpace
from premarshal.fast.search.relaxation.tables import CellTables
from premarshal.fast.search.walk.exhaustive import exhaust
from premarshal.fast.search.walk.guide.dives import narrowing
from premarshal.model.aim import Aim
from premarshal.model.costs import CraneTime
from premarshal.model.goals import MostAccessible
from premarshal.reference.beyond.budgets import accessible
from premarshal.reference.beyond.rules import buffers_are_empty
from premarshal.reference.beyond.uniform_cost import by_cost, uniform_cost
from tests.helpers import finish, ruled, tiny

ODD_CRANE = pm.Crane(start_distance=0, lock_seconds=0, trolley_speed_loaded=4, hoist_ramp=9)

best_plan = cache(uniform_cost)


def relaxed_optimum(problem, kind):
    """The space, its least ceiling, and how it ends. A narrow dive usually settles that at once."""
    space, sizes = kind(CellTables(problem)), []
    best = narrowing(space, None, 200)

    def narrow(layer, origins):
        sizes.append(layer.size)
        return best(layer, origins)

    for extra in count():
        found = finish(exhaust(space, extra, 10**9, narrow=narrow))
        if not found and max(sizes, default=0) > 200:  # else the dive has dropped nothing
            found = finish(exhaust(space, extra, 10**9))
        if found:
            return space, space.wrong + extra, found
    raise AssertionError


def batched_bound(problem, kind=ParkingSpace):
    return relaxed_optimum(problem, kind)[1]


shared_bound = cache(batched_bound)  # for the tests that change no setting


@cache
def fewest_moves_by_count(bay):
    """For each count of accessible containers that some plan reaches, the fewest moves."""
    fewest = {}
    for cost, _, layout in by_cost(bay, Aim()):
        if buffers_are_empty(bay, layout):
            for reached in range(1, accessible(bay, layout) + 1):
                fewest.setdefault(reached, cost)
    return fewest


def assert_every_claim_is_true(bay, target=None, **options):
    """The result is that of uniform-cost search, and no snapshot on the way claims too much."""
    seen, case = [], (bay, target, options)
    best = best_plan(bay, aim := Aim(**options), target)
    result = pm.solve(bay, target=target, time_limit=20, progress=seen.append, **options)
    assert result.status == ("infeasible" if best is None else "optimal"), case
    if best is None:
        return
    cost, plan, layout = best
    assert result.accessible == accessible(bay, result.final.stacks)
    assert pm.check(bay, plan, target=target, **options) is None
    for each in [*seen, result]:
        assert each.accessible_bound >= accessible(bay, layout), case
        assert each.lower_bound <= len(plan), case
        assert (each.crane_seconds_bound or 0) <= cost + 1e-6, case
        if each.status == "optimal":
            assert (
                each.crane_seconds if isinstance(aim.cost, CraneTime) else len(each.moves)
            ) == pytest.approx(cost)
            assert aim.goal != MostAccessible() or each.accessible == accessible(bay, layout), case


def assert_a_random_aim_is_met(seed):
    rng = random.Random(seed)
    bay, target = (ruled if seed % 2 else tiny)(seed, seed % 7 == 0, stacks=(2, 3, 3, 3), most=6)
    aims = [
        {"until": rng.randint(0, 3)},
        {"partial": True},
        {"max_crane_seconds": rng.uniform(0, 500)},
    ]
    aim = {} if target else rng.choice([*aims, {}])
    if not aim or rng.random() < 0.4:
        aim |= {"objective": "crane-time", "crane": rng.choice([None, ODD_CRANE])}
    else:
        aim = rng.choice([aim, {"max_moves": rng.randint(0, 5)}])
    assert_every_claim_is_true(bay, target, **aim)
