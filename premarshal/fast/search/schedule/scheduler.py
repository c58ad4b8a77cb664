"""The default method: shorten the plan and raise the bound by turns, until they meet.

Turns go by counted work, never by the clock, so a run that finishes is repeatable.
"""

from contextlib import closing, suppress

from premarshal._problem import Problem
from premarshal._run import Run, Stopped
from premarshal.fast.search.schedule.plans import shorten_plans, spend
from premarshal.fast.search.schedule.proofs import exact_proofs
from premarshal.fast.search.schedule.relaxing import RelaxationTasks
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.walk.exhaustive import OutOfMemory
from premarshal.result import StopReason

_NARROW_LAYER = 4000  # the work of one layer of a narrow beam
# A bound that is too low is often refuted within this work, which saves the beam a hopeless pass.
_FIRST_LOOK = 15_000
_NARROW_SHARE = {3: 8.0, 4: 8.0, 5: 8.0, 6: 4.0}  # of the proofs, by stacks; the beam has 1
# After this much work with nothing to show, a task gets only a small part of its share.
_PATIENCE = {"beam": 25_000_000, "relaxed": 8_000_000, "exact": 1_000_000, "dive": 8_000_000}
_IMPATIENT = 0.15


def search(problem: Problem, run: Run, relaxation_solved: bool) -> None:
    """Improve `run`, which has a plan already, until it is proved or stopped."""
    memory = run.memory_bytes // 3
    with closing(Threads(run.threads, run.tick)) as threads:
        relaxations = RelaxationTasks(problem, run, memory, threads)
        tasks = {
            "beam": shorten_plans(problem, run, memory, threads),
            "exact": exact_proofs(problem, run, memory, threads),
            "relaxed": relaxations.proofs(relaxation_solved),
            "dive": relaxations.plans(),
        }
        if not relaxation_solved:
            with suppress(OutOfMemory):
                spend(tasks["relaxed"], run, _FIRST_LOOK)
        spent = _handicaps(problem, run)  # from here on, each task's work over its share
        in_vain = dict.fromkeys(tasks, 0)
        while not run.proved:
            run.tick()
            if not tasks:
                raise Stopped(StopReason.MEMORY_LIMIT)
            name, gap = min(tasks, key=spent.__getitem__), run.length - run.bound
            try:
                work = next(tasks[name])
            except (StopIteration, OutOfMemory):
                del tasks[name]
                continue
            in_vain[name] = in_vain[name] + work if run.length - run.bound == gap else 0
            spent[name] += work / _share(name, problem, run, in_vain[name], "relaxed" in tasks)


def _handicaps(problem: Problem, run: Run) -> dict[str, float]:
    """Who goes first. An easy bay should meet only the one tool that settles it."""
    one_pass = _NARROW_LAYER * run.bound
    if len(problem.stacks) == 3 and run.bound < 16:
        return {"exact": 0, "beam": 30_000, "relaxed": 100_000, "dive": 0}
    return {"beam": 0, "relaxed": one_pass, "exact": one_pass, "dive": 4 * one_pass}


def _share(name: str, problem: Problem, run: Run, in_vain: int, relaxing: bool) -> float:
    """The others gain on the beam as the gap narrows, and the proofs as the bay does."""
    stacks, gap = len(problem.stacks), run.length - run.bound
    closing_in = gap + stacks <= 7  # a proof is the likelier end
    patience = 1.0 if in_vain * (16 if closing_in else 1) < _PATIENCE[name] else _IMPATIENT
    if name == "beam":
        return patience
    reach = 1.0 if gap <= 4 or run.length < 40 else 0.4 if gap <= 8 else 0.1
    if name == "dive":
        return reach * patience * 0.8
    if name == "exact":
        share = _NARROW_SHARE.get(stacks, 0.7 * patience)
        return reach * share / (10 if relaxing and stacks > 4 else 1)
    if stacks > 4:
        return reach * (_NARROW_SHARE.get(stacks, 1) / 2 if closing_in else 1.4 * patience)
    return reach * patience * 0.3
