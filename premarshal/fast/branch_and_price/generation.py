"""Column generation at one node.

A node is pruned only by the Lagrangian bound, which pricing computes exactly from any
non-negative duals. So no tolerance of the LP solver can cut off a plan.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from premarshal.fast.branch_and_price.columns import Column, Decisions, Duals, Pool, Rows
from premarshal.fast.branch_and_price.master import Master, Solution
from premarshal.fast.branch_and_price.pricing import Pricing
from premarshal.fast.highs import Floats
from premarshal.model.result import StopReason
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run, Stopped, Tally

TOLERANCE = 1e-6
_SMOOTHING = 0.8  # the share of the best duals so far in the point that is priced (Wentges)
_BYTES_PER_COLUMN = 2000
_BYTES_PER_ROW = 1000


class NodeLp(NamedTuple):
    """A node's LP. `columns` and `weights` leave out the dummies; `value` counts them."""

    value: float
    bound: float
    duals: Duals
    columns: list[Column]
    weights: Floats

    def exceeds(self, horizon: int) -> bool:
        return bool(self.bound > horizon + TOLERANCE)

    def support(self) -> list[tuple[Column, float]]:
        return [(self.columns[i], self.weights[i]) for i in np.flatnonzero(self.weights > 1e-9)]

    def integral(self, stacks: int) -> list[Column] | None:
        """One real sequence for each stack, if that is what the solution is."""
        chosen = [column for column, weight in self.support() if weight > 1 - TOLERANCE]
        return chosen if len(chosen) == stacks else None


@dataclass
class Generator:
    """Solves node LPs with one master, and keeps the tally."""

    master: Master
    run: Run
    tally: Tally
    _rows = Rows(0, 0, 0)  # of the present node

    def to_optimality(
        self, problem: Problem, horizon: int, columns: Pool, decisions: Decisions
    ) -> NodeLp:
        """The paper's loop: dummies of cost T + 1, one column a stack a round, to the end.

        The new columns are added to `columns`.
        """
        self._start(problem, horizon, columns, horizon + 1, bool(decisions))
        while True:
            solution, duals, gamma = self._solve()
            with self.tally.timing("pricing_seconds"):
                pricing = Pricing(problem, duals, decisions, self.run.tick)
                (improving,) = (pricing.values < gamma - TOLERANCE).nonzero()
                new = [pricing.column(s) for s in improving.tolist()]
            if not self._extend(columns, new):
                bound = np.minimum(pricing.values, horizon + 1).sum() - duals.beta.sum()
                weights = solution.weights[len(gamma) :]
                return NodeLp(solution.value, bound, duals, list(columns.values()), weights)

    def until_decided(
        self, problem: Problem, horizon: int, pool: list[Column], centre: Duals
    ) -> NodeLp:
        """Price smoothed duals, and stop once the bound passes T or the value falls to T."""
        with self.tally.timing("pricing_seconds"):
            self._require_memory(problem, horizon, False, len(pool))
            pricing = Pricing(problem, centre, {}, self.run.tick)
            bound = pricing.values.sum() - centre.beta.sum()
            if bound > horizon + TOLERANCE:
                return NodeLp(np.inf, bound, centre, [], np.zeros(0))
            pool = pool + [pricing.column(s) for s in range(len(problem.stacks))]
        columns = Rows.of(problem, horizon).pool(pool)
        self._start(problem, horizon, columns, 4 * (horizon + 1), False)
        while True:
            solution, duals, gamma = self._solve()
            new: list[Column] = []
            for share in (_SMOOTHING, 0.0) if solution.value > horizon + TOLERANCE else ():
                with self.tally.timing("pricing_seconds"):
                    point = Duals(*(share * c + (1 - share) * d for c, d in zip(centre, duals)))
                    pricing = Pricing(problem, point, {}, self.run.tick)
                    if (candidate := pricing.values.sum() - point.beta.sum()) > bound:
                        bound, centre = candidate, point
                    priced = (pricing.column(s) for s in range(len(gamma)))
                    new = [c for c in priced if duals.value(c) < gamma[c.stack] - TOLERANCE]
                if new:
                    break
            if bound > horizon + TOLERANCE or not self._extend(columns, new):
                weights = solution.weights[len(gamma) :]
                return NodeLp(solution.value, bound, centre, list(columns.values()), weights)

    def _start(
        self, problem: Problem, horizon: int, columns: Pool, dummy_cost: int, branched: bool
    ) -> None:
        """Dummies enter every model afresh, so neither branching nor cleaning can lose them."""
        self._require_memory(problem, horizon, branched, len(columns))
        self._rows = rows = Rows.of(problem, horizon)
        with self.tally.timing("clearing_seconds"):
            self.master.reset(rows)
            dummies = rows.pool(Column(s, ()) for s in range(rows.stacks))
            block = rows.block([*dummies, *columns])
            block.costs[: rows.stacks] = dummy_cost
            self.master.add(block)
        self.tally.peak("max_sequences_in_model", len(columns))

    def _solve(self) -> tuple[Solution, Duals, Floats]:
        with self.tally.timing("lp_seconds"):
            solution = self.master.solve(self.run.limits.seconds_left)
        self.run.tick(-0.005)
        if isinstance(solution, str):
            raise Stopped(StopReason.ERROR, f"the LP solver failed: {solution}")
        return solution, *self._rows.split(solution.duals)

    def _extend(self, columns: Pool, priced: Iterable[Column]) -> bool:
        """Add those that are new. An inexact LP solver may ask for a column twice."""
        new = {key: column for key, column in self._rows.pool(priced).items() if key not in columns}
        if new:
            if len(columns) * _BYTES_PER_COLUMN > self.run.limits.memory_bytes / 2:
                raise Stopped(StopReason.MEMORY_LIMIT)
            columns.update(new)
            self.master.add(self._rows.block(new))
            self.tally.add("sequences_generated", len(new))
            self.tally.peak("max_sequences_in_model", len(columns))
        return bool(new)

    def _require_memory(self, problem: Problem, horizon: int, branched: bool, pool: int) -> None:
        """The pricing tables grow with T², and cannot be split."""
        copies = len(problem.stacks) if branched or problem.target else 1
        cells = copies * (7 * (problem.height + 1) + problem.labels) + len(problem.stacks)
        rows = (problem.labels + 1) * horizon
        needed = 8 * cells * (horizon + 1) ** 2 + rows * _BYTES_PER_ROW + pool * _BYTES_PER_COLUMN
        if needed > self.run.limits.memory_bytes / 2:
            raise Stopped(StopReason.MEMORY_LIMIT)
