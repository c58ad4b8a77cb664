"""One tree of branch and price, with the paper's branching taken a whole move at a time.

The paper's rule fixes a prefix of the plan, so a node is a bay part-way through. It can be pruned
by a cheap bound, or as a repeat, before any LP, and its LP needs only the time that is left. Below
the root, a node gets its dearer bounds only once its subtree has cost as much as they would.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from premarshal.fast.bounds import lower_bound
from premarshal.fast.branch_and_price.columns import Column, Duals, Rows, columns_of, plan_of
from premarshal.fast.branch_and_price.generation import TOLERANCE, ColumnGeneration, NodeLp
from premarshal.fast.search.relaxation.probe import refutes
from premarshal.model.bay import Layout, Step
from premarshal.solving.problem import Problem

_INHERITED = 12  # sequences a stack that a child takes over from its parent
_PROBE_STATES = 1500
_BYTES_PER_STACK = 200


@dataclass
class _Node:
    problem: Problem
    step: Step  # from its parent
    since: int  # how many bays the tree had looked at when it came to this one
    steps: list[Step]  # those yet to try, the next one last
    probed: bool = False
    lp: NodeLp | None = None


class PrefixTree:
    """Depth first, the move that the LP favours first.

    A node is probed once `probe_after` bays have been looked at beneath it, and its LP is solved
    after `lp_after`. The defaults are about what those cost. The root's waits for `root_lp_after`.
    """

    def __init__(
        self,
        problem: Problem,
        generator: ColumnGeneration,
        probe_after: int = 40,
        lp_after: int = 1500,
        root_lp_after: int = 0,
    ) -> None:
        self._problem, self._generator, self._tally = problem, generator, generator.tally
        self._probe_after, self._lp_after = probe_after, lp_after
        self._root_since = root_lp_after - lp_after
        self._last_root: NodeLp | None = None
        self._bounds: dict[Layout, int] = {}  # on the moves from each bay; they outlast a tree

    def search(self, horizon: int) -> list[Step] | None:
        """A plan of `horizon` moves, given that there is no shorter one; else None."""
        problem, run = self._problem, self._generator.run
        most = run.limits.memory_bytes // (4 * len(problem.stacks) * _BYTES_PER_STACK)
        path = [_Node(problem, (0, 0), self._root_since, problem.steps(), probed=True)]
        reached = {self._key(problem): 0}  # the shortest prefix to each bay
        looked_at = 0
        while path:
            run.tick()
            if (plan := self._strengthen(path, horizon, looked_at)) is not None:
                return plan
            if not path or not path[-1].steps:
                del path[-1:]
                continue
            looked_at += 1
            child = path[-1].problem.after(step := path[-1].steps.pop())
            if reached.get(key := self._key(child), horizon + 1) <= (depth := len(path)):
                continue
            if max(len(reached), len(self._bounds)) > most:
                reached, self._bounds = {}, {}
            if (bound := self._bounds.get(key)) is None:
                bound = self._bounds[key] = lower_bound(child)
            if depth + bound <= horizon:
                reached[key] = depth
                onward = [move for move in child.steps() if move[0] != step[1]]
                path.append(_Node(child, step, looked_at, onward))
                if bound == 0:
                    return [node.step for node in path[1:]]
        return None

    def _strengthen(self, path: list[_Node], horizon: int, looked_at: int) -> list[Step] | None:
        """Cut the path at the first node that a dearer bound prunes. An LP may also give a plan."""
        for depth, node in enumerate(path):
            if (beneath := looked_at - node.since) < min(self._probe_after, self._lp_after):
                break
            left, pruned = horizon - depth, False
            if not node.probed:
                node.probed, pruned = True, refutes(node.problem, left, _PROBE_STATES)
            if not pruned and node.lp is None and beneath >= self._lp_after:
                node.lp = lp = self._solve(path[: depth + 1], left)
                pruned, chosen = lp.exceeds(left), lp.integral(len(node.problem.stacks))
                if chosen and not pruned and lp.value < left + TOLERANCE:
                    return [each.step for each in path[1 : depth + 1]] + plan_of(chosen)
                node.steps.sort(key=_weights(lp))
            if pruned:
                self._bounds[self._key(node.problem)] = left + 1
                del path[depth:]
        return None

    def _solve(self, path: list[_Node], left: int) -> NodeLp:
        """The last node's LP, from its parent's sequences and duals."""
        node = path[-1]
        if len(path) > 1 and (above := path[-2].lp) is not None:
            label = node.problem.stacks[node.step[1]][-1]
            pool = _inherited(_best_first(above), node.step, label)
            duals = Duals(above.best.duals.alpha[:, 1:], above.best.duals.beta[1:])
        else:
            pool, duals = self._root_start(left)
        columns = Rows.of(node.problem, left).pool(pool)
        for lp in self._generator.rounds(node.problem, columns, {}, duals, 4 * (left + 1)):
            if lp.exceeds(left) or lp.value <= left + TOLERANCE:
                break
        self._tally.add("nodes")
        self._tally.peak("max_nodes_held", len(path))
        self._tally.peak("max_sequences_held", len(lp.columns))
        if len(path) == 1:
            self._last_root = lp
            self._tally.root_solved(left, lp.value if lp.columns else None, lp.exceeds(left))
        return lp

    def _root_start(self, horizon: int) -> tuple[list[Column], Duals]:
        """Start from the plan in hand, and from where the last tree's root ended."""
        plan = columns_of(self._problem, self._generator.run.steps)
        pool = [_squeezed(column, horizon) for column in plan if len(column.events) <= horizon]
        if (last := self._last_root) is None or len(last.best.duals.beta) != horizon - 1:
            return pool, Duals.first(self._problem, horizon)
        return pool + _best_first(last)[: _INHERITED * 4 * len(plan)], last.best.duals.longer()

    @staticmethod
    def _key(problem: Problem) -> Layout:
        """Without a target, the order of the stacks does not matter."""
        return problem.stacks if problem.target else tuple(sorted(problem.stacks))


def _weights(lp: NodeLp) -> Callable[[Step], int]:
    """How much the LP favours each first move."""
    first: Counter[tuple[int, int]] = Counter()  # by (stack, sign)
    for column, weight in lp.support():
        if column.events and column.events[0][0] == 0:
            first[column.stack, column.events[0][2]] += round(weight / TOLERANCE)
    return lambda step: first[step[0], -1] + first[step[1], 1]


def _best_first(lp: NodeLp) -> list[Column]:
    """The sequences in use, then the others by their value under the duals."""
    return [c for *_, c in sorted(zip(-lp.weights, lp.best.duals.values(lp.columns), lp.columns))]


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
