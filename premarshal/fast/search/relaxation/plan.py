"""A plan of the parking relaxation, with what becomes of each container in it."""

from collections.abc import Iterable

from premarshal.solving.problem import Problem

PARKED = -1
"""Stands for the parking area at one end of a relaxed move."""

RelaxedMove = tuple[int, int, int]
"""(source, destination, label)."""


class RelaxedPlan:
    """Priority Stacking only. Containers are numbered, as equal labels may have different fates."""

    def __init__(self, problem: Problem, moves: Iterable[RelaxedMove] = ()) -> None:
        self.problem, self.length = problem, 0
        self._labels = [label for stack in problem.stacks for label in stack]
        numbers = iter(range(len(self._labels)))
        self.initial = [[next(numbers) for _ in stack] for stack in problem.stacks]
        self.stacks = [stack.copy() for stack in self.initial]
        self.aside: dict[int, int] = {}  # the containers that get parked, and when
        self.due: dict[int, int] = {}  # when each can reach its last place at the earliest
        self.home: dict[int, int] = {}  # the last stack of each that moves
        self._parked: list[int] = []
        self._lifted: dict[int, int] = {}  # when each leaves its first stack
        self._ready = [0] * len(self.stacks)  # when each stack can next receive
        for move in moves:
            self.make(*move)

    def top(self, s: int) -> int:
        """The label on top of a stack; of an empty one, the latest that it takes."""
        return self._labels[self.stacks[s][-1]] if self.stacks[s] else self.problem.floors[s]

    def make(self, source: int, destination: int, label: int) -> None:
        self.length += 1
        if source == PARKED:
            self._parked.remove(box := next(b for b in self._parked if self._labels[b] == label))
        else:
            self._lifted[box := self.stacks[source].pop()] = self._ready[source] = self.length
        if destination == PARKED:
            self._parked.append(box)
            self.aside[box] = self.length
        else:
            self.stacks[destination].append(box)
            self._ready[destination] = max(self._ready[destination], self._lifted[box])
            self.due[box], self.home[box] = self._ready[destination], destination

    def fetch_latest(self, destination: int) -> None:
        """Fetch the latest parked container that the stack takes."""
        parked = (self._labels[box] for box in self._parked)
        self.make(PARKED, destination, max(p for p in parked if p <= self.top(destination)))

    def complete(self) -> None:
        """Fetch what is still parked, the latest first, each onto the tightest top for it."""
        for label in sorted((self._labels[box] for box in self._parked), reverse=True):
            fits = [
                (self.top(d), not stack, d)
                for d, stack in enumerate(self.stacks)
                if len(stack) < self.problem.capacities[d] and self.top(d) >= label
            ]
            self.make(PARKED, min(fits)[-1], label)
