"""The ILP of section 3 as a file for any solver, and its solution as a plan."""

import os
from collections.abc import Iterable
from functools import cache
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import highspy
import numpy as np

from premarshal.fast.highs import new_highs, require_ok
from premarshal.model.bay import Bay, Move, Stack, matching_count, settled_count
from premarshal.model.checker import Replay
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance, PathLike, with_target
from premarshal.paper import arguments
from premarshal.reference.model import Model, constraints, model_of, moves_of
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import Sequence
from premarshal.report.files import require_writable, write_atomically

_MOST_COLUMNS = 100_000  # of a model with every feasible sequence
_LP_ROWS = "\nst\n"  # in an .lp file, this follows the objective
_Moves = tuple[tuple[int, int], ...]  # (label, time)


def write_model(
    path: PathLike,
    bay: Bay | Instance,
    horizon: int,
    target: Bay | None = None,
    sequences: Iterable[Sequence] | None = None,
    integral: bool = True,
) -> list[Sequence]:
    """Write the ILP, or else LP Primal, as an .mps or .lp file. Returns its columns, in order.

    The rows are named `C1_label_time`, `C2_time` and `C3_stack`. Column number n, from 0, is named
    `x_stack_n`. There are no dummies, so the model is infeasible if the horizon is too small.

    Without `sequences`, every feasible one is a column, which only a tiny bay allows. With them,
    the model is a restricted master, whose value bounds nothing from below.
    """
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"the first argument is the file's name, not {path!r:.40}")
    if Path(path).suffix.lower() not in (".mps", ".lp"):
        raise OptionError(f"{path}: a model's file must end in .mps or .lp")
    problem = Problem.of(bay, target)
    horizon = arguments.checked_horizon(problem, horizon)
    require_writable(path)
    if sequences is None:
        columns = _every_sequence(problem, horizon)
    else:
        columns = arguments.checked_sequences(problem, horizon, sequences)
    if not columns:
        raise OptionError("there is no feasible sequence, so the model would have no column")
    text = _model_text(model_of(problem, horizon, columns), integral, Path(path).suffix.lower())
    write_atomically(path, [text])
    return columns


def plan_of(
    bay: Bay | Instance, sequences: Iterable[Sequence], target: Bay | None = None
) -> tuple[Move, ...]:
    """The plan in an integral solution, that is in one sequence for each stack. It is replayed.

    Above the optimal horizon, C1 lets a container come from nowhere. Its moves are left out.
    """
    instance = with_target(bay, target)
    problem = Problem.of(instance)
    chosen = arguments.checked_sequences(problem, None, sequences)
    for s in set(range(len(problem.stacks))) - {each.stack for each in chosen}:
        raise OptionError(
            f"the sequences are no solution: stack {s} has none, and C3_{s} needs one"
        )
    horizon = max((time for each in chosen for _, time in each.added | each.removed), default=0)
    for row in constraints(model_of(problem, horizon, chosen)):
        if not row.holds([1] * len(chosen)):
            raise OptionError(
                f"the sequences are no solution: {row.name} needs a sum {row.sense} {row.right}, "
                f"and they give {sum(row.left)}"
            )
    replay = Replay(instance)
    if fault := replay.play(moves_of(chosen)) or replay.unfinished():
        raise RuntimeError(f"internal error: a solution gave a bad plan ({fault}): {bay!r}")
    return tuple(replay.moves)


def _every_sequence(problem: Problem, horizon: int) -> list[Sequence]:
    """The sets 𝓛_s, built time by time from the beginnings that can still be finished.

    Each such beginning leads to a sequence of its own, so too many are noticed early.
    """

    @cache
    def steps(s: int, stack: Stack, time: int) -> list[tuple[Stack, _Moves, _Moves]]:
        """What the stack can do at this time: (the stack after it, the adds, the removals)."""
        labels = range(1, problem.labels + 1) if len(stack) < problem.height else ()
        found: list[tuple[Stack, _Moves, _Moves]] = [(stack, (), ())]
        found += [(stack[:-1], (), ((top, time),)) for top in stack[-1:]]
        found += [((*stack, label), ((label, time),), ()) for label in labels]
        return [step for step in found if _moves_needed(problem, s, step[0]) <= horizon - time]

    begun: list[tuple[int, Stack, _Moves, _Moves]] = [
        (s, stack, (), ())
        for s, stack in enumerate(problem.stacks)
        if _moves_needed(problem, s, stack) <= horizon
    ]
    for time in range(1, horizon + 1):
        longer = (
            (s, after, added + adds, removed + removals)
            for s, stack, added, removed in begun
            for after, adds, removals in steps(s, stack, time)
        )
        if len(begun := list(islice(longer, _MOST_COLUMNS + 1))) > _MOST_COLUMNS:
            raise OptionError(
                f"the model has over {_MOST_COLUMNS:,} feasible sequences; pass some as "
                "sequences=, such as those of relax(bay, horizon)"
            )
    return [Sequence(s, frozenset(added), frozenset(removed)) for s, _, added, removed in begun]


def _moves_needed(problem: Problem, s: int, stack: Stack) -> int:
    """The fewest removals and adds that turn this into a target lay-out of stack s."""
    if problem.target is None:
        return len(stack) - settled_count(stack, problem.labels)
    return len(stack) + len(problem.target[s]) - 2 * matching_count(stack, problem.target[s])


def _model_text(model: Model, integral: bool, suffix: str) -> str:
    """HiGHS writes both formats, but only to a file."""
    highs, count, endless = new_highs(), len(model.costs), highspy.kHighsInf
    every = np.arange(count, dtype=np.int32)
    require_ok(highs.addVars(count, np.zeros(count), np.full(count, 1.0 if integral else endless)))
    require_ok(highs.changeColsCost(count, every, np.array(model.costs, float)))
    require_ok(highs.changeColsIntegrality(count, every, np.full(count, bool(integral), np.uint8)))
    names = [f"x_{sequence.stack}_{number}" for number, sequence in enumerate(model.sequences)]
    for number, name in enumerate(names):
        highs.passColName(number, name)
    for number, row in enumerate(constraints(model)):
        left = np.array(row.left, float)
        lower = -endless if row.sense == "<=" else row.right
        upper = endless if row.sense == ">=" else row.right
        require_ok(highs.addRow(lower, upper, len(used := every[left != 0]), used, left[used]))
        highs.passRowName(number, row.name)
    with TemporaryDirectory() as folder:
        require_ok(highs.writeModel(str(scratch := Path(folder, f"premarshal{suffix}"))))
        text = scratch.read_text()
    if suffix == ".lp":  # its readers order the columns as they meet them, so name each at once
        terms = (f" +{cost} {name}\n" for cost, name in zip(model.costs, names))
        text = f"min\n obj:\n{''.join(terms)}{text[text.index(_LP_ROWS) + 1 :]}"
    return text
