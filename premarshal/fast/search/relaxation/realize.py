"""Turn a relaxed plan into a real one of the same length, by finding a stack for each parked box.

The relaxed plan is kept only as a final lay-out and a list of the containers that may move twice.
It may well have no real counterpart, so this is a bounded search that proves nothing.
"""

from typing import NamedTuple

from premarshal.fast.search.relaxation.plan import RelaxedPlan
from premarshal.model.bay import Step

_NEVER = 10**6
_TRIES = 50  # what these do not find, more seldom do


class Realized(NamedTuple):
    """Real moves: a plan no longer than the relaxed one, or else the start that got furthest."""

    steps: list[Step]
    finished: bool


def realize(relaxed: RelaxedPlan) -> Realized:
    """Complete `relaxed` in place and seek real moves for it. Its parked containers must fit."""
    relaxed.complete()
    return _Realization(relaxed).search()


class _Realization:
    def __init__(self, relaxed: RelaxedPlan) -> None:
        self._capacities = relaxed.problem.capacities
        self._stacks, self._final = relaxed.initial, relaxed.stacks
        self._aside, self._due, self._home = relaxed.aside, relaxed.due, relaxed.home

    def search(self) -> Realized:
        self._tries = _TRIES
        self._furthest: list[Step] = []
        finished = self._finish(self._stacks, set(self._home), self._aside, [])
        return Realized(self._furthest, finished)

    def _finish(
        self, stacks: list[list[int]], loose: set[int], aside: dict[int, int], steps: list[Step]
    ) -> bool:
        """Make every final move that is possible, then try the places for the next one to park."""
        steps = steps + self._settle(stacks, loose)
        if not loose or len(steps) > len(self._furthest):
            self._furthest = steps
        if not loose:
            return True
        on_top = sorted(
            (aside[s[-1]], i)
            for i, s in enumerate(stacks)
            if s and s[-1] in aside and s[-1] in loose
        )
        for _, source in on_top[:2]:
            box = stacks[source][-1]
            for destination in self._refuges(stacks, loose, aside, source):
                if (tries := self._tries - 1) < 0:
                    return False
                self._tries = tries
                after = [stack.copy() for stack in stacks]
                after[destination].append(after[source].pop())
                others = {other: time for other, time in aside.items() if other != box}
                if self._finish(after, loose.copy(), others, [*steps, (source, destination)]):
                    return True
        return False

    def _settle(self, stacks: list[list[int]], loose: set[int]) -> list[Step]:
        steps: list[Step] = []
        made = -1
        while made < len(steps):
            made = len(steps)
            for source, stack in enumerate(stacks):
                while stack and (box := stack[-1]) in loose:
                    home = self._home[box]
                    onto, final = stacks[home], self._final[home]
                    tier = len(onto) - (home == source)
                    if final[tier : tier + 1] != [box] or (tier and onto[tier - 1] in loose):
                        break
                    loose.remove(box)
                    if home != source:
                        onto.append(stack.pop())
                        steps.append((source, home))
        return steps

    def _refuges(
        self, stacks: list[list[int]], loose: set[int], aside: dict[int, int], source: int
    ) -> list[int]:
        """First the stacks that are next needed just after the container is due to leave."""
        box = stacks[source][-1]
        due, ranked = self._due[box], []
        for d, stack in enumerate(stacks):
            if d in (source, self._home[box]) or len(stack) == self._capacities[d]:
                continue
            if stack and (top := stack[-1]) in loose:
                needed = aside.get(top, self._due[top])
            else:
                final = self._final[d]
                needed = self._due[final[len(stack)]] if len(stack) < len(final) else _NEVER
            ranked.append((needed - due if needed > due else _NEVER + due - needed, d))
        return [d for _, d in sorted(ranked)[:3]]
