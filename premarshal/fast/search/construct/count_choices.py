"""The goal "at least k accessible" as a choice among ordinary problems (spec/budgets.md).

Let the k-th container to leave have priority p. All earlier ones must be free, and some number of
those of priority p. Choose which, and count the others among the later ones: that is `until=p`.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import inf

from premarshal.model.bay import Bay, Stack, floors_of, held_of, rearranged, settled_count
from premarshal.solving.move_costs import Costs
from premarshal.solving.problem import Problem, merged, open_stacks
from premarshal.solving.run import Tick, no_tick
from premarshal.solving.solvability import frozen_counts, solvable


class CountChoices:
    """At least `count` containers accessible, for a count of 1 or more."""

    def __init__(self, bay: Bay, count: int, costs: Costs, tick: Tick = no_tick) -> None:
        priorities = sorted(p for stack in bay.stacks for p in stack)
        self._cutoff = last = priorities[count - 1]
        self._bay, self._held = merged(bay, last), held_of(bay)
        self._prices = {  # by stack, and slot above the held
            s: [costs.least_from(n, slot) for slot in range(len(bay.stacks[s]) - self._held[s])]
            for n, s in enumerate(open_stacks(bay))
        }
        # Held ones of that priority are free for nothing if an earlier one is held with them.
        kept = [stack[:held].count(last) for stack, held in zip(self._bay.stacks, self._held)]
        self._held_ties = [n * (floor == last) for n, floor in zip(kept, floors_of(self._bay))]
        self._needed = max(
            0, count - bisect_left(priorities, last) - sum(kept) + sum(self._held_ties)
        )
        self._tiers = [
            [tier for tier in reversed(range(held, len(stack))) if stack[tier] == last]
            for stack, held in zip(self._bay.stacks, self._held)
        ]
        self.has_one_choice = self._needed in (0, sum(map(len, self._tiers)) + sum(self._held_ties))
        # A stack's held ones come all or none, so up to this many more may have to be chosen.
        self._overshoot = 0 if self.has_one_choice else max(1, *self._held_ties) - 1
        self._needed += self._overshoot
        self._suffix_bound = self._suffix_costs(tick)
        self.least = int(self._suffix_bound[0][self._needed])
        """No plan for this count costs less."""

    def problems(self, ceiling: Callable[[], int]) -> Iterator[Problem | None]:
        """The problem of each choice whose bound fits the ceiling, and None for a pruned one."""
        return self._choose([], self._needed, 0, ceiling)

    def _choose(
        self, stacks: list[Stack], needed: int, spent: int, ceiling: Callable[[], int]
    ) -> Iterator[Problem | None]:
        if (s := len(stacks)) == len(self._tiers):
            yield Problem.of(rearranged(self._bay, stacks))
            return
        options = [
            (cost + self._suffix_bound[s + 1][left], left, n, take_held)
            for n, take_held, left, cost in self._options(s, needed)
        ]
        for least, left, movable, take_held in sorted(options):
            for chosen in combinations(self._tiers[s], movable):
                if spent + least > ceiling():
                    return
                stack = self._relabelled(s, chosen, take_held)
                cost = spent + self._cost(s, stack)
                if cost + self._suffix_bound[s + 1][left] <= ceiling():
                    yield from self._choose([*stacks, stack], left, cost, ceiling)
                else:
                    yield None

    def _options(self, s: int, needed: int) -> Iterator[tuple[int, bool, int, int]]:
        """(movable ones chosen, whether the held ones are, the number left, the least cost)."""
        for take_held in (False, True) if 0 < self._held_ties[s] <= needed else (False,):
            after_held = needed - take_held * self._held_ties[s]
            for movable in range(min(after_held, len(self._tiers[s])) + 1):
                yield movable, take_held, after_held - movable, self._cheapest[s][movable]

    def _suffix_costs(self, tick: Tick) -> list[list[float]]:
        """By stack s and number n: the least cost of choosing n containers from stack s on."""
        self._cheapest = [
            [self._cost(s, self._relabelled(s, tiers[:n], False)) for n in range(len(tiers) + 1)]
            for s, tiers in enumerate(self._tiers)
        ]
        least: list[list[float]] = [
            [0 if n <= self._overshoot else inf for n in range(self._needed + 1)]
        ]
        for s in reversed(range(len(self._tiers))):
            tick()
            rest, here = least[0], [inf] * len(least[0])
            for _, _, left, cost in self._options(s, self._needed):
                gain = self._needed - left
                here[gain:] = [a if a < cost + b else cost + b for a, b in zip(here[gain:], rest)]
            least.insert(0, here)
        return least

    def _relabelled(self, s: int, chosen: Sequence[int], take_held: bool) -> Stack:
        """The stack with the containers that are not chosen counted as later."""
        stays = {*chosen, *range(self._held[s] if take_held or not self._held_ties[s] else 0)}
        return tuple(
            p + (p == self._cutoff and t not in stays) for t, p in enumerate(self._bay.stacks[s])
        )

    def _cost(self, s: int, stack: Stack) -> int:
        held = self._held[s]
        settled = settled_count(stack[held:], min(stack[:held], default=inf))
        return sum(self._prices.get(s, ())[settled : len(stack) - held])


def most_reachable(bay: Bay) -> tuple[int, Problem]:
    """The greatest count of any plan, and a problem that gives it. Needs three open stacks."""
    priorities = sorted(p for stack in bay.stacks for p in stack)
    earlier = bisect_left(priorities, True, key=lambda p: not solvable(Problem.of(merged(bay, p))))
    if earlier == len(priorities):
        return earlier, Problem.of(bay)
    last = priorities[earlier]
    bay, places = merged(bay, last), open_stacks(bay)
    problem, fixed = Problem.of(bay), list(held_of(bay))
    room = dict.fromkeys(range(len(bay.stacks)), 0)
    for s, frozen, capacity in zip(places, frozen_counts(problem), problem.capacities):
        fixed[s] += frozen
        takes_later = s not in bay.buffers and min(bay.stacks[s][: fixed[s]], default=last) >= last
        room[s] = (capacity - frozen) * takes_later
    # Those that can never move are lost under a later one that cannot either, or if their stack is
    # chosen to take later ones. A knapsack finds the stacks that have room at the least loss.
    lost = [
        _under_later(stack[:n], held, last)
        for stack, n, held in zip(bay.stacks, fixed, held_of(bay))
    ]
    later = sum(stack[n:].count(last + 1) for stack, n in zip(bay.stacks, fixed))
    ways: dict[int, tuple[int, tuple[int, ...]]] = {0: (0, ())}  # by room: the loss, and the stacks
    for s, stack in enumerate(bay.stacks):
        loss = stack[lost[s] : fixed[s]].count(last)
        for slots, (total, chosen) in list(ways.items()) if room[s] else ():
            more, way = min(later, slots + room[s]), (total + loss, (*chosen, s))
            ways[more] = min(ways.get(more, way), way)
    for s in ways[later][1]:
        lost[s] = fixed[s]
    stacks = [
        [p + (p == last and t < n) for t, p in enumerate(stack)]
        for stack, n in zip(bay.stacks, lost)
    ]
    return earlier + sum(stack.count(last) for stack in stacks), Problem.of(rearranged(bay, stacks))


def _under_later(stack: Stack, held: int, last: int) -> int:
    """How many containers lie beneath the highest later one that is not held."""
    return max((tier for tier in range(held, len(stack)) if stack[tier] > last), default=0)
