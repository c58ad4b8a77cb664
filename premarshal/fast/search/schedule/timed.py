"""The least crane time: the same beam and the same proofs, in a space where moves cost time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from premarshal._problem import Problem
from premarshal._run import Run
from premarshal.fast.search import tuning
from premarshal.fast.search.schedule.auto import search
from premarshal.fast.search.schedule.plans import passes, report
from premarshal.fast.search.schedule.proofs import exact_proofs
from premarshal.fast.search.schedule.turns import Task, take_turns
from premarshal.fast.search.states.tariff import Tariff
from premarshal.fast.search.states.threads import Threads
from premarshal.fast.search.states.timed_moves import TimedSpace
from premarshal.fast.search.walk.beam import Beam


def least_time(
    problem: Problem, tariff: Tariff, run: Run, moves: Run, threads: Threads
) -> Iterator[int]:
    """Improve `run`, in nanoseconds, until it is proved. Yields the work done, in states.

    The race for the fewest `moves`, which has a plan, goes on beside it. Its plans are offered
    here, and its bound is a bound on time too.
    """
    run.offer(moves.steps)
    if run.proved:
        return
    memory, spaces = run.limits.memory_bytes // 4, partial(TimedSpace, problem, tariff)
    space = spaces()
    time_for = space.root_bound()
    moves.limits = replace(moves.limits, memory_bytes=2 * memory)

    def by_moves() -> Iterator[int]:
        for work in search(problem, moves, threads):
            run.offer(moves.steps)
            run.prove(time_for(moves.bound))
            yield work
        run.offer(moves.steps)
        run.prove(time_for(moves.bound))

    def by_beam() -> Iterator[int]:
        beam = Beam(spaces(), memory, threads)
        for budget, width, style in passes(problem, run, tuning.TIMED_STYLES):
            outcome = yield from beam.search(
                budget, min(width, beam.widest(2 * moves.length, style)), style
            )
            report(problem, run, budget, outcome)
            yield 1

    def in_reach() -> bool:
        return run.length - run.bound < tuning.TIMED_REACH * space.unit

    run.prove(time_for(moves.bound))
    tasks = [
        Task(by_moves(), lambda _: tuning.TIMED_MOVES_SHARE),
        Task(
            exact_proofs(spaces, run, memory, threads),
            lambda _: tuning.TIMED_PROOF_SHARES[in_reach()],
        ),
        Task(
            by_beam(),
            lambda in_vain: 1 if in_vain < tuning.BEAM_PACE.patience else tuning.IMPATIENT,
        ),
    ]
    yield from take_turns(tasks, lambda: run.length - run.bound, run.tick)
