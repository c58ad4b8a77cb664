"""The bounds and the plans that serve only targets, against their plain forms and brute force."""

import random
from functools import partial
from itertools import islice, product

import pytest

import premarshal as pm
from premarshal.fast.search.construct.follow import follow
from premarshal.fast.search.relaxation.filling import FillingBeam
from premarshal.fast.search.schedule.backwards import backwards
from premarshal.fast.search.schedule.plans import spend, target_plans
from premarshal.fast.search.schedule.proofs import exact_proofs, real_proofs
from premarshal.fast.search.schedule.relaxing import cleaning_proofs
from premarshal.fast.search.states.dig_table import dig_table
from premarshal.fast.search.states.dug_moves import DIGGING, DugSpace
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.reference.beyond.digging import cleaning_bound, dig_bound
from premarshal.reference.beyond.parking import parking_bound
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run, no_tick
from tests.helpers import SEARCHABLE, finish, guarded_run, known, sample, solves

pytestmark = pytest.mark.claim


def drawn(count, **shape):
    bays = pm.generate(target=True, count=count, **shape)
    return [problem for each in bays if (problem := Problem.of(each.bay, each.target)).wrong()]


def with_optima(distinct):
    """Tiny bays with and without rules, and larger ones whose optimum breadth-first search gave."""
    cases = [pair for name in SEARCHABLE for pair in sample(name, 40) if pair[0].target]
    cases += [
        (Problem.of(b, t), r["optimum"]) for r, b, t in known("configuration") if r["optimum"]
    ]
    return [(p, optimum) for p, optimum in cases if (p.labels == p.size) == distinct and optimum]


def test_the_dig_table_is_its_plain_form_and_ends_in_the_parking_bound():
    for problem in drawn(25, stacks=4, height=3, containers=7):
        table, strides = dig_table(problem, 10**6, no_tick)
        piles = [len(stack) - n for stack, n in zip(problem.stacks, problem.settled())]
        for sizes in product(*(range(size + 1) for size in piles)):
            assert table[sum(map(int.__mul__, sizes, strides))] == dig_bound(problem, sizes)
        assert problem.wrong() + table[-1] == parking_bound(problem)


@pytest.mark.parametrize("cells", [10**6, 6])
def test_a_states_bound_is_its_own_parking_bound_however_small_the_table(tune, cells):
    tune(DIGGING, most_cells=cells)
    rng, beyond_the_table = random.Random(0), 0
    for start in drawn(25, stacks=4, height=3, containers=7):
        space, problem = DugSpace(start), start
        for _ in range(6):
            problem = problem.after(rng.choice(problem.steps()))
            state = space.roots(space.table.ids_of(problem.stacks)[:, None])
            parkings = parking_bound(problem) - problem.wrong()
            assert space.bounded(state, parkings).detours.tolist() == [parkings]
            assert not space.bounded(state, parkings - 1).size
            beyond_the_table += space._dig_bound(*space._sums(state.cells))[0] < parkings
    assert beyond_the_table


@pytest.mark.parametrize("limits", [{}, {"most_cells": 4, "most_ways": 1, "states_at_once": 3}])
def test_the_search_by_digging_is_exact_from_either_end(tune, limits):
    tune(DIGGING, **limits)
    cases = [case for case in with_optima(distinct=True) if case[1] <= 11]
    assert len(cases) > 20
    for number, (problem, optimum) in enumerate(cases[:: 1 + len(cases) // 30]):
        run = guarded_run(problem, optimum)

        def task(problem, run):
            return exact_proofs(DugSpace(problem), run, 10**9)

        spend(backwards(task, problem, run) if number % 2 else task(problem, run), run, 10**12)
        assert run.bound == run.cost == optimum
        assert solves(problem, run.steps)


def test_digging_refutes_with_a_fraction_of_the_states():
    (problem,) = drawn(1, stacks=5, height=4, containers=13)
    spaces, best = (DugSpace(problem), MoveSpace(problem)), Run()
    spend(real_proofs(problem, best, 10**9), best, 10**12)
    for space in spaces:
        run = Run(cost=best.cost, bound=problem.wrong())
        spend(exact_proofs(space, run, 10**9), run, 10**12)
        assert run.bound == best.cost
    assert spaces[0].table.count < spaces[1].table.count / 2


def test_the_order_of_cleaning_is_its_plain_form_and_never_passes_the_optimum():
    cases, tight = with_optima(distinct=False), 0
    for problem, optimum in (case for case in cases if len(case[0].stacks) <= 5):
        run = Run(bound=problem.wrong())
        list(cleaning_proofs(problem, run, 10**9))
        assert run.bound == problem.wrong() + cleaning_bound(problem) <= optimum
        list(backwards(partial(cleaning_proofs, memory=10**9), problem, run))
        assert run.bound <= optimum
        tight += problem.wrong() < run.bound == optimum
    assert tight > 10


@pytest.mark.parametrize("distinct", [False, True])
def test_what_follows_a_relaxed_plan_is_a_real_plan(distinct):
    found = 0
    for problem, optimum in with_optima(distinct)[::3]:
        for fillings in finish(FillingBeam(problem).search(5, 0)):
            plan = follow(problem, fillings)
            assert plan is None or solves(problem, plan)
            found += plan is not None
        run = guarded_run(problem, optimum)
        list(islice(target_plans(problem, run, 10**9), 30))
        assert solves(problem, run.steps)
    assert found > 20
