import pytest

import premarshal as pm
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.reference.beyond.breadth_first import breadth_first
from premarshal.solving.problem import Problem
from premarshal.solving.solvability import solvable, why_infeasible
from tests.helpers import (
    UNIVERSES,
    each_universe,
    ruled,
    solves,
    spot_check,
    universe,
)


@each_universe(UNIVERSES)
def test_the_rule_agrees_with_brute_force_on_every_layout(name):
    for problem, optimum in universe(name):
        assert solvable(problem) == (optimum is not None), problem


@each_universe(UNIVERSES)
def test_the_first_plan_is_valid(name):
    for problem, optimum in spot_check(name, 600):
        plan = first_plan(problem)
        assert solves(problem, plan), problem
        assert len(plan) == optimum or len(problem.stacks) > 2


@pytest.mark.parametrize("free", [1, 2, 3, 7, 9])
@pytest.mark.parametrize("stacks", [3, 4, 9])
def test_the_first_plan_needs_only_a_few_free_slots(stacks, free):
    shape = {"stacks": stacks, "height": 7, "containers": stacks * 7 - free, "target": True}
    for instance in pm.generate(**shape, count=10, seed=free):
        problem = Problem.of(instance.bay, instance.target)
        assert solves(problem, first_plan(problem))
        frozen = max(0, 7 - free)
        stacks_on_late = [[99] * frozen + list(stack[frozen:]) for stack in instance.bay.stacks]
        problem = Problem.of(pm.Bay(stacks_on_late, 7))
        assert solves(problem, first_plan(problem))


@pytest.mark.parametrize(
    ("stacks", "height", "reason"),
    [
        ([[1, 2]], 3, "single stack"),
        ([[1, 2], [2, 1], [2, 1]], 2, "the bay is full"),
        ([[3, 3, 1], [3, 3], [1, 2, 1]], 3, "bottom 2 tiers can never move, and stack 3 is out"),
        ([[1, 1, 5], [1, 1], [1, 1, 1]], 3, "0 slot(s) for the 1 other container(s) of priority 5"),
        ([[2, 3, 1, 4], []], 4, "two stacks"),
    ],
)
def test_reasons(stacks, height, reason):
    assert reason in pm.solve(pm.Bay(stacks, height)).message


@pytest.mark.claim
def test_a_bay_with_rules_or_a_target_has_an_obstacle_only_if_it_has_no_plan():
    for seed in range(150):
        bay, target = ruled(seed, seed % 3 > 0, stacks=(2, 3), most=4)
        reason = why_infeasible(pm.Instance("bay", bay, target))
        assert (reason is None) == (breadth_first(bay, target) is not None)
