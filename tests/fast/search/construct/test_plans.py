"""Plans that are built without search."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

import premarshal as pm
from premarshal.fast.search.construct.anneal import Annealer
from premarshal.fast.search.construct.coarse_beam import coarse_beam
from premarshal.fast.search.construct.direct import direct_plan
from premarshal.fast.search.construct.fill import FILLING
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.construct.shorten import merge_moves
from premarshal.solving.problem import Problem
from tests.helpers import SEARCHABLE, finish, sample, solves, tiny_problem


def test_merging_moves_keeps_the_outcome_and_joins_two_moves_of_one_container():
    for seed in range(300):
        rng, start = random.Random(seed), tiny_problem(seed, stacks=(3, 5), most=8)
        steps = []
        for _ in range(25):
            steps.append(rng.choice(start.after(*steps).steps()))
        shorter = merge_moves(start, steps, lambda: None)
        assert solves(replace(start, target=start.after(*steps).stacks), shorter)
        in_a_row = any(one[1] == other[0] for one, other in pairwise(steps))
        assert len(shorter) <= len(steps) - in_a_row


@pytest.mark.parametrize("name", SEARCHABLE)
def test_the_coarse_beam_always_finishes_and_a_direct_plan_is_optimal(name):
    for problem, optimum in sample(name, 20):
        assert solves(problem, finish(coarse_beam(problem, 3, lambda: None)))
        if (plan := direct_plan(problem)) is not None:
            assert solves(problem, plan)
            assert len(plan) == optimum


@pytest.mark.parametrize("name", SEARCHABLE)
def test_annealing_always_holds_a_plan(name):
    for problem, _ in sample(name, 6):
        annealer = Annealer(problem, first_plan(problem), 0)
        for _ in range(25):
            annealer.change(1.0)
            assert solves(problem, annealer.plan())


@pytest.mark.parametrize("name", SEARCHABLE)
def test_filling_leaves_a_bay_that_the_builder_finishes(name, tune):
    tune(FILLING, least_containers=0)
    for problem, _ in sample(name, 100):
        assert solves(problem, first_plan(problem))


def test_a_very_large_bay_gets_a_first_plan():
    problem = Problem.of(pm.generate(stacks=100, height=32, containers=2500, seed=5)[0].bay)
    assert solves(problem, first_plan(problem))
