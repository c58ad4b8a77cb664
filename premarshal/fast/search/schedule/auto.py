"""The default method. Plain Python settles most bays of a real yard before numpy is imported."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from premarshal._problem import Problem
from premarshal._run import Run
from premarshal.fast.search import tuning
from premarshal.fast.search.construct.anneal import Annealer
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.relaxation.probe import Exhausted, Probe, suits
from premarshal.fast.search.relaxation.realize import realize
from premarshal.fast.search.states.threads import Threads


def search(problem: Problem, run: Run, threads: Threads) -> Iterator[int]:
    """Improve `run` until it is proved. Yields the work done, in states."""
    relaxation_solved = settle_if_easy(problem, run)
    if not run.proved:
        from premarshal.fast.search.schedule.scheduler import fewest_moves

        yield from fewest_moves(problem, run, threads, relaxation_solved)


def settle_if_easy(problem: Problem, run: Run) -> bool:
    """Improve `run` with a few milliseconds of work. True if the relaxation has no more to give."""
    if len(problem.stacks) == 2:  # the first plan is the shortest (spec/solvability.md)
        run.prove(run.length)
    if run.proved or not suits(problem):
        return False
    probe, solved = Probe(problem, tuning.PROBE_STATES), False
    with suppress(Exhausted):
        while not run.proved and not solved:
            run.tick()
            for relaxed in islice(probe.solutions(run.bound - probe.wrong), tuning.PROBE_PLANS):
                solved, start = True, realize(relaxed).steps
                run.offer(start + first_plan(problem.after(*start), run.tick))
                if run.proved:
                    break
            if not solved:
                run.prove(run.bound + 1)
    if solved and run.steps and not run.proved:  # a plan from a relaxed one is often nearly right
        annealer = Annealer(problem, run.steps, run.limits.seed)
        for _ in range(tuning.QUICK_CHANGES):
            annealer.change(tuning.COLD)
            run.offer(annealer.plan())
            if run.proved:
                break
    return solved
