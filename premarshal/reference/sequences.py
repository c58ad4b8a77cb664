"""Feasible sequences of one stack (section 3)."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from premarshal.model.bay import Stack
from premarshal.reference.layouts import is_target_stack
from premarshal.reference.problem import Problem


class Action(Enum):
    """Section 4: what a stack can do at a time point."""

    ADD = "add"
    REMOVE = "remove"
    NOTHING = "nothing"


class Sequence(NamedTuple):
    """Section 3: L_s = (L^add, L^rem), each a set of (label, time)."""

    stack: int
    added: frozenset[tuple[int, int]] = frozenset()
    removed: frozenset[tuple[int, int]] = frozenset()


def number_of_moves(sequence: Sequence) -> int:
    """Section 3: #moves(L), the containers added."""
    return len(sequence.added)


def add(sequence: Sequence, label: int, time: int) -> int:
    """Section 3: add(L, ℓ, t)."""
    return int((label, time) in sequence.added)


def rem(sequence: Sequence, label: int, time: int) -> int:
    """Section 3: rem(L, ℓ, t)."""
    return int((label, time) in sequence.removed)


def action_at(sequence: Sequence, time: int) -> Action:
    """Section 4: which of the three actions the sequence takes at a time point."""
    if any(t == time for _, t in sequence.added):
        return Action.ADD
    if any(t == time for _, t in sequence.removed):
        return Action.REMOVE
    return Action.NOTHING


def has_one_move_at_a_time(sequence: Sequence) -> bool:
    """Section 3, condition (a)."""
    times = [time for _, time in [*sequence.added, *sequence.removed]]
    return len(times) == len(set(times))


def execute(problem: Problem, sequence: Sequence) -> Stack | None:
    """Section 3, condition (b): the stack after the moves, or None if one cannot be made."""
    stack = problem.stacks[sequence.stack]
    for label, time in sorted([*sequence.added, *sequence.removed], key=lambda move: move[1]):
        if add(sequence, label, time) and len(stack) < problem.height:
            stack = (*stack, label)
        elif rem(sequence, label, time) and stack and stack[-1] == label:
            stack = stack[:-1]
        else:
            return None
    return stack


def is_feasible(problem: Problem, sequence: Sequence) -> bool:
    """Section 3: conditions (a) and (b), and (c): the result is a target lay-out."""
    if not has_one_move_at_a_time(sequence):
        return False
    final = execute(problem, sequence)
    return final is not None and is_target_stack(problem, sequence.stack, final)


def feasible_sequences(problem: Problem, s: int, horizon: int) -> list[Sequence]:
    """Section 3: the set 𝓛_s, for the time points 1 to T. It grows exponentially with T."""

    def extensions(so_far: Sequence, stack: Stack, time: int) -> Iterator[Sequence]:
        if time > horizon:
            yield so_far
            return
        yield from extensions(so_far, stack, time + 1)
        if stack:
            longer = so_far._replace(removed=so_far.removed | {(stack[-1], time)})
            yield from extensions(longer, stack[:-1], time + 1)
        if len(stack) < problem.height:
            for label in range(1, problem.labels + 1):
                longer = so_far._replace(added=so_far.added | {(label, time)})
                yield from extensions(longer, (*stack, label), time + 1)

    candidates = extensions(Sequence(s), problem.stacks[s], 1)
    return [sequence for sequence in candidates if is_feasible(problem, sequence)]
