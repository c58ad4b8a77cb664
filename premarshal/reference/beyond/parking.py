"""The parking relaxation. THIS GOES BEYOND THE PAPER: read it beside spec/parking.md.

The crane gets a parking area of unlimited size, with free access to everything in it. This is the
relaxation as defined, with no pruning, for tiny bays. The fast one is in `fast/search/`.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from premarshal.model.bay import Layout, Stack
from premarshal.reference.layouts import is_sorted
from premarshal.solving.problem import Problem


class State(NamedTuple):
    """A closed stack only gives. An open one has received a container, and only receives."""

    stacks: Layout
    opened: frozenset[int]
    parked: tuple[int, ...]


def can_receive(problem: Problem, s: int, stack: Stack, label: int) -> bool:
    """Whether `label` would be in its final place on top of this stack."""
    higher = (*stack, label)
    if problem.target is not None:
        return higher == problem.target[s][: len(higher)]
    return len(higher) <= problem.capacities[s] and is_sorted((problem.floors[s], *higher))


def placements(problem: Problem, state: State, label: int) -> Iterator[State]:
    """Put a container that hangs in the crane in a final place, which opens that stack."""
    for s, stack in enumerate(state.stacks):
        if can_receive(problem, s, stack, label):
            stacks = (*state.stacks[:s], (*stack, label), *state.stacks[s + 1 :])
            yield State(stacks, state.opened | {s}, state.parked)


def relaxed_moves(problem: Problem, state: State) -> Iterator[State]:
    """From a closed stack to the parking area or a final place; from there to a final place."""
    for s, stack in enumerate(state.stacks):
        if stack and s not in state.opened:
            lifted = state._replace(stacks=(*state.stacks[:s], stack[:-1], *state.stacks[s + 1 :]))
            yield lifted._replace(parked=tuple(sorted([*state.parked, stack[-1]])))
            yield from (x for x in placements(problem, lifted, stack[-1]) if s not in x.opened)
    for i, label in enumerate(state.parked):
        fetched = state._replace(parked=state.parked[:i] + state.parked[i + 1 :])
        yield from placements(problem, fetched, label)


def parking_bound(problem: Problem) -> int:
    """The fewest relaxed moves to a target lay-out with nothing parked."""
    start = State(problem.stacks, frozenset(), ())
    distance, queue = {start: 0}, deque([start])
    while True:  # a solvable bay has a relaxed plan
        state = queue.popleft()
        if not state.parked and not replace(problem, stacks=state.stacks).wrong():
            return distance[state]
        for following in relaxed_moves(problem, state):
            if following not in distance:
                distance[following] = distance[state] + 1
                queue.append(following)
