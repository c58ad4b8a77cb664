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
        self._settled = problem.settled()
        self._add, self._remove, self._idle = _gains(duals, decisions, len(problem.stacks))
        self._block, nest = _nests(self._add, self._remove, self._idle, problem.height, tick)
        # numpy is slow at a maximum along the last axis, so b comes before a here.
        self._by_end = np.ascontiguousarray(nest.swapaxes(2, 3))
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
        next_add[..., -1] = 0  # the sequence ends
        filling = np.empty_like(next_add)
        for size in range(height, -1, -1):
            tick()
            here = next_add[:, size]
            if size < height:
                np.add(self._add, filling[:, size + 1, :, 1:], out=here[..., :-1])
            if target is None:
                best = np.maximum.accumulate(here, axis=1)
            else:
                for s, goal in enumerate(target):
                    wanted = goal[size] if size < len(goal) else 0
                    here[s, np.arange(1, labels + 1) != wanted, :-1] = -np.inf
                    here[s, :, -1] = 0 if size == len(goal) else -np.inf
                best = here.max(axis=1, keepdims=True)
            ways = self._by_end[:, height - size, :, None] + best.transpose(0, 2, 1)[..., None]
            filling[:, size] = _greatest(ways, axis=1)
        return next_add, filling

    def _diggings(self, tick: Callable[[], None]) -> tuple[Floats, Floats]:
        """Initial containers leave from the top. Axes: (stack, size, time).

        `next_removal` is the best gain if the top of the `size` initial containers leaves at
        that time; `digging` the best from that time on, by removing it or by keeping them all.
        """
        stacks, height, labels = self._problem.stacks, self._height, self._problem.labels
        index, sizes = np.arange(len(stacks))[:, None], np.arange(height + 1)
        tops = np.array([(labels, *stack, *[1] * (height - len(stack))) for stack in stacks]) - 1
        removal = self._remove[index % len(self._remove), tops]
        self._keep = self._filling[index % len(self._filling), sizes, tops]
        self._keep[sizes > np.array(self._settled)[:, None]] = -np.inf
        next_removal, digging = np.full_like(self._keep, -np.inf), self._keep.copy()
        for size in range(1, max(map(len, stacks)) + 1):
            tick()
            np.add(removal[:, size], digging[:, size - 1, 1:], out=next_removal[:, size, :-1])
            dig = _greatest(self._by_end[:, height - size] + next_removal[:, size, :, None], axis=1)
            np.maximum(dig, digging[:, size], out=digging[:, size])
        return next_removal, digging

    def column(self, s: int) -> Column:
        """Trace a best sequence of stack s back through the tables."""
        stacks, labels, target = self._problem.stacks, self._problem.labels, self._problem.target
        height = self._height
        nest, own = self._by_end[s % len(self._by_end)].swapaxes(1, 2), s % len(self._filling)
        events: _Events = []
        size, time = len(stacks[s]), 0
        while self._keep.item(s, size, time) < self._digging.item(s, size, time):
            leaves = int((nest[height - size, time] + self._next_removal[s, size]).argmax())
            self._trace_nest(s, height - size, time, leaves, events)
            events.append((leaves, stacks[s][size - 1], -1))
            size, time = size - 1, leaves + 1
        top = stacks[s][size - 1] if size else labels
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
        if a == b:
            return
        own = s % len(self._by_end)
        to_end, idle = self._by_end[own, free, b], self._idle[own].tolist()
        gains = to_end.tolist()
        while a < b:
            if gains[a] == idle[a] + gains[a + 1]:
                a += 1
                continue
            c = int((self._block[own, free, a] + to_end).argmax())
            label = int((self._add[own, :, a] + self._remove[own, :, c - 1]).argmax()) + 1
            events.append((a, label, 1))
            self._trace_nest(s, free - 1, a + 1, c - 1, events)
            events.append((c - 1, label, -1))
            a = c


def _gains(duals: Duals, decisions: Decisions, stacks: int) -> tuple[Floats, Floats, Floats]:
    """Adding gains α - β - 1, removing -α, idling 0, and what a decision forbids -∞."""
    barred = np.zeros((len(Action), stacks if decisions else 1, len(duals.beta)))  # by action
    for (s, time), action in decisions.items():
        barred[action - 1, s, time] = barred[(action + 1) % 3, s, time] = -np.inf  # the other two
    add, remove = duals.alpha - duals.beta - 1, -duals.alpha
    return (
        add + barred[Action.ADD][:, None],
        remove + barred[Action.REMOVE][:, None],
        barred[Action.NOTHING],
    )


def _nests(
    add: Floats, remove: Floats, idle: Floats, height: int, tick: Callable[[], None]
) -> tuple[Floats, Floats]:
    """A nest over [a, b) starts with an idle point or with a block [a, c), and goes on as a nest.

    A block is one container, added at a and removed at c - 1, around a nest with one slot less.
    Axes of both tables: (stack, free slots, a, b).
    """
    copies, horizon = idle.shape
    times = np.arange(horizon + 1)
    # While they are built, the axes are (a, b, free slots, stack): numpy is fast along long rows.
    block = np.full((horizon + 1, horizon + 1, height + 1, copies), -np.inf)
    nest = block.copy()
    nest[times, times], block[times[:-1], times[1:]] = 0, idle.T[:, None]
    added, removed = (np.ascontiguousarray(gains.transpose(1, 2, 0)) for gains in (add, remove))
    pairs = _greatest(added[:, :, None] + removed[:, None])[:, :, None]  # by the best label
    for a in range(horizon - 1, -1, -1):
        tick()
        np.add(pairs[a, a + 1 :], nest[a + 1, a + 1 : -1, :-1], out=block[a, a + 2 :, 1:])
        _greatest(block[a, a + 1 :, None] + nest[a + 1 :, a + 1 :], out=nest[a, a + 1 :])
    return block.transpose(3, 2, 0, 1), nest.transpose(3, 2, 0, 1)
