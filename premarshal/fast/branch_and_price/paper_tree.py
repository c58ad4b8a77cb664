"""One tree of Algorithm 1, by the paper's rules (section 4; spec/corrections.md)."""

import heapq
from collections import Counter
from itertools import count

from premarshal.fast.bounds import counting_bound
from premarshal.fast.branch_and_price.columns import Action, Column, Decisions, plan_of
from premarshal.fast.branch_and_price.generation import TOLERANCE, Generator, NodeLp
from premarshal.model.bay import Step
from premarshal.solving.problem import Problem

_CLEANING_PERIOD = 100
_GENERATION_ORDER = (Action.ADD, Action.REMOVE, Action.NOTHING)  # so Nothing is explored first


class PaperTree:
    """Three-way branching on (stack, time), depth first, over a pool of sequences."""

    def __init__(self, problem: Problem, generator: Generator) -> None:
        self._problem, self._generator, self._tally = problem, generator, generator.tally
        # Each sequence with two bit masks, of the times at which it adds and removes.
        self._pool: dict[Column, tuple[int, int]] = {}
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
        lp = self._generator.to_optimality(self._problem, horizon, valid, decisions)
        for column in lp.columns[len(valid) :]:
            adds = sum(1 << time for time, _, sign in column.events if sign > 0)
            removes = sum(1 << time for time, _, sign in column.events if sign < 0)
            self._pool[column] = (adds, removes)
        self._used.update(column for column, _ in lp.support())
        self._tally.add("nodes")
        self._tally.peak("max_sequences_held", len(self._pool))
        if self._tally.figures["nodes"] % _CLEANING_PERIOD == 0:
            self._pool = {c: masks for c, masks in self._pool.items() if c in self._used}
            self._used = set()
        return lp

    def _valid(self, decisions: Decisions) -> list[Column]:
        """The sequences of the pool that obey the decisions."""
        decided, adds, removes = ([0] * len(self._problem.stacks) for _ in range(3))
        for (s, time), action in decisions.items():
            decided[s] |= 1 << time
            adds[s] |= (action is Action.ADD) << time
            removes[s] |= (action is Action.REMOVE) << time
        return [
            column
            for column, (added, removed) in self._pool.items()
            if added & decided[s := column.stack] == adds[s] and removed & decided[s] == removes[s]
        ]

    def _busiest(self, lp: NodeLp, decisions: Decisions, time: int) -> int | None:
        """The first undecided stack that moves most at `time`. With none, no move is made then."""
        activity: Counter[int] = Counter()
        for column, weight in lp.support():
            if any(event[0] == time for event in column.events):
                activity[column.stack] += round(weight / TOLERANCE)
        free = [s for s in range(len(self._problem.stacks)) if (s, time) not in decisions]
        return max(free, key=activity.__getitem__, default=None)


def _forced_moves(decisions: Decisions, count: int) -> list[Step]:
    ends = {(time, action): s for (s, time), action in decisions.items()}
    return [(ends[time, Action.REMOVE], ends[time, Action.ADD]) for time in range(count)]


def _solves(problem: Problem, plan: list[Step]) -> bool:
    for step in plan:
        if step not in problem.steps():
            return False
        problem = problem.after(step)
    return counting_bound(problem) == 0
