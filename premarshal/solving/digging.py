"""Bound T0: the least crane time for each number of rehandles saved in a bay (spec/shifts.md)."""

from bisect import bisect_left
from itertools import accumulate

from premarshal.solving.move_costs import CraneTimes
from premarshal.solving.problem import Problem
from premarshal.solving.rehandles import Bottom
from premarshal.solving.solvability import frozen_counts


def least_times(
    problem: Problem, bottoms: list[list[Bottom]], times: CraneTimes, most: int
) -> list[int]:
    """By the number saved, for as long as that may take no more than `most` nanoseconds.

    To save a rehandle, the crane must lift it and all above it, and set it where it blocks nobody.
    """
    by_saved, (labels, surcharges) = [0], _landings(problem, bottoms, times)
    for s, (own, frozen) in enumerate(zip(bottoms, frozen_counts(problem))):
        lifts, time = [], 0
        for slot in range(len(own) - 2, frozen - 1, -1):
            time += times.least_from(s, slot)
            if own[slot].blocking.due < own[slot + 1].blocking.due:
                time += surcharges[bisect_left(labels, problem.stacks[s][slot])]
                lifts.append(time)
        earlier, by_saved = by_saved, by_saved + [most + 1] * len(lifts)
        for saved, time in enumerate(lifts, 1):
            own_times = [a if a < b + time else b + time for a, b in zip(by_saved[saved:], earlier)]
            by_saved[saved : saved + len(earlier)] = own_times
        del by_saved[bisect_left(by_saved, most + 1, 1) :]
    return by_saved


def _landings(
    problem: Problem, bottoms: list[list[Bottom]], times: CraneTimes
) -> tuple[list[int], list[int]]:
    """Rising labels, and for each what a container up to it pays beyond the cheapest drop.

    It blocks nobody only above a bottom that has nothing due and earlier. The drops onto it take
    on average no less than if they filled the stack. The last surcharge is for any later label.
    """
    offers = []
    for own, drops in zip(bottoms, times.drop):
        for size, (_, earliest, has_due) in enumerate(own[: len(drops)]):
            mean = sum(drops[size:]) // (len(drops) - size)
            offers.append((earliest if has_due else problem.labels, mean - times.least_drop))
    offers.sort()
    least = accumulate([times.least_move, *(surcharge for _, surcharge in offers[::-1])], min)
    return [label for label, _ in offers], [*least][::-1]
