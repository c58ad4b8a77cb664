"""The best sequence of every stack under given duals, as max-plus array steps.

A sequence removes some initial containers and then adds final ones. Between those events it may
hold temporary containers, nested like brackets. The table of best nests does not depend on the
stack, so no heavy weights are needed (spec/branch-and-price.md).

The last axis of each table is the stack. It has length 1, and is shared by broadcasting, unless
branching decisions or targets tell the stacks apart. Times a, b, c lie between time points:
[a, b) covers the points a to b - 1.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from premarshal.fast.branch_and_price.columns import Action, Column, Decisions, Duals
from premarshal.fast.highs import Floats
from premarshal.solving.problem import Problem
from premarshal.solving.run import Tick, no_tick

_Events = list[tuple[int, int, int]]
_Indices = NDArray[np.intp]
_greatest = np.maximum.reduce  # on these small arrays, the method `max` costs twice as much


class Pricing:
    """The tables for one set of duals. `values[s]` is the least `Duals.values` on stack s."""

    def __init__(
        self,
        problem: Problem,
        duals: Duals,
        decisions: Decisions,
        tick: Tick = no_tick,
    ) -> None:
        self._problem, self._height, self._horizon = problem, problem.height, len(duals.beta)
        self._start = _start_of(problem)
        self._add, self._remove, self._idle = _gains(duals, decisions, len(problem.stacks))
        # The gain of a temporary container with the best label. Axes: (added, removed, stack).
        self._visit = _greatest(self._add[:, :, None] + self._remove[:, None])
        self._idle_from = _idle_from(self._visit, decisions)
        self._block, self._nest = self._nests(tick)
        self._next_add, self._filling = self._fillings(tick)
        self._next_removal, self._digging = self._diggings(tick)
        self.values: Floats = -self._digging[self._start.whole, 0, self._start.stacks]

    def _nests(self, tick: Tick) -> tuple[Floats, Floats]:
        """A nest over [a, b) starts with an idle point or a block [a, c), and goes on as a nest.

        A block is one container, added at a and removed at c - 1, around a nest with one slot less.
        Axes: (a, c, free slots, stack) for blocks, and (free slots, b, a, stack) for nests. Each
        has the axis over which a maximum is taken before a long row, where numpy is fastest.
        """
        times = self._horizon + 1
        nest = np.empty((times, times, self._height + 1, self._idle.shape[-1]))
        nest[:] = _idle_nests(times)
        block = np.full((self._idle_from, *nest.shape[1:]), -np.inf)
        visit = self._visit[:, :, None]
        for a in reversed(range(self._idle_from)):
            tick()
            block[a, a + 1] = self._idle[a]
            np.add(visit[a, a + 1 :], nest[a + 1, a + 1 : -1, :-1], out=block[a, a + 2 :, 1:])
            _greatest(block[a, a + 1 :, None] + nest[a + 1 :, a + 1 :], out=nest[a, a + 1 :])
        return block, np.ascontiguousarray(nest.transpose(2, 1, 0, 3))

    def _fillings(self, tick: Tick) -> tuple[Floats, Floats]:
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
                for s, final in enumerate(target):
                    wanted = final[size] if size < len(final) else 0
                    here[np.arange(1, labels + 1) != wanted, :-1, s] = -np.inf
                    here[:, -1, s] = 0 if size == len(final) else -np.inf
            if target is None and size < height:
                best = np.maximum.accumulate(here)
            else:  # the label on top plays no part
                best = _greatest(here, keepdims=True)
            ways = self._nest[height - size] + best[:, :, None].repeat(self._horizon + 1, 2)
            filling[size] = _greatest(ways, axis=1)
        return next_add, filling

    def _diggings(self, tick: Tick) -> tuple[Floats, Floats]:
        """Initial containers leave from the top. Axes: (size, time, stack).

        `next_removal` is the best gain if the top of the `size` initial containers leaves at
        that time; `digging` the best from that time on, by removing it or by keeping them all.
        """
        sizes, tops, unsorted = self._start.sizes, self._start.tops, self._start.unsorted
        removal = self._remove[tops, :, self._start.own(self._remove)].swapaxes(1, 2)
        kept = self._filling[sizes, tops, :, self._start.own(self._filling)].swapaxes(1, 2)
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
        if a >= (end := min(b, self._idle_from)):
            return
        own = s % self._idle.shape[-1]
        to_end, idle = self._nest[free, b, :, own], self._idle[:, own].tolist()
        gains = to_end.tolist()
        while a < end:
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


class _Start(NamedTuple):
    """The initial lay-out, as indices into the tables. A stack may be cut down to any size."""

    stacks: _Indices  # 0, 1, 2, ...
    whole: _Indices  # by stack: its size before it is cut
    sizes: _Indices  # 0, 1, 2, ... as a column
    tops: _Indices  # by (size, stack): the top label less 1
    unsorted: Floats  # by (size, 1, stack): -∞ if what is left is not well placed, else 0

    def own(self, table: Floats) -> _Indices:
        """Where each stack is on a table's last axis."""
        return self.stacks if table.shape[-1] > 1 else self.stacks[:1]


@lru_cache(1)
def _start_of(problem: Problem) -> _Start:
    whole = np.array([len(stack) for stack in problem.stacks])
    sizes = np.arange((tallest := whole.max()) + 1)[:, None]
    tops = [(problem.labels, *stack, *[1] * (tallest - len(stack))) for stack in problem.stacks]
    unsorted = np.where(sizes[:, None] > np.array(problem.settled()), -np.inf, 0)
    return _Start(np.arange(len(whole)), whole, sizes, np.array(tops).T - 1, unsorted)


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


def _idle_from(visit: Floats, decisions: Decisions) -> int:
    """The time from which no action is forced and no temporary container gains, so all nests idle.

    A stack that is free to idle is no worse off without a temporary container that gains nothing.
    """
    added, removed, _ = (visit > 0).nonzero()
    return 1 + max([-1, *added[added < removed][-1:].tolist(), *(time for _, time in decisions)])


@lru_cache(1)
def _idle_nests(times: int) -> Floats:
    """Nests that only idle gain 0, and none runs backwards. Axes: (a, b, 1, 1)."""
    return np.where(np.tri(times, k=-1), -np.inf, 0.0)[:, :, None, None]
