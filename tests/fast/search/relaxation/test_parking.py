"""The relaxations: plain against batched, and all against brute force."""

from itertools import chain

import numpy as np
import pytest

import premarshal as pm
from premarshal.fast.search.relaxation import space as relaxed_space
from premarshal.fast.search.relaxation import tables
from premarshal.fast.search.relaxation.parking import ParkingSpace
from premarshal.fast.search.relaxation.realize import realize
from premarshal.fast.search.relaxation.refuge import RefugeSpace
from premarshal.fast.search.walk.exhaustive import LAYERS, exhaust
from premarshal.reference.beyond.parking import parking_bound
from premarshal.solving.problem import Problem
from tests.helpers import (
    SEARCHABLE,
    SORTING,
    each_universe,
    finish,
    known,
    plain_problem,
    sample,
    solves,
    spot_check,
)
from tests.oracles import batched_bound, relaxed_optimum, shared_bound


@each_universe(SEARCHABLE)
def test_both_forms_agree_and_stay_below_the_optimum(name, tune):
    for n, (problem, optimum) in enumerate(spot_check(name, 16)):
        tune(relaxed_space, _CUT_AT_ONCE=3 if n % 2 else 500)
        assert batched_bound(problem) == parking_bound(problem) <= optimum, problem


@pytest.mark.claim
def test_the_known_values(tune):
    for n, (record, bay, _) in enumerate(known("paper")):
        tune(relaxed_space, _CUT_AT_ONCE=500 if n % 4 else 2)
        assert batched_bound(Problem.of(bay)) == record["parking_bound"], record["name"]


@pytest.mark.claim
def test_it_stays_below_the_known_optima_with_a_target():
    for record, bay, target in known("configuration"):
        if record["optimum"]:
            assert batched_bound(Problem.of(bay, target)) <= record["optimum"]


@pytest.mark.claim
def test_lifting_from_a_base_can_pay_with_a_target():
    problem = plain_problem(((1,), (), (1, 4, 3, 2)), 4, ((1,), (1, 2, 3, 4), ()))
    assert batched_bound(problem) == parking_bound(problem) == 5


@each_universe(SORTING)
def test_refuges_give_a_bound_between_parking_and_the_optimum(name):
    for problem, optimum in spot_check(name, 25):
        assert shared_bound(problem) <= batched_bound(problem, RefugeSpace) <= optimum, problem


def test_refuges_beyond_the_sixteenth_stack_count_like_the_first():
    """Each stack that is added holds one container that no other can lie on or under."""
    for record, bay, _ in known("paper"):
        if record["parking_bound"] < record["optimum"] < 8:
            narrow = Problem.of(bay)
            added = ((narrow.labels + 1,),) * 16
            floors = (narrow.labels + 1,) * 16 + narrow.floors
            sizes = (1,) * 16 + narrow.capacities
            wide = Problem(added + narrow.stacks, sizes, floors, narrow.labels + 1, None)
            assert batched_bound(wide, RefugeSpace) == batched_bound(narrow, RefugeSpace)


@pytest.mark.claim
def test_refuges_raise_the_bound_on_known_bays_and_never_too_far():
    short = [(r, bay) for r, bay, _ in known("paper") if r["parking_bound"] < r["optimum"] < 16]
    bounds = [(record, batched_bound(Problem.of(bay), RefugeSpace)) for record, bay in short]
    assert all(r["parking_bound"] <= bound <= r["optimum"] for r, bound in bounds)
    assert any(bound > r["parking_bound"] for r, bound in bounds)


@pytest.mark.parametrize("kind", [ParkingSpace, RefugeSpace])
def test_batched_optima_become_real_plans(kind):
    realized = 0
    bays = [(r, bay) for r, bay, _ in known("paper") if len(bay.stacks) == 5][:30]
    for record, bay in bays:
        space, bound, found = relaxed_optimum(problem := Problem.of(bay), kind)
        moves = space.plan(found.origins, found.position)
        plan, finished = realize(moves)
        if finished:
            assert solves(problem, plan)
            assert len(plan) == bound == record["optimum"]
            realized += 1
    assert realized > len(bays) // 2


@pytest.mark.parametrize("kind", [ParkingSpace, RefugeSpace])
@pytest.mark.claim
def test_small_chunks_change_no_bound_and_keep_the_way_back(kind, tune):
    tune(LAYERS, chunk_children=300)
    tune(relaxed_space, _CUT_AT_ONCE=2)
    for problem, _ in sample("tall", 8):
        space, bound, _ = relaxed_optimum(problem, kind)
        extra = bound - space.wrong
        assert finish(exhaust(space, extra - 1, 10**9)) is None
        found = finish(exhaust(space, extra, 10**9))
        moves = space.plan(found.origins, found.position)
        moves.complete()
        assert moves.length == bound


@pytest.mark.parametrize("kind", [ParkingSpace, RefugeSpace])
@pytest.mark.claim
def test_hash_collisions_change_no_bound(kind, monkeypatch):
    problems = [problem for problem, _ in sample("distinct", 15)]
    expected = [batched_bound(problem, kind) for problem in problems]
    monkeypatch.setattr(tables, "mix", lambda values: values * 0)
    assert [batched_bound(problem, kind) for problem in problems] == expected


@pytest.mark.parametrize("kind", [ParkingSpace, RefugeSpace])
@pytest.mark.claim
def test_a_state_has_the_same_children_whatever_shares_its_batch(kind):
    def children(batch, offset):
        made = space._steps(batch, 7)
        return [origin + (offset << 32) for part in made for origin in part.origin]

    def compare(layer, _):
        if space.next_to_cut(layer) is not None:
            return layer
        layer = layer.take(np.random.default_rng(0).permutation(layer.size)[:12])
        alone = [children(layer.part(n, n + 1), n) for n in range(layer.size)]
        assert sorted(children(layer, 0)) == sorted(chain(*alone))
        return layer

    for each in pm.generate(stacks=6, height=6, containers=27, count=3):
        space = kind(tables.CellTables(Problem.of(each.bay)))
        finish(exhaust(space, 7, 10**9, narrow=compare))


@pytest.mark.claim
def test_the_scaled_labels_of_a_very_wide_bay_do_not_overflow():
    cells = tables.CellTables(plain_problem([range(s, 400, 100) for s in range(1, 101)], 5))
    needs = cells.piles(np.array(cells.initial)[:, None]).needs
    assert (needs.min(), needs.max()) == (0, 399 * 100)
