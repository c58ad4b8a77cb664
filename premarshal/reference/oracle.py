"""The recursion A[a, b, j], and the pricing oracle that is built on it (appendix A)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache

from premarshal.model.result import StopReason
from premarshal.reference.intervals import Interval, adapted, intervals, sequence_of
from premarshal.reference.model import Duals
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import Action, Sequence, action_at, is_feasible
from premarshal.solving.run import Stopped

Choice = tuple[float, tuple[Interval, ...]]

_MOST_ENTRIES = 200_000  # about 70 MB; at this size one round of pricing takes many minutes


def require_small(problem: Problem, horizon: int) -> None:
    """Stop at once where the intervals and the table A would take much memory, and for ever."""
    points = horizon + problem.height + problem.labels
    if (problem.labels * horizon**2 + problem.height * points**2) // 2 > _MOST_ENTRIES:
        message = f"the bay is too large for the reference layer at T = {horizon}"
        raise Stopped(StopReason.MEMORY_LIMIT, message)


def heaviest_set(
    candidates: Iterable[Interval],
    height: int,
    shareable: Callable[[int], bool],
    tick: Callable[[], None] = lambda: None,
) -> list[Interval]:
    """Appendix A: the heaviest set of the candidates for which `is_feasible_set` holds."""
    starting: defaultdict[int, list[Interval]] = defaultdict(list)
    for each in candidates:
        tick()
        starting[each.start].append(each)
    first = min(starting, default=0)
    last = max((each.end for own in starting.values() for each in own), default=0)

    @cache
    def A(a: int, b: int, j: int) -> Choice:
        """The best choice within [a, b] with j slots: skip a, or take a leftmost interval."""
        if b <= a or j == 0:
            return 0.0, ()
        tick()
        best = A(a + 1, b, j)  # the greatest of the paper's A[c, b, j]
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
