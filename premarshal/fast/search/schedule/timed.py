"""The least crane time: the same beam and the same proofs, in a space where moves cost time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from premarshal.fast.bounds import lower_bound
from premarshal.fast.search.schedule import fewest
from premarshal.fast.search.schedule.plans import passes, report
from premarshal.fast.search.schedule.proofs import exact_proofs
from premarshal.fast.search.schedule.turns import Task, take_turns
from premarshal.fast.search.states.stacks import first_table_bytes
from premarshal.fast.search.states.timed_moves import TimedSpace
from premarshal.fast.search.walk.beam import Beam, Ranking
from premarshal.fast.search.walk.exhaustive import OutOfMemory
from premarshal.solving.move_costs import MOVES, CraneTimes
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run


@dataclass(frozen=True)
class TimedParams:
    """The passes for crane time, and the other tasks' shares where the beam has 1."""

    # The guide knows moves and not times, so it is trusted less, and more moves are built.
    rankings: tuple[Ranking, ...] = (
        Ranking(0.5, 0.05, built=7),
        Ranking(0.35, 0.03, built=7),
        Ranking(0.65, 0.1, built=7),
    )
    moves_share: float = 2.0  # the fewest moves are soon settled, and give the first good plan
    within_reach: float = 1.5  # usual moves; within this gap a proof is likely
    proof_shares: tuple[float, float] = (0.2, 2.0)  # out of reach, and within


TIMED = TimedParams()


def least_time(problem: Problem, times: CraneTimes, run: Run) -> Iterator[int]:
    """Improve `run` until it is proved. Yields the work done, in states.

    A second run, for the fewest moves, goes on beside it. Its plans are good in time too, and its
    bound gives a bound on time.
    """
    memory, spaces = run.limits.memory_bytes // 4, partial(TimedSpace, problem, times)
    moves = Run(replace(run.limits, memory_bytes=2 * memory), MOVES, run.offer, run.prove_moves)
    moves.bound = run.move_bound
    moves.prove(lower_bound(problem))
    run.prove(_plain_bound(problem, times, moves.bound))
    if run.steps:
        moves.offer(run.steps)
    if not run.proved:
        fewest.start(problem, moves)
    if run.proved:
        return
    if first_table_bytes(problem) > memory:
        yield from fewest.search(problem, moves)
        raise OutOfMemory
    space = spaces()
    time_for = space.root_bound()

    def by_moves() -> Iterator[int]:
        for work in fewest.search(problem, moves):
            run.prove(time_for(moves.bound))
            yield work
        run.prove(time_for(moves.bound))

    def by_beam() -> Iterator[int]:
        beam = Beam(spaces(), memory, run.tick)
        for ceiling, width, ranking in passes(problem, run, TIMED.rankings):
            outcome = yield from beam.search(
                ceiling, min(width, beam.widest(2 * moves.cost, ranking)), ranking
            )
            report(problem, run, ceiling, outcome)
            yield 1

    def in_reach() -> bool:
        return run.gap < TIMED.within_reach * space.unit

    run.prove(time_for(moves.bound))
    proofs = exact_proofs(spaces(), run, memory)
    tasks = [
        Task(by_moves(), lambda: TIMED.moves_share),
        Task(proofs, lambda: TIMED.proof_shares[in_reach()]),
        Task(by_beam(), lambda: 1),
    ]
    yield from take_turns(tasks, lambda: run.gap, run.tick)


def _plain_bound(problem: Problem, times: CraneTimes, moves: int) -> int:
    """Each wrong container leaves its slot, and each further move takes the least time."""
    piles = enumerate(zip(problem.settled(), map(len, problem.stacks)))
    lifting = sum(times.least_from(s, slot) for s, pile in piles for slot in range(*pile))
    return lifting + (moves - problem.wrong()) * times.least_move
