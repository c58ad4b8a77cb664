"""The pairs of counterparts in spec/paper-map.md. Each function yields their values on one bay."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from premarshal import paper
from premarshal.equivalence.case import Case, Values, at_node
from premarshal.fast.bounds import counting_bound
from premarshal.fast.branch_and_price.generation import ColumnGeneration
from premarshal.fast.branch_and_price.paper_tree import PaperTree
from premarshal.fast.branch_and_price.prefix_tree import PrefixTree
from premarshal.model.result import Result, StopReason
from premarshal.paper.fast_layer import fast_decisions
from premarshal.paper.layer import Decisions, last_in_time
from premarshal.reference import branching
from premarshal.reference.layouts import is_solution
from premarshal.reference.model import weight
from premarshal.reference.oracle import obeys
from premarshal.reference.sequences import is_feasible, number_of_moves
from premarshal.solve import solve
from premarshal.solving.problem import Problem
from premarshal.solving.settings import METHODS

_DRAWS = 3  # of random duals or decisions, for each comparison


def lower_bound(case: Case) -> Iterator[Values]:
    yield Values("the lower bound", case.paper_bound, counting_bound(case.fast().fast_problem))


def pricing(case: Case) -> Iterator[Values]:
    """Equally heavy sequences may differ, so their weights are compared."""
    for draw in range(_DRAWS):
        duals = case.random_duals(horizon := case.random_horizon())
        decisions = case.random_decisions(horizon) if draw else {}
        for s in range(len(case.problem.stacks)):
            with case.reference() as reference:
                best = [reference.price(duals, s, decisions)]
            best.append(case.fast().price(duals, s, decisions))
            what = f"the weight of the best sequence of stack {s} {at_node(horizon, decisions)}"
            yield Values(what, *(_weight(case, each, duals, decisions) for each in best))


def _weight(
    case: Case, sequence: paper.Sequence | None, duals: paper.Duals, decisions: Decisions
) -> float | str:
    if sequence is None:
        return "no sequence"
    forced = branching.decisions_for(decisions, sequence.stack)
    valid = is_feasible(case.problem, sequence) and obeys(sequence, forced)
    return float(weight(sequence, duals)) if valid else f"the invalid {sequence}"


def node_lps(case: Case) -> Iterator[Values]:
    """The root and some other nodes. cvxpy's master is slow, so it gets just one of them."""
    for_cvxpy, solver = case.rng.randrange(_DRAWS), case.rng.choice(_cvxpy_solvers())
    for draw in range(_DRAWS):
        horizon = case.random_horizon()
        decisions = case.random_decisions(horizon) if draw else {}
        expected = case.reference_lp(horizon, decisions)
        for lp_solver in (None, solver) if draw == for_cvxpy else (None,):
            where = f"{at_node(horizon, decisions)}, by {lp_solver or 'the HiGHS master'}"
            yield from _same_lp(where, expected, case.fast(lp_solver).relax(horizon, decisions))
        lp = case.fast().master(horizon, expected.sequences)
        yield Values(f"the master's value {at_node(horizon, decisions)}", expected.value, lp.value)


@cache
def _cvxpy_solvers() -> list[str]:
    """Those that come with cvxpy and are exact enough to compare."""
    import cvxpy

    return [name for name in ("CLARABEL", "HIGHS", "SCIPY") if name in cvxpy.installed_solvers()]


def _same_lp(where: str, expected: paper.Relaxation, lp: paper.Relaxation) -> Iterator[Values]:
    """At an optimum, these four are all the reference's value."""
    cost = sum(x * number_of_moves(each) for each, x in zip(lp.sequences, lp.weights))
    for name, value in {
        "value": lp.value,
        "Lagrangian bound": lp.bound,
        "cost of the solution": cost + (lp.horizon + 1) * sum(lp.dummies),
        "dual objective": sum(lp.duals.gamma.values()) - sum(lp.duals.beta.values()),
    }.items():
        yield Values(f"the LP's {name} {where}", expected.value, float(value))


def branching_rule(case: Case) -> Iterator[Values]:
    """LPs are degenerate, so both rules are given one and the same solution."""
    for draw in range(_DRAWS):
        horizon, fast = case.random_horizon(), case.fast()
        decisions = case.random_decisions(horizon) if draw else {}
        lp = last_in_time(fast.rounds(horizon, decisions))
        assert lp is not None, "no LP in time"
        tree = PaperTree(fast.fast_problem, fast.generator)
        chosen = tree.branch(lp, fast_decisions(decisions), horizon)
        stack = _busiest_stack(case, fast.relaxation(lp), decisions)
        yield Values(
            f"the (stack, time) to branch on {at_node(horizon, decisions)}",
            None if stack is None else (stack, branching.branching_time(decisions)),
            chosen and (chosen[0], chosen[1] + 1),
        )


def _busiest_stack(case: Case, lp: paper.Relaxation, decisions: Decisions) -> int | None:
    support = list(zip(lp.sequences, lp.weights))
    return branching.busiest_stack(case.problem, lp.horizon, decisions, support)


def papers_tree(case: Case) -> Iterator[Values]:
    """The reference's rules choose each node and branch again, and a few LPs are solved again."""
    optimum = len(case.reference_result.moves or ())  # first, as the bay may be too large
    order, nodes = case.rng.sample(list(paper.Action), 3), list[paper.Node]()
    paper.solve(case.instance, explore=order, on_node=nodes.append, time_limit=case.fast_seconds)
    horizons = [*range(case.paper_bound, optimum + 1)] if optimum else []
    yield Values("the T of each tree", horizons, [n.horizon for n in nodes if n.parent is None])
    again = case.rng.sample(nodes, min(_DRAWS, len(nodes)))
    leaves: list[Decisions] = []
    for node in nodes:
        lp, where = node.relaxation, at_node(node.horizon, node.decisions)
        assert lp is not None
        expected = branching.deepest(leaves := leaves or [{}])
        yield Values("the next node", at_node(node.horizon, expected), where)
        leaves.remove(expected)
        if node in again:
            yield from _same_lp(where, case.reference_lp(node.horizon, node.decisions), lp)
        yield Values(f"whether to prune {where}", lp.killed, node.outcome == "pruned")
        if node.outcome in ("branched", "discarded"):
            stack = _busiest_stack(case, lp, node.decisions)
            yield Values(f"the stack to branch on {where}", stack, node.branched_on)
            leaves += [] if stack is None else branching.children(expected, stack, order[::-1])


def trees_alone(case: Case) -> Iterator[Values]:
    """Each tree's own plan. A method may not need its tree, or may keep another as short.

    A small bay's root is often integral, so the prefix tree is also searched with its LPs put off.
    """
    optimum = len(case.reference_result.moves or ())
    kinds: dict[str, Callable[[Problem, ColumnGeneration], PaperTree | PrefixTree]] = {
        "the paper's tree": PaperTree,
        "the prefix tree with every LP": partial(PrefixTree, lp_after=0),
        "the prefix tree with LPs put off": partial(PrefixTree, probe_after=2, root_lp_after=1500),
    }
    for name, kind in kinds.items():
        fast = case.fast()
        fast.generator.run.offer([move[:2] for move in case.reference_result.moves or ()])
        tree = kind(fast.fast_problem, fast.generator)
        for horizon in range(max(1, optimum - 1), optimum + 1):
            plan = tree.search(horizon)
            yield Values(
                f"the moves that {name} finds at T = {horizon}",
                optimum if horizon == optimum else None,
                plan and (len(plan) if is_solution(case.problem, plan) else f"the invalid {plan}"),
            )


def optimum(case: Case) -> Iterator[Values]:
    expected = _claim(case.reference_result)
    for method in (method for method in METHODS if method != "reference"):
        result = solve(case.instance, method=method, time_limit=case.fast_seconds)
        yield Values(f"the optimum by the method {method!r}", expected, _claim(result))


def _claim(result: Result) -> int | str:
    if result.stop_reason is not StopReason.PROVED or result.gap:
        return str(result)
    return "infeasible" if result.moves is None else len(result.moves)


COMPARISONS: dict[str, Callable[[Case], Iterator[Values]]] = {
    "the lower bound": lower_bound,
    "pricing": pricing,
    "node LPs": node_lps,
    "the branching rule": branching_rule,
    "the optimum": optimum,
    "the paper's tree": papers_tree,
    "each tree alone": trees_alone,
}
