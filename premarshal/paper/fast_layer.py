"""The toolkit's calls on the fast layer, which counts times from 0 and keeps duals in arrays."""

from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np

from premarshal.fast.branch_and_price import columns
from premarshal.fast.branch_and_price.columns import Column, Rows
from premarshal.fast.branch_and_price.driver import new_master
from premarshal.fast.branch_and_price.generation import ColumnGeneration, DualSolution, NodeLp
from premarshal.paper.layer import Decisions, Layer, last_in_time
from premarshal.paper.relaxation import Relaxation, Round
from premarshal.reference.model import Duals
from premarshal.reference.sequences import Action, Sequence
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run, Tally


class FastLayer(Layer[NodeLp]):
    """See `Layer`."""

    @cached_property
    def fast_problem(self) -> Problem:
        return Problem.of(self.instance.bay, self.instance.target)

    @cached_property
    def generator(self) -> ColumnGeneration:
        """Its master and its tally are its own, so that using it does not disturb a tree."""
        return ColumnGeneration(new_master(self.lp_solver), Run(self.limits), Tally())

    def rounds(self, horizon: int, decisions: Decisions) -> Iterator[NodeLp]:
        start, own = columns.Duals.first(self.fast_problem, horizon), fast_decisions(decisions)
        return self.generator.rounds(self.fast_problem, {}, own, start, horizon + 1)

    def relaxation(self, lp: NodeLp) -> Relaxation:
        (alpha, beta), gamma, bound = lp.best
        by_label = enumerate(alpha.tolist(), 1)
        duals = Duals(
            {(label, t): price for label, row in by_label for t, price in enumerate(row, 1)},
            dict(enumerate(beta.tolist(), 1)),
            dict(enumerate(gamma.tolist())),
        )
        return Relaxation(
            horizon=len(beta),
            value=lp.value,
            bound=bound,
            finished=lp.finished,
            duals=duals,
            sequences=list(map(sequence_of, lp.columns)),
            weights=lp.weights.tolist(),
            dummies=lp.dummies.tolist(),
            history=[Round(*each) for each in lp.history],
            priorities=self.priorities,
        )

    def master(self, horizon: int, sequences: list[Sequence]) -> Relaxation:
        rows, given = Rows.of(self.fast_problem, horizon), list(map(column_of, sequences))
        self.generator.set_up(rows, rows.pool(given), horizon + 1)
        solution, duals, gamma = self.generator.solve(rows)
        bound = self.generator.price(self.fast_problem, duals, {}, horizon + 1)[1].bound
        dummies, weights = np.split(solution.weights, [rows.stacks])
        own, history = DualSolution(duals, gamma, bound), [(solution.value, bound)]
        return self.relaxation(NodeLp(solution.value, given, weights, dummies, own, history, True))

    def price(self, duals: Duals, stack: int, decisions: Decisions) -> Sequence | None:
        times = range(1, len(duals.beta) + 1)
        arrays = columns.Duals(
            np.array([[duals.alpha[label, t] for t in times] for label in self.priorities], float),
            np.array([duals.beta[t] for t in times], float),
        )
        pricing, _ = self.generator.price(self.fast_problem, arrays, fast_decisions(decisions), 0)
        return None if pricing.values[stack] == np.inf else sequence_of(pricing.column(stack))

    def decisions_of(self, own: columns.Decisions) -> Decisions:
        return {(s, time + 1): Action[action.name] for (s, time), action in own.items()}

    def to_optimum(self, lp: NodeLp, decisions: Decisions) -> NodeLp:
        if lp.finished:
            return lp
        horizon, own = len(lp.best.duals.beta), fast_decisions(decisions)
        pool = Rows.of(self.fast_problem, horizon).pool(lp.columns)
        rest = last_in_time(
            self.generator.rounds(self.fast_problem, pool, own, lp.best, horizon + 1)
        )
        if rest is None or len(rest.history) == 1:  # no round was finished in time
            return lp
        return rest._replace(history=lp.history + rest.history[1:])


def fast_decisions(decisions: Decisions) -> columns.Decisions:
    return {(s, time - 1): columns.Action[action.name] for (s, time), action in decisions.items()}


def column_of(sequence: Sequence) -> Column:
    events = [(time - 1, label, 1) for label, time in sequence.added]
    events += [(time - 1, label, -1) for label, time in sequence.removed]
    return Column(sequence.stack, tuple(sorted(events)))


@lru_cache(20_000)  # the nodes of a tree share most of their columns
def sequence_of(column: Column) -> Sequence:
    added = frozenset((label, time + 1) for time, label, sign in column.events if sign > 0)
    removed = frozenset((label, time + 1) for time, label, sign in column.events if sign < 0)
    return Sequence(column.stack, added, removed)
