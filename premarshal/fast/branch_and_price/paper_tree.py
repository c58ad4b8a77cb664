"""One tree of Algorithm 1, by the paper's rules (section 4; spec/corrections.md)."""

import heapq
from itertools import count, islice

import numpy as np

from premarshal.fast.bounds import counting_bound
from premarshal.fast.branch_and_price.columns import Action, Column, Decisions, Duals, Pool, plan_of
from premarshal.fast.branch_and_price.generation import ColumnGeneration, DualSolution, NodeLp
from premarshal.model.bay import Step
from premarshal.solving.problem import Problem
from premarshal.solving.steering import Steering

_CLEANING_PERIOD = 100


class PaperTree:
    """Three-way branching on (stack, time), depth first, over a pool of sequences."""

    def __init__(
        self, problem: Problem, generator: ColumnGeneration, steering: Steering | None = None
    ) -> None:
        self._problem, self._generator, self._tally = problem, generator, generator.tally
        self._steering = steering or Steering()
        # By its entries: each sequence, its stack, and the `_bit`s of all that it does.
        self._pool: dict[bytes, tuple[Column, int, int]] = {}
        self._used: set[Column] = set()
        self._root_duals: dict[int, Duals] = {}  # by T

    def search(self, horizon: int) -> list[Step] | None:
        """A plan of at most `horizon` moves, or None if there is none of just so many."""
        steering, serial = self._steering, count()
        # A heap of (-t̂, -serial, decisions, the parent's LP): the deepest first, then the newest.
        leaves: list[tuple[int, int, Decisions, NodeLp | None]] = [(0, 0, {}, None)]
        while leaves:
            self._generator.run.tick()
            self._tally.peak("max_nodes_held", len(leaves))
            *_, decisions, parent = heapq.heappop(leaves)
            if steering.rules_out(horizon, decisions):
                continue
            lp = self._solve_node(horizon, decisions, parent)
            if lp.exceeds(horizon):
                steering.solved(lp, "pruned")
            elif (plan := self._plan_in(lp, decisions, horizon)) is not None:
                steering.solved(lp, "integral")
                return plan
            elif (branch := self.branch(lp, decisions, horizon)) is not None:
                stack, time = branch
                stack, kept = steering.stack_for(lp, stack), _support_only(lp)
                for name in reversed(steering.explore):
                    child = decisions | {(stack, time): Action[name]}
                    heapq.heappush(leaves, (-len(_forced_moves(child)), -next(serial), child, kept))
                steering.solved(lp, "branched")
            else:
                steering.solved(lp, "discarded")
        return None

    def branch(self, lp: NodeLp, decisions: Decisions, horizon: int) -> tuple[int, int] | None:
        """The stack and the time that the paper branches on; None if nothing is left to decide."""
        time = len(_forced_moves(decisions))
        stack = self._busiest(lp, decisions, time) if time < horizon else None
        return None if stack is None else (stack, time)

    def _busiest(self, lp: NodeLp, decisions: Decisions, time: int) -> int | None:
        """The first undecided stack that moves most at `time`. With none, no move is made then."""
        activity = [0.0] * len(self._problem.stacks)
        for column, weight in lp.support():
            if _action_at(column, time) != Action.NOTHING:
                activity[column.stack] += weight
        free = [s for s in range(len(self._problem.stacks)) if (s, time) not in decisions]
        return max(free, key=lambda s: round(activity[s], 6), default=None)

    def _plan_in(self, lp: NodeLp, decisions: Decisions, horizon: int) -> list[Step] | None:
        """A node that forces every move holds one plan, whatever the dummies do."""
        if chosen := lp.integral(len(self._problem.stacks)):
            return plan_of(chosen)
        forced = _forced_moves(decisions)
        return forced if len(forced) == horizon and _solves(self._problem, forced) else None

    def _solve_node(self, horizon: int, decisions: Decisions, parent: NodeLp | None) -> NodeLp:
        if parent is None:
            shorter = self._root_duals.get(horizon - 1)
            start = shorter.longer() if shorter else Duals.first(self._problem, horizon)
            lp = self._generate(horizon, decisions, start)
            self._root_duals = {horizon: lp.best.duals}
            self._tally.root_solved(horizon, lp.value, lp.exceeds(horizon))
        elif _obeys_the_last(parent.columns, decisions):
            lp = parent  # an optimum that is still feasible is still an optimum
        else:
            lp = self._generate(horizon, decisions, parent.best)
        self._used.update(column for column, _ in lp.support())
        self._tally.add("nodes")
        self._tally.peak("max_sequences_held", len(self._pool))
        if self._tally.figures["nodes"] % _CLEANING_PERIOD == 0:
            self._pool = {key: kept for key, kept in self._pool.items() if kept[0] in self._used}
            self._used = set()
        return lp

    def _generate(self, horizon: int, decisions: Decisions, start: Duals | DualSolution) -> NodeLp:
        """Below the root, whose value is reported, an LP is left once it is sure to be pruned."""
        with self._tally.timing("clearing_seconds"):
            valid = self._valid(decisions)
        inherited = len(valid)
        for lp in self._generator.rounds(self._problem, valid, decisions, start, horizon + 1):
            if decisions and lp.exceeds(horizon):
                break
        for key, column in islice(valid.items(), inherited, None):
            done = sum([_bit(time, sign) for time, _, sign in column.events])
            self._pool[key] = column, column.stack, done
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


def _bit(time: int, action: int) -> int:
    """One bit for adding at a time, another for removing, and none for doing nothing."""
    return abs(action) << (2 * time + (action > 0))


def _action_at(column: Column, time: int) -> int:
    return next((sign for t, _, sign in column.events if t == time), Action.NOTHING)


def _obeys_the_last(columns: list[Column], decisions: Decisions) -> bool:
    """Whether the columns are valid under the decision that was made last."""
    (stack, time), action = next(reversed(decisions.items()))
    return all(_action_at(column, time) == action for column in columns if column.stack == stack)


def _support_only(lp: NodeLp) -> NodeLp:
    """The same solution without its unused columns, for the children to start from."""
    support = lp.support()
    columns, weights = [column for column, _ in support], np.array([x for _, x in support])
    return lp._replace(columns=columns, weights=weights, history=lp.history[-1:])


def _forced_moves(decisions: Decisions) -> list[Step]:
    """The moves before t̂, whose source and destination are both decided."""
    ends = {(time, action): s for (s, time), action in decisions.items()}
    moves: list[Step] = []
    while (source := (len(moves), Action.REMOVE)) in ends and (len(moves), Action.ADD) in ends:
        moves.append((ends[source], ends[len(moves), Action.ADD]))
    return moves


def _solves(problem: Problem, plan: list[Step]) -> bool:
    for step in plan:
        if step not in problem.steps():
            return False
        problem = problem.after(step)
    return counting_bound(problem) == 0
