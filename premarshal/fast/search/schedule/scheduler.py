"""The fewest moves: shorten the plan and raise the bound by turns, until they meet."""

from collections.abc import Iterator
from contextlib import suppress

from premarshal.fast.search import tuning
from premarshal.fast.search.schedule.plans import anneal_plans, shorten_plans, spend
from premarshal.fast.search.schedule.proofs import exact_proofs, is_tiny, real_proofs
from premarshal.fast.search.schedule.relaxing import RelaxationTasks
from premarshal.fast.search.schedule.turns import Task, race, take_turns
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.states.supply import is_crowded
from premarshal.fast.search.walk.exhaustive import OutOfMemory
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run


def fewest_moves(problem: Problem, run: Run, relaxation_solved: bool) -> Iterator[int]:
    """Improve `run` until it is proved. Yields the work done, in states."""
    memory = run.limits.memory_bytes // 3
    relaxations = RelaxationTasks(problem, run, memory)
    relaxed = relaxations.proofs(relaxation_solved)
    if is_tiny(problem, run.bound):
        with suppress(OutOfMemory):
            tiny = exact_proofs(MoveSpace(problem), run, memory)
            spend(tiny, run, tuning.TINY_WORK)
    crowded = is_crowded(problem)
    diving = relaxations.has_refuges and not crowded  # relaxed plans take room for granted
    real = real_proofs(problem, run, memory)
    real_first = crowded or len(problem.stacks) < tuning.MIDDLING.start
    proofs = race([real, relaxed] if real_first else [relaxed, real], lambda: run.gap, run.tick)

    def gap() -> int:
        return min(run.gap, tuning.FAR_GAP)

    def reach() -> float:
        """1 while a proof is within reach, and less as the gap grows."""
        return min(1, tuning.REACH / gap())

    def relaxing() -> float:
        """On a wide bay, the last few moves of the gap are closed by the relaxations."""
        near = diving and run.gap <= tuning.REACH
        return max(1, len(problem.stacks) / tuning.WIDE) ** 2 if near else 1

    def proving() -> float:
        """Narrow bays more often end by proof. Refuting the last ceiling ends the run."""
        narrow = max(1, tuning.WIDE / len(problem.stacks))
        last = tuning.LAST_CEILING if narrow > 1 and run.gap == 1 else 1
        wide = 1 if relaxations.solved else relaxing()
        return tuning.PROOF_SHARE * narrow**2 * wide * reach() * last

    annealing = tuning.TARGET_ANNEAL if problem.target else tuning.ANNEAL_SHARE
    dives = relaxations.plans() if diving else iter(())
    # Each task begins one narrow pass of the beam after the last, so an easy bay meets only a few.
    one_pass = tuning.NARROW_LAYER_WORK * run.bound
    tasks = [
        Task(shorten_plans(problem, run, memory), lambda: 1),
        Task(proofs, proving, one_pass),
        Task(anneal_plans(problem, run), lambda: annealing * gap(), 2 * one_pass),
        Task(dives, lambda: tuning.DIVE_SHARE * relaxing() * reach(), 3 * one_pass),
    ]
    yield from take_turns(tasks, lambda: run.gap, run.tick)
