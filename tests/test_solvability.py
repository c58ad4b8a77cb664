import pytest

import premarshal as pm
from premarshal._problem import Problem
from premarshal._solvability import solvable
from premarshal.fast.search.construct.first_plan import first_plan
from tests.helpers import UNIVERSES, sample, solves, universe


@pytest.mark.parametrize("index", range(len(UNIVERSES)))
def test_the_rule_agrees_with_brute_force_on_every_layout(index):
    for problem, optimum in universe(index):
        assert solvable(problem) == (optimum is not None), problem


@pytest.mark.parametrize("index", range(len(UNIVERSES)))
def test_the_first_plan_is_valid(index):
    for problem, optimum in sample(index, 600):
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
