"""The room bound. THIS GOES BEYOND THE PAPER: read it beside B9 in spec/bounds.md.

It is for a bay in which it is decided which containers never move. The fast one is in
`fast/search/cuts/`.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, permutations
from typing import NamedTuple

from premarshal.reference.layouts import is_sorted


class CutStack(NamedTuple):
    """A stack without the containers that stay in it."""

    top: int  # the latest label that may end on those
    slots: int  # above those
    pile: tuple[int, ...]  # the containers that must move, from the bottom


@lru_cache(maxsize=10_000)
def run(stack: CutStack, top: int) -> int:
    """The most containers of a pile that can go, in the order of lifting, onto a given top."""
    sizes = range(len(stack.pile) + 1)
    return max(
        n for n in sizes for part in combinations(stack.pile[::-1], n) if is_sorted((top, *part))
    )


def sure_detours(stacks: Sequence[CutStack], stack: CutStack) -> int:
    """What a pile that is gone first cannot give to the stacks that can receive now."""
    receivers = [each for each in stacks if not each.pile and each.top and each.slots]
    runs = len(receivers) * run(stack, max((each.top for each in receivers), default=0))
    return max(0, len(stack.pile) - min(runs, sum(each.slots for each in receivers)))


def room_bound(stacks: Sequence[CutStack], penalty: Sequence[int]) -> int:
    """At least how many detours are to come. `penalty` may give any number for each top."""
    free = sum(each.slots - len(each.pile) for each in stacks)

    def lead(stack: CutStack) -> int:
        return stack.slots - free + penalty[stack.top]

    def need(stack: CutStack) -> int:
        return stack.slots - max(run(stack, top) + extra for top, extra in enumerate(penalty))

    dirty = [each for each in stacks if each.pile]
    chosen = [each for each in dirty if lead(each) + need(each) > -len(each.pile)]
    others = [each for each in dirty if each not in chosen]
    at_first = min((sure_detours(stacks, each) for each in dirty), default=0)
    if not chosen:
        return at_first
    another_first = [sure_detours(stacks, each) + len(each.pile) for each in others]
    unled = min(min([sure_detours(stacks, each), *another_first]) - need(each) for each in chosen)
    opening = max([unled, *(lead(each) for each in stacks if not each.pile)])
    twice = sum(lead(each) + need(each) for each in chosen) - max(map(lead, chosen)) + opening
    return max(at_first, math.ceil((twice - sum(len(each.pile) for each in others)) / 2))


def moves(stacks: tuple[CutStack, ...]) -> Iterator[tuple[int, tuple[CutStack, ...]]]:
    """Each move, as 1 for a detour or 0 for a final one, with the stacks after it."""
    for source, destination, *rest in permutations(stacks):
        if source.pile and len(destination.pile) < destination.slots and rest == sorted(rest):
            label, lifted = source.pile[-1], source._replace(pile=source.pile[:-1])
            yield 1, (lifted, destination._replace(pile=(*destination.pile, label)), *rest)
            if not destination.pile and label <= destination.top:
                yield 0, (lifted, CutStack(label, destination.slots - 1, ()), *rest)


def fewest_detours(stacks: Sequence[CutStack], most: int) -> int | None:
    """By brute force; None if the piles cannot all be placed with at most so many."""
    queue, seen = [(0, tuple(sorted(stacks)))], set()
    while queue and queue[0][0] <= most:
        detours, state = heapq.heappop(queue)
        if not any(each.pile for each in state):
            return detours
        if state not in seen:
            seen.add(state)
            for cost, after in moves(state):
                heapq.heappush(queue, (detours + cost, tuple(sorted(after))))
    return None
