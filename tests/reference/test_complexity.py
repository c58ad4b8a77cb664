"""A schedule exists exactly when a plan of the stated length does."""

from itertools import permutations

import pytest

import premarshal as pm
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.walk.exhaustive import exhaust
from premarshal.reference.complexity import arbitrary_height, configuration, fixed_height
from premarshal.reference.complexity.reduction import schedule_from_plan
from premarshal.reference.complexity.scheduling import Scheduling, find_schedule, is_schedule
from premarshal.solving.problem import Problem
from tests.helpers import finish


def plan_within(reduction, moves):
    space = MoveSpace(Problem.of(reduction.bay, reduction.target))
    found = finish(exhaust(space, moves - space.sunk, 10**9))
    return found and space.plan(*found[:2])


@pytest.mark.parametrize(
    ("module", "n", "slots", "capacity", "length"),
    [
        (arbitrary_height, 3, 1, 3, 3),
        (arbitrary_height, 3, 2, 9, 3),
        (arbitrary_height, 4, 2, 2, 4),
        (arbitrary_height, 4, 3, 2, 4),
        (fixed_height, 3, 1, 3, 5),
        (fixed_height, 4, 2, 3, 9),
        (fixed_height, 3, 1, 6, 8),
        (fixed_height, 3, 2, 6, 14),
        (configuration, 2, 1, 5, 21),
        (configuration, 3, 1, 6, 31),
        (configuration, 3, 2, 6, 31),
    ],
)
def test_reduction(module, n, slots, capacity, length):
    answers = set()
    for permutation in permutations(range(1, n + 1)):
        instance = Scheduling(permutation, slots, capacity)
        reduction, schedule = module.reduce(instance), find_schedule(instance)
        assert reduction.moves == length
        plan = plan_within(reduction, length)
        assert (plan is None) == (schedule is None), permutation
        answers.add(plan is None)
        if plan is not None:
            assert len(plan) == length
            assert is_schedule(instance, schedule_from_plan(instance, reduction, plan))
            made = module.plan_from_schedule(instance, schedule)
            assert len(made) == length
            assert pm.check(reduction.bay, made, target=reduction.target) is None
    assert answers == {True, False}


@pytest.mark.parametrize(
    ("module", "instance"),
    [
        (fixed_height, Scheduling((1, 2, 3, 4), 1, 3)),
        (fixed_height, Scheduling((1, 2), 1, 2)),
        (configuration, Scheduling((1, 2), 1, 4)),
    ],
)
def test_constructions_state_what_they_need(module, instance):
    with pytest.raises(ValueError, match="needs"):
        module.reduce(instance)
