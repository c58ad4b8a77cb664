"""Rules and shifts against their plain definitions in the reference layer."""

import math
import random
from itertools import product

import pytest

import premarshal as pm
from premarshal.reference.beyond import rules, shifts
from premarshal.reference.beyond.breadth_first import breadth_first
from tests.helpers import ruled
from tests.oracles import ODD_CRANE


@pytest.mark.parametrize("with_target", [False, True])
def test_bays_with_rules_get_the_answer_of_the_plain_definition(with_target):
    lengths = set()
    for seed in range(250):
        bay, target = ruled(seed, with_target, stacks=(2, 3, 3, 4), most=6)
        plan, result = breadth_first(bay, target), pm.solve(bay, target=target, time_limit=None)
        assert result.status == ("infeasible" if plan is None else "optimal"), (bay, target)
        assert len(result.moves or ()) == len(plan or ()), (bay, target)
        lengths.add(None if plan is None else len(plan))
    assert {None, 1, 5} <= lengths


def test_the_checker_and_the_plain_definition_agree_on_rules():
    for seed in range(300):
        bay, _ = ruled(seed)
        assert (pm.check(bay, []) is None) == rules.is_final(bay, bay.stacks)
        for step in product(range(len(bay.stacks)), repeat=2):
            legal = "illegal" not in (pm.check(bay, [step]) or "")
            assert legal == (step in rules.legal_moves(bay, bay.stacks))


@pytest.mark.claim
def test_a_shift_leaves_as_few_rehandles_as_brute_force():
    for seed in range(120):
        rng = random.Random(seed)
        bays = [
            ruled(seed * 5 + n, stacks=(2, 3, 3, 4), most=7)[0] for n in range(rng.randint(1, 5))
        ]
        times = [rng.uniform(0, 480) for _ in range(rng.choice([1, 1, 2, 3]))]
        until, step, seen = rng.choice([None, 1, 2]), rng.choice([99, 0, 1, 1]), []
        terms = {"setup_seconds": rng.choice([0, 60]), "crane": rng.choice([None, ODD_CRANE])}
        fewest = shifts.fewest_rehandles(bays, times, until or math.inf, max_step=step, **terms)
        terms["cranes"] = [pm.Duty(f"RTG{n}", seconds=time) for n, time in enumerate(times)]
        shift = pm.plan_shift(
            bays, 0, until=until, max_step=step, progress=seen.append, time_limit=None, **terms
        )
        assert all(shifts.keeps_steps(b, r.final.stacks, step) for b, r in zip(bays, shift.results))
        assert shift.rehandles_bound == shift.rehandles == fewest, seed
        assert not any(result.message for result in shift.results)
        assert all(each.rehandles_bound <= fewest <= each.rehandles for each in seen)
        for bay, result in zip(bays, shift.results):
            assert result.rehandles == shifts.rehandles(bay, result.final.stacks, until or math.inf)
