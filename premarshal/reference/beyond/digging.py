"""Bounds B10 and B12 for a target. THIS GOES BEYOND THE PAPER: read it beside spec/bounds.md."""

from collections import Counter
from functools import cache
from itertools import permutations

from premarshal.solving.problem import Problem


def dig_bound(problem: Problem, sizes: tuple[int, ...]) -> int:
    """B10: the fewest detours of what is left in piles of these sizes. All labels must differ."""
    target, settled = problem.target or (), problem.settled()
    piles = [stack[count:] for stack, count in zip(problem.stacks, settled)]

    def can_land_well(label: int, left: list[tuple[int, ...]]) -> bool:
        (home,) = (s for s, final in enumerate(target) if label in final)
        beneath = target[home][: target[home].index(label)]
        covered = (other for pile in left for other in pile[:-1])
        return not left[home] and not any(other in beneath for other in covered)

    @cache
    def least(sizes: tuple[int, ...]) -> int:
        left = [pile[:size] for pile, size in zip(piles, sizes)]
        ways = [
            least((*sizes[:s], sizes[s] - 1, *sizes[s + 1 :])) + (not can_land_well(pile[-1], left))
            for s, pile in enumerate(left)
            if pile
        ]
        return min(ways, default=0)

    return least(sizes)


def cleaning_bound(problem: Problem) -> int:
    """B12: the fewest extra moves over all orders in which the stacks can come clean."""
    settled = problem.settled()
    piles = [Counter(stack[count:]) for stack, count in zip(problem.stacks, settled)]
    slots = [Counter(final[count:]) for final, count in zip(problem.target or (), settled)]

    def extra_moves(order: tuple[int, ...]) -> int:
        gone, opened, shortage = Counter[int](), Counter[int](), Counter[int]()
        for s in order:
            gone += piles[s]
            shortage |= gone - opened  # for each label, the greatest so far
            opened += slots[s]
        return shortage.total()

    return min(map(extra_moves, permutations(range(len(piles)))))
