"""The reference layer against enumeration and brute force."""

import random
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import premarshal as pm
from premarshal.equivalence.case import Case
from premarshal.reference import (
    algorithm,
    branching,
    generation,
    intervals,
    model,
    oracle,
    sequences,
)
from premarshal.reference.beyond.breadth_first import breadth_first
from premarshal.reference.bounds import lower_bound
from premarshal.reference.layouts import is_solution
from premarshal.reference.problem import Problem
from tests.helpers import tiny


def check_oracle(seed):
    case = Case(pm.Instance("", *tiny(seed, most=5)), seed, 1)
    problem, duals = case.problem, case.random_duals(4)
    node = case.random_decisions(4) if seed % 3 else {}
    for s in range(len(problem.stacks)):
        forced = branching.decisions_for(node, s)
        valid = [x for x in sequences.feasible_sequences(problem, s, 4) if oracle.obeys(x, forced)]
        best = oracle.best_sequence(problem, s, duals, forced)
        assert (best is None) == (not valid)
        if valid:
            heaviest = max(model.weight(each, duals) for each in valid)
            assert model.weight(best, duals) == pytest.approx(heaviest)


def short_problems(count, longest):
    for seed in range(count):
        problem = Problem.of(*(bays := tiny(seed, stacks=(3,), heights=(2, 3), most=5)))
        if problem.labels <= 3 and 0 < len(plan := breadth_first(*bays) or []) <= longest:
            yield problem, len(plan)


@given(st.integers(0, 10**6))
def test_the_interval_recursion_matches_enumeration(seed):
    check_oracle(seed)


def test_the_heaviest_set_is_the_heaviest_that_meets_conditions_a_to_c():
    def shareable(end):
        return end > 6

    for seed in range(150):
        rng = random.Random(seed)
        starts, height = rng.choices(range(1, 7), k=8), rng.randint(1, 3)
        spans = {(start, rng.randint(start + 1, 8)) for start in starts}
        given = [intervals.Interval(*span, 1, rng.randint(-2, 9)) for span in sorted(spans)]
        subsets = (each for size in range(len(given) + 1) for each in combinations(given, size))
        feasible = [each for each in subsets if intervals.is_feasible_set(each, height, shareable)]
        chosen = oracle.heaviest_set(given, height, shareable)
        assert intervals.is_feasible_set(chosen, height, shareable)
        assert sum(x.weight for x in chosen) == max(sum(x.weight for x in c) for c in feasible)


def test_column_generation_reaches_the_lp_over_every_sequence():
    for problem, horizon in short_problems(30, 4):
        every = model.full_model(problem, horizon).sequences
        expected = generation.solve_restricted(problem, horizon, every, lambda: None).value
        lp = generation.solve_node(problem, horizon, {}, generation.Pool())
        assert lp.history[-1] == pytest.approx((expected, expected), abs=1e-5)


def test_the_primal_value_equals_the_dual_value():
    for problem, horizon in short_problems(40, 4):
        full = model.full_model(problem, horizon)
        primal, (value, duals) = model.solve_primal(full), model.solve_dual(full)
        assert primal.value == pytest.approx(value)
        for prices in (duals, primal.duals):
            assert max(model.d1_violation(each, prices) for each in full.sequences) < 1e-6


def test_the_ilp_has_the_optimum_of_breadth_first_search():
    for problem, optimum in short_problems(40, 4):
        full = model.full_model(problem, optimum)
        solution = model.solve_primal(full, integral=True)
        plan = model.moves_of([each for each, x in zip(full.sequences, solution.x) if x > 0.5])
        assert len(plan) == round(solution.value) == optimum
        assert is_solution(problem, plan)
        assert model.solve_primal(model.full_model(problem, optimum - 1), integral=True) is None
        assert lower_bound(problem) <= len(algorithm.premarshal(problem)) == optimum
        with pytest.raises(pm.InputError, match="no duals"):
            _ = solution.duals


def test_above_the_optimum_a_tree_gives_no_invalid_plan():
    plans = [
        (problem, algorithm.search_tree(problem, optimum + spare, generation.Pool()))
        for problem, optimum in short_problems(30, 3)
        for spare in (1, 2)
    ]
    assert sum(plan is not None for _, plan in plans) > 10
    assert all(plan is None or is_solution(problem, plan) for problem, plan in plans)


@pytest.mark.parametrize(
    ("module", "name", "broken"),
    [
        (intervals, "big_b", lambda d: sum(d.alpha.values()) + sum(d.beta.values())),
        (oracle, "adapted", lambda candidates, *_: candidates),
        (intervals, "temporary_intervals", lambda *_: []),
        (sequences, "is_target_stack", lambda *_: True),
    ],
)
def test_enumeration_notices_a_broken_rule(monkeypatch, module, name, broken):
    monkeypatch.setattr(module, name, broken)
    with pytest.raises(AssertionError):
        list(map(check_oracle, range(40)))
