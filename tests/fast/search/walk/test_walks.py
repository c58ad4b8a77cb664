"""The batched searches and their pruning rules, against brute force."""

from itertools import permutations

import numpy as np
import pytest

from premarshal.fast.search.states import batch, stacks
from premarshal.fast.search.states import stacks as stack_table
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.walk.beam import BEAM, Beam, Ranking
from premarshal.fast.search.walk.exhaustive import LAYERS, OutOfMemory, exhaust
from premarshal.solving.problem import Problem
from tests.helpers import (
    SEARCHABLE,
    each_universe,
    finish,
    known,
    plain_problem,
    sample,
    short,
    solves,
    spot_check,
)


def assert_exact(problem, optimum, memory=10**9):
    space = MoveSpace(problem)
    assert finish(exhaust(space, optimum - 1 - space.sunk, memory)) is None
    plan = space.plan(*finish(exhaust(space, optimum - space.sunk, memory))[:2])
    assert len(plan) == optimum
    assert solves(problem, plan)


@each_universe(SEARCHABLE)
def test_exhaustive_search_is_exact(name):
    for problem, optimum in spot_check(name, 40):
        assert_exact(problem, optimum)


@pytest.mark.claim
@pytest.mark.parametrize("labels", [(1, 2, 3, 4, 5, 6, 7, 8), (1, 1, 2, 2, 2, 3, 3, 4)])
def test_unrelated_moves_in_one_order_still_reach_every_bay_soonest(labels, monkeypatch):
    layout = labels[:2], labels[2:4], labels[4:5], labels[5:7], labels[7:]
    space, layers = MoveSpace(plain_problem(layout, 3)), []
    monkeypatch.setattr(space, "finished", lambda batch, depth: np.full(batch.size, depth == 4))
    finish(exhaust(space, 99, 10**9, narrow=lambda batch, _: layers.append(batch) or batch))
    seen = front = {tuple(sorted(layout))}
    for layer in layers:
        front = {after for bay in front for after in after_one_move(bay, 3)} - seen
        seen = seen | front
        assert layer.size == len(front)
    assert len(layers) == 4


def after_one_move(layout, height):
    for source, destination in permutations(range(len(layout)), 2):
        if layout[source] and len(layout[destination]) < height:
            after = list(layout)
            after[source] = layout[source][:-1]
            after[destination] += layout[source][-1:]
            yield tuple(sorted(after))


@each_universe(SEARCHABLE)
def test_a_beam_that_drops_nothing_is_exact(name):
    for problem, optimum in spot_check(name, 6):
        beam = Beam(MoveSpace(problem), 10**9)
        assert finish(beam.search(optimum - 1, 10**5))[:2] == (None, True)
        assert len(finish(beam.search(optimum + 1, 10**5)).plan) == optimum
        narrow = finish(beam.search(optimum, 1))
        assert narrow.plan is not None or not narrow.complete


@each_universe(SEARCHABLE)
def test_splitting_layers_loses_nothing(name, tune):
    tune(LAYERS, max_states=12, chunks_at_once=1)
    for problem, optimum in spot_check(name, 8):
        assert_exact(problem, optimum)


@pytest.mark.claim
def test_hash_collisions_lose_nothing(monkeypatch):
    monkeypatch.setattr(stacks, "mix", lambda values: values * 0)
    for problem, optimum in sample("distinct", 15) + sample("target", 15):
        assert_exact(problem, optimum)


def test_small_chunks_and_compaction_lose_nothing(tune, monkeypatch):
    tune(LAYERS, chunk_children=200)
    tune(batch, _SORTED_AT_ONCE=400)
    monkeypatch.setattr(
        MoveSpace,
        "room_for_children",
        lambda s, live, _: s.table.compact([b.cells for b in live]) or 10**6,
    )
    for record, bay, _ in known("paper"):
        if record["name"].startswith("p6-s3-h6"):
            assert_exact(Problem.of(bay), record["optimum"])


@pytest.mark.claim
def test_too_little_memory_is_no_proof():
    space = MoveSpace(sample("repeated", 1)[0][0])
    with pytest.raises(OutOfMemory):
        finish(exhaust(space, 50, 100))


@pytest.mark.parametrize(
    ("width", "built", "besides"), [(10**5, 0, 1), (10**5, 0, 4), (1, 0, 10**5)]
)
@pytest.mark.claim
def test_a_beam_that_dropped_anything_proves_nothing(tune, width, built, besides):
    tune(BEAM, filter_margin=besides)
    missed = 0
    for problem, optimum in sample("repeated", 40) + sample("target, repeated", 40):
        beam = Beam(MoveSpace(problem), 10**9)
        plan, complete, _ = finish(beam.search(optimum, width, Ranking(built=built)))
        assert plan is not None or not complete
        missed += plan is None
    assert missed


@pytest.mark.claim
def test_a_stack_table_that_grows_and_forgets_loses_nothing(tune, monkeypatch):
    tune(stack_table, _FIRST_STACKS=2)
    monkeypatch.setattr(
        MoveSpace,
        "room_for_children",
        lambda s, live, _: s.table.compact([b.cells for b in live]) or 10**6,
    )
    for problem, optimum in short(("repeated", "two buffers", "target, repeated"), 2):
        assert_exact(problem, optimum)


@pytest.mark.claim
@pytest.mark.parametrize("layer", [1, 3, 10**6])
def test_only_an_unsplit_search_calls_its_plan_the_shallowest(tune, layer):
    tune(LAYERS, max_states=layer, chunks_at_once=2)
    for problem, optimum in short(("distinct", "repeated"), 6, 6):
        space = MoveSpace(problem)
        found = finish(exhaust(space, optimum + 3 - space.sunk, 10**9))
        assert not found.shallowest or len(space.plan(*found[:2])) == optimum
        assert found.shallowest or layer < 10**6
