"""`relax`, `master`, `price` and `reduced_cost`, in both layers."""

import pytest

import premarshal as pm
from premarshal import paper
from premarshal.paper import Action, Duals, Sequence
from premarshal.reference import model
from premarshal.reference.problem import Problem
from tests.helpers import HARD, bays_of, short

BAY = pm.Bay([[10, 20], [10, 20], [10]], 3)  # 4 moves; the paper's bound is 2
each_layer = pytest.mark.parametrize("layer", ["fast", "reference"])


@each_layer
def test_a_root_is_an_optimal_pair_of_solutions(layer):
    for problem, optimum in short(("distinct", "target"), 2, 4):
        bay, target = bays_of(problem)
        lp = paper.relax(pm.Instance("", bay, target), optimum, layer=layer)
        assert (lp.finished, lp.killed) == (True, False)
        assert lp.history[-1] == (lp.value, lp.bound) == pytest.approx((lp.bound, lp.value))
        for s, dummy in enumerate(lp.dummies):
            own = [x for each, x in zip(lp.sequences, lp.weights, strict=True) if each.stack == s]
            assert dummy + sum(own) == pytest.approx(1)
        every = model.full_model(Problem.of(bay, target), optimum).sequences
        assert min(paper.reduced_cost(each, lp.duals) for each in every) > -1e-5
        values, bounds = zip(*lp.history)
        assert values == pytest.approx(sorted(values, reverse=True))
        assert list(bounds) == sorted(bounds)


@each_layer
def test_a_short_horizon_is_killed_and_labels_are_ranks(layer):
    lp = paper.relax(BAY, 2, layer=layer)
    assert lp.killed
    assert lp.priorities == {1: 10, 2: 20}
    assert set(lp.duals.alpha) == {(1, 1), (1, 2), (2, 1), (2, 2)}
    assert paper.relax(BAY, 0, layer=layer).killed
    assert not paper.relax(pm.Bay([[2, 1], []], 2), 0, layer=layer).killed


@each_layer
def test_column_generation_by_hand_reaches_the_lp(layer):
    sequences, decisions = [], {(2, 1): Action.ADD, (0, 2): Action.NOTHING}
    while True:
        lp = paper.master(BAY, 4, sequences, layer=layer)
        best = [
            paper.price(BAY, 4, lp.duals, s, decisions=decisions, layer=layer) for s in range(3)
        ]
        if not (new := [each for each in best if paper.reduced_cost(each, lp.duals) < -1e-6]):
            break
        sequences += new
    assert lp.value == pytest.approx(paper.relax(BAY, 4, decisions=decisions).value)
    assert paper.master(BAY, 4, sequences * 2, layer=layer).value == pytest.approx(lp.value)
    impossible = {(2, 1): Action.REMOVE, (2, 2): Action.REMOVE}
    assert paper.price(BAY, 4, lp.duals, 2, decisions=impossible, layer=layer) is None


@each_layer
def test_an_lp_that_runs_out_of_time_says_so(layer):
    lp = paper.relax(BAY, 4, layer=layer, time_limit=0)
    assert (lp.finished, lp.killed) == (False, False)
    assert lp.bound <= paper.relax(BAY, 4).value <= lp.value


def test_the_reference_layer_refuses_a_large_bay_at_once():
    with pytest.raises(pm.InputError, match="too large for the reference layer"):
        paper.relax(HARD, 100, layer="reference", time_limit=None)
    for stacks, height in ((20, 10), (30, 12)):
        (large,) = pm.generate(stacks=stacks, height=height, fill=0.8, seed=0)
        result = pm.solve(large, method="reference", time_limit=None)
        assert (result.status, result.stop_reason) == ("feasible", "memory limit")
        assert "too large for the reference layer" in result.message


DUALS = paper.relax(BAY, 2).duals
MISUSES = {
    "must be premarshal.Bay": lambda: paper.relax([[1, 2]], 2),
    "the horizon": lambda: paper.relax(BAY, -1),
    "whole number": lambda: paper.relax(BAY, 2.5),
    "the layer must be": lambda: paper.relax(BAY, 2, layer="quick"),
    "serves the fast layer": lambda: paper.relax(BAY, 2, layer="reference", lp_solver="SCIPY"),
    "NOSUCH": lambda: paper.relax(BAY, 2, lp_solver="NOSUCH"),
    "target": lambda: paper.relax(BAY, 2, target=pm.Bay([[7], [], []], 3)),
    "have no held": lambda: paper.relax(pm.Bay([[1, 2], []], 2, held=[1, 0]), 2),
    "no containers": lambda: paper.relax(pm.Bay([[], []], 2), 2),
    "a time must be from 1": lambda: paper.relax(BAY, 2, decisions={(0, 0): Action.ADD}),
    "a stack must be from 0": lambda: paper.price(BAY, 2, DUALS, 3),
    "an action must be": lambda: paper.relax(BAY, 2, decisions={(0, 1): "lift"}),
    "decisions must map": lambda: paper.relax(BAY, 2, decisions=[(0, 1)]),
    "does not fit": lambda: paper.price(BAY, 3, DUALS, 0),
    "0 or more": lambda: paper.price(BAY, 2, DUALS._replace(beta={1: -1, 2: 0}), 0),
    "paper.Duals": lambda: paper.price(BAY, 2, None, 0),
    "another bay": lambda: paper.reduced_cost(Sequence(0), Duals({}, {}, {})),
    "not a paper.Sequence": lambda: paper.master(BAY, 2, [(0, (), ())]),
    "unsorted": lambda: paper.master(BAY, 2, [Sequence(0)]),
    "not on top": lambda: paper.master(BAY, 2, [Sequence(0, removed={(1, 1)})]),
    "two moves": lambda: paper.master(BAY, 2, [Sequence(2, {(1, 1)}, {(1, 1)})]),
    "same containers|target": lambda: Problem.of(BAY, pm.Bay([[7], [], []], 3)),
}


@pytest.mark.parametrize("words", MISUSES)
def test_a_misuse_is_an_input_error(words):
    with pytest.raises(pm.InputError, match=words):
        MISUSES[words]()
