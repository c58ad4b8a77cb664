"""One tree of Algorithm 1, by the paper's rules (section 4; spec/corrections.md)."""

import heapq
from collections import Counter
from itertools import count, islice

from premarshal.fast.bounds import counting_bound
from premarshal.fast.branch_and_price.columns import Action, Column, Decisions, Pool, plan_of
from premarshal.fast.branch_and_price.generation import TOLERANCE, Generator, NodeLp
from premarshal.model.bay import Step
from premarshal.solving.problem import Problem

_CLEANING_PERIOD = 100
_GENERATION_ORDER = (Action.ADD, Action.REMOVE, Action.NOTHING)  # so Nothing is explored first


class PaperTree:
    """Three-way branching on (stack, time), depth first, over a pool of sequences."""

    def __init__(self, problem: Problem, generator: Generator) -> None:
        self._problem, self._generator, self._tally = problem, generator, generator.tally
        # By its entries: each sequence, its stack, and the `_bit`s of all that it does.
        self._pool: dict[bytes, tuple[Column, int, int]] = {}
        self._used: set[Column] = set()

    def search(self, horizon: int) -> list[Step] | None:
        """A plan of `horizon` moves, given that there is no shorter one; else None."""
        serial = count()
        leaves: list[tuple[int, int, Decisions]] = [(0, 0, {})]  # a heap: deepest, then newest
        while leaves:
            self._tally.peak("max_nodes_held", len(leaves))
            negated_time, _, decisions = heapq.heappop(leaves)
            time = -negated_time
            lp = self._solve_node(horizon, decisions)
            if not decisions:
                self._tally.figures["root_lp_value"] = lp.value
                self._tally.add("trees_killed", lp.exceeds(horizon))
            if lp.exceeds(horizon):
                continue
            if chosen := lp.integral(len(self._problem.stacks)):
                return plan_of(chosen)
            if time == horizon:  # the node holds one plan, whatever the dummies do
                if _solves(self._problem, plan := _forced_moves(decisions, time)):
                    return plan
            elif (stack := self._busiest(lp, decisions, time)) is not None:
                for action in _GENERATION_ORDER:
                    child = decisions | {(stack, time): action}
                    now = {taken for (_, t), taken in child.items() if t == time}
                    depth = time + ({Action.ADD, Action.REMOVE} <= now)
                    heapq.heappush(leaves, (-depth, -next(serial), child))
        return None

    def _solve_node(self, horizon: int, decisions: Decisions) -> NodeLp:
        with self._tally.timing("clearing_seconds"):
            valid = self._valid(decisions)
        inherited = len(valid)
        lp = self._generator.to_optimality(self._problem, horizon, valid, decisions)
        for key, column in islice(valid.items(), inherited, None):
            done = sum(_bit(time, sign) for time, _, sign in column.events)
            self._pool[key] = column, column.stack, done
        self._used.update(column for column, _ in lp.support())
        self._tally.add("nodes")
        self._tally.peak("max_sequences_held", len(self._pool))
        if self._tally.figures["nodes"] % _CLEANING_PERIOD == 0:
            self._pool = {key: kept for key, kept in self._pool.items() if kept[0] in self._used}
            self._used = set()
        return lp

    def _valid(self, decisions: Decisions) -> Pool:
        """The sequences of the pool that obey the decisions."""
        decided, wanted = ([0] * len(self._problem.stacks) for _ in range(2))
        for (s, time), action in decisions.items():
            decided[s] |= _bit(time, Action.ADD) | _bit(time, Action.REMOVE)
            wanted[s] |= _bit(time, action)
        return {
            key: column
            for key, (column, s, done) in self._pool.items()
            if done & decided[s] == wanted[s]
        }

    def _busiest(self, lp: NodeLp, decisions: Decisions, time: int) -> int | None:
        """The first undecided stack that moves most at `time`. With none, no move is made then."""
        activity: Counter[int] = Counter()
        for column, weight in lp.support():
            if any(event[0] == time for event in column.events):
                activity[column.stack] += round(weight / TOLERANCE)
        free = [s for s in range(len(self._problem.stacks)) if (s, time) not in decisions]
        return max(free, key=activity.__getitem__, default=None)


def _bit(time: int, action: int) -> int:
    """One bit for adding at a time, another for removing, and none for doing nothing."""
    return abs(action) << 2 * time + (action > 0)


def _forced_moves(decisions: Decisions, count: int) -> list[Step]:
    ends = {(time, action): s for (s, time), action in decisions.items()}
    return [(ends[time, Action.REMOVE], ends[time, Action.ADD]) for time in range(count)]


def _solves(problem: Problem, plan: list[Step]) -> bool:
    for step in plan:
        if step not in problem.steps():
            return False
        problem = problem.after(step)
    return counting_bound(problem) == 0
