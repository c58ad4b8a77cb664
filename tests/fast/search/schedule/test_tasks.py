from contextlib import closing
from functools import partial
from itertools import islice

import pytest

import premarshal as pm
from premarshal._problem import Problem
from premarshal._run import Run
from premarshal.fast.bounds import lower_bound
from premarshal.fast.search import tuning
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.schedule.plans import (
    _wide_pass,
    anneal_plans,
    quick_plan,
    shorten_plans,
    spend,
)
from premarshal.fast.search.schedule.proofs import exact_proofs
from premarshal.fast.search.schedule.relaxing import RelaxationTasks
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.states.threads import Threads
from tests.helpers import SEARCHABLE, bays_of, guarded_run, sample
from tests.test_aims import assert_best


@pytest.mark.parametrize("with_target", [False, True])
def test_a_little_beam_search_beats_the_first_plan(with_target):
    (instance,) = pm.generate(stacks=12, height=6, fill=0.75, target=with_target, seed=2)
    problem, run = Problem.of(instance.bay, instance.target), Run()
    run.offer(first := first_plan(problem))
    run.prove(lower_bound(problem))
    quick_plan(problem, run)
    assert run.length < 0.95 * len(first)


def short_problems(count, longest=9):
    return [pair for index in SEARCHABLE for pair in sample(index, count) if pair[1] <= longest]


@pytest.mark.usefixtures("rare_paths")
@pytest.mark.parametrize("task", ["exact", "beam", "relaxed"])
def test_each_task_alone_claims_nothing_false_on_the_rare_paths(task):
    for problem, optimum in short_problems(2):
        run, means = guarded_run(problem, optimum), (10**9, Threads())
        turns = {
            "exact": exact_proofs(partial(MoveSpace, problem), run, *means),
            "beam": shorten_plans(problem, run, *means),
            "relaxed": RelaxationTasks(problem, run, *means).proofs(False),
        }
        spend(islice(turns[task], 10**9 if task == "exact" else 50), run, 10**12)
        assert run.bound == run.length == optimum or task != "exact"


def test_a_plan_from_a_split_search_is_not_taken_for_the_shortest(monkeypatch):
    for name, value in (("MAX_LAYER", 1), ("CHUNKS_AT_ONCE", 1), ("TINY_STRIDE", 50)):
        monkeypatch.setattr(tuning, name, value)
    detours = 0
    for problem, optimum in [pair for pair in sample(0, 60) + sample(1, 60) if pair[1] <= 8]:
        run, lengths = guarded_run(problem, optimum), []
        run.length, run.on_plan = optimum + 4, lambda plan, seen=lengths: seen.append(len(plan))
        spend(exact_proofs(partial(MoveSpace, problem), run, 10**9, Threads()), run, 10**12)
        assert lengths[-1] == optimum
        detours += len(lengths) > 1
    assert detours > 5


@pytest.mark.usefixtures("rare_paths")
def test_the_whole_solver_is_exact_on_the_rare_paths():
    for problem, optimum in short_problems(2):
        bay, target = bays_of(problem)
        result = pm.solve(bay, target=target, time_limit=None, memory_limit=32)
        assert (result.status, len(result.moves)) == ("optimal", optimum)
    for seed in range(1000, 1025):
        assert_best(seed)


def test_annealing_beats_the_first_plan_on_a_target():
    (instance,) = pm.generate(stacks=12, height=6, target=True)
    problem = Problem.of(instance.bay, instance.target)
    run = guarded_run(problem, 0)
    first = run.length
    spend(anneal_plans(problem, run), run, 300_000)
    assert run.length < 0.85 * first


@pytest.mark.parametrize("lost_after", [None, 0, 3])
def test_a_pass_is_the_same_in_a_helper_process_even_if_that_is_lost(lost_after):
    problem = Problem.of(pm.generate(stacks=8, height=6, fill=0.75)[0].bay)
    arguments = _wide_pass, problem, 10**9, 99, 300, tuning.Style()

    def told(threads):
        outcome = yield from threads.elsewhere(*arguments)
        yield outcome

    with closing(Threads(2)) as threads:
        seen = []
        for turn in told(threads):
            if len(seen) == lost_after:
                threads._helpers[0]._process.kill()
            seen.append(turn)
        assert len(threads._idle) == 1 or lost_after is not None
    assert seen == list(told(Threads(1)))
    assert seen[-1].plan
