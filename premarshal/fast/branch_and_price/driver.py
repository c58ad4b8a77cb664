"""The outer loop of Algorithm 1: one tree for each number of moves T."""

from premarshal.fast.bounds import counting_bound
from premarshal.fast.branch_and_price.generation import Generator
from premarshal.fast.branch_and_price.highs_master import HighsMaster
from premarshal.fast.branch_and_price.master import Master
from premarshal.fast.branch_and_price.paper_tree import PaperTree
from premarshal.fast.branch_and_price.prefix_tree import PrefixTree
from premarshal.fast.search.schedule.fewest import settle_if_easy
from premarshal.fast.search.schedule.plans import quick_plan, spend
from premarshal.fast.search.schedule.relaxing import parking_bound
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run, Tally

_ROOT_BOUND_WORK = 1_000_000  # about what one root LP costs


def branch_and_price(
    problem: Problem, run: Run, tally: Tally, paper_rules: bool, lp_solver: str | None
) -> None:
    """Solve a solvable bay, reporting plans and bounds to `run`.

    The paper's rules ignore the plan in hand, and solve the last tree too. Otherwise a short beam
    search supplies columns and a plan, T starts at the parking bound, and the loop ends as soon as
    T reaches the plan's length.
    """
    run.prove(counting_bound(problem))
    generator = Generator(_master(lp_solver), run, tally)
    if not paper_rules and not run.proved:
        settle_if_easy(problem, run)
    if not paper_rules and not run.proved:
        quick_plan(problem, run)
        spend(parking_bound(problem, run), run, _ROOT_BOUND_WORK)
    tree = (PaperTree if paper_rules else PrefixTree)(problem, generator)
    while run.cost > 0 and (paper_rules or not run.proved):
        tally.add("trees_solved")
        plan = tree.search(run.bound)
        if plan is not None:
            run.offer(plan)
            return
        run.prove(run.bound + 1)


def _master(lp_solver: str | None) -> Master:
    if lp_solver is None:
        return HighsMaster()
    from premarshal.fast.branch_and_price.cvxpy_master import CvxpyMaster

    return CvxpyMaster(lp_solver)
