"""The best sequence of every stack under given duals, as max-plus array steps.

A sequence removes some initial containers and then adds final ones. Between those events it may
hold temporary containers, nested like brackets. The table of best nests does not depend on the
stack, so no heavy weights are needed (spec/branch-and-price.md).

The first axis of each table is the stack. It has length 1, and is shared by broadcasting, unless
branching decisions or targets tell the stacks apart. Times a, b, c lie between time points:
[a, b) covers the points a to b - 1.
"""

from collections.abc import Callable

import numpy as np

from premarshal.fast.branch_and_price.columns import Action, Column, Decisions, Duals, Floats
from premarshal.solving.problem import Problem

_Events = list[tuple[int, int, int]]


class Pricing:
    """The tables for one set of duals. `values[s]` is the least `Duals.value` of stack s."""

    def __init__(
        self,
        problem: Problem,
        duals: Duals,
        decisions: Decisions,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        self._problem, self._height, self._horizon = problem, problem.height, len(duals.beta)
        self._settled = problem.settled()
        self._add, self._remove, self._idle = _gains(duals, decisions, len(problem.stacks))
        self._block, self._nest = _nests(self._add, self._remove, self._idle, problem.height, tick)
        self._next_add, self._filling = self._fillings(tick)
        self._next_removal, self._digging = self._diggings(tick)
        sizes = [len(stack) for stack in problem.stacks]
        self.values: Floats = -self._digging[np.arange(len(sizes)), sizes, 0]

    def _fillings(self, tick: Callable[[], None]) -> tuple[Floats, Floats]:
        """Final containers arrive in order. Axes: (stack, size, label - 1, time).

        `next_add` is the best gain if that label is added at that time on `size` final
        containers; `filling` the best from that time on, with that label on top.
        """
        height, labels, target = self._height, self._problem.labels, self._problem.target
        stacks = len(target) if target else len(self._add)
        next_add = np.full((stacks, height + 1, labels, self._horizon + 1), -np.inf)
        filling = np.empty_like(next_add)
        for size in range(height, -1, -1):
            tick()
            here = next_add[:, size]
            if size < height:
                here[..., :-1] = self._add + filling[:, size + 1, :, 1:]
            here[..., -1] = 0  # the sequence ends
            if target is None:
                best = np.maximum.accumulate(here, axis=1)
            else:
                for s, goal in enumerate(target):
                    wanted = goal[size] if size < len(goal) else 0
                    here[s, np.arange(1, labels + 1) != wanted, :-1] = -np.inf
                    here[s, :, -1] = 0 if size == len(goal) else -np.inf
                best = here.max(axis=1, keepdims=True)
            filling[:, size] = (self._nest[:, height - size, None] + best[:, :, None]).max(axis=3)
        return next_add, filling

    def _diggings(self, tick: Callable[[], None]) -> tuple[Floats, Floats]:
        """Initial containers leave from the top. Axes: (stack, size, time).

        `next_removal` is the best gain if the top of the `size` initial containers leaves at
        that time; `digging` the best from that time on, by removing it or by keeping them all.
        """
        stacks, height, labels = self._problem.stacks, self._height, self._problem.labels
        index, settled = np.arange(len(stacks)), np.array(self._settled)
        tops = np.array([(labels, *stack, *[1] * (height - len(stack))) for stack in stacks]) - 1
        next_removal = np.full((len(stacks), height + 1, self._horizon + 1), -np.inf)
        digging = next_removal.copy()
        for size in range(max(map(len, stacks)) + 1):
            tick()
            if size:
                removal = self._remove[index % len(self._remove), tops[:, size]]
                next_removal[:, size, :-1] = removal + digging[:, size - 1, 1:]
            dig = (self._nest[:, height - size] + next_removal[:, size, None]).max(axis=2)
            keep = self._filling[index % len(self._filling), size, tops[:, size]]
            digging[:, size] = np.maximum(dig, np.where(size <= settled[:, None], keep, -np.inf))
        return next_removal, digging

    def column(self, s: int) -> Column:
        """Trace a best sequence of stack s back through the tables."""
        stacks, labels, target = self._problem.stacks, self._problem.labels, self._problem.target
        height = self._height
        nest, own = self._nest[s % len(self._nest)], s % len(self._filling)
        events: _Events = []
        size, time = len(stacks[s]), 0
        while True:
            top = stacks[s][size - 1] if size else labels
            keep = self._filling[own, size, top - 1, time]
            if size <= self._settled[s] and keep >= self._digging[s, size, time]:
                break
            leaves = int((nest[height - size, time] + self._next_removal[s, size]).argmax())
            self._trace_nest(s, height - size, time, leaves, events)
            events.append((leaves, top, -1))
            size, time = size - 1, leaves + 1
        while True:
            options = self._next_add[own, size, : top if target is None else labels]
            best = int((nest[height - size, time] + options).argmax())
            label, arrives = divmod(best, self._horizon + 1)
            self._trace_nest(s, height - size, time, arrives, events)
            if arrives == self._horizon:
                return Column(s, tuple(events))
            events.append((arrives, label + 1, 1))
            size, time, top = size + 1, arrives + 1, label + 1

    def _trace_nest(self, s: int, free: int, a: int, b: int, events: _Events) -> None:
        own = s % len(self._nest)
        nest, block = self._nest[own, free], self._block[own, free]
        while a < b:
            if nest[a, b] == self._idle[own, a] + nest[a + 1, b]:
                a += 1
                continue
            c = int((block[a] + nest[:, b]).argmax())
            label = int((self._add[own, :, a] + self._remove[own, :, c - 1]).argmax()) + 1
            events.append((a, label, 1))
            self._trace_nest(s, free - 1, a + 1, c - 1, events)
            events.append((c - 1, label, -1))
            a = c


def _gains(duals: Duals, decisions: Decisions, stacks: int) -> tuple[Floats, Floats, Floats]:
    """Adding gains α - β - 1, removing -α, idling 0, and what a decision forbids -∞."""
    copies = stacks if decisions else 1
    add = np.repeat((duals.alpha - duals.beta - 1)[None], copies, axis=0)
    remove = np.repeat(-duals.alpha[None], copies, axis=0)
    idle = np.zeros((copies, len(duals.beta)))
    for (s, time), action in decisions.items():
        if action is not Action.ADD:
            add[s, :, time] = -np.inf
        if action is not Action.REMOVE:
            remove[s, :, time] = -np.inf
        if action is not Action.NOTHING:
            idle[s, time] = -np.inf
    return add, remove, idle


def _nests(
    add: Floats, remove: Floats, idle: Floats, height: int, tick: Callable[[], None]
) -> tuple[Floats, Floats]:
    """A nest over [a, b) starts with an idle point or with a block [a, c), and goes on as a nest.

    A block is one container, added at a and removed at c - 1, around a nest with one slot less.
    Axes of both tables: (stack, free slots, a, b).
    """
    copies, horizon = idle.shape
    block = np.full((copies, height + 1, horizon + 1, horizon + 1), -np.inf)
    nest = block.copy()
    nest[..., np.arange(horizon + 1), np.arange(horizon + 1)] = 0
    for a in range(horizon - 1, -1, -1):
        tick()
        pair = (add[:, :, a, None] + remove[:, :, a + 1 :]).max(axis=1)
        block[:, 1:, a, a + 2 :] = pair[:, None] + nest[:, :-1, a + 1, a + 1 : -1]
        block[:, :, a, a + 1] = idle[:, a, None]
        rest = nest[:, :, a + 1 :, a + 1 :]
        nest[:, :, a, a + 1 :] = (block[:, :, a, a + 1 :, None] + rest).max(axis=2)
    return block, nest
