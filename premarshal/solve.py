"""The one front door to every solver."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from numbers import Real

from premarshal._errors import InputError
from premarshal._instance import Instance
from premarshal._problem import Problem, open_stacks
from premarshal._replay import check
from premarshal._run import Run, Signal, Stopped
from premarshal._solvability import obstacle
from premarshal.bay import Bay, require_matching, require_supported, rules_of, whole_number
from premarshal.fast.bounds import lower_bound
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.schedule.easy import settle_if_easy
from premarshal.result import Result, Status, StopReason

METHODS = ("auto", "branch-and-price", "paper", "reference")

_MIN_MEMORY_MB = 32
_FIRST_PLAN_GRACE = 0.08  # seconds past the limit, so that even a limit of 0 yields a plan


def solve(
    bay: Bay,
    *,
    target: Bay | None = None,
    method: str = "auto",
    time_limit: float | None = 60.0,
    threads: int = 1,
    memory_limit: float = 2000,
    seed: int = 0,
    warm_start: Iterable[Sequence[int]] | None = None,
    progress: Callable[[Result], object] | None = None,
    stop: Signal | None = None,
    lp_solver: str | None = None,
) -> Result:
    """Plan the fewest moves that sort `bay`, or that turn it into `target`.

    Args:
        method: "auto" (state search), "branch-and-price", "paper" (the same with exactly the
            paper's rules) or "reference" (the slow, plain layer).
        time_limit: seconds from this call; None runs to the proof.
        threads: cores that "auto" may use. The plan does not depend on it.
        memory_limit: megabytes that the solver may add to the process.
        seed: breaks ties. Runs that finish give the same plan for the same input and seed.
        warm_start: a valid plan; the result is never longer.
        progress: called with a `Result` whenever the plan or the bound improves.
        stop: a `threading.Event`; once it is set, the best result so far is returned.
        lp_solver: for branch and price, the name of a solver that cvxpy knows.

    Raises:
        InputError: if the bay is too large or an argument makes no sense.
    """
    started = time.perf_counter()
    require_matching(bay, target)
    require_supported(len(bay.stacks), bay.height)
    require_options(method, time_limit, threads, memory_limit, seed, lp_solver)
    if method != "auto" and rules_of(bay):
        raise InputError(
            f"the method {method!r} follows the paper, where all stacks are alike and every "
            f"container may move, but this bay has {' and '.join(rules_of(bay))}; use 'auto'"
        )
    limit = math.inf if time_limit is None else time_limit
    memory_bytes = int(min(memory_limit, 1e9) * 1e6)
    run = Run(bay, target, limit, memory_bytes, threads, seed, stop, progress, started)
    if warm_start is not None:
        given = list(warm_start)
        if fault := check(bay, given, target=target):
            raise InputError(f"the warm start is not a valid plan: {fault}")
        run.offer([[open_stacks(bay).index(s) for s in move[:2]] for move in given])
    if reason := obstacle(Instance("bay", bay, target)):
        seconds = time.perf_counter() - started
        return Result(Status.INFEASIBLE, None, 0, seconds, StopReason.PROVED, reason)
    problem = Problem.of(bay, target)
    bound = lower_bound(problem)
    try:
        if method in ("auto", "branch-and-price"):  # the others start from the paper's bound
            run.prove(bound)
        run.offer(first_plan(problem, lambda: run.tick(_FIRST_PLAN_GRACE)))
        _improve(problem, run, method, lp_solver)
    except Stopped as stopped:
        run.prove(bound)
        return run.result(stopped.reason)
    return run.result(StopReason.PROVED)


def _improve(problem: Problem, run: Run, method: str, lp_solver: str | None) -> None:
    """Each back end is imported here, so that a command pays only for the one it uses."""
    if method == "auto":
        relaxation_solved = settle_if_easy(problem, run)
        if not run.proved:
            from premarshal.fast.search.schedule.scheduler import search

            search(problem, run, relaxation_solved)
    elif method == "reference":
        from premarshal.reference.algorithm import premarshal

        run.offer(premarshal(problem, run.tick, run.prove) or [])
    else:
        from premarshal.fast.branch_and_price.driver import branch_and_price

        branch_and_price(problem, run, method == "paper", lp_solver)


def require_options(
    method: str,
    time_limit: float | None,
    threads: int,
    memory_limit: float,
    seed: int,
    lp_solver: str | None,
) -> None:
    """Refuse options that make no sense, before any work is done."""
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if time_limit is not None and not _at_least(time_limit, 0):
        raise InputError(f"the time limit must be 0 seconds or more, not {time_limit!r}")
    if not _at_least(memory_limit, _MIN_MEMORY_MB):
        raise InputError(
            f"the memory limit is in megabytes and at least {_MIN_MEMORY_MB}, not {memory_limit!r}"
        )
    if whole_number(threads, "the number of threads") < 1:
        raise InputError(f"the number of threads must be at least 1, not {threads}")
    whole_number(seed, "the seed")
    if lp_solver is not None:
        if method not in ("branch-and-price", "paper"):
            raise InputError("an LP solver only serves the methods branch-and-price and paper")
        from premarshal.fast.branch_and_price.cvxpy_master import require_installed

        require_installed(lp_solver)


def _at_least(value: object, least: float) -> bool:
    return isinstance(value, Real) and float(value) >= least
