"""A quick sample of every brute-force comparison, a mechanism a test: what mutants are run against.

A test here must stay well under a second. docs/architecture.md has the command.
"""

from functools import cache, partial
from itertools import count, islice

import numpy as np
import pytest

import premarshal as pm
from premarshal._aim import Aim
from premarshal._problem import Problem
from premarshal._record import Record
from premarshal._run import Limits, Run, Tally
from premarshal._solvability import obstacle, solvable
from premarshal.crane import move_times
from premarshal.fast.bounds import counting_bound, lower_bound
from premarshal.fast.branch_and_price import driver, prefix_tree
from premarshal.fast.branch_and_price.generation import Generator, NodeLp
from premarshal.fast.branch_and_price.highs_master import HighsMaster
from premarshal.fast.branch_and_price.paper_tree import PaperTree
from premarshal.fast.search import tuning
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.construct.goals import Goal, most_reachable
from premarshal.fast.search.relaxation.parking import ParkingSpace
from premarshal.fast.search.relaxation.piles import can_clear, profile
from premarshal.fast.search.relaxation.probe import refutes
from premarshal.fast.search.relaxation.refuge import RefugeSpace
from premarshal.fast.search.relaxation.tables import CellTables
from premarshal.fast.search.schedule.plans import report, shorten_plans, spend
from premarshal.fast.search.schedule.proofs import exact_proofs
from premarshal.fast.search.schedule.relaxing import RelaxationTasks
from premarshal.fast.search.schedule.timed import least_time
from premarshal.fast.search.states.batch import Batch, join, novel
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.states.tariff import Tariff
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.states.timed_moves import TimedSpace
from premarshal.fast.search.walk.beam import Beam
from premarshal.fast.search.walk.exhaustive import exhaust
from premarshal.reference.beyond.budgets import accessible
from premarshal.reference.beyond.parking import parking_bound
from premarshal.reference.beyond.uniform_cost import uniform_cost
from tests import helpers
from tests.fast.search.construct.test_goals import crowded, fewest_moves_by_count
from tests.fast.search.relaxation import test_clearing, test_deadlocks, test_parking
from tests.fast.search.states.test_timed_moves import CRANES
from tests.fast.test_bounds import batched
from tests.helpers import finish, guarded_run, ruled, universe
from tests.test_equivalence import check_pricing

SORTING, TARGETS = (0, 1, 4, 15, 17, 18), (7, 8, 13, 21)
sample, parked, best = cache(helpers.sample), cache(parking_bound), cache(uniform_cost)
by_count = cache(fewest_moves_by_count)


@cache
def optimum_of(problem):
    return best(helpers.bays_of(problem)[0], Aim())[0]


@cache
def short(indices, each, longest=8):
    return [pair for i in indices for pair in [p for p in sample(i, 60) if p[1] <= longest][:each]]


def force(monkeypatch, **limits):
    for name, value in limits.items():
        monkeypatch.setattr(tuning, name, value)


def test_solvability():
    for index in (2, 6, 10, 11, 16, 18, 20, 22):
        for problem, optimum in universe(index)[:: len(universe(index)) // 150 + 1]:
            assert solvable(problem) == (optimum is not None)


def test_the_bounds_of_one_bay_and_of_a_batch():
    for index in (*SORTING, *TARGETS):
        problems, optima = zip(*sample(index, 100))
        for problem, value, optimum in zip(problems, batched(problems)[0], optima):
            assert value <= lower_bound(problem) <= optimum
            assert value == lower_bound(problem) or problem.labels < problem.size * (
                index in TARGETS
            )


def test_bound_b7():
    assert test_clearing.times_met(80) > 40


def test_the_probe():
    for problem, _ in short(SORTING, 8, 12):
        assert refutes(problem, parked(problem) - 1, 10**6)
        assert not refutes(problem, parked(problem), 10**6)
        assert not refutes(problem, parked(problem), 1)


def test_the_parking_space(monkeypatch):
    force(monkeypatch, CUT_AT_ONCE=3)
    for problem, _ in short(SORTING + TARGETS, 2):
        assert test_parking.batched_bound(problem) == parked(problem)


def test_refuges():
    for problem, optimum in short(SORTING, 2):
        assert parked(problem) <= test_parking.batched_bound(problem, RefugeSpace) <= optimum


def test_bound_b8():
    for problem, _ in short(TARGETS, 8, 12):
        bound = test_deadlocks.deadlock_bound(problem)
        assert bound == parked(problem) or (
            bound < parked(problem) and problem.labels < problem.size
        )


@pytest.mark.parametrize("task", ["exact", "beam", "relaxed"])
def test_a_task_on_its_rare_paths(task, monkeypatch):
    force(
        monkeypatch,
        MAX_LAYER=4,
        CHUNKS_AT_ONCE=1,
        TINY_STRIDE=3,
        FIRST_WIDTH_CELLS=1,
        BUILT_BESIDES=0,
        FIRST_DIVE=1,
    )
    for problem, optimum in short((1, 15, 8), 2, 6):
        run, means = guarded_run(problem, optimum), (10**9, Threads())
        turns = {
            "exact": exact_proofs(partial(MoveSpace, problem), run, *means),
            "beam": shorten_plans(problem, run, *means),
            "relaxed": RelaxationTasks(problem, run, *means).proofs(False),
        }
        spend(islice(turns[task], 25 if task == "beam" else 2000), run, 10**12)
        assert run.bound >= {"exact": optimum, "beam": 0, "relaxed": parked(problem)}[task]


def test_the_timed_space():
    cases = ((seed, *ruled(seed, seed % 4 == 0, stacks=(3,), most=5)) for seed in count())
    solvable_ones = ((s, b, t) for s, b, t in cases if (best(b, Aim(), t) or [0])[0] > 1)
    for seed, bay, target in islice(solvable_ones, 9):
        crane = CRANES[seed % 3]
        plan = best(bay, Aim(objective="crane-time", crane=crane), target)[1]
        least, space = (
            sum(move_times(crane, bay, plan)),
            TimedSpace(Problem.of(bay, target), Tariff.of(crane, bay)),
        )
        assert space.root_bound()(best(bay, Aim(), target)[0]) <= least
        assert finish(exhaust(space, least - 1, 10**9, Threads())) is None
        assert space.cost(space.plan(*finish(exhaust(space, least, 10**9, Threads()))[:2])) == least


@pytest.mark.parametrize(
    ("options", "bays"),
    [
        ({"max_moves": 3}, 25),
        ({"partial": True}, 25),
        ({"max_crane_seconds": 330}, 12),
        ({"until": 1}, 15),
    ],
)
def test_an_aim(options, bays, monkeypatch):
    force(monkeypatch, FIRST_CHOICE_WORK=1000)
    for bay in [*map(crowded, range(bays)), ruled(3, stacks=(2,))[0]]:
        result, known = pm.solve(bay, time_limit=5, **options), best(bay, aim := Aim(**options))
        assert result.status == ("optimal" if known else "infeasible")
        if known:
            assert (result.crane_seconds if aim.timed else len(result.moves)) == pytest.approx(
                known[0]
            )
            assert not aim.budgeted or result.accessible == accessible(bay, known[2])
            assert pm.check(bay, result.moves, **options) is None


def test_pricing():
    for seed in range(12):
        check_pricing(seed, 5)


@pytest.mark.parametrize("paper_rules", [False, True])
def test_branch_and_price(paper_rules, monkeypatch):
    monkeypatch.setattr(prefix_tree, "_LP_AFTER", 3)
    monkeypatch.setattr(prefix_tree, "_PROBE_AFTER", 1)
    monkeypatch.setattr(driver, "settle_if_easy", lambda *_: None)
    monkeypatch.setattr(driver, "spend", lambda *_: None)
    monkeypatch.setattr(driver, "quick_plan", lambda *_: None)
    for index in (0, 8):
        loose = [
            (p, optimum)
            for p, optimum in sample(index, 300)
            if counting_bound(p) + 2 == optimum <= 5
        ]
        for problem, optimum in (loose[0], loose[1]):
            run, tally = guarded_run(problem, optimum), Tally()
            run.length += 5
            driver.branch_and_price(problem, run, tally, paper_rules, None)
            assert (run.bound, run.length, tally.figures["trees_solved"]) == (optimum, optimum, 3)


def test_branch_and_price_from_the_parking_bound(monkeypatch):
    force(monkeypatch, PROBE_STATES=0)
    for problem, optimum in short((1, 8), 2):
        bay, target = helpers.bays_of(problem)
        assert pm.solve(bay, target=target, method="branch-and-price").lower_bound == optimum


def test_a_stack_table_that_grows_and_forgets(monkeypatch):
    force(monkeypatch, FIRST_STACKS=2)
    for problem, optimum in short((1, 17, 8), 2):
        space = MoveSpace(problem)
        space.tidy = lambda live, _, s=space: s.table.compact([b.cells for b in live]) or 10**6
        assert finish(exhaust(space, optimum - 1 - space.sunk, 10**9, Threads())) is None
        found = finish(exhaust(space, optimum - space.sunk, 10**9, Threads()))
        assert helpers.solves(problem, space.plan(*found[:2]))


@pytest.mark.parametrize("options", [{}, {"objective": "crane-time"}, {"max_crane_seconds": 400}])
def test_going_on_from_any_snapshot_claims_no_more_than_it_did(options):
    bay, seen = pm.Bay([[1, 2, 3], [2, 4], [3]], 3), []
    pm.solve(bay, progress=seen.append, **options)
    for each in (snapshot for snapshot in seen if snapshot.moves is not None):
        record = Record(pm.Instance("bay", bay), Aim(**options), Limits())
        record.resume(each)
        again = record.result(None)
        assert (again.status, again.lower_bound, again.accessible_bound) == (
            each.status,
            each.lower_bound,
            each.accessible_bound,
        )
        assert 0 <= (each.crane_seconds_bound or 0) - (again.crane_seconds_bound or 0) < 1e-6
    assert seen[-1].status == "optimal"


@cache
def recorded(name):
    return [(record, Problem.of(bay, target)) for record, bay, target in helpers.known(name)]


def is_feasible(space, budget):
    """A narrow dive usually settles that at once."""
    walks = (
        exhaust(space, budget - space.wrong, 10**9, Threads(), n)
        for n in (partial(space.best, width=40), None)
    )
    return any(map(finish, walks))


def test_the_relaxations_with_several_parked():
    deep = [
        (r, p) for r, p in recorded("paper") if r["parking_bound"] >= p.wrong() + 3 and p.size < 22
    ]
    for record, problem in deep[::2]:
        tables = CellTables(problem)
        assert is_feasible(ParkingSpace(tables), record["parking_bound"])
        assert not refutes(problem, record["parking_bound"], 300)
        assert len(problem.stacks) > 5 or is_feasible(RefugeSpace(tables), record["optimum"])


def test_the_parking_space_with_many_parked_for_a_target():
    for record, problem in recorded("configuration")[:60]:
        if record["optimum"] and problem.size <= 7:
            assert test_parking.batched_bound(problem) == parked(problem)
    test_parking.test_lifting_from_a_base_can_pay_with_a_target()


def test_long_deadlocks():
    for record, problem in recorded("targets"):
        if record["deadlock_bound"] and problem.size < 30:
            assert test_deadlocks.deadlock_bound(problem) == record["deadlock_bound"]


@pytest.mark.parametrize(("name", "value"), [("BRANCHINGS", 0), ("MAX_BRANCHING_CELLS", 0)])
def test_bound_b7_when_cut_short(monkeypatch, name, value):
    force(monkeypatch, **{name: value})
    assert test_clearing.times_met(80) > 20


@cache
def timed_cases():
    """With a trolley that takes next to no time, T1 is often tight."""
    cranes, cases = [pm.Crane(trolley_speed_loaded=9000, trolley_speed_empty=9000), *CRANES], []
    for seed in range(220):
        bay, crane = (
            (ruled if seed % 3 == 0 else helpers.tiny)(seed, False, stacks=(3,), most=6)[0],
            cranes[seed % 4],
        )
        if (fewest := best(bay, Aim())) and fewest[0]:
            plan = best(bay, Aim(objective="crane-time", crane=crane))[1]
            cases.append(
                (
                    Problem.of(bay),
                    Tariff.of(crane, bay),
                    fewest[0],
                    sum(move_times(crane, bay, plan)),
                )
            )
    return cases


def test_bound_t1():
    shares = [
        TimedSpace(p, tariff).root_bound()(moves) / least
        for p, tariff, moves, least in timed_cases()
    ]
    assert 0.999 < max(shares) <= 1


def test_the_timed_beam_proves_only_what_is_true(monkeypatch):
    force(monkeypatch, TIMED_PROOF_SHARES=(1e-9, 1e-9), FIRST_WIDTH_CELLS=3)
    for problem, tariff, _, least in timed_cases()[:10]:
        run, moves = Run(cost=TimedSpace(problem, tariff).cost), Run()
        moves.offer(first_plan(problem))
        spend(least_time(problem, tariff, run, moves, Threads()), run, 10**12)
        assert run.bound == run.length == least


def test_goals():
    for seed in range(60):
        bay, fewest = crowded(seed), by_count(crowded(seed))
        assert most_reachable(bay)[0] == max(fewest, default=0)
        for goal_count, moves in fewest.items():
            goal = Goal(bay, goal_count, [[1] * n for n in Problem.of(bay).capacities])
            problems = [p for p in goal.problems(partial(int, moves)) if p and solvable(p)]
            assert goal.least <= moves == min(map(optimum_of, problems))
            assert len(problems) == 1 or not goal.single


def test_a_beam_that_dropped_moves(monkeypatch):
    force(monkeypatch, BUILT_BESIDES=1)
    for problem, optimum in short((1, 8), 8):
        for width, built in ((999, 0), (1, 999)):
            beam = Beam(MoveSpace(problem), 10**9, Threads())
            plan, complete, _ = finish(beam.search(optimum + 1, width, tuning.Style(built=built)))
            assert not complete or len(plan) == optimum


def test_a_split_search(monkeypatch):
    force(monkeypatch, MAX_LAYER=1, CHUNKS_AT_ONCE=1, TINY_STRIDE=50)
    for problem, optimum in short((0, 1), 6, 6):
        run = guarded_run(problem, optimum)
        run.length, run.on_plan = optimum + 3, len
        spend(exact_proofs(partial(MoveSpace, problem), run, 10**9, Threads()), run, 10**12)
        assert run.bound == run.length == optimum


@pytest.mark.parametrize("lp_after", [2, 10**6])
def test_the_prefix_tree_from_one_horizon_to_the_next(monkeypatch, lp_after):
    monkeypatch.setattr(prefix_tree, "_LP_AFTER", lp_after)
    monkeypatch.setattr(prefix_tree, "_PROBE_AFTER", 1)
    loose = [(p, n) for i in (1, 8, 13) for p, n in sample(i, 300) if lower_bound(p) + 1 < n <= 8]
    for problem, optimum in loose[:: len(loose) // (3 if lp_after == 2 else 7)]:
        tree = prefix_tree.PrefixTree(
            problem, Generator(HighsMaster(), guarded_run(problem, optimum), Tally())
        )
        assert tree.search(optimum - 1) is None
        assert helpers.solves(problem, tree.search(optimum))


def test_the_papers_tree_with_an_lp_that_never_looks_integral(monkeypatch):
    monkeypatch.setattr(NodeLp, "integral", lambda *_: None)
    for problem, optimum in short((0, 7), 2, 4):
        tree = PaperTree(problem, Generator(HighsMaster(), guarded_run(problem, optimum), Tally()))
        assert helpers.solves(problem, tree.search(optimum))


def assert_every_snapshot_is_true(bay, target=None, **options):
    seen, known = [], best(bay, aim := Aim(**options), target)
    result = pm.solve(bay, target=target, progress=seen.append, time_limit=5, **options)
    assert result.status == ("optimal" if known else "infeasible")
    for each in [*seen, result] if known else ():
        bound = each.crane_seconds_bound if aim.timed else each.lower_bound
        assert bound <= known[0] + 1e-6
        assert not aim.budgeted or each.accessible_bound >= accessible(bay, known[2])
        if each.status == "optimal":
            cost = each.crane_seconds if aim.timed else len(each.moves)
            assert cost == pytest.approx(known[0])
            assert not aim.budgeted or each.accessible == accessible(bay, known[2])


def test_two_stacks():
    for index in (6, 11, 20):
        for problem, optimum in universe(index)[::3]:
            assert solvable(problem) == (optimum is not None)
            assert not optimum or len(first_plan(problem)) == optimum
    for problem, _ in universe(20)[::9]:
        for options in ({"max_moves": 1}, {"max_moves": 2}, {"max_crane_seconds": 200}):
            assert_every_snapshot_is_true(helpers.bays_of(problem)[0], **options)


def test_an_obstacle_with_rules_and_targets():
    for seed in range(150):
        bay, target = ruled(seed, seed % 3 > 0, stacks=(2, 3), most=4)
        reason = obstacle(pm.Instance("bay", bay, target))
        assert (reason is None) == (best(bay, Aim(), target) is not None)


def test_a_target_and_a_crane_reach_the_solver():
    bay, target = pm.Bay([[1, 2], [3], []], 2), pm.Bay([[2], [], [1, 3]], 2)
    assert_every_snapshot_is_true(bay, target, objective="crane-time", crane=CRANES[1])


def test_budgets_that_are_just_enough_with_little_work_a_turn(monkeypatch):
    force(monkeypatch, FIRST_CHOICE_WORK=1, PROBE_STATES=0)
    for seed in range(30):
        if moves := max(by_count(crowded(seed)).values(), default=0):
            assert_every_snapshot_is_true(crowded(seed), max_moves=moves)


def test_a_record_keeps_the_best_plan_and_claims_only_what_is_proved():
    instance = pm.Instance("bay", pm.Bay([[1, 2], [], []], 2))
    record = Record(instance, Aim(), Limits())
    assert record.offer([(1, 0)])
    assert record.offer([])
    assert record.result(None).status == "unknown"
    for plan, kept in (([(0, 1), (1, 2)], 2), ([(0, 1)], 1), ([(0, 2), (2, 1)], 1)):
        assert record.offer(plan) is None
        assert (record.result(None).status, len(record.result(None).moves)) == ("feasible", kept)
    record.race(timed=False).prove(1)
    assert record.result(None).status == "optimal"
    with pytest.raises(RuntimeError, match="exceeds"):
        record.prove_moves(2)
    record = Record(instance, Aim(max_moves=1), Limits())
    record.offer([])
    assert record.result(None).status == "feasible"


def test_the_probe_with_several_parked():
    for record, problem in recorded("paper"):
        if record["parking_bound"] >= problem.wrong() + 4 and problem.size < 16:
            assert not refutes(problem, record["parking_bound"], 10**4)
    for problem, _ in short(TARGETS, 2):
        assert not refutes(problem, 99, 10**6)


@pytest.mark.parametrize("at_once", [8, 10**6])
def test_only_true_repeats_are_dropped_when_hashes_collide(monkeypatch, at_once):
    force(monkeypatch, SORTED_AT_ONCE=at_once)
    rng = np.random.default_rng(0)
    for kind in (np.int16, np.int64) * 10:
        cells, spent = rng.integers(4, size=(3, 90)), rng.integers(3, size=90).astype(kind)
        key = (cells.sum(axis=0) % 3).astype(np.uint64) * np.uint64(2**40 + 1)
        states = Batch.of(cells, key, spent, np.arange(90))
        pieces = states.part(20, 90).chunks(16)
        assert join(pieces).origin.tolist() == list(range(20, 90))
        kept = novel(pieces, [states.part(0, 20)], Threads())
        assert (kept.cells == cells[:, kept.origin]).all()
        held = [(sorted(cells[:, i]), spent[i]) for i in [*range(20), *kept.origin]]
        for i in range(90):
            assert any(state == sorted(cells[:, i]) and cost <= spent[i] for state, cost in held)


def test_no_rule_cuts_off_every_optimal_plan():
    for problem, optimum in short((0, 1, 15, 7, 8), 20, 6):
        space = MoveSpace(problem)
        assert finish(exhaust(space, optimum - space.sunk, 10**9, Threads()))


@pytest.mark.parametrize("hindrance", ["none", "allowance", "stall", "chunks"])
def test_what_a_hindered_beam_reports(monkeypatch, hindrance):
    limits = {"stall": {"STALL_PER_TIER": 0}, "chunks": {"BEAM_CHUNK_CELLS": 16}}
    force(monkeypatch, **limits.get(hindrance, {}))
    for problem, optimum in short((1, 8), 4, 7):
        space, run = MoveSpace(problem), guarded_run(problem, optimum)
        if hindrance == "allowance":
            space.most_allowance = 0
        width = 1 if hindrance == "stall" else 999
        outcome = finish(Beam(space, 10**9, Threads()).search(optimum + 1, width))
        report(problem, run, optimum + 1, outcome)
        assert hindrance in ("allowance", "stall") or run.bound == run.length == optimum


def test_the_bounds_of_a_large_batch():
    for index in (1, 15, 17, 19):
        problems, optima = zip(*sample(index, 600))
        for problem, value, optimum in zip(problems, batched(problems)[0], optima):
            assert value == lower_bound(problem) <= optimum


@pytest.mark.parametrize("layer", [1, 3, 10**6])
def test_only_an_unsplit_search_calls_its_plan_the_shallowest(monkeypatch, layer):
    force(monkeypatch, MAX_LAYER=layer, CHUNKS_AT_ONCE=2, THREAD_CHILDREN=1)
    for problem, optimum in short((0, 1), 6, 6):
        space = MoveSpace(problem)
        found = finish(exhaust(space, optimum + 3 - space.sunk, 10**9, Threads()))
        assert not found.shallowest or len(space.plan(*found[:2])) == optimum
        assert found.shallowest or layer < 10**6
        assert finish(exhaust(space, optimum - space.sunk, 10**9, Threads()))


def test_bound_b7_for_one_state_allows_what_is_just_enough():
    """A pile of one container, which fits the highest top exactly or waits for a paid detour."""
    for label, tops, spare in ((3, [3], 0), (3, [2], 1), (3, [], 1)):
        assert can_clear([(*profile([label]), 9)], tops, spare)
    assert can_clear([(*profile([3, 2]), 9)], [3], 1)
    assert can_clear([(*profile([3, 2, 1]), 9)], [3, 2], 1)
    assert can_clear([(*profile([3, 2, 1]), 9)], [3], 2)
    assert can_clear([(*profile([4, 3, 2]), 9)], [3, 3, 2], 1)
    assert can_clear([(*profile([4, 3, 2]), 9)], [2], 2)
