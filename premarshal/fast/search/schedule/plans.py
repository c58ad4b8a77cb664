"""The tasks that look for better plans: ever wider passes of the beams, and annealing."""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from premarshal.fast.search.construct.anneal import ANNEALING, Annealer
from premarshal.fast.search.construct.coarse_beam import coarse_beam, widest
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.construct.follow import follow
from premarshal.fast.search.construct.shorten import merge_moves
from premarshal.fast.search.relaxation.filling import FILLING_BEAM, FillingBeam
from premarshal.fast.search.schedule.turns import TURNS, advance
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.states.stacks import first_table_bytes
from premarshal.fast.search.walk.beam import Beam, Outcome, Ranking
from premarshal.model.bay import Step
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run


@dataclass(frozen=True)
class PassParams:
    """Which passes the beam makes."""

    # These take turns.
    rankings: tuple[Ranking, ...] = (
        Ranking(1.0, 0.05),
        Ranking(0.75, 0.1),
        Ranking(1.0, 0.15),
        Ranking(0.85, 0.2),
    )
    # Near the bound: the last few moves are often lost to a loose fit that the guide cannot see.
    near_rankings: tuple[Ranking, ...] = (
        Ranking(1.0, 0.1, 0.15),
        Ranking(0.5, 0.05, 0.3),
        Ranking(0.8, 0.15, 0.5),
    )
    first_width_cells: int = 320  # a narrower layer would cost as much, in numpy's calls alone
    # Of the width from one pass or dive to the next, so the last takes over half of the time.
    width_growth: float = 2.4
    checkpoint_layers: int = 100  # a long pass is finished greedily this often
    checkpoint_excess: float = 1.15  # but only while the plan is this many times the bound
    quick_work_per_move: int = 25_000  # a few narrow passes, for branch and price


PASSES = PassParams()


def shorten_plans(problem: Problem, run: Run, memory: int, proving: bool = True) -> Iterator[int]:
    """Offer plans to `run` for ever. Yields the work done, in states."""
    if first_table_bytes(problem) > memory:
        return
    beam = Beam(MoveSpace(problem), memory, run.tick)
    coarse_width = 2
    for ceiling, width, ranking in passes(problem, run, PASSES.rankings):
        width = min(width, beam.widest(run.cost))
        search = beam.search(ceiling, width, ranking)
        outcome = yield from _with_checkpoints(problem, run, beam, search)
        report(problem, run, ceiling, outcome._replace(complete=outcome.complete and proving))
        yield 1
        if outcome.stalled_at is not None and outcome.plan is None:
            for start in ([], outcome.stalled_at) if outcome.stalled_at else ([],):
                yield from _coarsely(problem, start, coarse_width, run)
            coarse_width = min(_wider(coarse_width), widest(problem, run.cost, memory // 4))


def report(problem: Problem, run: Run, ceiling: int, outcome: Outcome) -> None:
    """Tell the run a pass's plan, and if the pass was complete, the bound that it proves."""
    if outcome.plan is not None:
        run.offer(merge_moves(problem, outcome.plan, run.tick))
    if outcome.complete:
        run.prove(ceiling + 1 if outcome.plan is None else run.costs.total(outcome.plan))


def passes(
    problem: Problem, run: Run, rankings: Sequence[Ranking]
) -> Iterator[tuple[int, int, Ranking]]:
    """The ceiling, width and ranking of each pass, given how the run stands by then."""
    width = max(1, PASSES.first_width_cells // len(problem.stacks))
    for number in count():
        seed = run.limits.seed * 1000 + number
        yield run.cost - 1, width, rankings[number % len(rankings)]._replace(seed=seed)
        if number and problem.target is None and run.gap <= TURNS.within_reach:
            ranking = PASSES.near_rankings[number % len(PASSES.near_rankings)]
            yield run.cost - 1, width // 2 + 1, ranking._replace(seed=seed)
        width = _wider(width)


def _wider(width: int) -> int:
    return min(math.ceil(width * PASSES.width_growth), 10**7)


def _with_checkpoints(
    problem: Problem, run: Run, beam: Beam, search: Generator[int, None, Outcome]
) -> Generator[int, None, Outcome]:
    """Drive a pass. On a large bay, finish its best state greedily now and then for a plan."""
    period = max(PASSES.checkpoint_layers, problem.size // 8)
    layers = 0
    while isinstance(step := advance(search), int):
        yield step
        layers += 1
        if layers % period == 0 and run.cost > PASSES.checkpoint_excess * run.bound > 2 * period:
            start = beam.moves_to_best()
            run.offer(start + first_plan(problem.after(*start), run.tick))
    return step


def anneal_plans(problem: Problem, run: Run) -> Iterator[int]:
    """Anneal the best plan, in ever longer rounds. Yields the work done, in states."""
    changes = float(ANNEALING.first_cooling)
    best = run.steps or first_plan(problem, run.tick)  # a run with a budget may have none yet
    for seed in count(run.limits.seed * 1000):
        best = yield from _cooled(problem, best, int(changes), seed, run, follows_run=True)
        changes *= ANNEALING.cooling_growth


def target_plans(problem: Problem, run: Run, memory: int) -> Iterator[int]:
    """Anneal what ever wider searches of the relaxation suggest. Yields the work, in states."""
    if problem.size > FILLING_BEAM.most_containers:
        return
    beam, effort = FillingBeam(problem), 1.0
    widest = memory // (50 * len(problem.stacks) ** 2 + 40 * problem.size) + 1
    for seed in count(run.limits.seed * 1000):
        plans, width = [], min(int(FILLING_BEAM.first_width * effort), widest)
        for fillings in (yield from beam.search(width, seed % 2**32)):
            plans.append(follow(problem, fillings))
            yield problem.size * len(problem.stacks)
        if start := min(filter(None, plans), key=len, default=None):
            changes = int(ANNEALING.changes_per_move * len(start) * effort**0.5)
            yield from _cooled(problem, start, changes, seed, run, follows_run=False)
        effort = min(effort * PASSES.width_growth, 1e6)


def _cooled(
    problem: Problem, best: list[Step], changes: int, seed: int, run: Run, follows_run: bool
) -> Generator[int, None, list[Step]]:
    """A round of annealing. If it `follows_run`, it takes over any better plan of another task."""
    annealer, work = Annealer(problem, best, seed), 0
    hot = ANNEALING.hot if follows_run else ANNEALING.warm
    for change in range(changes):
        if follows_run and run.steps and run.cost < len(best):
            annealer = Annealer(problem, best := run.steps, seed)
        run.tick()
        work += annealer.change(hot + (ANNEALING.cold - hot) * change / changes)
        if len(annealer) <= len(best):  # to drift along equal plans
            run.offer(best := annealer.plan())
        if run.proved or change % ANNEALING.changes_per_turn == 0:
            yield work
            work = 0
    return best


def quick_plan(problem: Problem, run: Run) -> None:
    """A fixed, small amount of beam search, for methods that find their own bounds."""
    turns = shorten_plans(problem, run, run.limits.memory_bytes // 3, proving=False)
    spend(turns, run, PASSES.quick_work_per_move * run.bound)


def spend(task: Iterator[int], run: Run, allowed: int) -> None:
    """Drive a task until it has done more than the `allowed` work, or the run is proved."""
    for work in task:
        if run.proved or (allowed := allowed - work) < 0:
            return


def _coarsely(problem: Problem, start: list[Step], width: int, run: Run) -> Iterator[int]:
    rest = yield from coarse_beam(problem.after(*start), width, run.tick)
    run.offer(merge_moves(problem, start + rest, run.tick))
