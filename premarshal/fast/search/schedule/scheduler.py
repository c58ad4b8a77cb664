"""The default method: shorten the plan and raise the bound by turns, until they meet.

Turns go by counted work, never by the clock, so a run that finishes is repeatable.
"""

from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import NamedTuple

from premarshal._problem import Problem
from premarshal._run import Run, Stopped
from premarshal.fast.search import tuning
from premarshal.fast.search.schedule.plans import shorten_plans, spend
from premarshal.fast.search.schedule.proofs import exact_proofs, is_tiny
from premarshal.fast.search.schedule.relaxing import RelaxationTasks
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.walk.exhaustive import OutOfMemory
from premarshal.result import StopReason


class _Standing(NamedTuple):
    """What a task's share of the work depends on."""

    stacks: int
    reach: float  # 1 while a proof is within reach, and less as the gap grows
    closing_in: bool  # a proof is the likelier end
    patience: float  # 1, or less once this task has long been in vain
    relaxing: bool  # the relaxations may still raise the bound


@dataclass(eq=False)
class _Task:
    """A pausable job that yields the work it did, and the scheduler's account of it."""

    turns: Iterator[int]
    pace: tuning.Pace
    share: Callable[[_Standing], float]
    spent: float = 0  # its work over its share; the task that has spent least goes next
    in_vain: int = 0  # its work since it last narrowed the gap


def search(problem: Problem, run: Run, relaxation_solved: bool) -> None:
    """Improve `run`, which has a plan already, until it is proved or stopped."""
    memory = run.memory_bytes // 3
    with closing(Threads(run.threads, run.tick)) as threads:
        relaxations = RelaxationTasks(problem, run, memory, threads)
        relaxed = _Task(relaxations.proofs(relaxation_solved), tuning.RELAXED_PACE, _relaxed_share)
        tasks = [
            _Task(shorten_plans(problem, run, memory, threads), tuning.BEAM_PACE, _beam_share),
            _Task(exact_proofs(problem, run, memory, threads), tuning.EXACT_PACE, _exact_share),
            relaxed,
            _Task(relaxations.plans(), tuning.DIVE_PACE, _dive_share),
        ]
        if not relaxation_solved:
            with suppress(OutOfMemory):
                spend(relaxed.turns, run, tuning.FIRST_LOOK)
        for task in tasks:
            waits = task.pace.waits * tuning.NARROW_LAYER * run.bound
            task.spent = task.pace.waits_if_tiny if is_tiny(problem, run) else waits
        while not run.proved:
            run.tick()
            if not tasks:
                raise Stopped(StopReason.MEMORY_LIMIT)
            task, gap = min(tasks, key=lambda task: task.spent), run.length - run.bound
            try:
                work = next(task.turns)
            except (StopIteration, OutOfMemory):
                tasks.remove(task)
                continue
            task.in_vain = task.in_vain + work if run.length - run.bound == gap else 0
            task.spent += work / task.share(_standing(task, problem, run, relaxed in tasks))


def _standing(task: _Task, problem: Problem, run: Run, relaxing: bool) -> _Standing:
    stacks, gap = len(problem.stacks), run.length - run.bound
    closing_in = gap + stacks <= tuning.CLOSING_IN
    patient = task.in_vain * (tuning.CLOSING_IN_HASTE if closing_in else 1) < task.pace.patience
    reach = next((factor for most, factor in tuning.REACH if gap <= most), tuning.OUT_OF_REACH)
    reach = 1.0 if run.length < tuning.SHORT_PLAN else reach
    return _Standing(stacks, reach, closing_in, 1.0 if patient else tuning.IMPATIENT, relaxing)


def _beam_share(now: _Standing) -> float:
    return now.patience


def _exact_share(now: _Standing) -> float:
    share = tuning.PROOF_SHARE.get(now.stacks, tuning.EXACT_SHARE * now.patience)
    yields = now.relaxing and now.stacks > tuning.FEW_STACKS
    return now.reach * share / (tuning.EXACT_YIELDS if yields else 1)


def _relaxed_share(now: _Standing) -> float:
    if now.stacks <= tuning.FEW_STACKS:
        return now.reach * now.patience * tuning.RELAXED_SHARE_FEW
    if now.closing_in:
        return now.reach * tuning.PROOF_SHARE.get(now.stacks, 1) / 2
    return now.reach * (tuning.RELAXED_SHARE * now.patience)


def _dive_share(now: _Standing) -> float:
    return now.reach * now.patience * tuning.DIVE_SHARE
