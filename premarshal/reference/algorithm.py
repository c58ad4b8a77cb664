"""Algorithm 1: branch and price (section 4)."""

from collections.abc import Callable
from dataclasses import dataclass, field

from premarshal.model.bay import Step
from premarshal.reference.bounds import lower_bound
from premarshal.reference.layouts import is_solution
from premarshal.reference.model import Model, Solution, d1_violation, moves_of, solve_primal
from premarshal.reference.oracle import best_sequence, obeys
from premarshal.reference.problem import Problem, is_solvable
from premarshal.reference.sequences import Action, Sequence, action_at, number_of_moves

TOLERANCE = 1e-6
CLEANING_PERIOD = 100

Node = dict[tuple[int, int], Action]
"""A node of the tree is its branching decisions, by (stack, time)."""

Support = list[tuple[Sequence, float]]
"""The real sequences that have a positive value in an LP solution, with that value."""


@dataclass
class Pool:
    """Section 4: the sequences generated so far."""

    sequences: list[Sequence] = field(default_factory=list)
    used: set[Sequence] = field(default_factory=set)
    nodes: int = 0

    def node_solved(self, support: Support) -> None:
        """Every 100 nodes, discard what no LP solution has used since the last time."""
        self.used.update(sequence for sequence, _ in support)
        self.nodes += 1
        if self.nodes % CLEANING_PERIOD == 0:
            self.sequences = [each for each in self.sequences if each in self.used]
            self.used = set()


def premarshal(
    problem: Problem,
    tick: Callable[[], None] = lambda: None,
    on_bound: Callable[[int], None] = lambda _: None,
) -> list[Step] | None:
    """Algorithm 1: an optimal plan, or None for an unsolvable bay (correction 3).

    `tick` is called often and may raise to stop the search. `on_bound` is told each T.
    """
    if not isinstance(problem, Problem):  # anything else may have rules that the paper lacks
        raise TypeError("pass a premarshal.reference.problem.Problem")
    if not is_solvable(problem):
        return None
    horizon, pool = lower_bound(problem), Pool()
    if horizon == 0:
        return []
    while True:
        on_bound(horizon)
        if (plan := search_tree(problem, horizon, pool, tick)) is not None:
            return plan
        horizon += 1


def search_tree(
    problem: Problem, horizon: int, pool: Pool, tick: Callable[[], None]
) -> list[Step] | None:
    """Algorithm 1, lines 4 to 12: a plan of T moves, if there is one."""
    leaves: list[Node] = [{}]
    while leaves:
        node = max(reversed(leaves), key=branching_time)  # the deepest; of those, the newest
        leaves.remove(node)
        value, support = solve_node(problem, horizon, node, pool, tick)
        pool.node_solved(support)
        if value > horizon + len(problem.stacks) * 10 * TOLERANCE:
            continue
        if is_integral(problem, support):
            return moves_of([sequence for sequence, x in support if x > 1 / 2])
        if branching_time(node) <= horizon:
            leaves += children(problem, node, support)
        elif is_solution(problem, plan := forced_moves(node, horizon)):  # correction 8
            return plan
    return None


def solve_node(
    problem: Problem, horizon: int, node: Node, pool: Pool, tick: Callable[[], None] = lambda: None
) -> tuple[float, Support]:
    """Section 4, "Solving nodes": column generation, at most one sequence a stack a round."""
    stacks = range(len(problem.stacks))
    valid = [each for each in pool.sequences if obeys(each, decisions_for(node, each.stack))]
    while True:
        tick()
        solution = solve_restricted(problem, horizon, valid)
        priced = [
            best_sequence(problem, s, solution.duals, decisions_for(node, s), tick) for s in stacks
        ]
        new = [each for each in priced if each and d1_violation(each, solution.duals) > TOLERANCE]
        if not new:
            real = zip(valid, solution.x[len(stacks) :])
            return solution.value, [(sequence, x) for sequence, x in real if x > TOLERANCE]
        valid += new
        pool.sequences += new


def solve_restricted(problem: Problem, horizon: int, sequences: list[Sequence]) -> Solution:
    """Section 4: the LP over some sequences and, for each stack, a dummy of cost T + 1.

    Dummies are never in the pool, so they survive branching and cleaning (correction 6).
    """
    dummies = [Sequence(s) for s in range(len(problem.stacks))]
    costs = [horizon + 1] * len(dummies) + [number_of_moves(each) for each in sequences]
    solution = solve_primal(Model(problem, horizon, dummies + sequences, costs))
    assert solution is not None  # the dummies alone are feasible
    return solution


def is_integral(problem: Problem, support: Support) -> bool:
    """Section 4: every stack follows one real sequence."""
    return sum(x > 1 - TOLERANCE for _, x in support) == len(problem.stacks)


def decisions_for(node: Node, s: int) -> dict[int, Action]:
    return {time: action for (stack, time), action in node.items() if stack == s}


def forced_stack(node: Node, time: int, action: Action) -> int | None:
    """The stack that must take `action` at this time, if one must."""
    return next((s for (s, t), taken in node.items() if t == time and taken is action), None)


def branching_time(node: Node) -> int:
    """Section 4: t̂, the first time at which the add or the removal is not yet forced."""
    time = 1
    while None not in (forced_stack(node, time, a) for a in (Action.ADD, Action.REMOVE)):
        time += 1
    return time


def children(problem: Problem, node: Node, support: Support) -> list[Node]:
    """Section 4: fix each of the three actions for the undecided stack that moves most at t̂."""
    time = branching_time(node)

    def activity(s: int) -> float:
        own = [(sequence, x) for sequence, x in support if sequence.stack == s]
        return round(sum(x for each, x in own if action_at(each, time) is not Action.NOTHING), 6)

    undecided = [s for s in range(len(problem.stacks)) if (s, time) not in node]
    if not undecided:  # correction 8: a plan of T moves makes a move at every time point
        return []
    stack = max(undecided, key=activity)
    return [node | {(stack, time): a} for a in (Action.ADD, Action.REMOVE, Action.NOTHING)]


def forced_moves(node: Node, horizon: int) -> list[Step]:
    """The plan of a node in which every move is decided."""
    stack = {(time, action): s for (s, time), action in node.items()}
    return [(stack[t, Action.REMOVE], stack[t, Action.ADD]) for t in range(1, horizon + 1)]
