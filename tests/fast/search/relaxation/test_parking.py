"""The relaxations: plain against batched, and all against brute force."""

from contextlib import closing
from functools import partial
from itertools import count

import pytest

from premarshal._problem import Problem
from premarshal.fast.search import tuning
from premarshal.fast.search.relaxation import tables
from premarshal.fast.search.relaxation.parking import ParkingSpace
from premarshal.fast.search.relaxation.probe import Probe
from premarshal.fast.search.relaxation.realize import realize
from premarshal.fast.search.relaxation.refuge import RefugeSpace
from premarshal.fast.search.relaxation.tables import CellTables
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.walk.exhaustive import exhaust
from premarshal.reference.beyond.parking import parking_bound
from tests.helpers import SEARCHABLE, UNIVERSES, finish, known, plain_problem, sample, solves

PRIORITY = [index for index in SEARCHABLE if UNIVERSES[index][3] is None]


def relaxed_optimum(problem, kind):
    """The space, its least budget, and how it ends. A narrow dive usually settles that at once."""
    space = kind(CellTables(problem))
    dive = partial(space.best, width=200)
    for extra in count():
        for narrow in (dive, None):
            if found := finish(exhaust(space, extra, 10**9, Threads(), narrow)):
                return space, space.wrong + extra, found
    raise AssertionError


def batched_bound(problem, kind=ParkingSpace):
    return relaxed_optimum(problem, kind)[1]


@pytest.mark.parametrize("index", SEARCHABLE)
def test_both_forms_agree_and_stay_below_the_optimum(index):
    for problem, optimum in sample(index, 25):
        assert batched_bound(problem) == parking_bound(problem) <= optimum, problem


def test_the_known_values():
    for record, bay, _ in known("paper"):
        assert batched_bound(Problem.of(bay)) == record["parking_bound"], record["name"]


def test_it_stays_below_the_known_optima_with_a_target():
    for record, bay, target in known("configuration"):
        if record["optimum"]:
            assert batched_bound(Problem.of(bay, target)) <= record["optimum"]


def test_lifting_from_a_base_can_pay_with_a_target():
    problem = plain_problem(((1,), (), (1, 4, 3, 2)), 4, ((1,), (1, 2, 3, 4), ()))
    assert batched_bound(problem) == parking_bound(problem) == 5


@pytest.mark.parametrize("index", PRIORITY)
def test_the_probe_agrees_and_its_real_plans_are_optimal(index):
    realized = 0
    for problem, optimum in sample(index, 150):
        probe = Probe(problem, 10**6)
        extra, moves = next((n, plan) for n in count() for plan in probe.solutions(n))
        assert probe.wrong + extra == batched_bound(problem) <= optimum
        plan, finished = realize(moves)
        if finished:
            assert solves(problem, plan)
            assert len(plan) == optimum
            realized += 1
    assert realized > 0


@pytest.mark.parametrize("index", PRIORITY)
def test_refuges_give_a_bound_between_parking_and_the_optimum(index):
    for problem, optimum in sample(index, 40):
        assert batched_bound(problem) <= batched_bound(problem, RefugeSpace) <= optimum, problem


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
def test_small_chunks_on_threads_change_no_bound_and_keep_the_way_back(kind, monkeypatch):
    monkeypatch.setattr(tuning, "CHUNK_CHILDREN", 300)
    monkeypatch.setattr(tuning, "CUT_AT_ONCE", 2)
    with closing(Threads(3)) as threads:
        for problem, _ in sample(12, 8):
            space, bound, _ = relaxed_optimum(problem, kind)
            extra = bound - space.wrong
            assert finish(exhaust(space, extra - 1, 10**9, threads)) is None
            found = finish(exhaust(space, extra, 10**9, threads))
            moves = space.plan(found.origins, found.position)
            moves.complete()
            assert moves.length == bound


@pytest.mark.parametrize("kind", [ParkingSpace, RefugeSpace])
def test_hash_collisions_change_no_bound(kind, monkeypatch):
    problems = [problem for problem, _ in sample(0, 15)]
    expected = [batched_bound(problem, kind) for problem in problems]
    monkeypatch.setattr(tables, "mix", lambda values: values * 0)
    assert [batched_bound(problem, kind) for problem in problems] == expected
