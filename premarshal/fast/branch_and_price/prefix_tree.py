"""One tree of branch and price, with the paper's branching taken a whole move at a time.

The paper's rule fixes a prefix of the plan, so a node is a bay part-way through. It can be pruned
by a cheap bound, or as a repeat, before any LP, and its LP needs only the time that is left.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from premarshal._problem import Problem, Step
from premarshal.bay import Layout
from premarshal.fast.bounds import lower_bound
from premarshal.fast.branch_and_price.columns import Column, Duals, columns_of, plan_of
from premarshal.fast.branch_and_price.generation import TOLERANCE, Generator, NodeLp
from premarshal.fast.search.relaxation.probe import refutes

_INHERITED = 12  # sequences a stack that a child takes over from its parent
_PROBE_STATES = 1500
_BYTES_PER_STACK = 120


class _Node(NamedTuple):
    problem: Problem
    prefix: list[Step]
    pool: list[Column]
    duals: Duals


class PrefixTree:
    """Depth first, the move that the LP favours first."""

    def __init__(self, problem: Problem, generator: Generator) -> None:
        self._problem, self._generator, self._tally = problem, generator, generator.tally
        self._last_root: NodeLp | None = None

    def search(self, horizon: int) -> list[Step] | None:
        """A plan of `horizon` moves, given that there is no shorter one; else None."""
        problem, run = self._problem, self._generator.run
        path = [iter([self._root(horizon)])]
        reached = {self._key(problem): 0}  # the shortest prefix to each bay
        while path:
            node = next(path[-1], None)
            if node is None:
                path.pop()
                continue
            left = horizon - len(node.prefix)
            if left == 0:
                return node.prefix
            lp = self._generator.until_decided(node.problem, left, node.pool, node.duals)
            self._tally.add("nodes")
            self._tally.peak("max_nodes_held", len(path))
            self._tally.peak("max_sequences_held", len(lp.columns))
            if not node.prefix:
                self._last_root = lp
                known = np.isfinite(lp.value)
                self._tally.figures["root_lp_value"] = lp.value if known else None
                self._tally.add("trees_killed", lp.exceeds(left))
            if lp.exceeds(left):
                continue
            chosen = lp.integral(len(problem.stacks))
            if chosen and lp.value < left + TOLERANCE:
                return node.prefix + plan_of(chosen)
            if len(reached) * len(problem.stacks) * _BYTES_PER_STACK > run.limits.memory_bytes / 4:
                reached.clear()
            path.append(self._children(node, lp, left, reached))
        return None

    def _root(self, horizon: int) -> _Node:
        """Start from the plan in hand, and from where the last tree's root ended."""
        plan = columns_of(self._problem, self._generator.run.steps)
        pool = [_squeezed(column, horizon) for column in plan if len(column.events) <= horizon]
        duals = Duals(np.zeros((self._problem.labels, horizon)), np.zeros(horizon))
        if (last := self._last_root) is not None and len(last.duals.beta) == horizon - 1:
            pool += _best_first(last)[: _INHERITED * 4 * len(plan)]
            duals.alpha[:, :-1], duals.alpha[:, -1] = last.duals.alpha, last.duals.alpha[:, -1]
            duals.beta[:-1], duals.beta[-1] = last.duals.beta, last.duals.beta[-1]
        return _Node(self._problem, [], pool, duals)

    def _children(
        self, node: _Node, lp: NodeLp, left: int, reached: dict[Layout, int]
    ) -> Iterator[_Node]:
        first: Counter[tuple[int, int]] = Counter()  # the LP's weight on (stack, sign) at time 0
        for column, weight in lp.support():
            if column.events and column.events[0][0] == 0:
                first[column.stack, column.events[0][2]] += round(weight / TOLERANCE)
        steps = sorted(node.problem.steps(), key=lambda m: -first[m[0], -1] - first[m[1], 1])
        columns: list[Column] = []
        duals = Duals(lp.duals.alpha[:, 1:], lp.duals.beta[1:])
        for step in steps:
            self._generator.run.tick()
            child, prefix = node.problem.after(step), [*node.prefix, step]
            key = self._key(child)
            if reached.get(key, np.inf) <= len(prefix):
                continue
            reached[key] = len(prefix)
            if lower_bound(child) < left and not refutes(child, left - 1, _PROBE_STATES):
                columns = columns or _best_first(lp)
                label = node.problem.stacks[step[0]][-1]
                yield _Node(child, prefix, _inherited(columns, step, label), duals)

    @staticmethod
    def _key(problem: Problem) -> Layout:
        """Without a target, the order of the stacks does not matter."""
        return problem.stacks if problem.target else tuple(sorted(problem.stacks))


def _best_first(lp: NodeLp) -> list[Column]:
    """The sequences in use, then the others by their value under the duals."""
    pairs = zip(lp.weights, lp.columns)
    return [c for _, c in sorted(pairs, key=lambda x: (-x[0], lp.duals.value(x[1])))]


def _squeezed(column: Column, horizon: int) -> Column:
    """The same sequence, with its late events pulled forward to fit a shorter horizon."""
    room = horizon - len(column.events)
    events = ((min(t, room + i), label, sign) for i, (t, label, sign) in enumerate(column.events))
    return Column(column.stack, tuple(events))


def _inherited(columns: list[Column], step: Step, label: int) -> list[Column]:
    """The sequences that can follow `step`, without it and one time point earlier."""
    own_part = {step[0]: (label, -1), step[1]: (label, 1)}
    kept: list[Column] = []
    counts: Counter[int] = Counter()
    for stack, events in columns:
        if counts[stack] == _INHERITED:
            continue
        if stack in own_part:
            if not events or events[0][1:] != own_part[stack]:
                continue
            events = events[1:]
        elif events and events[0][0] == 0:
            continue
        counts[stack] += 1
        kept.append(Column(stack, tuple((t - 1, p, sign) for t, p, sign in events)))
    return kept
