"""The recursion A[a, b, j], and the pricing oracle that is built on it (appendix A)."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache

from premarshal.reference.intervals import Interval, adapted, intervals, sequence_of
from premarshal.reference.model import Duals
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import Action, Sequence, action_at, is_feasible

Choice = tuple[float, tuple[Interval, ...]]


def heaviest_set(
    candidates: list[Interval],
    height: int,
    shareable: Callable[[int], bool],
    tick: Callable[[], None] = lambda: None,
) -> list[Interval]:
    """Appendix A: the heaviest set of non-overlapping intervals, at most `height` deep.

    No two intervals share an end point, unless it is `shareable` (correction 1).
    """
    starting: defaultdict[int, list[Interval]] = defaultdict(list)
    for each in candidates:
        starting[each.start].append(each)
    first, last = min(starting, default=0), max((each.end for each in candidates), default=0)

    @cache
    def A(a: int, b: int, j: int) -> Choice:
        """The best choice within [a, b] with j slots: skip a, or take a leftmost interval."""
        if b <= a or j == 0:
            return 0.0, ()
        tick()
        best = A(a + 1, b, j)
        for leftmost in starting[a]:
            if (c := leftmost.end) <= b:
                above = A(a + 1, c if shareable(c) else c - 1, j - 1)
                after = A(c + 1, b, j)
                if (total := leftmost.weight + above[0] + after[0]) > best[0]:
                    best = total, (leftmost, *above[1], *after[1])
        return best

    for a in range(last, first, -1):  # from the right, which keeps the recursion shallow
        A(a, last, height)
    return list(A(first, last, height)[1])


def obeys(sequence: Sequence, forced: Mapping[int, Action]) -> bool:
    """Section 4: whether a sequence is valid under the decisions for its stack."""
    return all(action_at(sequence, time) is action for time, action in forced.items())


def best_sequence(
    problem: Problem,
    s: int,
    duals: Duals,
    forced: Mapping[int, Action],
    tick: Callable[[], None] = lambda: None,
) -> Sequence | None:
    """Appendix A, Lemma 1: a heaviest valid sequence of stack s, or None if it has none."""
    horizon = len(duals.beta)

    def shareable(end: int) -> bool:
        return problem.target is None and end > horizon

    candidates = adapted(intervals(problem, s, duals), forced, duals)
    sequence = sequence_of(s, heaviest_set(candidates, problem.height, shareable, tick), horizon)
    # Correction 9: when no sequence exists, the heaviest set lacks a heavy interval.
    return sequence if is_feasible(problem, sequence) and obeys(sequence, forced) else None
