"""Pricing as a choice of labelled intervals (appendix A).

An interval [a, b; ℓ] is a container ℓ that lies on the stack from time a to time b. Times up to 0
stand for the initial lay-out, and times after T for the final one.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from premarshal.reference.model import Duals
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import Action, Sequence


class Interval(NamedTuple):
    start: int
    end: int
    label: int
    weight: float


def overlap(one: Interval, other: Interval) -> bool:
    """Section 2: they meet, and neither contains the other."""
    meet = one.start <= other.end and other.start <= one.end
    return meet and not any(
        a.start <= b.start and b.end <= a.end for a, b in ((one, other), (other, one))
    )


def have_own_end_points(chosen: Collection[Interval], shareable: Callable[[int], bool]) -> bool:
    """Appendix A, condition (a): no two intervals start or end at the same time.

    They may end together at a time that is `shareable` (correction 1).
    """
    points = [each.start for each in chosen]
    points += [each.end for each in chosen if not shareable(each.end)]
    return len(points) == len(set(points))


def are_non_overlapping(chosen: Collection[Interval]) -> bool:
    """Appendix A, condition (b): any two intervals are nested or apart."""
    return not any(overlap(one, other) for one, other in combinations(chosen, 2))


def fit_the_height(chosen: Collection[Interval], height: int) -> bool:
    """Appendix A, condition (c): no time lies in more than h intervals."""
    starts = [each.start for each in chosen]  # the count rises only at these
    return all(sum(each.start <= t <= each.end for each in chosen) <= height for t in starts)


def is_feasible_set(
    chosen: Collection[Interval], height: int, shareable: Callable[[int], bool]
) -> bool:
    """Appendix A: conditions (a), (b) and (c)."""
    return (
        have_own_end_points(chosen, shareable)
        and are_non_overlapping(chosen)
        and fit_the_height(chosen, height)
    )


def big_b(duals: Duals) -> float:
    """Appendix A: B, with the cost of T moves and 1 added to the sum of duals (correction 2)."""
    return sum(duals.alpha.values()) + sum(duals.beta.values()) + len(duals.beta) + 1


def temporary_intervals(problem: Problem, duals: Duals) -> Iterator[Interval]:
    """Appendix A, both problems: containers that are placed and later removed."""
    for label in range(1, problem.labels + 1):
        for start, end in combinations(sorted(duals.beta), 2):
            weight = duals.alpha[label, start] - duals.alpha[label, end] - duals.beta[start] - 1
            yield Interval(start, end, label, weight)


def removal_intervals(problem: Problem, s: int, duals: Duals) -> Iterator[Interval]:
    """Appendix A, both problems: initial containers that are removed. They are heavy."""
    heavy = 2 * big_b(duals)
    for i, label in enumerate(problem.stacks[s], 1):
        for time in duals.beta:
            yield Interval(i - problem.height, time, label, heavy - duals.alpha[label, time])


def priority_intervals(problem: Problem, s: int, duals: Duals) -> Iterator[Interval]:
    """Appendix A, Priority Stacking: a container ℓ that stays ends at T + ℓ."""
    horizon, heavy = len(duals.beta), 2 * big_b(duals)
    for i, label in enumerate(problem.stacks[s], 1):
        yield Interval(i - problem.height, horizon + label, label, heavy)
    for (label, time), alpha in duals.alpha.items():
        yield Interval(time, horizon + label, label, alpha - duals.beta[time] - 1)


def configuration_intervals(problem: Problem, s: int, duals: Duals) -> Iterator[Interval]:
    """Appendix A, Configuration Stacking: the target's i-th container ends at T + h - i + 1."""
    assert problem.target is not None
    horizon, heavy = len(duals.beta), 2 * big_b(duals)
    for i, label in enumerate(problem.target[s], 1):
        end = horizon + problem.height - i + 1
        if problem.stacks[s][i - 1 : i] == (label,):
            yield Interval(i - problem.height, end, label, 2 * heavy)
        for time in duals.beta:
            weight = duals.alpha[label, time] - duals.beta[time] - 1 + heavy
            yield Interval(time, end, label, weight)


def intervals(problem: Problem, s: int, duals: Duals) -> Iterator[Interval]:
    """Appendix A: the set I for stack s."""
    staying = priority_intervals if problem.target is None else configuration_intervals
    yield from staying(problem, s, duals)
    yield from removal_intervals(problem, s, duals)
    yield from temporary_intervals(problem, duals)


def adapted(
    candidates: Iterable[Interval], forced: Mapping[int, Action], duals: Duals
) -> Iterator[Interval]:
    """Section 4: drop the intervals that a branching decision forbids; make heavy those it asks."""
    heavy = 2 * big_b(duals)
    return (
        each._replace(weight=each.weight + heavy * ((each.start in forced) + (each.end in forced)))
        for each in candidates
        if forced.get(each.start, Action.ADD) is Action.ADD
        and forced.get(each.end, Action.REMOVE) is Action.REMOVE
    )


def sequence_of(s: int, chosen: list[Interval], horizon: int) -> Sequence:
    """Appendix A, Lemma 1: the starts within 1 to T are the adds, and the ends the removals."""
    added = frozenset((each.label, each.start) for each in chosen if each.start >= 1)
    removed = frozenset((each.label, each.end) for each in chosen if each.end <= horizon)
    return Sequence(s, added, removed)
