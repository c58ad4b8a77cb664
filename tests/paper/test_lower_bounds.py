import pytest

import premarshal as pm
from premarshal import paper
from premarshal.reference.beyond.parking import parking_bound
from premarshal.reference.bounds import lower_bound
from tests.helpers import HARD, PLAIN, bays_of, each_universe, known, on_paper, sample, short


@each_universe([*PLAIN, "two stacks", "target, two stacks"])
def test_each_bound_is_what_its_name_says_and_none_passes_the_optimum(name):
    for problem, optimum in sample(name, 4):
        bounds = pm.lower_bounds(*bays_of(problem), time_limit=None)
        assert bounds["paper"] == lower_bound(on_paper(problem))
        assert bounds["parking"] == parking_bound(problem)
        assert max(bounds.values()) <= optimum


@pytest.mark.claim
def test_the_roots_are_killed_at_just_the_horizons_below_the_lp_bound():
    for problem, optimum in short(("repeated", "tight", "target"), 3):
        bay, target = bays_of(problem)
        least, horizons = pm.lower_bounds(bay, target)["lp"], range(optimum + 3)
        assert [paper.relax(bay, n, target).killed for n in horizons] == [
            n < least for n in horizons
        ]


def test_known_parking_bounds():
    for record, bay, _ in [each for each in known("paper") if "-h4-" in each[0]["name"]][::6]:
        assert pm.lower_bounds(bay, time_limit=None)["parking"] == record["parking_bound"]


def test_what_is_not_finished_or_has_no_plan_is_none():
    for bay, limit in ((HARD, 0), (pm.Bay([[1, 2], [1, 2]], 2), None)):
        bounds = pm.lower_bounds(bay, time_limit=limit)
        assert [name for name, value in bounds.items() if value is None] == ["parking", "lp"]
    assert set(pm.lower_bounds(pm.Bay([[2, 1], []], 2)).values()) == {0}
    with pytest.raises(pm.InputError, match="have no buffers"):
        pm.lower_bounds(pm.Bay([[1, 2], []], 2, buffers=[1]))
