"""Budgets and crane time: against the recorded answers, and against the plain definitions."""

import math
import pickle
from datetime import date

import pytest

import premarshal as pm
from tests.helpers import HARD, ROOT, StopAfter, known
from tests.oracles import ODD_CRANE, assert_a_random_aim_is_met, assert_every_claim_is_true

BAY = pm.Bay([[3, 1, 4], [2, 6], [5, 2, 3], [1, 4]], 4)


def test_the_recorded_budgets():
    for record, bay, _ in known("budgets"):
        aim = {
            k: record[k]
            for k in ("until", "partial", "max_moves", "max_crane_seconds")
            if k in record
        }
        result = pm.solve(bay, time_limit=None, **aim)
        cost = (
            result.crane_seconds
            if "max_crane_seconds" in aim
            else result.moves and len(result.moves)
        )
        if record.get("optimum", 0) is None:
            assert result.status == "infeasible"
            continue
        assert (result.status, result.accessible) == (
            "optimal",
            record.get("accessible", result.accessible),
        )
        assert (cost or 0) == pytest.approx(
            record.get("least_cost", record.get("optimum")), abs=1e-3
        )


def test_the_recorded_crane_times():
    for record, bay, target in known("crane-time"):
        result = pm.solve(bay, target=target, objective="crane-time", time_limit=None)
        assert (result.status, result.crane_seconds_bound) == ("optimal", result.crane_seconds)
        assert result.crane_seconds == pytest.approx(record["least_crane_seconds"], abs=1e-3)
        assert result.lower_bound <= record["optimum"]


def test_every_aim_gets_the_answer_of_uniform_cost_search():
    for seed in range(4, 124):  # the plain search would take ten seconds for seed 3
        assert_a_random_aim_is_met(seed)


def test_the_published_move_time():
    bay, target = pm.Bay([[9] * 6, [9] * 4, []], 6), pm.Bay([[9] * 5, [9] * 5, []], 6)
    assert round(pm.solve(bay, target=target).crane_seconds, 2) == 82.21


def test_a_budget_is_met_exactly_and_never_passed():
    seconds = pm.solve(BAY, objective="crane-time").crane_seconds
    assert pm.solve(BAY, max_crane_seconds=seconds).accessible == 10
    short = pm.solve(BAY, max_crane_seconds=math.nextafter(seconds, 0))
    assert (short.status, short.accessible < 10, short.crane_seconds < seconds) == (
        "optimal",
        True,
        True,
    )


@pytest.mark.parametrize(
    "aim",
    [
        {"max_moves": 30},
        {"max_crane_seconds": 6000},
        {"partial": True},
        {"objective": "crane-time"},
    ],
)
def test_every_aim_is_anytime(aim):
    early = pm.solve(HARD, stop=StopAfter(400), time_limit=None, memory_limit=32, **aim)
    assert (early.status, early.stop_reason) == ("feasible", "interrupted")
    assert pm.check(HARD, early.moves, **aim) is None
    assert pm.solve(HARD, warm_start=early.moves, time_limit=0, **aim).moves == early.moves


def test_a_budget_always_has_a_plan():
    result = pm.solve(HARD, max_moves=5, stop=StopAfter(0))
    assert (result.status, result.moves, result.final) == ("feasible", (), HARD)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "the bay is sorted, in the fewest move(s)"),
        ({"target": pm.Bay([[2, 1], [], []], 3)}, "the target is reached, in the fewest move(s)"),
        (
            {"until": 1, "objective": "crane-time"},
            "no priority up to 1 is blocked, in the fewest c",
        ),
        ({"max_moves": 1}, "as many containers accessible as can be within 1 move(s), in the"),
    ],
)
def test_a_result_says_what_it_aimed_at_even_after_saving(options, words, tmp_path):
    bay = pm.Bay([[1, 2], [], []], 3)
    result = pm.solve(bay, **options)
    pm.write(tmp_path / "order.json", bay, result)
    assert str(result.aim).startswith(words)
    assert pm.read_results(tmp_path / "order.json")[0].aim == result.aim
    assert pickle.loads(pickle.dumps(result)).aim == result.aim


def test_a_result_pickled_with_a_private_aim_keeps_it():
    result, old = pm.solve(pm.Bay([[1, 2], []], 2), max_moves=1), pm.Result.__new__(pm.Result)
    old.__setstate__({"_aim" if key == "aim" else key: v for key, v in vars(result).items()})
    assert old.aim == pm.Aim(max_moves=1)


def test_the_checker_holds_a_plan_to_its_aim():
    plan = pm.solve(BAY, until=1).moves
    assert pm.check(BAY, plan, until=1) is pm.check(BAY, plan, partial=True) is None
    assert "unsorted" in pm.check(BAY, plan, until=2)
    assert "the budget is 1" in pm.check(BAY, plan, max_moves=1)
    assert "the budget is 60" in pm.check(BAY, plan, max_crane_seconds=60)
    assert "buffer" in pm.check(pm.Bay([[1], []], 1, buffers=[1]), [(0, 1)], partial=True)


def test_until_takes_a_date_for_a_stock_list(run, file):
    bay = pm.read_all(ROOT / "examples" / "yard.csv", height=4)[0]
    day = sum(text < "2027-03-03" for text in bay.priorities)
    assert pm.solve(bay, until=date(2027, 3, 2)).moves == pm.solve(bay.bay, until=day).moves != ()
    assert pm.solve(bay, until="2027-02-01 08:00").moves == ()
    yard = file("Row,Tier,ETD\n1,1,01/02/2027\n1,2,13/02/2027\n2,,\n")
    for until, moves in (
        ("31/01/2027", "0 moves"),
        ("02/02/2027", "1 move,"),
        ("2027-02-01", "1 move,"),
    ):
        assert moves in run("solve", yard, "--height", 2, "--until", until).out
    assert "cannot compare 'soon'" in run("solve", yard, "--height", 2, "--until", "soon").err


@pytest.mark.parametrize("text", ['{"lock_seconds": 0}', "[crane]\nlock_seconds = 0"])
def test_the_command_takes_an_aim_and_a_crane(run, file, tmp_path, text):
    bay, order = ROOT / "examples" / "bay.json", tmp_path / "order.json"
    aim = "--max-crane-seconds", 400, "--crane", file(text, "crane")
    assert run("solve", bay, *aim, "-o", order).code == run("check", bay, order, *aim).code == 0
    expected = pm.solve(BAY, max_crane_seconds=400, crane=pm.Crane(lock_seconds=0))
    assert pm.read_results(order)[0].crane_seconds == expected.crane_seconds
    assert run("check", bay, order).code == 1
    assert "a crane has no 'speed'" in run("solve", bay, "--crane", file("speed = 1")).err


def test_an_unsortable_bay_names_the_smallest_buffer():
    named = 0
    for _, bay, _ in known("tight"):
        if (result := pm.solve(bay)).status == "infeasible":
            wider = ([*bay.stacks, ()], bay.height)
            heights = [[bay.height] * len(bay.stacks) + [n] for n in range(bay.height + 1)]
            statuses = [
                pm.solve(pm.Bay(*wider, heights=h, buffers=[len(h) - 1]), time_limit=0).status
                for h in heights
            ]
            least = statuses.count("infeasible")
            assert (f"--buffer {least})" in result.message) == (least <= bay.height)
            assert "--partial" in result.message
            named += "--buffer" in result.message
    assert named > 20


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"until": 2, "target": BAY}, "a target fixes"),
        ({"max_moves": 2, "target": BAY}, "a target fixes"),
        ({"until": 2, "partial": True}, "one or the other"),
        ({"max_moves": 2, "max_crane_seconds": 9}, "one kind of cost"),
        ({"max_moves": 2, "objective": "crane-time"}, "one kind of cost"),
        ({"max_moves": -1}, "0 or more"),
        ({"max_crane_seconds": math.nan}, "0 or more"),
        ({"until": "2027-01-01"}, "only a stock list has dates"),
        ({"objective": "time"}, "'moves' or 'crane-time'"),
        ({"crane": {}}, "premarshal.Crane"),
        ({"partial": True, "method": "paper"}, "need the method 'auto'"),
        ({"max_moves": 0, "warm_start": [(0, 1)]}, "warm start"),
    ],
)
def test_what_means_nothing_is_refused(options, cause):
    with pytest.raises(pm.InputError, match=cause):
        pm.solve(BAY, **options)


def test_a_crane_that_cannot_move_is_refused():
    with pytest.raises(pm.InputError, match="hoist_speed_empty must be from 1"):
        pm.Crane(hoist_speed_empty=0)


@pytest.mark.claim
def test_a_target_and_a_crane_reach_the_solver():
    bay, target = pm.Bay([[1, 2], [3], []], 2), pm.Bay([[2], [], [1, 3]], 2)
    assert_every_claim_is_true(bay, target, objective="crane-time", crane=ODD_CRANE)
