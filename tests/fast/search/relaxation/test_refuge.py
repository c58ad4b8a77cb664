"""The proof of the refuge bound, followed step by step along roundabout real plans."""

import random

import numpy as np
import pytest

import premarshal as pm
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.relaxation.refuge import RefugeSpace
from premarshal.fast.search.relaxation.space import TO_PARKING, origins
from premarshal.fast.search.relaxation.tables import CellTables
from premarshal.fast.search.states.batch import Batch
from premarshal.solving.problem import Problem

STACKS, PLACES = 5, 16


def roundabout(problem, rng):
    """A plan as (container, source, destination). A container is its first stack and tier."""
    steps = []
    for _ in range(rng.randrange(10)):
        steps.append(rng.choice(list(problem.after(*steps).steps())))
    stacks = [[(s, tier) for tier in range(len(stack))] for s, stack in enumerate(problem.stacks)]
    for source, destination in steps + first_plan(problem.after(*steps), lambda: None):
        stacks[destination].append(box := stacks[source].pop())
        yield box, source, destination


def after_cuts(space, tables, movers):
    cells = space._encode(np.array([*tables.initial, *[0] * PLACES])[:, None])
    cost = np.zeros(1, np.int16)
    for s, settled in enumerate(tables.problem.settled()):
        depth = sum((s, tier) in movers for tier in range(settled))
        cells, cost, _ = (array[..., [depth]] for array in space._cuts(cells, cost, s, 99))
    return cells, cost


def after_step(space, cells, cost, source, destination):
    for made in space._steps(Batch.of(cells, cost, cost, cost), 99):
        if (wanted := made.origin == origins(0, source, destination)).any():
            return made.cells[:, wanted], made.cost[wanted]
    raise AssertionError


@pytest.mark.claim
@pytest.mark.parametrize("priorities", [3, None])
def test_the_moves_paid_and_the_containers_astray_never_pass_the_real_extra_moves(priorities):
    rng, paid_again = random.Random(0), 0
    for each in pm.generate(
        stacks=STACKS, height=4, containers=15, priorities=priorities, count=25
    ):
        plan = list(roundabout(problem := Problem.of(each.bay), rng))
        last = {box: n for n, (box, _, _) in enumerate(plan)}
        space = RefugeSpace(tables := CellTables(problem))
        cells, cost = after_cuts(space, tables, last)
        extra, parked, lies_on = int(cost[0]), [], {}
        for n, (box, source, destination) in enumerate(plan):
            lies_on[box], parks, before = destination, n < last[box], int(cost[0])
            extra += parks
            if box in parked and parks:
                continue
            if box in parked:
                source = STACKS + (place := parked.index(box))
                parked[place] = parked[-1]
                parked.pop()
            parked += [box] * parks
            cells, cost = after_step(
                space, cells, cost, source, TO_PARKING if parks else destination
            )
            refuges, labels = np.divmod(cells[STACKS:, 0], 1 << 16)
            assert list(labels[: len(parked)]) == [problem.stacks[s][t] for s, t in parked]
            assert not labels[len(parked) :].any()
            astray = sum(not bits >> lies_on[box] & 1 for bits, box in zip(refuges, parked))
            assert before + parks <= cost[0] <= extra - astray
            paid_again += cost[0] - before - parks
    assert paid_again > 10
