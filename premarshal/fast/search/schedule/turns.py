"""Share the work among tasks. Turns go by counted work, so a run that finishes is repeatable."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from premarshal.fast.search import tuning
from premarshal.model.result import StopReason
from premarshal.solving.run import Stopped, Tick


@dataclass(eq=False)
class Task:
    """A generator that improves a run and yields the work it did, with its share of all work."""

    turns: Iterator[int]
    share: Callable[[], float]
    clock: float = 0  # its work over its share; the task whose clock is least goes next


def take_turns(tasks: list[Task], gap: Callable[[], int], tick: Tick) -> Iterator[int]:
    """Until the gap is closed. A task that ends, or runs out of memory, leaves the list."""
    while gap() > 0:
        tick()
        if not tasks:
            raise Stopped(StopReason.MEMORY_LIMIT)
        task = min(tasks, key=lambda task: task.clock)
        try:
            work = next(task.turns, None)
        except Stopped as stopped:
            if stopped.reason is not StopReason.MEMORY_LIMIT:
                raise
            work = None
        if work is None:
            tasks.remove(task)
            continue
        task.clock += work / task.share() if gap() > 0 else 0
        yield work


def race(provers: list[Iterator[int]], gap: Callable[[], int], tick: Tick) -> Iterator[int]:
    """Let provers work on the same ceiling, and give most of the work to the one that has won.

    The winner of a ceiling is credited with all the work that went into it. Each ceiling takes
    several times the work of the last, so the latest win counts most. The first prover is the
    favourite until then.
    """
    won, at_stake = dict.fromkeys(provers, 0) | {provers[0]: tuning.RACE_CREDIT}, 0

    def share(prover: Iterator[int]) -> float:
        return max(tuning.RACE_FLOOR, won[prover] / max(won.values()))

    def credited(prover: Iterator[int]) -> Iterator[int]:
        nonlocal at_stake
        before = gap()
        for work in prover:
            at_stake += work
            if gap() < before:
                won[prover], at_stake = won[prover] + at_stake, 0
            yield work
            before = gap()

    waits = tuning.RACE_CREDIT  # all but the favourite, so that an easy bay meets one prover only
    tasks = [Task(credited(p), partial(share, p), waits * bool(n)) for n, p in enumerate(provers)]
    return take_turns(tasks, gap, tick)
