"""Bounds B1 to B6, one bay at a time and in batches, against the optimum of every lay-out."""

import numpy as np
import pytest

import premarshal as pm
from premarshal.fast.bounds import counting_bound, lower_bound
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.solving.problem import Problem
from tests.helpers import SEARCHABLE, each_universe, plain_problem, spot_check, universe


def batched(problems):
    table, known = MoveSpace(problems[0]).table, {}
    for problem in problems:
        if any(key not in known for key in enumerate(problem.stacks)):
            known |= zip(enumerate(problem.stacks), table.ids_of(problem.stacks))
    cells = np.array([[known[key] for key in enumerate(p.stacks)] for p in problems]).T.copy()
    bounds = table.bounds(cells, np.full(len(problems), 1000))
    bounds = table.bounds(cells, bounds.lifts + bounds.detours)  # where B4 decides
    return table.wrong[cells].sum(axis=0) + bounds.extra, bounds


def bortfeldt_forster(problem):
    """Their bound as published: the largest surplus, met by the stacks cheapest to clear."""
    parts = [(s[:n], s[n:]) for s, n in zip(problem.stacks, problem.settled())]

    def surplus(g):
        demand = sum(p >= g for _, pile in parts for p in pile)
        return demand - sum(problem.height - len(b) for b, _ in parts if not b or b[-1] >= g)

    g = max(range(1, problem.labels + 1), key=surplus)
    costs = sorted(sum(p < g for p in base) for base, _ in parts if base and base[-1] < g)
    return counting_bound(problem) + sum(costs[: max(0, -(-surplus(g) // problem.height))])


@each_universe(SEARCHABLE)
def test_no_bound_exceeds_the_optimum(name):
    problems, optima = zip(*((p, optimum) for p, optimum in universe(name) if optimum is not None))
    values, _ = batched(problems)
    assert (values <= optima).all()
    assert ((values == 0) == (np.array(optima) == 0)).all()
    for problem, value in list(zip(problems, values))[:: len(problems) // 500 + 1]:
        assert (
            value == lower_bound(problem) or problem.target
        )  # whose batches count equal labels once
    for problem, optimum in spot_check(name, 1500):
        assert counting_bound(problem) <= lower_bound(problem) <= optimum, problem


@pytest.mark.parametrize(("stacks", "height", "priorities"), [(4, 6, 5), (7, 7, None), (20, 8, 30)])
@pytest.mark.claim
def test_both_forms_agree_and_reach_bortfeldt_and_forster(stacks, height, priorities):
    shape = {"stacks": stacks, "height": height, "priorities": priorities, "fill": 0.75}
    problems = [Problem.of(each.bay) for each in pm.generate(**shape, count=300)]
    for problem, value in zip(problems, batched(problems)[0]):
        assert bortfeldt_forster(problem) <= lower_bound(problem) == value


@pytest.mark.claim
def test_a_larger_pile_may_be_the_better_one_to_clear_first():
    problem = plain_problem(((1, 2, 3, 4), (5, 9, 8, 7, 6), (1, 9, 8, 7, 6)), 16)
    bay = pm.Bay(problem.stacks, problem.height)
    detours_then_direct = [(1, 2)] * 4 + [(0, 1)] * 3
    assert "unsorted" in pm.check(bay, detours_then_direct)
    rest = problem.after(*detours_then_direct)
    assert batched([problem])[1].detours[0] <= 4 + batched([rest])[1].detours[0] == 4
