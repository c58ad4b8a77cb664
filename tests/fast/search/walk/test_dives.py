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


def test_on_wide_bays_a_guided_dive_gets_near_the_bound_and_the_bounds_alone_do_not():
    bays = pm.generate(stacks=16, height=5, fill=0.8, priorities=25, count=3)
    problems = [Problem.of(each.bay) for each in bays]
    guided, blind = ([dive(p, g, lower_bound(p) + 4, 12) for p in problems] for g in (True, False))
    assert all(guided)
    assert sum(map(bool, blind)) <= 1
    real = [(problem, realize(plan)) for problem, plan in zip(problems, guided)]
    assert sum(plan.finished for _, plan in real) >= 2
    assert all(solves(problem, plan.steps) for problem, plan in real if plan.finished)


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
