"""Bound T1 and the pruning of the timed space, against uniform-cost search."""

import pytest

import premarshal as pm
from premarshal._aim import Aim
from premarshal._problem import Problem, open_stacks
from premarshal._solvability import obstacle
from premarshal.crane import move_times
from premarshal.fast.search.states.tariff import Tariff
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.states.timed_moves import TimedSpace
from premarshal.fast.search.walk.beam import Beam
from premarshal.fast.search.walk.exhaustive import exhaust
from premarshal.reference.beyond.breadth_first import breadth_first
from premarshal.reference.beyond.uniform_cost import uniform_cost
from tests.helpers import finish, ruled, tiny

CRANES = [
    pm.Crane(),
    pm.Crane(trolley_speed_loaded=3, trolley_speed_empty=5, lock_seconds=0),  # travel is all
    pm.Crane(
        clearance=0, hoist_ramp=0, lock_seconds=90, start_distance=0, trolley_speed_empty=9000
    ),
]


@pytest.mark.parametrize("crane", CRANES)
def test_the_least_time_is_found_and_one_nanosecond_less_is_refuted(crane):
    tight = 0
    for seed in range(90):
        bay, target = (ruled if seed % 2 else tiny)(seed, seed % 5 == 0, stacks=(3, 3, 4), most=5)
        if obstacle(pm.Instance("", bay, target)) or not (fewest := breadth_first(bay, target)):
            continue
        _, plan, _ = uniform_cost(bay, Aim(objective="crane-time", crane=crane), target)
        least, problem, tariff = (
            sum(move_times(crane, bay, plan)),
            Problem.of(bay, target),
            Tariff.of(crane, bay),
        )
        space = TimedSpace(problem, tariff)
        bound = space.root_bound()(len(fewest))
        assert bound <= least
        tight += bound > 0.7 * least
        assert finish(exhaust(space, least - 1, 10**9, Threads())) is None
        steps = space.plan(*finish(exhaust(space, least, 10**9, Threads()))[:2])
        moves = [[open_stacks(bay)[s] for s in step] for step in steps]
        assert space.cost(steps) == sum(move_times(crane, bay, moves)) == least
        if seed % 3 == 0:
            outcome = finish(
                Beam(TimedSpace(problem, tariff), 10**9, Threads()).search(least * 3 // 2, 10**5)
            )
            assert (outcome.complete, space.cost(outcome.plan)) == (True, least)
    assert tight > 10
