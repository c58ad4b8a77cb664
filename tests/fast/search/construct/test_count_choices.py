"""A count of accessible containers as a choice among ordinary problems, against brute force."""

from functools import partial
from math import inf

import pytest

from premarshal.fast.search.construct.count_choices import CountChoices, most_reachable
from premarshal.reference.beyond.breadth_first import breadth_first
from premarshal.solving.move_costs import MOVES
from premarshal.solving.solvability import solvable
from tests.helpers import bays_of, crowded
from tests.oracles import fewest_moves_by_count


@pytest.mark.parametrize(
    "seeds", [pytest.param(range(60), marks=pytest.mark.claim), range(60, 120)]
)
def test_the_greatest_count_is_known_without_search(seeds):
    for bay in map(crowded, seeds):
        most, problem = most_reachable(bay)
        assert most == max(fewest_moves_by_count(bay), default=0), bay
        assert solvable(problem)


@pytest.mark.parametrize(
    "seeds", [pytest.param(range(60), marks=pytest.mark.claim), range(60, 120)]
)
def test_the_cheapest_choice_is_the_cheapest_way_to_a_count(seeds):
    for bay in map(crowded, seeds):
        fewest = fewest_moves_by_count(bay)
        for count in range(1, sum(map(len, bay.stacks)) + 1):
            choices, best = CountChoices(bay, count, MOVES), fewest.get(count, inf)
            problems = [problem for problem in choices.problems(partial(min, best, 99)) if problem]
            lengths = [len(breadth_first(*bays_of(p))) for p in problems if solvable(p)]
            assert choices.least <= min(lengths, default=inf) == best, (bay, count)
            assert len(problems) <= 1 or not choices.has_one_choice
