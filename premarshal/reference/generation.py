"""Section 4, "Solving nodes": column generation over a pool of sequences."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from premarshal.reference.branching import Node, Support, decisions_for
from premarshal.reference.model import Duals, Model, Solution, d1_violation, solve_primal, weight
from premarshal.reference.oracle import best_sequence, obeys, require_small
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import Sequence, number_of_moves
from premarshal.solving.run import Tally

TOLERANCE = 1e-6
CLEANING_PERIOD = 100


@dataclass
class Pool:
    """Section 4: the sequences generated so far. `tally` counts the figures of section 5.2."""

    sequences: list[Sequence] = field(default_factory=list)
    used: set[Sequence] = field(default_factory=set)
    nodes: int = 0
    tally: Tally = field(default_factory=Tally)

    def node_solved(self, support: Support) -> None:
        """Every 100 nodes, discard what no LP solution has used since the last time."""
        self.tally.add("nodes")
        self.tally.peak("max_sequences_held", len(self.sequences))
        self.used.update(sequence for sequence, _ in support)
        self.nodes += 1
        if self.nodes % CLEANING_PERIOD == 0:
            self.sequences = [each for each in self.sequences if each in self.used]
            self.used = set()


class NodeLp(NamedTuple):
    """A node's LP after some rounds. The solution lists the dummies, and then `sequences`."""

    sequences: list[Sequence]
    solution: Solution
    history: list[tuple[float, float]]  # after each round: the value, and the best bound so far
    finished: bool  # whether no sequence has a negative reduced cost

    @property
    def support(self) -> Support:
        weights = self.solution.x[len(self.solution.x) - len(self.sequences) :]
        return [(sequence, x) for sequence, x in zip(self.sequences, weights) if x > TOLERANCE]


def solve_node(
    problem: Problem, horizon: int, node: Node, pool: Pool, tick: Callable[[], None] = lambda: None
) -> NodeLp:
    """Section 4: the node's LP, once no sequence has a negative reduced cost."""
    return next(lp for lp in rounds(problem, horizon, node, pool, tick) if lp.finished)


def rounds(
    problem: Problem, horizon: int, node: Node, pool: Pool, tick: Callable[[], None]
) -> Iterator[NodeLp]:
    """Section 4: solve the LP, add at most one sequence for each stack, and repeat."""
    require_small(problem, horizon)
    stacks, tally = range(len(problem.stacks)), pool.tally
    history: list[tuple[float, float]] = []
    with tally.timing("clearing_seconds"):
        valid = [each for each in pool.sequences if obeys(each, decisions_for(node, each.stack))]
    while True:
        tally.peak("max_sequences_in_model", len(valid))
        with tally.timing("lp_seconds"):
            solution = solve_restricted(problem, horizon, valid, tick)
        duals = solution.duals
        with tally.timing("pricing_seconds"):
            best = [best_sequence(problem, s, duals, decisions_for(node, s), tick) for s in stacks]
        bound = max([lagrangian_bound(best, duals), *(bound for _, bound in history)])
        history = [*history, (solution.value, bound)]
        new = [each for each in best if each and d1_violation(each, duals) > TOLERANCE]
        yield NodeLp(valid, solution, history, finished=not new)
        if not new:
            return
        valid = valid + new
        pool.sequences += new
        tally.add("sequences_generated", len(new))


def solve_restricted(
    problem: Problem, horizon: int, sequences: list[Sequence], tick: Callable[[], None]
) -> Solution:
    """Section 4: the LP over some sequences and, for each stack, a dummy of cost T + 1.

    Dummies are never in the pool, so they survive branching and cleaning (correction 6).
    """
    dummies = [Sequence(s) for s in range(len(problem.stacks))]
    costs = [horizon + 1] * len(dummies) + [number_of_moves(each) for each in sequences]
    solution = solve_primal(Model(problem, horizon, dummies + sequences, costs), tick=tick)
    assert solution is not None  # the dummies alone are feasible
    return solution


def lagrangian_bound(best: list[Sequence | None], duals: Duals) -> float:
    """Not in the paper: a lower bound on the LP's optimum, from each stack's best sequence.

    It is the objective of LP Dual, with each γ as large as D1 and the stack's dummy allow.
    """
    dummy_cost = len(duals.beta) + 1.0
    gamma = [min(dummy_cost, -weight(each, duals)) if each else dummy_cost for each in best]
    return sum(gamma) - sum(duals.beta.values())
