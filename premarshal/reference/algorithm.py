"""Algorithm 1: branch and price (section 4).

`tick` is called often, and may raise to stop the search. `steering` lets a caller try other rules;
by default it leaves everything as in the paper.
"""

from collections.abc import Callable

from premarshal.model.bay import Step
from premarshal.model.errors import OptionError
from premarshal.reference.bounds import lower_bound
from premarshal.reference.branching import Node, busiest_stack, children, deepest, forced_moves
from premarshal.reference.generation import TOLERANCE, NodeLp, Pool, solve_node
from premarshal.reference.layouts import is_solution
from premarshal.reference.model import moves_of
from premarshal.reference.problem import Problem, is_solvable
from premarshal.reference.sequences import Action
from premarshal.solving.run import Tally
from premarshal.solving.steering import Steering


def premarshal(
    problem: Problem,
    tick: Callable[[], None] = lambda: None,
    on_bound: Callable[[int], None] = lambda _: None,
    steering: Steering | None = None,
    tally: Tally | None = None,
) -> list[Step] | None:
    """Algorithm 1: an optimal plan, or None for an unsolvable bay (correction 3).

    `on_bound` is told each T, and `tally` the figures of section 5.2.
    """
    if not isinstance(problem, Problem):  # anything else may have rules that the paper lacks
        raise OptionError("the reference layer takes a Problem: pass Problem.of(bay)")
    if not is_solvable(problem):
        return None
    horizon, pool = lower_bound(problem), Pool(tally=tally or Tally())
    if horizon == 0:
        return []
    while True:
        on_bound(horizon)
        if (plan := search_tree(problem, horizon, pool, tick, steering)) is not None:
            return plan
        horizon += 1


def search_tree(
    problem: Problem,
    horizon: int,
    pool: Pool,
    tick: Callable[[], None] = lambda: None,
    steering: Steering | None = None,
) -> list[Step] | None:
    """Algorithm 1, lines 4 to 12: a plan of at most T moves, or None if there is none of just T."""
    steering = steering or Steering()
    actions = [Action[name] for name in reversed(steering.explore)]  # the last made is tried first
    pool.tally.add("trees_solved")
    leaves: list[Node] = [{}]
    while leaves:
        pool.tally.peak("max_nodes_held", len(leaves))
        leaves.remove(node := deepest(leaves))
        if steering.rules_out(horizon, node):
            continue
        lp = solve_node(problem, horizon, node, pool, tick)
        pool.node_solved(lp.support)
        if not node:
            pool.tally.root_solved(horizon, lp.solution.value, exceeds(problem, horizon, lp))
        if exceeds(problem, horizon, lp):
            steering.solved(lp, "pruned")
        elif (plan := plan_in(problem, horizon, node, lp)) is not None:
            steering.solved(lp, "integral")
            return plan
        elif (stack := busiest_stack(problem, horizon, node, lp.support)) is not None:
            leaves += children(node, steering.stack_for(lp, stack), actions)
            steering.solved(lp, "branched")
        else:  # correction 8
            steering.solved(lp, "discarded")
    return None


def exceeds(problem: Problem, horizon: int, lp: NodeLp) -> bool:
    """Algorithm 1, line 8: the LP value is above T, by more than the tolerances can explain."""
    return lp.solution.value > horizon + len(problem.stacks) * 10 * TOLERANCE


def plan_in(problem: Problem, horizon: int, node: Node, lp: NodeLp) -> list[Step] | None:
    """Algorithm 1, line 9: the plan, if every stack follows one real sequence.

    A node that forces all T moves holds one plan, whatever the dummies do (correction 8).
    """
    chosen = [sequence for sequence, x in lp.support if x > 1 - TOLERANCE]
    if len(chosen) == len(problem.stacks):
        return moves_of(chosen)
    forced = forced_moves(node)
    return forced if len(forced) == horizon and is_solution(problem, forced) else None
