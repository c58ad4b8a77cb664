"""The one front door to every solver."""

import logging
import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence

from premarshal.fast.bounds import counting_bound, lower_bound
from premarshal.fast.search.construct.first_plan import first_plan_with_grace
from premarshal.fast.search.schedule.auto import cheapest_plan
from premarshal.model.aim import Aim, Objective, Until
from premarshal.model.bay import Bay, require_supported, rules_of
from premarshal.model.crane import Crane
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance, with_target
from premarshal.model.result import Result, Status, StopReason
from premarshal.solving.problem import Problem, merged
from premarshal.solving.record import Record
from premarshal.solving.run import Limits, Signal, Stopped, Tally, require_callable, require_signal
from premarshal.solving.settings import Method, Settings
from premarshal.solving.solvability import why_infeasible

_log = logging.getLogger("premarshal")


def solve(
    bay: Bay | Instance,
    *,
    target: Bay | None = None,
    until: Until | None = None,
    partial: bool = False,
    max_moves: int | None = None,
    max_crane_seconds: float | None = None,
    objective: Objective = "moves",
    crane: Crane | None = None,
    time_limit: float | None = 60.0,
    memory_limit: float = 2000,
    threads: int = 1,
    warm_start: Iterable[Sequence[int]] | None = None,
    progress: Callable[[Result], object] | None = None,
    stop: Signal | None = None,
    method: Method = "auto",
    seed: int = 0,
    lp_solver: str | None = None,
) -> Result:
    """Plan the fewest moves that sort `bay`, or whatever else the keywords ask for.

    The goal, if not the whole sort (one of these):
        target: a lay-out to reach. An `Instance` may bring its own.
        until: no priority up to this one is blocked. For a stock list's `Instance`, also a date.
        partial: as many containers as can be are accessible.
        max_moves: the same, within this many moves.
        max_crane_seconds: the same, within this much crane time, which is then the cost.

    The cost:
        objective: "moves" or "crane-time".
        crane: its speeds and sizes; by default `Crane()`.

    Limits:
        time_limit: seconds from this call; None runs to the proof.
        memory_limit: megabytes that the solver may add to the process.
        threads: has no effect. For many bays, use the workers of `solve_many`.

    Steering:
        warm_start: a valid plan; the result is never worse.
        progress: called with a `Result` whenever the plan or a bound improves.
        stop: a `threading.Event`; once it is set, the best result so far is returned.

    The method:
        method: "auto" (state search), "branch-and-price", "paper" (the same by the paper's rules)
            or "reference" (the slow, plain layer). Only "auto" knows rules, budgets and crane time.
        seed: breaks ties. Runs that finish give the same plan for the same input and seed.
        lp_solver: for branch and price, the name of a solver that cvxpy knows.

    Raises:
        InputError: if the bay is too large, or an argument or a combination makes no sense.
    """
    started = time.perf_counter()
    instance = with_target(bay, target)
    aim = Aim(until, partial, max_moves, max_crane_seconds, objective, crane)
    aim = aim.resolved_for(instance)
    settings = Settings(method, time_limit, memory_limit, seed, lp_solver, threads=threads)
    require_signal(stop)
    require_callable(progress=progress)
    record = open_record(instance, aim, settings, stop, progress, started)
    if warm_start is not None and (fault := record.consider(warm_start)):
        raise OptionError(f"the warm start is not a valid plan: {fault}")
    return work_on(record, settings)


def require_solvable_by(settings: Settings, instance: Instance, aim: Aim) -> None:
    """Refuse a bay or an aim that the method cannot take."""
    require_supported(len(instance.bay.stacks), instance.bay.height)
    settings.require_able(aim)
    if settings.method != "auto" and (rules := rules_of(instance.bay)):
        raise OptionError(
            f"the method {settings.method!r} follows the paper, where all stacks are alike and "
            f"every container may move, but this bay has {' and '.join(rules)}; use 'auto'"
        )


def open_record(
    instance: Instance,
    aim: Aim,
    settings: Settings,
    stop: Signal | None,
    progress: Callable[[Result], object] | None = None,
    started: float | None = None,
) -> Record:
    """An empty record, whose time counts from `started` on the performance counter, or from now."""
    require_solvable_by(settings, instance, aim)
    seconds = math.inf if settings.time_limit is None else settings.time_limit
    started = time.perf_counter() if started is None else started
    limits = Limits(seconds, settings.memory_bytes, settings.seed, stop, started)
    return Record(instance, aim, limits, progress)


def work_on(record: Record, settings: Settings, work: float = math.inf) -> Result:
    """Improve a record until it is proved or stopped, or "auto" has done so much `work`."""
    instance, aim, limits = record.instance, record.aim, record.limits
    if not record.maximises_accessible and (reason := why_infeasible(instance, aim.until)):
        result = Result(
            Status.INFEASIBLE, None, 0, limits.seconds, StopReason.PROVED, reason, aim=aim
        )
    else:
        try:
            for done in _turns(record, settings):
                if (work := work - done) < 0 and not record.optimal:
                    raise Stopped(StopReason.TIME_LIMIT)
            result = record.result(StopReason.PROVED)
        except Stopped as stopped:
            result = record.result(stopped.reason, stopped.message)
    _log.info("%s: %s", instance.name, result)
    return result


def _turns(record: Record, settings: Settings) -> Iterator[int]:
    """Run the method. Each is imported where it is used, so that a command loads only its own."""
    if record.maximises_accessible:
        from premarshal.fast.search.schedule.budgets import most_accessible

        yield from most_accessible(record)
        return
    problem = Problem.of(merged(record.instance.bay, record.aim.until), record.instance.target)
    if settings.method == "auto":
        yield from cheapest_plan(problem, record.new_run())
    else:
        _by_branch_and_price(problem, record, settings)


def _by_branch_and_price(problem: Problem, record: Record, settings: Settings) -> None:
    run, bound = record.new_run(), lower_bound(problem)
    record.tally = tally = Tally()
    if settings.method == "branch-and-price":
        run.prove(bound)
    else:  # these start from the paper's own bound
        run.bound = 0
        run.prove(counting_bound(problem))
    try:
        run.offer(first_plan_with_grace(problem, run.limits))
        if settings.method == "reference":
            from premarshal.reference.algorithm import premarshal
            from premarshal.reference.problem import Problem as PaperProblem

            plain = PaperProblem(problem.stacks, problem.height, problem.labels, problem.target)
            run.offer(premarshal(plain, run.tick, run.prove, settings.steering, tally) or [])
        else:
            from premarshal.fast.branch_and_price.driver import branch_and_price

            steering = settings.steering if settings.method == "paper" else None
            branch_and_price(problem, run, tally, steering, settings.lp_solver)
    finally:
        tally.figures["own_lower_bound"] = run.bound
        run.prove(bound)  # a run that was stopped may not have got this far
