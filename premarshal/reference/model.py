"""The integer linear program, its relaxation and its dual (section 3 and appendix A)."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

from premarshal.model.bay import Step
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import Sequence, add, feasible_sequences, number_of_moves, rem

Matrix = NDArray[np.float64]


class Model(NamedTuple):
    """One variable x_{s,L} for each sequence, at its cost, over the time points 1 to T."""

    problem: Problem
    horizon: int
    sequences: list[Sequence]
    costs: list[int]


class Duals(NamedTuple):
    """Appendix A: α by (label, time), β by time and γ by stack."""

    alpha: dict[tuple[int, int], float]
    beta: dict[int, float]
    gamma: dict[int, float]


class Solution(NamedTuple):
    value: float
    x: list[float]
    duals: Duals


def full_model(problem: Problem, horizon: int) -> Model:
    """Section 3: the model with every feasible sequence. For tiny bays only."""
    stacks = range(len(problem.stacks))
    sequences = [each for s in stacks for each in feasible_sequences(problem, s, horizon)]
    return Model(problem, horizon, sequences, [number_of_moves(each) for each in sequences])


def times(model: Model) -> range:
    return range(1, model.horizon + 1)


def labels(model: Model) -> range:
    return range(1, model.problem.labels + 1)


def label_times(model: Model) -> list[tuple[int, int]]:
    return [(label, time) for label in labels(model) for time in times(model)]


def c1(model: Model) -> Matrix:
    """Section 3, C1 (≥ 0): what is removed at a time point is added at that time point."""
    return _matrix(
        model,
        (
            [add(each, label, time) - rem(each, label, time) for each in model.sequences]
            for label, time in label_times(model)
        ),
    )


def c2(model: Model) -> Matrix:
    """Section 3, C2 (≤ 1): at most one container is added at a time point."""
    return _matrix(
        model,
        (
            [sum(add(each, label, time) for label in labels(model)) for each in model.sequences]
            for time in times(model)
        ),
    )


def c3(model: Model) -> Matrix:
    """Section 3, C3 (= 1): each stack follows one sequence."""
    stacks = range(len(model.problem.stacks))
    return _matrix(model, ([int(each.stack == s) for each in model.sequences] for s in stacks))


def _matrix(model: Model, rows: Iterable[list[int]]) -> Matrix:
    return np.array(list(rows), dtype=float).reshape(-1, len(model.sequences))


def solve_primal(model: Model, integral: bool = False) -> Solution | None:
    """Appendix A: LP Primal, or the ILP of section 3 if `integral`. None if it is infeasible."""
    if {each.stack for each in model.sequences} != set(range(len(model.problem.stacks))):
        return None
    first, second, third = c1(model), c2(model), c3(model)
    answer = linprog(
        model.costs,
        A_ub=np.vstack([-first, second]),
        b_ub=np.concatenate([np.zeros(len(first)), np.ones(len(second))]),
        A_eq=third,
        b_eq=np.ones(len(third)),
        integrality=np.full(len(model.costs), int(integral)),
    )
    if answer.status == 2:
        return None
    assert answer.x is not None, answer.message
    assert answer.fun is not None
    prices = [max(0.0, -marginal) for marginal in answer.ineqlin.marginals]
    duals = _duals(model, [*prices, *answer.eqlin.marginals])
    return Solution(float(answer.fun), list(answer.x), duals)


def solve_dual(model: Model) -> tuple[float, Duals] | None:
    """Appendix A: LP Dual, with one constraint D1 for each sequence. None if it is unbounded."""
    first, second, third = c1(model), c2(model), c3(model)
    objective = np.concatenate([np.zeros(len(first)), -np.ones(len(second)), np.ones(len(third))])
    answer = linprog(
        -objective,
        A_ub=np.vstack([first, -second, third]).T,
        b_ub=model.costs,
        bounds=[(0, None)] * (len(first) + len(second)) + [(None, None)] * len(third),
    )
    if answer.x is None or answer.fun is None:
        return None
    return -float(answer.fun), _duals(model, list(answer.x))


def _duals(model: Model, values: list[float]) -> Duals:
    """Name a vector that lists α, then β, then γ."""
    rest = iter(values)
    return Duals(
        {key: next(rest) for key in label_times(model)},
        {time: next(rest) for time in times(model)},
        {s: next(rest) for s in range(len(model.problem.stacks))},
    )


def weight(sequence: Sequence, duals: Duals) -> float:
    """Appendix A: the quantity that pricing maximises, without the constant γ_s."""
    gained = sum(duals.alpha[label, time] - duals.beta[time] for label, time in sequence.added)
    paid = sum(duals.alpha[label, time] for label, time in sequence.removed)
    return gained - paid - number_of_moves(sequence)


def d1_violation(sequence: Sequence, duals: Duals) -> float:
    """Appendix A, D1: left side less right side. It is positive at a negative reduced cost."""
    return weight(sequence, duals) + duals.gamma[sequence.stack]


def moves_of(chosen: list[Sequence]) -> list[Step]:
    """Section 3: the plan in an integral solution. It omits adds from nowhere (correction 4)."""
    sources = {time: each.stack for each in chosen for _, time in each.removed}
    destinations = {time: each.stack for each in chosen for _, time in each.added}
    return [(sources[time], destinations[time]) for time in sorted(sources)]
