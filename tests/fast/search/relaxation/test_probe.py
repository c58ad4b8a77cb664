"""The depth-first probe of the parking relaxation, against the batched search and brute force."""

import random
from itertools import count

import pytest

import premarshal as pm
from premarshal.fast.search.relaxation.probe import Probe, refutes
from premarshal.fast.search.relaxation.realize import realize
from premarshal.solving.problem import Problem
from premarshal.solving.solvability import solvable
from tests.helpers import SORTING, each_universe, known, sample, solves, spot_check
from tests.oracles import shared_bound

PLENTY = 10**6  # of states


@each_universe(SORTING)
def test_it_finds_the_parking_bound_and_its_real_plans_are_optimal(name):
    realized = 0
    for problem, optimum in spot_check(name, 60):
        probe = Probe(problem, PLENTY)
        extra, moves = next((n, plan) for n in count() for plan in probe.solutions(n))
        assert probe.wrong + extra == shared_bound(problem) <= optimum
        plan, finished = realize(moves)
        if finished:
            assert solves(problem, plan)
            assert len(plan) == optimum
            realized += 1
    assert realized


def test_backing_up_skips_plans_that_start_alike():
    problem = Problem.of(pm.Bay([[1, 3, 2], [1, 4, 5], [6], [7], []], 4))
    every = list(Probe(problem, PLENTY).solutions(0))
    probe, first_moves = Probe(problem, PLENTY), []
    for plan in probe.solutions(0):
        assert plan.length == probe.wrong
        first_moves.append(next(iter(plan.home.items())))
        probe.back_up(0)
    assert 1 < len(first_moves) == len(set(first_moves)) < len(every)


def with_many_parked(seed):
    """Full stacks, and little room that takes late labels: many wait, and some do not fit."""
    rng = random.Random(seed)
    stacks = [[rng.randint(1, 9) for _ in range(rng.choice([1, 3, 4, 4]))] for _ in range(4)]
    held = [rng.choice([0, 0, 1]) for _ in stacks]
    buffers = [4] * (seed % 2)
    return pm.Bay(stacks + [[]] * len(buffers), 4, held=held + [0] * len(buffers), buffers=buffers)


@pytest.mark.claim
def test_it_refutes_just_what_the_batched_search_does_when_many_are_parked():
    for problem in filter(solvable, map(Problem.of, map(with_many_parked, range(400)))):
        bound = shared_bound(problem)
        assert refutes(problem, bound - 1, PLENTY), problem
        assert not refutes(problem, bound, PLENTY), problem


@pytest.mark.claim
@pytest.mark.parametrize(
    ("stacks", "rules", "optimum"),
    [
        ([[0, -9, -4, 6], [-4, 30, -4, 6], [], []], {"held": [0, 1, 0, 0], "buffers": [2, 3]}, 12),
        ([[18, 18, -4, 38], [-3, 30, 5], [30], [15, 15, 31, 9]], {"held": [1, 1, 0, 0]}, 8),
    ],
)
def test_it_fetches_past_parked_containers_that_do_not_fit(stacks, rules, optimum):
    result = pm.solve(pm.Bay(stacks, 4, **rules))
    assert (result.lower_bound, len(result.moves)) == (optimum, optimum)


@pytest.mark.claim
def test_it_never_refutes_a_recorded_bound_whether_or_not_its_states_run_out():
    for record, bay, _ in known("paper"):
        for states in (1, 300):
            assert not refutes(Problem.of(bay), record["parking_bound"], states)


@pytest.mark.claim
def test_it_refutes_nothing_with_a_target():
    assert not any(refutes(problem, 99, PLENTY) for problem, _ in sample("target", 5))
