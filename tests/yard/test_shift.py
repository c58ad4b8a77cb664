"""`plan_shift` as a caller meets it. test_beyond_the_paper.py holds it to brute force."""

import math
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import premarshal as pm
from benchmarks.shifts import relocations, yards
from premarshal import plot
from premarshal.fast.search.schedule.curve import Curve
from premarshal.yard import planner
from tests.helpers import HARD, StopAfter

YARD = [each.bay for each in pm.generate(stacks=5, height=4, priorities=8, count=6)]


def plans(shift):
    return [result.moves for result in shift.results]


@pytest.mark.claim
@pytest.mark.parametrize("name", ["shifts", "nights"])
def test_the_recorded_optima_are_reached_and_proved(name):
    for yard, bays in yards(name):
        terms = {key: yard.get(key) for key in ("until", "cranes", "max_step")}
        shift = pm.plan_shift(bays, yard["crane_seconds"], time_limit=None, **terms)
        figures = shift.rehandles_before, shift.rehandles, shift.rehandles_bound, shift.stop_reason
        assert figures == (yard["rehandles_before"], yard["optimum"], yard["optimum"], "proved")


@pytest.mark.claim
@pytest.mark.parametrize("time_limit", [0, None])
def test_each_bay_claims_just_what_the_shift_has_proved(time_limit):
    shift = pm.plan_shift(YARD, 1000, time_limit=time_limit)
    claim = ("optimal", "proved") if time_limit is None else ("feasible", "time limit")
    assert {(each.status, each.stop_reason) for each in (shift, *shift.results)} == {claim}
    for bay, result in zip(YARD, shift.results):
        saved = pm.solve(bay, max_moves=0).rehandles - result.rehandles
        assert result.lower_bound == saved <= len(result.moves)


@pytest.mark.claim
def test_a_plan_that_takes_the_whole_shift_is_within_the_bound():
    bay = pm.Bay([[1, 2], [], []], 2)
    seconds = pm.plan_shift(bay, math.inf).crane_seconds
    exact, short = (pm.plan_shift(bay, budget) for budget in (seconds, seconds - 1e-6))
    assert [(each.rehandles, each.rehandles_bound) for each in (exact, short)] == [(0, 0), (1, 1)]


def test_the_figures_add_up_and_a_shift_fits_its_own_length():
    shift = pm.plan_shift(YARD, 1000, setup_seconds=45.5, time_limit=None)
    visited = [result for result in shift.results if result.moves]
    assert 0 < len(visited) < len(YARD)
    assert shift.crane_seconds == pytest.approx(sum(r.crane_seconds + 45.5 for r in visited))
    assert shift.rehandles == sum(result.rehandles for result in shift.results)
    assert pickle.loads(pickle.dumps(shift)) == shift
    again = pm.plan_shift(YARD, shift.crane_seconds, setup_seconds=45.5, time_limit=None)
    assert again.rehandles == shift.rehandles
    line = plot.plot_shift(shift).lines[0].get_xydata().tolist()
    assert line[0] == [0, 0]
    assert line[-1] == [shift.crane_seconds / 3600, shift.rehandles_before - shift.rehandles]


def test_in_the_way_is_not_wrongly_placed():
    bay = pm.Bay([[2, 3, 1], [5, 6, 7]], 3, held=[0, 2])
    assert pm.solve(bay, max_moves=0).rehandles == 2
    assert [pm.plan_shift(bay, 0, until=p).rehandles for p in (1, 2, 5)] == [0, 1, 2]
    assert pm.solve(pm.Bay([[2, 3], [1], []], 2), until=1).rehandles == 0


def test_time_that_is_left_goes_to_the_containers_that_are_due_later():
    shift = pm.plan_shift(YARD, math.inf, until=1, time_limit=None)
    assert [pm.check(bay, moves) for bay, moves in zip(YARD, plans(shift))] == [None] * len(YARD)
    quickest = [pm.solve(bay, objective="crane-time").crane_seconds + 60 for bay in YARD]
    assert shift.crane_seconds <= 1.01 * sum(quickest)


def test_a_bay_that_cannot_be_sorted_gets_what_it_can_even_in_endless_time():
    bays = [
        pm.Bay([[1, 3, 2], [3, 1, 2], [2]], 3),
        pm.Bay([[1, 3, 2], [3, 1, 2], [2, 3]], 3),
        pm.Bay([[1, 2], [1, 2]], 3),
        pm.Bay([[1, 2]], 3),
    ]
    shift = pm.plan_shift(bays, math.inf, time_limit=None)
    assert ([r.rehandles for r in shift.results], shift.status) == ([0, 3, 2, 1], "optimal")


def test_every_way_of_running_gives_the_same_shift(monkeypatch):
    alone = pm.plan_shift(YARD, 2000, workers=1, time_limit=None)
    with ThreadPoolExecutor(3) as executor:
        assert plans(pm.plan_shift(YARD, 2000, executor=executor, time_limit=None)) == plans(alone)
    monkeypatch.setattr(planner, "_POOL_BAYS", 0)
    assert plans(pm.plan_shift(YARD, 2000, workers=2, time_limit=None)) == plans(alone)


@pytest.mark.claim
def test_the_plans_of_each_snapshot_leave_the_rehandles_that_it_states():
    seen = []
    for yard, bays in list(yards("shifts"))[:20]:
        steps = []
        pm.plan_shift(bays, yard["crane_seconds"], progress=steps.append, time_limit=None)
        seen.append({each.rehandles for each in steps})
        for each in steps:
            assert sum(result.rehandles for result in each.results) == each.rehandles
    assert max(map(len, seen)) > 1


def test_a_stop_keeps_the_best_so_far_and_progress_never_overclaims():
    seen = []
    shift = pm.plan_shift([HARD] * 3, 9000, stop=StopAfter(300), progress=seen.append, workers=1)
    assert (shift.stop_reason, shift.status) == ("interrupted", "feasible")
    assert shift.rehandles_bound < shift.rehandles < shift.rehandles_before
    assert seen[-1].rehandles == shift.rehandles
    assert all(each.crane_seconds <= 9000 and each.stop_reason is None for each in seen)
    assert pm.plan_shift(YARD, 9000, time_limit=0).stop_reason == "time limit"


def test_the_memory_limit_ends_a_search_that_has_no_time_limit():
    shift = pm.plan_shift(HARD, 6000, memory_limit=32, time_limit=None)
    assert shift.stop_reason == "memory limit"
    assert shift.rehandles < shift.rehandles_before


def test_a_bad_bay_costs_only_itself(monkeypatch):
    shift = pm.plan_shift([YARD[0], "no bay", pm.Bay([[]] * 101, 2)], 2000)
    assert [result.stop_reason for result in shift.results] == ["proved", "error", "error"]
    improve = Curve.improve
    monkeypatch.setattr(
        Curve, "improve", lambda c, *a: improve(c, *a) if c._bay != YARD[1] else 1 / 0
    )
    shift = pm.plan_shift(YARD[:2], 9000, time_limit=None)
    assert (shift.stop_reason, shift.rehandles_bound) == ("error", 0)
    assert shift.results[0].rehandles == 0 < shift.results[1].rehandles
    assert "ZeroDivisionError" in shift.results[1].message
    assert pm.plan_shift([], 100).status == "optimal"


@pytest.mark.parametrize(
    ("options", "text"),
    [
        *(
            ({"crane_seconds": bad}, "crane_seconds must be 0 or more")
            for bad in (-1, math.nan, "3", None)
        ),
        ({"setup_seconds": -1}, "setup_seconds must be 0 or more"),
        ({"until": "garbage"}, "only a stock list has dates"),
        ({"workers": 0}, "at least 1"),
        ({"bays": [YARD[0], pm.Instance("B", YARD[0], YARD[0])]}, "bay B has a target"),
    ],
)
def test_bad_arguments(options, text):
    with pytest.raises(pm.InputError, match=text):
        pm.plan_shift(**{"bays": YARD, "crane_seconds": 100} | options)


def test_the_simulation_counts_a_container_that_is_in_the_way_twice():
    assert relocations(pm.Bay([[1, 3], [2]], 2)) == 2
    assert (
        relocations(pm.Bay([[1, 3], [2], [4]], 2)) == relocations(pm.Bay([[1, 3], [2]], 2), 1) == 1
    )


def test_a_large_bay_with_time_to_be_sorted_is_sorted_at_once():
    bay, seen = pm.generate(stacks=20, height=10, containers=160), threading.Event()
    progress = {"stop": seen, "progress": lambda shift: shift.rehandles or seen.set()}
    assert pm.plan_shift(bay, 24 * 3600, time_limit=None, **progress).rehandles == 0


def test_the_most_promising_bays_have_a_plan_before_any_is_searched(monkeypatch):
    monkeypatch.setattr(Curve, "improve", lambda *_: 1 / 0)
    shift = pm.plan_shift(YARD * 5, 1000, time_limit=None, workers=1)
    saved, most = (shift.rehandles_before - n for n in (shift.rehandles, shift.rehandles_bound))
    assert saved > most / 2
