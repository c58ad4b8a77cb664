"""The toolkit's arguments, checked. Each function gives its argument in plain Python types."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from numbers import Real
from typing import Any, Literal

from premarshal.model.bay import Bay, require_supported, whole_number
from premarshal.model.errors import InputError, OptionError
from premarshal.model.instance import Instance, with_target
from premarshal.paper.fast_layer import FastLayer
from premarshal.paper.layer import Decisions, Layer
from premarshal.paper.reference_layer import ReferenceLayer
from premarshal.reference.generation import TOLERANCE
from premarshal.reference.model import Duals
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import (
    Action,
    Sequence,
    execute,
    has_one_move_at_a_time,
    is_feasible,
)
from premarshal.solving.run import Limits
from premarshal.solving.settings import Settings

LayerName = Literal["fast", "reference"]

_MAX_HORIZON = 10_000
_MEMORY_MB = 2000


def settings_for(name: LayerName, lp_solver: str | None, time_limit: float | None) -> Settings:
    """What `premarshal.solve` would be told to run this layer."""
    if name not in ("fast", "reference"):
        raise OptionError(f"the layer must be 'fast' or 'reference', not {name!r:.40}")
    if name == "reference" and lp_solver is not None:
        raise OptionError("lp_solver serves the fast layer; the reference layer always uses scipy")
    return Settings(
        "paper" if name == "fast" else name, time_limit, _MEMORY_MB, lp_solver=lp_solver
    )


def open_layer(bay: Bay | Instance, target: Bay | None, settings: Settings) -> Layer[Any]:
    """The layer of these settings, with its clock started."""
    instance = with_target(bay, target)
    require_supported(len(instance.bay.stacks), instance.bay.height)
    seconds = math.inf if settings.time_limit is None else settings.time_limit
    kind = FastLayer if settings.method == "paper" else ReferenceLayer
    return kind(instance, Limits(seconds, _MEMORY_MB * 10**6), settings.lp_solver)


def checked_horizon(problem: Problem, horizon: int) -> int:
    if not problem.labels:
        raise OptionError("the bay has no containers, so it has no model")
    return _within(horizon, 0, _MAX_HORIZON, "the horizon")


def checked_stack(problem: Problem, stack: int) -> int:
    return _within(stack, 0, len(problem.stacks) - 1, "a stack")


def checked_action(action: Any) -> Action:
    """An `Action`, or its value: "add", "remove" or "nothing"."""
    try:
        return Action(action)
    except ValueError:
        wanted = "Action.ADD, Action.REMOVE or Action.NOTHING (or 'add', 'remove', 'nothing')"
        raise OptionError(f"an action must be {wanted}, not {action!r:.40}") from None


def checked_decisions(problem: Problem, horizon: int, decisions: Any) -> Decisions:
    if decisions is None:
        return {}
    if not isinstance(decisions, Mapping) or not all(map(_is_pair, decisions)):
        raise OptionError(f"decisions must map (stack, time) to an Action, not {decisions!r:.60}")
    return {
        (checked_stack(problem, s), _within(t, 1, horizon, "a time")): checked_action(action)
        for (s, t), action in decisions.items()
    }


def checked_duals(problem: Problem, horizon: int, duals: Any) -> Duals:
    """α and β for just these labels and times. γ plays no part in pricing, and may be empty."""
    require_duals(duals)
    times = range(1, horizon + 1)
    pairs = list(product(range(1, problem.labels + 1), times))
    for name, given, keys in (("alpha", duals.alpha, pairs), ("beta", duals.beta, times)):
        if given.keys() != set(keys):
            raise OptionError(
                f"duals.{name} does not fit the bay's {problem.labels} labels and the horizon "
                f"{horizon}: alpha needs just each (label, time), and beta each time, from 1"
            )
        for key, value in given.items():
            if not isinstance(value, Real) or not -TOLERANCE <= float(value) < math.inf:
                raise OptionError(f"duals.{name}[{key}] must be 0 or more, not {value!r:.40}")
    alpha = {pair: max(0.0, float(duals.alpha[pair])) for pair in pairs}
    return Duals(alpha, {t: max(0.0, float(duals.beta[t])) for t in times}, duals.gamma)


def require_duals(duals: Any) -> None:
    if not isinstance(duals, Duals) or not all(isinstance(part, Mapping) for part in duals):
        raise OptionError(f"duals must be a paper.Duals of three dicts, not {duals!r:.40}")


def checked_sequence(sequence: Any) -> Sequence:
    """A `Sequence` of any bay, whose moves may have been given as any collection of pairs."""
    if not isinstance(sequence, Sequence):
        raise OptionError(f"not a paper.Sequence: {sequence!r:.40}")

    def moves(given: Any) -> frozenset[tuple[int, int]]:
        if not isinstance(given, Iterable) or not all(map(_is_pair, pairs := list(given))):
            raise OptionError(f"a sequence's moves must be (label, time) pairs, not {given!r:.40}")
        return frozenset((whole_number(p, "a label"), whole_number(t, "a time")) for p, t in pairs)

    stack = whole_number(sequence.stack, "a stack")
    return Sequence(stack, moves(sequence.added), moves(sequence.removed))


def checked_sequences(problem: Problem, horizon: int | None, sequences: Any) -> list[Sequence]:
    """Feasible sequences of this bay, within the horizon if there is one."""
    if isinstance(sequences, Sequence) or not isinstance(sequences, Iterable):
        raise OptionError(f"sequences must be a list of paper.Sequence, not {sequences!r:.40}")
    checked: list[Sequence] = []
    for index, given in enumerate(sequences):
        try:
            checked.append(sequence := checked_sequence(given))
            checked_stack(problem, sequence.stack)
            for label, time in sequence.added | sequence.removed:
                _within(label, 1, problem.labels, "a label")
                _within(time, 1, _MAX_HORIZON if horizon is None else horizon, "a time")
            _require_feasible(problem, sequence)
        except InputError as error:
            raise OptionError(f"sequences[{index}]: {error}") from None
    return checked


def _require_feasible(problem: Problem, sequence: Sequence) -> None:
    """Name the condition of section 3 that the sequence breaks."""
    if not has_one_move_at_a_time(sequence):
        raise OptionError("it makes two moves at one time")
    if execute(problem, sequence) is None:
        raise OptionError("it adds to a full stack, or removes a label that is not on top")
    if not is_feasible(problem, sequence):
        left = "unsorted, and no target was given" if problem.target is None else "off its target"
        raise OptionError(f"it leaves stack {sequence.stack} {left}")


def _within(value: Any, least: int, most: int, what: str) -> int:
    if not least <= (number := whole_number(value, what)) <= most:
        raise OptionError(f"{what} must be from {least} to {most}, not {number}")
    return number


def _is_pair(value: Any) -> bool:
    return isinstance(value, tuple | list) and len(value) == 2
