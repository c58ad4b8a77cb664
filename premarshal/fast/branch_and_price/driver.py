"""The outer loop of Algorithm 1: one tree for each number of moves T."""

from contextlib import suppress

from premarshal.fast.branch_and_price.generation import ColumnGeneration
from premarshal.fast.branch_and_price.highs_master import HighsMaster
from premarshal.fast.branch_and_price.master import Master
from premarshal.fast.branch_and_price.paper_tree import PaperTree
from premarshal.fast.branch_and_price.prefix_tree import PrefixTree
from premarshal.fast.search.schedule.fewest import probe_relaxation
from premarshal.fast.search.schedule.plans import quick_plan, spend
from premarshal.fast.search.schedule.relaxing import raise_to_parking_bound
from premarshal.fast.search.walk.exhaustive import OutOfMemory
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run, Tally
from premarshal.solving.steering import Steering

_ROOT_BOUND_WORK = 1_000_000  # about what one root LP costs


def branch_and_price(
    problem: Problem, run: Run, tally: Tally, steering: Steering | None, lp_solver: str | None
) -> None:
    """Solve a solvable bay, reporting plans and bounds to `run`.

    With a `steering` it follows the paper, whose rules ignore the plan in hand, and solve the last
    tree too. Without one it is the method "branch-and-price": an easy bay is settled with no LP,
    a short beam search supplies columns and a plan, T starts at what a short search of the parking
    relaxation proves, and the loop ends as soon as T reaches the plan's length.
    """
    generator = ColumnGeneration(new_master(lp_solver), run, tally)
    if steering is None and not run.proved:
        probe_relaxation(problem, run)
    if steering is None and not run.proved:
        quick_plan(problem, run)
    if steering is None and not run.proved:
        with suppress(OutOfMemory):
            spend(raise_to_parking_bound(problem, run), run, _ROOT_BOUND_WORK)
    tree = PaperTree(problem, generator, steering) if steering else PrefixTree(problem, generator)
    while run.cost > 0 and (steering or not run.proved):
        tally.add("trees_solved")
        plan = tree.search(run.bound)
        if plan is not None:
            run.offer(plan)
            return
        run.prove(run.bound + 1)


def new_master(lp_solver: str | None) -> Master:
    if lp_solver is None:
        return HighsMaster()
    from premarshal.fast.branch_and_price.cvxpy_master import CvxpyMaster

    return CvxpyMaster(lp_solver)
