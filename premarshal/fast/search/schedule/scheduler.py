"""The fewest moves: shorten the plan and raise the bound by turns, until they meet."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from premarshal.fast.search import tuning
from premarshal.fast.search.schedule.plans import anneal_plans, shorten_plans, spend
from premarshal.fast.search.schedule.proofs import exact_proofs, is_tiny
from premarshal.fast.search.schedule.relaxing import RelaxationTasks
from premarshal.fast.search.schedule.turns import Task, take_turns
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.walk.exhaustive import OutOfMemory
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run


class _Standing(NamedTuple):
    """What a task's share of the work depends on."""

    stacks: int
    gap: int
    target: bool
    reach: float  # 1 while a proof is within reach, and less as the gap grows
    closing_in: bool  # a proof is the likelier end
    patience: float  # 1, or less once this task has long been in vain
    relaxing: bool  # the relaxations may still raise the bound


def fewest_moves(
    problem: Problem, run: Run, threads: Threads, relaxation_solved: bool
) -> Iterator[int]:
    """Improve `run` until it is proved. Yields the work done, in states."""
    memory = run.limits.memory_bytes // 3
    relaxations = RelaxationTasks(problem, run, memory, threads)
    relaxed_proofs = relaxations.proofs(relaxation_solved)
    if not relaxation_solved:
        with suppress(OutOfMemory):
            spend(relaxed_proofs, run, tuning.FIRST_LOOK)

    def task(turns: Iterator[int], pace: tuning.Pace, share: Callable[[_Standing], float]) -> Task:
        def share_now(in_vain: int) -> float:
            relaxing = any(each.turns is relaxed_proofs for each in tasks)
            return share(_standing(problem, run, in_vain / pace.patience, relaxing))

        waits = pace.waits * tuning.NARROW_LAYER * run.bound
        return Task(turns, share_now, pace.waits_if_tiny if is_tiny(problem, run.bound) else waits)

    spaces = partial(MoveSpace, problem)
    tasks: list[Task] = [
        task(shorten_plans(problem, run, memory), tuning.BEAM_PACE, _beam_share),
        task(exact_proofs(spaces, run, memory, threads), tuning.EXACT_PACE, _exact_share),
        task(relaxed_proofs, tuning.RELAXED_PACE, _relaxed_share),
        task(relaxations.plans(), tuning.DIVE_PACE, _dive_share),
        task(anneal_plans(problem, run), tuning.ANNEAL_PACE, _anneal_share),
    ]
    yield from take_turns(tasks, lambda: run.gap, run.tick)


def _standing(problem: Problem, run: Run, patience_used: float, relaxing: bool) -> _Standing:
    stacks, gap = len(problem.stacks), run.gap
    closing_in = gap + stacks <= tuning.CLOSING_IN
    patient = patience_used * (tuning.CLOSING_IN_HASTE if closing_in else 1) < 1
    reach = next((factor for most, factor in tuning.REACH if gap <= most), tuning.OUT_OF_REACH)
    reach = 1.0 if run.cost < tuning.SHORT_PLAN else reach
    patience = 1.0 if patient else tuning.IMPATIENT
    return _Standing(stacks, gap, bool(problem.target), reach, closing_in, patience, relaxing)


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


def _anneal_share(now: _Standing) -> float:
    share = next((s for most, s in tuning.ANNEAL_SHARES if now.gap <= most), tuning.ANNEAL_SHARE)
    share *= tuning.TARGET_ANNEAL if now.target else 1
    return share * (now.patience if now.reach == 1 else 1)
