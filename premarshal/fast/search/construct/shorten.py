"""Shorten a finished plan without searching."""

from premarshal.model.bay import Step
from premarshal.solving.problem import Problem
from premarshal.solving.run import Tick


def merge_moves(problem: Problem, steps: list[Step], tick: Tick) -> list[Step]:
    """Join two successive moves of one container into one, or none, wherever that is legal."""
    while len(shorter := _merge_once(problem, steps, tick)) < len(steps):
        steps = shorter
    return steps


def _merge_once(problem: Problem, steps: list[Step], tick: Tick) -> list[Step]:
    """a→b then b→c is a→c: at once if c is idle in between, or later if a is."""
    plan: list[Step | None] = []
    arrivals: list[list[int]] = [[-1] * len(stack) for stack in problem.stacks]
    touched = [-1] * len(problem.stacks)  # the last move from or to each stack
    for now, (source, destination) in enumerate(steps):
        if now % 1024 == 0:
            tick()
        then = arrivals[source].pop()
        earlier = plan[then] if then >= 0 else None
        step: Step | None = (source, destination)
        arrival = now
        if earlier is not None and touched[earlier[0]] == then:
            plan[then] = None
            step = None if earlier[0] == destination else (earlier[0], destination)
            touched[earlier[0]] = now
        elif earlier is not None and touched[destination] < then:
            plan[then], step, arrival = (earlier[0], destination), None, then
        plan.append(step)
        arrivals[destination].append(arrival)
        touched[source] = touched[destination] = now
    return [step for step in plan if step is not None]
