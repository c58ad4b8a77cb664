"""Bound T1 and the pruning of the timed space, against uniform-cost search."""

import pytest

import premarshal as pm
from premarshal.fast.search.schedule.plans import PASSES, spend
from premarshal.fast.search.schedule.timed import TIMED, least_time
from premarshal.fast.search.states.timed_moves import TimedSpace
from premarshal.fast.search.walk.beam import Beam
from premarshal.fast.search.walk.exhaustive import exhaust
from premarshal.model.aim import Aim
from premarshal.model.crane import move_times
from premarshal.reference.beyond.breadth_first import breadth_first
from premarshal.solving.move_costs import CraneTimes
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run
from premarshal.solving.solvability import why_infeasible
from tests.helpers import finish, ruled, tiny
from tests.oracles import best_plan

CRANES = [
    pm.Crane(),
    pm.Crane(trolley_speed_loaded=3, trolley_speed_empty=5, lock_seconds=0),  # travel is all
    pm.Crane(
        clearance=0, hoist_ramp=0, lock_seconds=90, start_distance=0, trolley_speed_empty=9000
    ),
]


NO_TRAVEL = pm.Crane(trolley_speed_loaded=9000, trolley_speed_empty=9000)  # T1 is often tight


def cases(crane, seeds):
    """(problem, times, fewest moves, least time) for tiny bays, some with rules or a target."""
    for seed in seeds:
        bay, target = (ruled if seed % 2 else tiny)(seed, seed % 5 == 0, stacks=(3, 3, 4), most=5)
        if not why_infeasible(pm.Instance("", bay, target)) and (
            fewest := breadth_first(bay, target)
        ):
            _, plan, _ = best_plan(bay, Aim(objective="crane-time", crane=crane), target)
            least = sum(move_times(crane, bay, plan))
            yield Problem.of(bay, target), CraneTimes(crane, bay), len(fewest), least


@pytest.mark.parametrize("seeds", [pytest.param(range(20), marks=pytest.mark.claim), range(20, 55)])
@pytest.mark.parametrize("crane", CRANES)
def test_the_least_time_is_found_and_one_nanosecond_less_is_refuted(crane, seeds):
    for problem, times, fewest, least in cases(crane, seeds):
        space = TimedSpace(problem, times)
        assert space.root_bound()(fewest) <= least
        assert finish(exhaust(space, least - 1, 10**9)) is None
        assert times.total(space.plan(*finish(exhaust(space, least, 10**9))[:2])) == least
        outcome = finish(Beam(TimedSpace(problem, times), 10**9).search(least * 5 // 4, 10**5))
        assert (outcome.complete, times.total(outcome.plan)) == (True, least)


@pytest.mark.claim
def test_bound_t1_comes_up_to_the_least_time_and_never_passes_it():
    shares = [
        TimedSpace(problem, times).root_bound()(fewest) / least
        for problem, times, fewest, least in cases(NO_TRAVEL, range(120))
    ]
    assert max(shares) <= 1
    assert max(shares) == pytest.approx(1, abs=1e-3)


@pytest.mark.claim
@pytest.mark.parametrize("crane", [NO_TRAVEL, *CRANES])
def test_the_timed_beam_alone_proves_only_what_is_true(tune, crane):
    tune(TIMED, proof_shares=(1e-9, 1e-9))
    tune(PASSES, first_width_cells=3)
    for problem, times, fewest, least in cases(crane, range(12)):
        run = Run(costs=times)
        spend(least_time(problem, times, run), run, 10**12)
        assert run.bound == run.cost == least
        assert run.move_bound <= fewest
