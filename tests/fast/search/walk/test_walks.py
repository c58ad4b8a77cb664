"""The batched searches and their pruning rules, against brute force."""

import random

import numpy as np
import pytest

import premarshal as pm
from premarshal._problem import Problem
from premarshal._run import Run
from premarshal.fast.bounds import lower_bound
from premarshal.fast.search import tuning
from premarshal.fast.search.construct.coarse_beam import coarse_beam
from premarshal.fast.search.construct.direct import direct_plan
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.construct.shorten import merge_moves
from premarshal.fast.search.schedule.plans import quick_plan
from premarshal.fast.search.states import batch, stacks
from premarshal.fast.search.states.moves import MoveSpace, stack_table
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.walk.beam import Beam
from premarshal.fast.search.walk.exhaustive import OutOfMemory, exhaust
from premarshal.reference.layouts import is_solution
from tests.helpers import SEARCHABLE, finish, known, sample, tiny_problem


def assert_exact(problem, optimum, threads=None, memory=10**9):
    space, threads = MoveSpace(stack_table(problem)), threads or Threads()
    assert finish(exhaust(space, optimum - 1 - space.wrong, memory, threads)) is None
    plan = space.plan(*finish(exhaust(space, optimum - space.wrong, memory, threads))[:2])
    assert len(plan) == optimum
    assert is_solution(problem, plan)


@pytest.mark.parametrize("index", SEARCHABLE)
def test_exhaustive_search_is_exact(index):
    for problem, optimum in sample(index, 40):
        assert_exact(problem, optimum)


@pytest.mark.parametrize("index", SEARCHABLE)
def test_a_beam_that_drops_nothing_is_exact(index):
    for problem, optimum in sample(index, 6):
        beam = Beam(problem, 10**9, Threads())
        assert finish(beam.search(optimum - 1, 10**5))[:2] == (None, True)
        assert len(finish(beam.search(optimum + 1, 10**5)).plan) == optimum
        narrow = finish(beam.search(optimum, 1))
        assert narrow.plan is not None or not narrow.complete


@pytest.mark.parametrize("index", SEARCHABLE)
def test_splitting_layers_loses_nothing(index, monkeypatch):
    monkeypatch.setattr(tuning, "MAX_LAYER", 12)
    monkeypatch.setattr(tuning, "CHUNKS_AT_ONCE", 1)
    for problem, optimum in sample(index, 8):
        assert_exact(problem, optimum)


def test_hash_collisions_lose_nothing(monkeypatch):
    monkeypatch.setattr(stacks, "mix", lambda values: values * 0)
    for problem, optimum in sample(0, 15) + sample(7, 15):
        assert_exact(problem, optimum)


def test_threads_and_compaction_lose_nothing(monkeypatch):
    monkeypatch.setattr(tuning, "CHUNK_CHILDREN", 200)
    monkeypatch.setattr(tuning, "SORTED_AT_ONCE", 400)
    monkeypatch.setattr(
        MoveSpace, "tidy", lambda s, live, _: s.table.compact([b.cells for b in live]) or 10**6
    )
    threads = Threads(3)
    for record, bay, _ in known("paper"):
        if record["name"].startswith("p6-s3-h6"):
            assert_exact(Problem.of(bay), record["optimum"], threads)
    threads.close()


def test_too_little_memory_is_no_proof():
    space = MoveSpace(stack_table(sample(1, 1)[0][0]))
    with pytest.raises(OutOfMemory):
        finish(exhaust(space, 50, 100, Threads()))


def test_repeats_keep_their_cheapest_copy_whatever_the_order_of_stacks():
    cells = np.array([[1, 2, 1, 1], [2, 1, 2, 3]])
    states = batch.Batch.of(cells, np.zeros(4, np.uint64), np.array([2, 1, 3, 5]), np.arange(4))
    assert batch.distinct(states).origin.tolist() == [1, 3]


def test_merging_moves_keeps_the_outcome():
    saved = 0
    for seed in range(300):
        rng, start = random.Random(seed), tiny_problem(seed, stacks=(3, 5), most=8)
        steps = []
        for _ in range(25):
            steps.append(rng.choice(start.after(*steps).steps()))
        shorter = merge_moves(start, steps, lambda: None)
        assert is_solution(start._replace(target=start.after(*steps).stacks), shorter)
        saved += len(steps) - len(shorter)
    assert saved > 2000


@pytest.mark.parametrize("with_target", [False, True])
def test_a_little_beam_search_beats_the_first_plan(with_target):
    (instance,) = pm.generate(stacks=12, height=6, fill=0.75, target=with_target, seed=2)
    problem, run = Problem.of(instance.bay, instance.target), Run(instance.bay, instance.target)
    run.offer(first := first_plan(problem))
    run.prove(lower_bound(problem))
    quick_plan(problem, run)
    assert run.length < 0.95 * len(first)


@pytest.mark.parametrize("index", SEARCHABLE)
def test_the_coarse_beam_always_finishes_and_a_direct_plan_is_optimal(index):
    for problem, optimum in sample(index, 60):
        assert is_solution(problem, finish(coarse_beam(problem, 3, lambda: None)))
        if (plan := direct_plan(problem)) is not None:
            assert is_solution(problem, plan)
            assert len(plan) == optimum
