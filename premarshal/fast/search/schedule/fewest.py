"""The fewest moves. Plain Python settles most bays of a real yard before numpy is imported."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from premarshal.fast.bounds import lower_bound
from premarshal.fast.search.construct.first_plan import first_plan, first_plan_with_grace
from premarshal.fast.search.relaxation.probe import PROBE, OutOfStates, Probe, suits
from premarshal.fast.search.relaxation.realize import realize
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run


def start(problem: Problem, run: Run) -> None:
    """Give a run that counts moves its first bound and its first plan."""
    run.prove(lower_bound(problem))
    if not run.proved:
        run.offer(first_plan_with_grace(problem, run.limits))


def search(problem: Problem, run: Run) -> Iterator[int]:
    """Improve `run` until it is proved. Yields the work done, in states."""
    relaxation_solved = probe_relaxation(problem, run)
    if not run.proved:
        from premarshal.fast.search.schedule.scheduler import fewest_moves

        yield from fewest_moves(problem, run, relaxation_solved)


def probe_relaxation(problem: Problem, run: Run) -> bool:
    """Improve `run` for a few milliseconds. True if that solved the parking relaxation."""
    if len(problem.stacks) == 2:  # the first plan is the shortest (spec/solvability.md)
        run.prove(run.cost)
    if run.proved or not suits(problem):
        return False
    probe, solved = Probe(problem, PROBE.states), False
    with suppress(OutOfStates):
        while not run.proved and not solved:
            run.tick()
            for relaxed in islice(probe.solutions(run.bound - probe.wrong), PROBE.plans):
                solved, (steps, finished) = True, realize(relaxed)
                run.offer(steps + ([] if finished else first_plan(problem.after(*steps), run.tick)))
                if run.proved:
                    break
                probe.back_up(len(steps))  # plans that differ only later tend to stick there too
            if not solved:
                run.prove(run.bound + 1)
    return solved
