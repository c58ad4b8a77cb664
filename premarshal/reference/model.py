"""The integer linear program, its relaxation and its dual (section 3 and appendix A)."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain
from operator import eq, ge, le
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from premarshal.model.bay import Step
from premarshal.model.errors import OptionError
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import Sequence, add, feasible_sequences, number_of_moves, rem

Floats = NDArray[np.float64]


class Model(NamedTuple):
    """One variable x_{s,L} for each sequence, at its cost, over the time points 1 to T."""

    problem: Problem
    horizon: int
    sequences: list[Sequence]
    costs: list[int]


class Constraint(NamedTuple):
    """One row of the model. `left` has the coefficient of each variable."""

    name: str
    left: list[int]
    sense: Literal[">=", "<=", "="]
    right: int

    def holds(self, x: list[int]) -> bool:
        total = sum(coefficient * value for coefficient, value in zip(self.left, x))
        return bool({">=": ge, "<=": le, "=": eq}[self.sense](total, self.right))


class Duals(NamedTuple):
    """Appendix A: α by (label, time), β by time and γ by stack."""

    alpha: dict[tuple[int, int], float]
    beta: dict[int, float]
    gamma: dict[int, float]


class Solution(NamedTuple):
    """An optimum: its cost, and the value of each variable."""

    value: float
    x: list[float]
    lp_duals: Duals | None  # None for the ILP

    @property
    def duals(self) -> Duals:
        if self.lp_duals is None:
            raise OptionError("an integer program has no duals; solve it with integral=False")
        return self.lp_duals


def full_model(problem: Problem, horizon: int) -> Model:
    """Section 3: the model with every feasible sequence. For tiny bays only."""
    stacks = range(len(problem.stacks))
    sequences = [each for s in stacks for each in feasible_sequences(problem, s, horizon)]
    return model_of(problem, horizon, sequences)


def model_of(problem: Problem, horizon: int, sequences: list[Sequence]) -> Model:
    """Section 3: the model over these sequences, each at the cost #moves."""
    return Model(problem, horizon, sequences, [number_of_moves(each) for each in sequences])


def stacks(model: Model) -> range:
    return range(len(model.problem.stacks))


def times(model: Model) -> range:
    return range(1, model.horizon + 1)


def labels(model: Model) -> range:
    return range(1, model.problem.labels + 1)


def c1(model: Model) -> Iterator[Constraint]:
    """Section 3, C1: what is removed at a time point is added at that time point."""
    for label in labels(model):
        for t in times(model):
            added_less_removed = [add(L, label, t) - rem(L, label, t) for L in model.sequences]
            yield Constraint(f"C1_{label}_{t}", added_less_removed, ">=", 0)


def c2(model: Model) -> Iterator[Constraint]:
    """Section 3, C2: at most one container is added at a time point."""
    for t in times(model):
        added = [sum(add(L, label, t) for label in labels(model)) for L in model.sequences]
        yield Constraint(f"C2_{t}", added, "<=", 1)


def c3(model: Model) -> Iterator[Constraint]:
    """Section 3, C3: each stack follows one sequence."""
    for s in stacks(model):
        selected = [int(L.stack == s) for L in model.sequences]
        yield Constraint(f"C3_{s}", selected, "=", 1)


def constraints(model: Model) -> Iterator[Constraint]:
    """Section 3: every row, in the order of `_duals`."""
    return chain(c1(model), c2(model), c3(model))


def solve_primal(
    model: Model, integral: bool = False, tick: Callable[[], None] = lambda: None
) -> Solution | None:
    """Appendix A: LP Primal, or the ILP of section 3 if `integral`. None if it is infeasible."""
    from scipy.optimize import linprog

    if {each.stack for each in model.sequences} != set(stacks(model)):
        return None
    left, right, equal = _standard_form(model, tick)
    answer = linprog(
        model.costs,
        A_ub=-left[~equal],
        b_ub=-right[~equal],
        A_eq=left[equal],
        b_eq=right[equal],
        integrality=np.full(len(model.costs), int(integral)),
    )
    if answer.status == 2:
        return None
    assert answer.x is not None, answer.message
    assert answer.fun is not None
    if integral:
        return Solution(float(answer.fun), answer.x.tolist(), None)
    prices = np.append(np.maximum(0, -answer.ineqlin.marginals), answer.eqlin.marginals)
    return Solution(float(answer.fun), answer.x.tolist(), _duals(model, prices))


def solve_dual(model: Model) -> tuple[float, Duals] | None:
    """Appendix A: LP Dual, with one constraint D1 for each sequence. None if it is unbounded."""
    from scipy.optimize import linprog

    left, right, equal = _standard_form(model)
    signs = [(None if free else 0, None) for free in equal]
    answer = linprog(-right, A_ub=left.T, b_ub=model.costs, bounds=signs)
    if answer.x is None or answer.fun is None:
        return None
    return -float(answer.fun), _duals(model, answer.x)


def _standard_form(
    model: Model, tick: Callable[[], None] = lambda: None
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """The left and right sides, with each ≤ negated into a ≥, and which rows are equalities."""
    left, right, equal = [], [], []
    for row in constraints(model):
        tick()
        sign = -1.0 if row.sense == "<=" else 1.0
        left.append(sign * np.array(row.left))
        right.append(sign * row.right)
        equal.append(row.sense == "=")
    return np.array(left), np.array(right), np.array(equal)


def _duals(model: Model, values: Floats) -> Duals:
    """Name a vector that lists α, then β, then γ."""
    rest = iter(values.tolist())
    return Duals(
        {(label, t): next(rest) for label in labels(model) for t in times(model)},
        {t: next(rest) for t in times(model)},
        {s: next(rest) for s in stacks(model)},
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
    """Section 3: the plan in an integral solution.

    C1 lets a container be added that was removed nowhere. Such a container is left out, with all
    its later moves (correction 4).
    """
    sources = {time: each.stack for each in chosen for _, time in each.removed}
    destinations = {time: each.stack for each in chosen for _, time in each.added}
    arrivals = defaultdict[int, list[bool]](list)  # of each stack, bottom up: is it a real one?
    plan = []
    for time, destination in sorted(destinations.items()):
        source = sources.get(time)
        is_real = source is not None and (arrivals[source].pop() if arrivals[source] else True)
        arrivals[destination].append(is_real)
        if is_real:
            plan.append((sources[time], destination))
    return plan
