"""The tasks that look for better plans: ever wider passes of the beams, and annealing."""

import math
from collections.abc import Generator, Iterator, Sequence
from itertools import count

from premarshal.fast.search import tuning
from premarshal.fast.search.construct.anneal import Annealer
from premarshal.fast.search.construct.coarse_beam import coarse_beam, widest
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.construct.shorten import merge_moves
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.tuning import Style
from premarshal.fast.search.walk.beam import Beam, Outcome
from premarshal.model.bay import Step
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run


def shorten_plans(problem: Problem, run: Run, memory: int, proving: bool = True) -> Iterator[int]:
    """Offer plans to `run` for ever. Yields the work done, in states."""
    beam = Beam(MoveSpace(problem), memory, run.tick)
    coarse_width = 2
    for ceiling, width, style in passes(problem, run, tuning.STYLES):
        width = min(width, beam.widest(run.cost))
        search = beam.search(ceiling, width, style)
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


def passes(problem: Problem, run: Run, styles: Sequence[Style]) -> Iterator[tuple[int, int, Style]]:
    """The ceiling, width and style of each pass, given how the run stands by then."""
    width = max(1, tuning.FIRST_WIDTH_CELLS // len(problem.stacks))
    for turn in count():
        salt = run.limits.seed * 1000 + turn
        yield run.cost - 1, width, styles[turn % len(styles)]._replace(salt=salt)
        if turn and problem.target is None and run.gap <= tuning.REACH:
            style = tuning.THRIFTY_STYLES[turn % len(tuning.THRIFTY_STYLES)]
            yield run.cost - 1, width // 2 + 1, style._replace(salt=salt)
        width = _wider(width)


def _wider(width: int) -> int:
    return min(math.ceil(width * tuning.WIDTH_GROWTH), 10**7)


def _with_checkpoints(
    problem: Problem, run: Run, beam: Beam, search: Generator[int, None, Outcome]
) -> Generator[int, None, Outcome]:
    """Drive a pass. On a large bay, finish its best state greedily now and then for a plan."""
    period = max(tuning.CHECKPOINT_LAYERS, problem.size // 8)
    layers = 0
    while True:
        try:
            yield next(search)
        except StopIteration as end:
            outcome: Outcome = end.value
            return outcome
        layers += 1
        if layers % period == 0 and run.cost > tuning.CHECKPOINT_EXCESS * run.bound > 2 * period:
            start = beam.lead()
            run.offer(start + first_plan(problem.after(*start), run.tick))


def anneal_plans(problem: Problem, run: Run) -> Iterator[int]:
    """Anneal the best plan, in ever longer rounds. Yields the work done, in states."""
    changes = float(tuning.FIRST_COOLING)
    best = run.steps or first_plan(problem, run.tick)  # a run with a budget may have none yet
    for seed in count(run.limits.seed * 1000):
        annealer, work = Annealer(problem, best, seed), 0
        for change in range(int(changes)):
            if run.steps and run.cost < len(best):  # another task has done better
                annealer = Annealer(problem, best := run.steps, seed)
            run.tick()
            work += annealer.change(tuning.HOT + (tuning.COLD - tuning.HOT) * change / changes)
            if len(annealer) <= len(best):  # to drift along equal plans
                run.offer(best := annealer.plan())
            if run.proved or change % tuning.CHANGES_PER_TURN == 0:
                yield work
                work = 0
        changes *= tuning.COOLING_GROWTH


def quick_plan(problem: Problem, run: Run) -> None:
    """A fixed, small amount of beam search, for methods that find their own bounds."""
    turns = shorten_plans(problem, run, run.limits.memory_bytes // 3, proving=False)
    spend(turns, run, tuning.QUICK_WORK_PER_MOVE * run.bound)


def spend(task: Iterator[int], run: Run, allowed: int) -> None:
    """Drive a task until it has done more than the `allowed` work, or the run is proved."""
    for work in task:
        if run.proved or (allowed := allowed - work) < 0:
            return


def _coarsely(problem: Problem, start: list[Step], width: int, run: Run) -> Iterator[int]:
    rest = yield from coarse_beam(problem.after(*start), width, run.tick)
    run.offer(merge_moves(problem, start + rest, run.tick))
