"""The batched searches and their pruning rules, against brute force."""

import pytest

from premarshal._problem import Problem
from premarshal.fast.search import tuning
from premarshal.fast.search.states import stacks
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.walk.beam import Beam
from premarshal.fast.search.walk.exhaustive import OutOfMemory, exhaust
from tests.helpers import SEARCHABLE, finish, known, sample, solves


def assert_exact(problem, optimum, threads=None, memory=10**9):
    space, threads = MoveSpace(problem), threads or Threads()
    assert finish(exhaust(space, optimum - 1 - space.sunk, memory, threads)) is None
    plan = space.plan(*finish(exhaust(space, optimum - space.sunk, memory, threads))[:2])
    assert len(plan) == optimum
    assert solves(problem, plan)


@pytest.mark.parametrize("index", SEARCHABLE)
def test_exhaustive_search_is_exact(index):
    for problem, optimum in sample(index, 40):
        assert_exact(problem, optimum)


@pytest.mark.parametrize("index", SEARCHABLE)
def test_a_beam_that_drops_nothing_is_exact(index):
    for problem, optimum in sample(index, 6):
        beam = Beam(MoveSpace(problem), 10**9, Threads())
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
    space = MoveSpace(sample(1, 1)[0][0])
    with pytest.raises(OutOfMemory):
        finish(exhaust(space, 50, 100, Threads()))


@pytest.mark.parametrize(
    ("width", "built", "besides"), [(10**5, 0, 1), (10**5, 0, 4), (1, 0, 10**5)]
)
def test_a_beam_that_dropped_anything_proves_nothing(monkeypatch, width, built, besides):
    monkeypatch.setattr(tuning, "BUILT_BESIDES", besides)
    missed = 0
    for problem, optimum in sample(1, 40) + sample(8, 40):
        beam = Beam(MoveSpace(problem), 10**9, Threads())
        plan, complete, _ = finish(beam.search(optimum, width, tuning.Style(built=built)))
        assert plan is not None or not complete
        missed += plan is None
    assert missed
