"""A count of accessible containers as a choice among ordinary problems, against brute force."""

import random
from functools import partial
from math import inf

import premarshal as pm
from premarshal._aim import Aim
from premarshal._problem import Problem
from premarshal._solvability import solvable
from premarshal.fast.search.construct.goals import Goal, most_reachable
from premarshal.reference.beyond.breadth_first import breadth_first
from premarshal.reference.beyond.budgets import accessible
from premarshal.reference.beyond.rules import buffers_are_empty
from premarshal.reference.beyond.uniform_cost import by_cost
from tests.helpers import bays_of


def crowded(seed):
    """Few free slots and few priorities, so that much is frozen, held or equal."""
    rng = random.Random(seed)
    stacks = [[rng.randint(1, 3) for _ in range(rng.randint(1, 4))] for _ in range(3)]
    held = [rng.choice([0, rng.randrange(len(stack))]) for stack in stacks]
    heights = list(map(len, stacks))
    for _ in range(rng.randint(1, 2)):
        heights[rng.randrange(3)] += 1
    extra = rng.choice([([], 0, 0), ([], 1, 0), ([2, 3, 2], 3, 3), ([2], 2, 1)])
    stacks, heights, held = ([*old, new] for old, new in zip((stacks, heights, held), extra))
    return pm.Bay(stacks, 6, heights=heights, held=held, buffers=[3] * (not stacks[3]))


def fewest_moves_by_count(bay):
    fewest = {}
    for cost, _, layout in by_cost(bay, Aim()):
        for count in (
            range(1, accessible(bay, layout) + 1) if buffers_are_empty(bay, layout) else ()
        ):
            fewest.setdefault(count, cost)
    return fewest


def test_the_greatest_count_is_known_without_search():
    for bay in map(crowded, range(400)):
        most, problem = most_reachable(bay)
        assert most == max(fewest_moves_by_count(bay), default=0), bay
        assert solvable(problem)


def test_the_cheapest_choice_is_the_cheapest_way_to_a_count():
    for bay in map(crowded, range(300)):
        fewest, prices = fewest_moves_by_count(bay), [[1] * n for n in Problem.of(bay).capacities]
        for count in range(1, sum(map(len, bay.stacks)) + 1):
            goal, best = Goal(bay, count, prices), fewest.get(count, inf)
            problems = [problem for problem in goal.problems(partial(min, best, 99)) if problem]
            lengths = [len(breadth_first(*bays_of(p))) for p in problems if solvable(p)]
            assert goal.least <= min(lengths, default=inf) == best, (bay, count)
            assert len(problems) <= 1 or not goal.single
