"""The guide of the dives, and its training."""

import numpy as np
import pytest

import premarshal as pm
from benchmarks.training import dives
from premarshal.fast.bounds import lower_bound
from premarshal.fast.search.relaxation.realize import realize
from premarshal.fast.search.relaxation.refuge import RefugeSpace
from premarshal.fast.search.relaxation.tables import CellTables
from premarshal.fast.search.walk.exhaustive import exhaust
from premarshal.fast.search.walk.guide.dives import SHAPES, DiveGuide, narrowing
from premarshal.fast.search.walk.guide.network import Network, trained
from premarshal.solving.problem import Problem
from tests.helpers import finish, ruled, solves


def dive(problem, guided, ceiling, width):
    """The relaxed plan that a dive finds, if any."""
    space = RefugeSpace(CellTables(problem))
    narrow = narrowing(space, DiveGuide(space) if guided else None, width)
    found = finish(exhaust(space, ceiling - space.wrong, 10**9, narrow=narrow))
    return found and space.plan(found.origins, found.position)


@pytest.mark.parametrize("guided", [False, True])
def test_a_dive_keeps_to_its_ceiling_and_a_wide_one_misses_no_plan(guided):
    for each in pm.generate(stacks=6, height=4, fill=0.7, count=6):
        problem, optimum = Problem.of(each.bay), len(pm.solve(each, time_limit=None).moves)
        assert not dive(problem, guided, lower_bound(problem) - 1, 10**5)
        plans = dive(problem, guided, optimum, 10**5), dive(problem, guided, optimum + 3, 3)
        assert plans[0]
        for real in map(realize, filter(None, plans)):
            assert not real.finished or solves(problem, real.steps)


def test_the_estimates_are_finite_under_any_rules():
    for problem in (Problem.of(ruled(seed)[0]) for seed in range(60)):
        if problem.wrong():
            space = RefugeSpace(CellTables(problem))
            guide, start = DiveGuide(space), space.start(8)
            assert np.isfinite(guide.excess(*guide.inputs(start))).all()


def test_training_follows_the_gradient_of_the_guides_own_error():
    (bay,), rng = pm.generate(stacks=6, height=5), np.random.default_rng(1)
    problem, network = Problem.of(bay.bay), trained("dives", SHAPES)
    data = dives.play([problem], network, rng).take(np.array([7]))
    data = data._replace(excess=data.excess + 20)  # so far off that the loss is the error
    slope = Network(np.zeros_like(network.parameters), SHAPES)
    (error,) = dives.accumulate(network, slope, data)
    guide = DiveGuide(RefugeSpace(CellTables(problem)))
    estimate = guide.excess(data.ids.T, data.features.astype(np.float32))
    assert error == pytest.approx((data.excess - estimate)[0], abs=0.02)
    step = 1e-3 * slope.parameters / (slope.parameters**2).sum()
    (after,) = dives.accumulate(Network(network.parameters - step, SHAPES), slope, data)
    assert error - after == pytest.approx(1e-3, rel=0.05)
