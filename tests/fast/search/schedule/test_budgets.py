"""Budgets against uniform-cost search, with so little work a turn that every path is taken."""

from types import SimpleNamespace

import pytest

import premarshal as pm
from premarshal.fast.bounds import lower_bound
from premarshal.fast.search.relaxation.probe import PROBE
from premarshal.fast.search.schedule.choices import BUDGETS, ChoiceSearch
from premarshal.solving.move_costs import MOVES
from premarshal.solving.problem import Problem
from premarshal.solving.run import Limits
from tests.helpers import bays_of, crowded, universe
from tests.oracles import assert_every_claim_is_true, fewest_moves_by_count

pytestmark = pytest.mark.claim


@pytest.mark.parametrize(
    "aim", [{"max_moves": 3}, {"partial": True}, {"max_crane_seconds": 330}, {"until": 1}], ids=str
)
def test_the_count_and_its_cost_are_the_best(aim, tune):
    tune(BUDGETS, first_choice_work=1000)
    for seed in range(25):
        assert_every_claim_is_true(crowded(seed), **aim)


def test_a_budget_that_is_just_enough_is_not_refuted(tune):
    tune(BUDGETS, first_choice_work=1)
    tune(PROBE, states=0)
    for bay in map(crowded, range(60)):
        if moves := max(fewest_moves_by_count(bay).values(), default=0):
            assert_every_claim_is_true(bay, max_moves=moves)


@pytest.mark.parametrize("aim", [{"max_moves": 1}, {"max_moves": 2}, {"max_crane_seconds": 200}])
def test_two_stacks_are_settled_by_trying_every_shift(aim):
    for problem, _ in universe("two stacks, floors")[::9]:
        assert_every_claim_is_true(bays_of(problem)[0], **aim)


def test_one_stack_stays_as_it_is():
    assert_every_claim_is_true(pm.Bay([[1, 3, 2]], 4), partial=True)


def test_a_choice_stays_open_though_a_later_one_is_refuted():
    hard = Problem.of(pm.Bay([[1, 2, 3], [1, 2, 3], [], []], 3))
    hopeless = Problem.of(pm.Bay([[1, 2, 3, 4]] * 2 + [[], []], 4))
    done = Problem.of(pm.Bay([[1], [], []], 3))

    def after_a_round(problems, ceiling):
        choices = SimpleNamespace(has_one_choice=False, least=0, problems=lambda _: problems)
        record = SimpleNamespace(costs=MOVES, consider_steps=None)
        search = ChoiceSearch(choices, lambda: ceiling, record, Limits())
        search._solve = lambda problem, run, work: iter([run.prove(lower_bound(problem)) or 0])
        next(work for work in search.turns() if work == 1)
        return search.bound

    assert after_a_round([hard, hopeless], 5) == lower_bound(hard) <= 5 < lower_bound(hopeless)
    assert after_a_round([done], 0) == after_a_round([done], 3) == 0
