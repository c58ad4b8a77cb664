"""The reference layer against enumeration, and the fast layer against the reference."""

import math
import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import premarshal as pm
from premarshal.fast.bounds import counting_bound
from premarshal.fast.branch_and_price import columns, pricing
from premarshal.fast.branch_and_price.cvxpy_master import CvxpyMaster
from premarshal.fast.branch_and_price.generation import Generator
from premarshal.fast.branch_and_price.highs_master import HighsMaster
from premarshal.reference import algorithm, bounds, intervals, model, oracle, sequences
from premarshal.reference.beyond import rules, shifts
from premarshal.reference.beyond.breadth_first import breadth_first
from premarshal.reference.layouts import is_solution
from premarshal.solving.problem import Problem
from premarshal.solving.run import Tally
from tests.helpers import bays_of, on_paper, ruled, run_for, tiny_problem
from tests.oracles import ODD_CRANE


def random_case(seed, horizon):
    """A problem with duals (often zero) and branching decisions, in both layers' terms."""
    rng = random.Random(seed)
    problem = tiny_problem(seed, most=5)
    scale = rng.choice([0, 1, 3, 20])
    grid = np.array(
        [
            [scale * rng.random() * (rng.random() < 0.7) for _ in range(horizon)]
            for _ in range(problem.labels + 1)
        ]
    )
    fast = columns.Duals(grid[:-1], grid[-1] / 3)
    plain = model.Duals(
        {(label + 1, t + 1): value for (label, t), value in np.ndenumerate(fast.alpha)},
        dict(enumerate(fast.beta, 1)),
        dict.fromkeys(range(len(problem.stacks)), 0.0),
    )
    node = {
        (rng.randrange(len(problem.stacks)), rng.randint(1, horizon)): action
        for action in rng.choices(list(sequences.Action), k=rng.choice([0, 0, 2, 5]))
    }
    return problem, plain, fast, node


def check_oracle(seed):
    fast_problem, duals, _, node = random_case(seed, 4)
    problem = on_paper(fast_problem)
    for s in range(len(problem.stacks)):
        forced = algorithm.decisions_for(node, s)
        valid = [x for x in sequences.feasible_sequences(problem, s, 4) if oracle.obeys(x, forced)]
        best = oracle.best_sequence(problem, s, duals, forced)
        assert (best is None) == (not valid)
        if valid:
            heaviest = max(model.weight(each, duals) for each in valid)
            assert model.weight(best, duals) == pytest.approx(heaviest)


def check_pricing(seed, horizon=6):
    problem, plain, fast, node = random_case(seed, horizon)
    decisions = {(s, t - 1): columns.Action[action.name] for (s, t), action in node.items()}
    priced = pricing.Pricing(problem, fast, decisions)
    for s, value in enumerate(priced.values):
        forced = algorithm.decisions_for(node, s)
        best = oracle.best_sequence(on_paper(problem), s, plain, forced)
        assert (best is None) == (value == np.inf)
        if best is not None:
            events = priced.column(s).events
            added, removed = ({(p, t + 1) for t, p, x in events if x == sign} for sign in (1, -1))
            traced = sequences.Sequence(s, frozenset(added), frozenset(removed))
            assert sequences.is_feasible(on_paper(problem), traced)
            assert oracle.obeys(traced, forced)
            assert -value == pytest.approx(model.weight(best, plain))
            assert -value == pytest.approx(model.weight(traced, plain))


def short_problems(count, longest):
    for seed in range(count):
        problem = tiny_problem(seed, stacks=(3,), heights=(2, 3), most=5)
        if (
            problem.labels <= 3
            and 0 < len(plan := breadth_first(*bays_of(problem)) or []) <= longest
        ):
            yield problem, len(plan)


def check_root_lps(count):
    for problem, horizon in short_problems(count, 4):
        full = model.full_model(on_paper(problem), horizon)
        dummies = [sequences.Sequence(s) for s in range(3)]
        padded = full._replace(
            sequences=dummies + full.sequences, costs=[horizon + 1] * 3 + full.costs
        )
        expected = pytest.approx(model.solve_primal(padded).value, abs=1e-5)
        assert algorithm.solve_node(on_paper(problem), horizon, {}, algorithm.Pool())[0] == expected
        for master in (HighsMaster(), CvxpyMaster("CLARABEL"), CvxpyMaster("HIGHS")):
            generator = Generator(master, run_for(problem), Tally())
            relaxation = generator.to_optimality(problem, horizon, {}, {})
            assert relaxation.value == expected
            assert relaxation.bound == expected


@given(st.integers(0, 10**6))
def test_the_interval_recursion_matches_enumeration(seed):
    check_oracle(seed)


@given(st.integers(0, 10**6), st.integers(1, 8))
def test_fast_pricing_matches_the_reference(seed, horizon):
    check_pricing(seed, horizon)


@pytest.mark.claim
def test_fast_pricing_matches_the_reference_on_fixed_seeds():
    for seed in range(12):
        check_pricing(seed, 5)


@pytest.mark.claim
def test_fast_pricing_nests_one_visiting_container_within_another():
    problem = Problem.of(pm.Bay([[], [3, 2, 1]], 3))
    alpha = np.full((3, 6), 50.0)
    for label in range(3):  # each pays most if it comes at this time and leaves at its mirror
        alpha[label, label], alpha[label, 5 - label] = 1000, 0
    priced = pricing.Pricing(
        problem, columns.Duals(alpha, np.zeros(6)), {(0, 5): columns.Action.REMOVE}
    )
    assert priced.values[0] == -3 * 999
    assert [label for _, label, _ in priced.column(0).events] == [1, 2, 3, 3, 2, 1]


def test_the_root_lp_is_the_same_everywhere():
    check_root_lps(30)


def test_the_primal_value_equals_the_dual_value():
    for problem, horizon in short_problems(40, 4):
        full = model.full_model(on_paper(problem), horizon)
        primal, (value, duals) = model.solve_primal(full), model.solve_dual(full)
        assert primal.value == pytest.approx(value)
        for prices in (duals, primal.duals):
            assert max(model.d1_violation(each, prices) for each in full.sequences) < 1e-6


def test_the_ilp_has_the_optimum_of_breadth_first_search():
    for problem, optimum in short_problems(40, 4):
        full = model.full_model(on_paper(problem), optimum)
        solution = model.solve_primal(full, integral=True)
        plan = model.moves_of([each for each, x in zip(full.sequences, solution.x) if x > 0.5])
        assert len(plan) == round(solution.value) == optimum
        assert is_solution(on_paper(problem), plan)
        assert (
            model.solve_primal(model.full_model(on_paper(problem), optimum - 1), integral=True)
            is None
        )
        assert len(algorithm.premarshal(on_paper(problem))) == optimum
        assert bounds.lower_bound(on_paper(problem)) == counting_bound(problem) <= optimum


@pytest.mark.parametrize("solver", [None, "SCIPY", "clarabel"])
def test_any_lp_solver_gives_the_optimum(solver):
    for problem, optimum in short_problems(12, 6):
        bay, target = bays_of(problem)
        result = pm.solve(bay, target=target, method="paper", lp_solver=solver)
        assert (result.lower_bound, len(result.moves)) == (optimum, optimum)
        assert result.statistics.trees_solved == optimum - counting_bound(problem) + 1
        assert 0 < result.statistics.root_lp_value <= optimum + 1e-5


@pytest.mark.parametrize("with_target", [False, True])
def test_bays_with_rules_get_the_answer_of_the_plain_definition(with_target):
    lengths = set()
    for seed in range(250):
        bay, target = ruled(seed, with_target, stacks=(2, 3, 3, 4), most=6)
        plan, result = breadth_first(bay, target), pm.solve(bay, target=target, time_limit=None)
        assert result.status == ("infeasible" if plan is None else "optimal"), (bay, target)
        assert len(result.moves or ()) == len(plan or ()), (bay, target)
        lengths.add(None if plan is None else len(plan))
    assert {None, 1, 5} <= lengths


def test_the_checker_and_the_plain_definition_agree_on_rules():
    for seed in range(300):
        bay, _ = ruled(seed)
        assert (pm.check(bay, []) is None) == rules.is_final(bay, bay.stacks)
        for step in product(range(len(bay.stacks)), repeat=2):
            legal = "illegal" not in (pm.check(bay, [step]) or "")
            assert legal == (step in rules.legal_moves(bay, bay.stacks))


@pytest.mark.claim
def test_a_shift_leaves_as_few_rehandles_as_brute_force():
    for seed in range(60):
        rng = random.Random(seed)
        bays = [
            ruled(seed * 5 + n, stacks=(2, 3, 3, 4), most=7)[0] for n in range(rng.randint(1, 4))
        ]
        until, seconds, seen = rng.choice([None, 1, 2]), rng.uniform(0, 550), []
        terms = {"setup_seconds": rng.choice([0, 60]), "crane": rng.choice([None, ODD_CRANE])}
        fewest = shifts.fewest_rehandles(bays, seconds, until or math.inf, **terms)
        shift = pm.plan_shift(
            bays, seconds, until=until, progress=seen.append, time_limit=None, **terms
        )
        assert shift.rehandles_bound == shift.rehandles == fewest, seed
        assert not any(result.message for result in shift.results)
        assert all(each.rehandles_bound <= fewest <= each.rehandles for each in seen)
        for bay, result in zip(bays, shift.results):
            assert result.rehandles == shifts.rehandles(bay, result.final.stacks, until or math.inf)


def _free_removals(duals, decisions, stacks, gains=pricing._gains):
    add, remove, idle = gains(duals, decisions, stacks)
    return add, np.where(np.isinf(remove), remove, 0), idle


@pytest.mark.parametrize(
    ("module", "name", "broken", "check"),
    [
        (intervals, "big_b", lambda d: sum(d.alpha.values()) + sum(d.beta.values()), check_oracle),
        (oracle, "adapted", lambda candidates, *_: candidates, check_oracle),
        (intervals, "temporary_intervals", lambda *_: [], check_oracle),
        (sequences, "is_target_stack", lambda *_: True, check_oracle),
        (pricing, "_gains", _free_removals, check_pricing),
        (Problem, "settled", lambda problem: [len(s) for s in problem.stacks], check_pricing),
    ],
)
def test_the_suite_notices_a_broken_rule(monkeypatch, module, name, broken, check):
    def suite():
        for seed in range(40):
            check(seed)

    monkeypatch.setattr(module, name, broken)
    with pytest.raises(AssertionError):
        suite()
