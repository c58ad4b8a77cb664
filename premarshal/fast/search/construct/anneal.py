"""Shorten a plan by taking a few containers out of it, and routing each back in.

Changes of equal length are always taken, and longer ones now and then, as in simulated annealing.
"""

import math
import random
from dataclasses import dataclass
from itertools import count

from premarshal.fast.search.construct.reroute import Slot, Trip, reroute
from premarshal.model.bay import Step
from premarshal.solving.problem import Problem


@dataclass(frozen=True)
class AnnealingParams:
    """The cooling, and how much of a plan one change takes apart."""

    hot: float = 0.35  # moves; a plan one move longer is taken with the chance exp(-1 / this)
    cold: float = 0.12  # the same, at the end of a cooling
    # Changes; each later cooling is longer, so a short run is never left hot.
    first_cooling: int = 400
    cooling_growth: float = 1.6
    warm: float = 0.22  # in the place of `hot`, from a relaxed plan, which is not to be undone
    changes_per_move: int = 5  # in the first round from a relaxed plan
    changes_per_turn: int = 8
    reshuffle: float = 0.7  # the chance of another order of moves first, which opens other routes
    max_window: int = 7  # of moves at one stack, whose containers are taken out together
    extra_window_chance: float = 0.35  # the chance; about five containers are then out at a time
    bystander_chance: float = (
        0.2  # the chance to add one that never moves, which else could never start to
    )
    moves_to_come: float = 0.9  # expected of each container that is still out, to give up early


ANNEALING = AnnealingParams()


class Annealer:
    """A plan under change. Containers are numbered stack by stack, from the bottom."""

    def __init__(self, problem: Problem, plan: list[Step], seed: int) -> None:
        self._problem, self._random = problem, random.Random(seed).random
        self._labels, numbers = [label for stack in problem.stacks for label in stack], count()
        self._initial = [[next(numbers) for _ in stack] for stack in problem.stacks]
        self._origin = [
            (s, tier) for s, stack in enumerate(problem.stacks) for tier in range(len(stack))
        ]
        self._final, self._trips = [stack.copy() for stack in self._initial], list[Trip]()
        for source, destination in plan:
            self._final[destination].append(container := self._final[source].pop())
            self._trips.append((source, destination, container))

    def __len__(self) -> int:
        return len(self._trips)

    def plan(self) -> list[Step]:
        return [trip[:2] for trip in self._trips]

    def change(self, temperature: float) -> int:
        """Try one change to a plan that is not empty. Gives the number of trips looked at."""
        if self._random() < ANNEALING.reshuffle:
            self._reshuffle()
        most = len(self._trips) - temperature * math.log(1 - self._random())
        out = self._related()
        trips = [trip for trip in self._trips if trip[2] not in out]
        final = [[c for c in stack if c not in out] for stack in self._final]
        sizes = list(map(len, self._initial))
        for container in out:
            sizes[self._origin[container][0]] -= 1
        ends_at = enumerate(self._final if self._problem.target else ())
        holes = [(s, t) for s, stack in ends_at for t, c in enumerate(stack) if c in out]
        waiting, work = sorted(out, key=lambda _: self._random()), 2 * len(trips)
        while waiting:
            s, tier = self._origin[container := waiting.pop()]
            start = s, tier - sum(container - tier <= other < container for other in waiting)
            ends = self._ends(container, final, holes)
            first_stack = self._below(len(sizes))
            end = reroute(
                trips, sizes, self._problem.capacities, container, start, [*ends], first_stack
            )
            work += len(trips)
            if end is None or len(trips) + len(waiting) * ANNEALING.moves_to_come > most:
                return work
            sizes[s] += 1
            final[end[0]].insert(end[1], container)
            holes = [hole for hole in holes if hole != ends[end]]
        self._trips, self._final = trips, final
        return work

    def _below(self, bound: int) -> int:
        """Only `random()` is promised to stay the same across Python versions."""
        return int(self._random() * bound)

    def _reshuffle(self) -> None:
        """Another order of the same trips: those that share no stack may swap."""
        clocks, chance, timed = [0.0] * len(self._initial), self._random, []
        for trip in self._trips:
            source, destination, _ = trip
            one, other, delay = clocks[source], clocks[destination], chance()
            clocks[source] = clocks[destination] = time = (
                (one if one > other else other) + delay * delay * delay + 1e-6
            )
            timed.append((time, trip))
        timed.sort()
        self._trips = [trip for _, trip in timed]

    def _related(self) -> dict[int, None]:
        """Containers that get in each other's way: from runs of trips at one stack and the next."""
        trip, out = self._trips[self._below(len(self._trips))], dict[int, None]()
        while True:
            s = trip[self._below(2)]
            here = [other for other in self._trips if other[0] == s or other[1] == s]
            length = 2 + self._below(ANNEALING.max_window - 1)
            first = max(0, here.index(trip) - self._below(length))
            out |= {other[2]: None for other in here[first : first + length]}
            if (
                self._random() < ANNEALING.bystander_chance
            ):  # one that never moves, or ends, in that stack
                out |= dict.fromkeys(self._final[s][self._below(len(self._final[s]) + 1) :][:1])
            if self._random() >= ANNEALING.extra_window_chance:
                return out
            own = [other for other in self._trips if other[2] in out]
            trip = own[self._below(len(own))]

    def _ends(self, container: int, final: list[list[int]], holes: list[Slot]) -> dict[Slot, Slot]:
        """Where it would be well placed among those that are in; each with the target's slot."""
        capacities, floors = self._problem.capacities, self._problem.floors
        labels, label = self._labels, self._labels[container]
        if (target := self._problem.target) is not None:
            fitting = [(s, tier) for s, tier in holes if target[s][tier] == label]
            fitting.sort(key=lambda _: self._random())
            return {(s, t - sum(s == x and y < t for x, y in holes)): (s, t) for s, t in fitting}
        ends, first_stack = [], self._below(len(final))
        for s in (*range(first_stack, len(final)), *range(first_stack)):
            if len(stack := final[s]) < capacities[s] and floors[s] >= label:
                level = 0
                for other in stack:
                    if labels[other] < label:
                        break
                    if labels[other] == label:
                        ends.append((s, level))
                    level += 1
                ends.append((s, level))
        return dict(zip(ends, ends))
