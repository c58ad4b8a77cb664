from itertools import islice

import pytest

import premarshal as pm
from premarshal.fast.bounds import lower_bound
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.schedule.plans import (
    PASSES,
    anneal_plans,
    quick_plan,
    report,
    shorten_plans,
    spend,
)
from premarshal.fast.search.schedule.proofs import PROOFS, exact_proofs, real_proofs
from premarshal.fast.search.schedule.relaxing import RELAXING, RelaxationTasks
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.walk.beam import BEAM, Beam
from premarshal.fast.search.walk.exhaustive import LAYERS
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run
from tests.helpers import SEARCHABLE, bays_of, finish, guarded_run, known, sample, short, solves
from tests.oracles import assert_a_random_aim_is_met, batched_bound


@pytest.mark.parametrize("with_target", [False, True])
@pytest.mark.parametrize("task", ["beam", "annealing"])
def test_a_little_work_shortens_a_plan_that_wastes_moves(task, with_target):
    (instance,) = pm.generate(stacks=12, height=6, fill=0.75, target=with_target, seed=2)
    problem, plans = Problem.of(instance.bay, instance.target), []
    there = problem.steps()[0]
    run = Run(on_plan=plans.append, bound=lower_bound(problem))
    run.offer([there, there[::-1], *first_plan(problem)])
    quick_plan(problem, run) if task == "beam" else spend(anneal_plans(problem, run), run, 10**5)
    assert len(plans[-1]) < len(plans[0])
    assert all(solves(problem, plan) for plan in plans)


def test_no_table_is_made_that_would_pass_the_memory_limit_at_once():
    problem = Problem.of(pm.generate(stacks=100, height=32, containers=2800)[0].bay)
    for task in (shorten_plans, real_proofs):
        assert list(task(problem, Run(), 10**7)) == []


def turns_of(task, problem, run):
    return {
        "exact": exact_proofs(MoveSpace(problem), run, 10**9),
        "beam": shorten_plans(problem, run, 10**9),
        "relaxed": RelaxationTasks(problem, run, 10**9).proofs(False),
    }[task]


def short_problems(count, longest=9):
    return [pair for name in SEARCHABLE for pair in sample(name, count) if pair[1] <= longest]


@pytest.mark.usefixtures("rare_paths")
@pytest.mark.parametrize("task", ["exact", "beam", "relaxed"])
def test_each_task_alone_claims_nothing_false_on_the_rare_paths(task):
    for problem, optimum in short_problems(2):
        run = guarded_run(problem, optimum)
        spend(islice(turns_of(task, problem, run), 10**9 if task == "exact" else 50), run, 10**12)
        assert run.bound == run.cost == optimum or task != "exact"


@pytest.mark.claim
def test_a_plan_from_a_split_search_is_not_taken_for_the_shortest(tune):
    tune(LAYERS, max_states=1, chunks_at_once=1)
    tune(PROOFS, tiny_stride=50)
    detours = 0
    for problem, optimum in [
        pair for pair in sample("distinct", 60) + sample("repeated", 60) if pair[1] <= 8
    ]:
        run, lengths = guarded_run(problem, optimum), []
        run.cost, run.on_plan = optimum + 4, lambda plan, seen=lengths: seen.append(len(plan))
        spend(exact_proofs(MoveSpace(problem), run, 10**9), run, 10**12)
        assert lengths[-1] == optimum
        detours += len(lengths) > 1
    assert detours


@pytest.mark.usefixtures("rare_paths")
def test_the_whole_solver_is_exact_on_the_rare_paths():
    for problem, optimum in short_problems(2):
        bay, target = bays_of(problem)
        result = pm.solve(bay, target=target, time_limit=None, memory_limit=32)
        assert (result.status, len(result.moves)) == ("optimal", optimum)
    for seed in range(1000, 1025):
        assert_a_random_aim_is_met(seed)


@pytest.mark.claim
@pytest.mark.parametrize("task", ["exact", "beam", "relaxed"])
def test_no_task_passes_the_optimum_when_all_its_limits_are_tiny(task, tune):
    tune(LAYERS, max_states=4, chunks_at_once=1)
    tune(PASSES, first_width_cells=1)
    tune(BEAM, filter_margin=0)
    tune(RELAXING, work_per_dive_state=1)
    for problem, optimum in short(("repeated", "floors", "target, repeated"), 2, 6):
        run = guarded_run(problem, optimum)
        spend(islice(turns_of(task, problem, run), 25 if task == "beam" else 2000), run, 10**12)
        assert run.bound >= {"exact": optimum, "beam": 0, "relaxed": batched_bound(problem)}[task]


@pytest.mark.claim
def test_the_relaxations_stop_at_the_optimum_though_no_plan_is_in_hand():
    for problem, optimum in short(("repeated", "floors"), 3, 7):
        run = Run(cost=optimum + 2)
        spend(turns_of("relaxed", problem, run), run, 10**12)
        assert batched_bound(problem) <= run.bound <= optimum


@pytest.mark.claim
@pytest.mark.parametrize("hindrance", ["none", "allowance", "stall", "chunks"])
def test_a_pass_that_was_hindered_proves_nothing_false(tune, hindrance):
    limits = {"stall": {"stall_per_tier": 0}, "chunks": {"chunk_cells": 16}}
    tune(BEAM, **limits.get(hindrance, {}))
    for problem, optimum in short(("repeated", "target, repeated"), 4, 7):
        space, run = MoveSpace(problem), guarded_run(problem, optimum)
        if hindrance == "allowance":
            space.most_allowance = 0
        outcome = finish(Beam(space, 10**9).search(optimum + 1, 1 if hindrance == "stall" else 999))
        report(problem, run, optimum + 1, outcome)
        assert hindrance in ("allowance", "stall") or run.bound == run.cost == optimum


@pytest.mark.claim
def test_the_relaxations_stay_below_the_optimum_of_a_wider_bay_with_a_target():
    wider = [case for case in known("configuration") if len(case[1].stacks) >= 5]
    cases = [(Problem.of(bay, target), r["optimum"]) for r, bay, target in wider if r["optimum"]]
    for problem, optimum in [case for case in cases if case[0].labels < case[0].size][:8]:
        run = guarded_run(problem, optimum)
        list(RelaxationTasks(problem, run, 10**8).proofs(parking_solved=False))
        assert problem.wrong() <= run.bound <= optimum
