"""Bound B8 against brute force, and against the parking bound that it equals."""

import pytest

import premarshal as pm
from premarshal.fast.search.relaxation.deadlocks import DEADLOCKS, deadlock_bounds, waits_for
from premarshal.reference.beyond.parking import parking_bound
from premarshal.solving.problem import Problem
from premarshal.solving.run import Limits
from tests.helpers import TARGETS, each_universe, known, spot_check


def deadlock_bound(problem):
    loops = sum(out >> c & 1 for c, out in enumerate(waits_for(problem)))
    return max(
        [problem.wrong() + loops, *(bound for bound, _ in deadlock_bounds(problem, Limits()))]
    )


@each_universe(TARGETS)
def test_it_never_exceeds_the_optimum(name):
    for problem, optimum in spot_check(name, 150):
        assert deadlock_bound(problem) <= optimum, problem


@pytest.mark.claim
def test_with_all_priorities_different_it_is_the_parking_bound():
    for each in pm.generate(stacks=4, height=3, containers=6, target=True, count=40):
        problem = Problem.of(each.bay, each.target)
        assert deadlock_bound(problem) == parking_bound(problem)


@pytest.mark.parametrize(("nodes", "integral"), [(0, 99), (300, 0), (300, 99)])
def test_the_recorded_values_even_if_a_solve_is_cut_short(tune, nodes, integral):
    tune(DEADLOCKS, max_integral=integral, nodes=nodes)
    for record, bay, target in known("targets"):
        if record["deadlock_bound"] and len(bay.stacks) < 20:
            shortfall = record["deadlock_bound"] - deadlock_bound(Problem.of(bay, target))
            assert shortfall == 0 or (shortfall > 0 and 0 in (nodes, integral))


@pytest.mark.claim
def test_long_cycles_give_the_recorded_bound():
    for record, bay, target in known("targets"):
        if record["deadlock_bound"] and len(bay.stacks) <= 8:
            assert deadlock_bound(Problem.of(bay, target)) == record["deadlock_bound"]
