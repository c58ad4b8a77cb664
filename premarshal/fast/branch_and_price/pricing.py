"""The best sequence of every stack under given duals, as max-plus array steps.

A sequence removes some initial containers and then adds final ones. Between those events it may
hold temporary containers, nested like brackets. The table of best nests does not depend on the
stack, so no heavy weights are needed (spec/branch-and-price.md).

The last axis of each table is the stack. It has length 1, and is shared by broadcasting, unless
branching decisions or targets tell the stacks apart. Times a, b, c lie between time points:
[a, b) covers the points a to b - 1.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from premarshal.fast.branch_and_price.columns import Action, Column, Decisions, Duals
from premarshal.fast.highs import Floats
from premarshal.solving.problem import Problem

_Events = list[tuple[int, int, int]]
_greatest = np.maximum.reduce  # on these small arrays, the method `max` costs twice as much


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
        self._add, self._remove, self._idle = _gains(duals, decisions, len(problem.stacks))
        self._block, self._nest = _nests(self._add, self._remove, self._idle, problem.height, tick)
        self._next_add, self._filling = self._fillings(tick)
        self._next_removal, self._digging = self._diggings(tick)
        sizes = [len(stack) for stack in problem.stacks]
        self.values: Floats = -self._digging[sizes, 0, np.arange(len(sizes))]

    def _fillings(self, tick: Callable[[], None]) -> tuple[Floats, Floats]:
        """Final containers arrive in order. Axes: (size, label - 1, time, stack).

        `next_add` is the best gain if that label is added at that time on `size` final
        containers; `filling` the best from that time on, with that label on top.
        """
        height, labels, target = self._height, self._problem.labels, self._problem.target
        stacks = len(target) if target else self._add.shape[-1]
        next_add = np.full((height + 1, labels, self._horizon + 1, stacks), -np.inf)
        next_add[:, :, -1] = 0  # the sequence ends
        filling = np.empty_like(next_add)
        for size in range(height, -1, -1):
            tick()
            here = next_add[size]
            if size < height:
                np.add(self._add, filling[size + 1, :, 1:], out=here[:, :-1])
            if target is not None:
                for s, goal in enumerate(target):
                    wanted = goal[size] if size < len(goal) else 0
                    here[np.arange(1, labels + 1) != wanted, :-1, s] = -np.inf
                    here[:, -1, s] = 0 if size == len(goal) else -np.inf
            if target is None and size < height:
                best = np.maximum.accumulate(here)
            else:  # the label on top plays no part
                best = _greatest(here, keepdims=True)
            ways = self._nest[height - size] + best[:, :, None].repeat(self._horizon + 1, 2)
            filling[size] = _greatest(ways, axis=1)
        return next_add, filling

    def _diggings(self, tick: Callable[[], None]) -> tuple[Floats, Floats]:
        """Initial containers leave from the top. Axes: (size, time, stack).

        `next_removal` is the best gain if the top of the `size` initial containers leaves at
        that time; `digging` the best from that time on, by removing it or by keeping them all.
        """
        tops, unsorted = _tops(self._problem)
        sizes, index = np.arange(len(tops))[:, None], np.arange(tops.shape[1])
        removal = self._remove[tops, :, index % self._remove.shape[-1]].swapaxes(1, 2)
        kept = self._filling[sizes, tops, :, index % self._filling.shape[-1]].swapaxes(1, 2)
        self._keep = np.add(kept, unsorted, order="C")
        next_removal, digging = np.full(kept.shape, -np.inf), self._keep.copy()
        for size in range(1, len(tops)):
            tick()
            np.add(removal[size], digging[size - 1, 1:], out=next_removal[size, :-1])
            dig = _greatest(self._nest[self._height - size] + next_removal[size, :, None])
            np.maximum(dig, digging[size], out=digging[size])
        return next_removal, digging

    def column(self, s: int) -> Column:
        """Trace a best sequence of stack s back through the tables."""
        stacks, labels, target = self._problem.stacks, self._problem.labels, self._problem.target
        height = self._height
        nest, next_add = _of_stack(self._nest, s), _of_stack(self._next_add, s)
        events: _Events = []
        size, time = len(stacks[s]), 0
        while self._keep.item(size, time, s) < self._digging.item(size, time, s):
            leaves = int((nest[height - size, :, time] + self._next_removal[size, :, s]).argmax())
            self._trace_nest(s, height - size, time, leaves, events)
            events.append((leaves, stacks[s][size - 1], -1))
            size, time = size - 1, leaves + 1
        top = stacks[s][size - 1] if size else labels
        while True:
            options = next_add[size, : top if target is None else labels]
            best = int((nest[height - size, :, time] + options).argmax())
            label, arrives = divmod(best, self._horizon + 1)
            self._trace_nest(s, height - size, time, arrives, events)
            if arrives == self._horizon:
                return Column(s, tuple(events))
            events.append((arrives, label + 1, 1))
            size, time, top = size + 1, arrives + 1, label + 1

    def _trace_nest(self, s: int, free: int, a: int, b: int, events: _Events) -> None:
        if a == b:
            return
        own = s % self._idle.shape[-1]
        to_end, idle = self._nest[free, b, :, own], self._idle[:, own].tolist()
        gains = to_end.tolist()
        while a < b:
            if gains[a] == idle[a] + gains[a + 1]:
                a += 1
                continue
            c = int((self._block[a, :, free, own] + to_end).argmax())
            label = int((self._add[:, a, own] + self._remove[:, c - 1, own]).argmax()) + 1
            events.append((a, label, 1))
            self._trace_nest(s, free - 1, a + 1, c - 1, events)
            events.append((c - 1, label, -1))
            a = c


def _of_stack(table: Floats, s: int) -> Floats:
    return table[..., s % table.shape[-1]]


@lru_cache(1)
def _tops(problem: Problem) -> tuple[NDArray[np.intp], Floats]:
    """What each stack shows when cut to each size. Axes: (size, stack) and (size, 1, stack).

    The first is its top label less 1. The second is -∞ if what is left is not well placed, else 0.
    """
    tallest = max(map(len, problem.stacks))
    tops = [(problem.labels, *stack, *[1] * (tallest - len(stack))) for stack in problem.stacks]
    unsorted = np.arange(tallest + 1)[:, None, None] > np.array(problem.settled())
    return np.array(tops).T - 1, np.where(unsorted, -np.inf, 0)


def _gains(duals: Duals, decisions: Decisions, stacks: int) -> tuple[Floats, Floats, Floats]:
    """Adding gains α - β - 1, removing -α, idling 0, and what a decision forbids -∞.

    Axes: (label - 1, time, stack), without the label for idling.
    """
    barred = np.zeros((len(Action), len(duals.beta), stacks if decisions else 1))  # by action
    for (s, time), action in decisions.items():
        barred[action - 1, time, s] = barred[(action + 1) % 3, time, s] = -np.inf  # the other two
    alpha = np.ascontiguousarray(duals.alpha)[..., None]
    add = alpha - (duals.beta[:, None] + 1) + barred[Action.ADD]
    return add, barred[Action.REMOVE] - alpha, barred[Action.NOTHING]


def _nests(
    add: Floats, remove: Floats, idle: Floats, height: int, tick: Callable[[], None]
) -> tuple[Floats, Floats]:
    """A nest over [a, b) starts with an idle point or with a block [a, c), and goes on as a nest.

    A block is one container, added at a and removed at c - 1, around a nest with one slot less.
    Axes: (a, c, free slots, stack) for blocks, and (free slots, b, a, stack) for nests. Each table
    has the axis over which a maximum is taken before a long row, where numpy is fastest.
    """
    horizon, copies = idle.shape
    times = np.arange(horizon + 1)
    block = np.full((horizon + 1, horizon + 1, height + 1, copies), -np.inf)
    nest = block.copy()  # with the axes of `block` until it is built
    nest[times, times], block[times[:-1], times[1:]] = 0, idle[:, None]
    pairs = _greatest(add[:, :, None] + remove[:, None])[:, :, None]  # by the best label
    for a in range(horizon - 1, -1, -1):
        tick()
        np.add(pairs[a, a + 1 :], nest[a + 1, a + 1 : -1, :-1], out=block[a, a + 2 :, 1:])
        _greatest(block[a, a + 1 :, None] + nest[a + 1 :, a + 1 :], out=nest[a, a + 1 :])
    return block, np.ascontiguousarray(nest.transpose(2, 1, 0, 3))
