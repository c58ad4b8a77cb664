"""A plan for a target, read backwards, leads from the target to the start."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from premarshal.solving.problem import Problem
from premarshal.solving.run import Run


def backwards(
    task: Callable[[Problem, Run], Iterator[int]], problem: Problem, run: Run
) -> Iterator[int]:
    """Let a task work from the other end, which may take a twentieth of the work."""
    assert problem.target is not None
    mirror = Run(run.limits, cost=run.cost, bound=run.bound, on_bound=run.prove)
    mirror.on_plan = lambda steps: run.offer([(to, source) for source, to in reversed(steps)])
    for work in task(replace(problem, stacks=problem.target, target=problem.stacks), mirror):
        yield work
        mirror.cost, mirror.bound = run.cost, run.bound
