import pytest

import premarshal as pm
from premarshal._problem import Problem
from premarshal._run import Run
from premarshal.fast.bounds import lower_bound
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.schedule.plans import quick_plan


@pytest.mark.parametrize("with_target", [False, True])
def test_a_little_beam_search_beats_the_first_plan(with_target):
    (instance,) = pm.generate(stacks=12, height=6, fill=0.75, target=with_target, seed=2)
    problem, run = Problem.of(instance.bay, instance.target), Run()
    run.offer(first := first_plan(problem))
    run.prove(lower_bound(problem))
    quick_plan(problem, run)
    assert run.length < 0.95 * len(first)
