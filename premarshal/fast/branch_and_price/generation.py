"""Column generation at one node.

A node is pruned only by the Lagrangian bound, which pricing computes exactly from any
non-negative duals. So no tolerance of the LP solver can cut off a plan.
"""

from collections.abc import Iterator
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
_SMOOTHING = 0.9  # the share of the best duals so far in the point that is priced (Wentges)
_BYTES_PER_COLUMN = 2000
_BYTES_PER_ROW = 1000


class DualSolution(NamedTuple):
    """Duals and their Lagrangian bound. Pricing gives the largest γ that D1 and dummies allow."""

    duals: Duals
    gamma: Floats
    bound: float


class NodeLp(NamedTuple):
    """A node's LP after some rounds. `value` counts the dummies, and `columns` leaves them out."""

    value: float
    columns: list[Column]
    weights: Floats
    dummies: Floats  # the weight of each stack's dummy
    best: DualSolution  # with the highest bound so far
    history: list[tuple[float, float]]  # the value and that bound after each round
    finished: bool  # whether `value` is the LP's optimum

    def exceeds(self, horizon: int) -> bool:
        return self.best.bound > horizon + TOLERANCE

    def support(self) -> list[tuple[Column, float]]:
        (used,) = (self.weights > 1e-9).nonzero()
        return [(self.columns[i], x) for i, x in zip(used.tolist(), self.weights[used].tolist())]

    def integral(self, stacks: int) -> list[Column] | None:
        """One real sequence for each stack, if that is what the solution is."""
        chosen = [column for column, weight in self.support() if weight > 1 - TOLERANCE]
        return chosen if len(chosen) == stacks else None


@dataclass
class ColumnGeneration:
    """Solves node LPs with one master, and keeps the tally."""

    master: Master
    run: Run
    tally: Tally

    def rounds(
        self,
        problem: Problem,
        columns: Pool,
        decisions: Decisions,
        start: Duals | DualSolution,
        dummy_cost: int,
    ) -> Iterator[NodeLp]:
        """The LP before any round and after each, until it is finished. A caller may stop sooner.

        A round adds to `columns` at most one sequence for each stack, of negative reduced cost.
        `start` gives T and the first bound: it is a guess at the duals, or the parent's solution.
        """
        horizon = len((start if isinstance(start, Duals) else start.duals).beta)
        stacks, rows = len(problem.stacks), Rows.of(problem, horizon)
        new, best = Pool(), start
        if isinstance(best, Duals):
            pricing, best = self.price(problem, best, decisions, dummy_cost)
            new = self._new_columns(rows, pricing, np.full(stacks, np.inf), columns)
        history = [(float(stacks * dummy_cost), best.bound)]
        yield NodeLp(history[0][0], [], np.zeros(0), np.ones(stacks), best, history, False)
        self.set_up(rows, columns, dummy_cost)
        while True:
            self._extend(rows, columns, new)
            solution, duals, gamma = self.solve(rows)
            new = {}
            # The LP's duals swing widely, so a mix with the best so far is priced first. Those obey
            # D1, so a sequence that breaks D1 under the mix also breaks it under the LP's own.
            for share in (_SMOOTHING, 0.0):
                if new or solution.value <= best.bound + TOLERANCE:
                    break
                mix = duals.towards(best.duals, share)
                thresholds = (1 - share) * (gamma - TOLERANCE) + share * best.gamma
                pricing, priced = self.price(problem, mix, decisions, dummy_cost)
                new = self._new_columns(rows, pricing, thresholds, columns)
                best = priced if priced.bound > best.bound else best
            history = [*history, (solution.value, best.bound)]
            dummies, weights = solution.weights[:stacks], solution.weights[stacks:]
            sequences = [*columns.values()]
            yield NodeLp(solution.value, sequences, weights, dummies, best, history, not new)
            if not new:
                return

    def price(
        self, problem: Problem, duals: Duals, decisions: Decisions, dummy_cost: int
    ) -> tuple[Pricing, DualSolution]:
        """The tables of best sequences under some α and β, and the bound that they give."""
        self._require_memory(problem, len(duals.beta), bool(decisions))
        with self.tally.timing("pricing_seconds"):
            pricing = Pricing(problem, duals, decisions, self.run.tick)
        gamma = np.minimum(pricing.values, dummy_cost)
        return pricing, DualSolution(duals, gamma, sum(gamma.tolist()) - sum(duals.beta.tolist()))

    def set_up(self, rows: Rows, columns: Pool, dummy_cost: int) -> None:
        """Dummies enter every model afresh, so neither branching nor cleaning can lose them."""
        with self.tally.timing("clearing_seconds"):
            self.master.reset(rows)
            dummies = rows.pool(Column(s, ()) for s in range(rows.stacks))
            block = rows.block([*dummies, *columns])
            block.costs[: rows.stacks] = dummy_cost
            self.master.add(block)
        self.tally.peak("max_sequences_in_model", len(columns))

    def solve(self, rows: Rows) -> tuple[Solution, Duals, Floats]:
        """The optimum over the columns so far, its α and β, and its γ."""
        with self.tally.timing("lp_seconds"):
            solution = self.master.solve(self.run.limits.seconds_left)
        self.run.tick(-0.005)  # a solver that its own clock stopped has not failed
        if isinstance(solution, str):
            raise Stopped(StopReason.ERROR, f"the LP solver failed: {solution}")
        return solution, *rows.split(solution.duals)

    def _new_columns(self, rows: Rows, pricing: Pricing, thresholds: Floats, columns: Pool) -> Pool:
        """The best of each stack, if below its threshold. An inexact LP may ask for one twice."""
        with self.tally.timing("pricing_seconds"):
            found = map(pricing.column, (pricing.values < thresholds).nonzero()[0].tolist())
            return {key: each for key, each in rows.pool(found).items() if key not in columns}

    def _extend(self, rows: Rows, columns: Pool, new: Pool) -> None:
        if len(columns) * _BYTES_PER_COLUMN > self.run.limits.memory_bytes / 2:
            raise Stopped(StopReason.MEMORY_LIMIT)
        if new:
            columns.update(new)
            self.master.add(rows.block(new))
            self.tally.add("sequences_generated", len(new))
            self.tally.peak("max_sequences_in_model", len(columns))

    def _require_memory(self, problem: Problem, horizon: int, branched: bool) -> None:
        """The pricing tables grow with T², and cannot be split."""
        copies = len(problem.stacks) if branched or problem.target else 1
        cells = copies * (7 * (problem.height + 1) + problem.labels) + len(problem.stacks)
        rows = (problem.labels + 1) * horizon
        needed = 8 * cells * (horizon + 1) ** 2 + rows * _BYTES_PER_ROW
        if needed > self.run.limits.memory_bytes / 2:
            raise Stopped(StopReason.MEMORY_LIMIT)
