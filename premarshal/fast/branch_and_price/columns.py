"""Sequences as columns, and where each constraint of the paper's LP lies among the rows."""

from array import array
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from premarshal.fast.highs import Floats
from premarshal.model.bay import Step
from premarshal.solving.problem import Problem


class Action(IntEnum):
    """What a stack does at one time point. The value is its coefficient in C1."""

    ADD = 1
    REMOVE = -1
    NOTHING = 0


Decisions = dict[tuple[int, int], Action]
"""Branching decisions, by (stack, time). Times count from 0 in this package."""


class Column(NamedTuple):
    """A feasible sequence of one stack: (time, label, +1 to add or -1 to remove), in order."""

    stack: int
    events: tuple[tuple[int, int, int], ...]


class Duals(NamedTuple):
    """The multipliers of C1, with axes (label - 1, time), and of C2, by time."""

    alpha: Floats
    beta: Floats

    @classmethod
    def first(cls, problem: Problem, horizon: int) -> "Duals":
        """α = 1 and β = 0 charge each removal 1, so their bound counts the wrongly placed."""
        return cls(np.ones((problem.labels, horizon)), np.zeros(horizon))

    def longer(self) -> "Duals":
        """For one more time point, which is priced like the last."""
        return Duals(*(np.concatenate([part, part[..., -1:]], axis=-1) for part in self))

    def towards(self, other: "Duals", share: float) -> "Duals":
        """The mix that has this share of `other`."""
        alpha, beta = other
        return Duals(
            share * alpha + (1 - share) * self.alpha, share * beta + (1 - share) * self.beta
        )

    def values(self, columns: Iterable[Column]) -> list[float]:
        """Each column's cost less what C1 and C2 pay for it: its reduced cost before C3."""
        alpha, beta = self.alpha.tolist(), self.beta.tolist()
        return [
            sum([(1 + beta[t]) * (sign > 0) - sign * alpha[p - 1][t] for t, p, sign in events])
            for _, events in columns
        ]


Pool = dict[bytes, Column]
"""Columns by their `Rows.entries`. Hundreds of those are joined into a model in a moment."""


class SparseColumns(NamedTuple):
    """Columns in compressed sparse form, as a master takes them."""

    costs: Floats
    starts: NDArray[np.int32]
    rows: NDArray[np.int32]
    values: Floats


class Rows(NamedTuple):
    """The equalities C3; then for each time its rows of C1, and C2 negated so that all read `>=`.

    In this order a column's entries do not depend on the horizon.
    """

    labels: int
    horizon: int
    stacks: int

    @classmethod
    def of(cls, problem: Problem, horizon: int) -> "Rows":
        return cls(problem.labels, horizon, len(problem.stacks))

    def numbers(self) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
        """Which rows are those of C1, of C2 and of C3."""
        by_time = np.arange(self.horizon * (self.labels + 1)).reshape(-1, self.labels + 1)
        by_time += self.stacks
        return by_time[:, :-1].ravel(), by_time[:, -1], np.arange(self.stacks)

    def right_hand_side(self) -> Floats:
        one_time = [0.0] * self.labels + [-1.0]
        return np.array([1.0] * self.stacks + one_time * self.horizon)

    def entries(self, column: Column) -> bytes:
        """The rows in which the column has a 1, and negated, those with a -1. C3's comes first."""
        rows = array("i", [column.stack])
        for time, label, sign in column.events:
            first = self.stacks + time * (self.labels + 1)
            rows.append(sign * (first + label - 1))
            if sign > 0:
                rows.append(-(first + self.labels))
        return rows.tobytes()

    def pool(self, columns: Iterable[Column]) -> Pool:
        return {self.entries(column): column for column in columns}

    def block(self, entries: Iterable[bytes]) -> SparseColumns:
        """Each column begins at its row of C3, and costs 1 for each other row with a 1."""
        signed = np.frombuffer(b"".join(entries), np.int32)
        rows = np.abs(signed)
        starts = (rows < self.stacks).nonzero()[0].astype(np.int32)
        costs = np.add.reduceat(signed >= self.stacks, starts, dtype=np.float64)
        return SparseColumns(costs, starts, rows, np.copysign(1.0, signed))

    def split(self, duals: Floats) -> tuple[Duals, Floats]:
        """(α, β) and γ. Clipping at 0 keeps the Lagrangian bound valid whatever the LP says."""
        grid = np.maximum(duals[self.stacks :], 0).reshape(self.horizon, self.labels + 1).T
        return Duals(grid[:-1], grid[-1]), duals[: self.stacks]


def plan_of(columns: Sequence[Column]) -> list[Step]:
    """The moves of an integral solution, less those of containers from nowhere (correction 4)."""
    ends = {(time, sign): stack for stack, events in columns for time, _, sign in events}
    is_real: dict[int, list[bool]] = {stack: [] for stack, _ in columns}  # for each arrival there
    plan = []
    for time in sorted(time for time, sign in ends if sign > 0):
        source, destination = ends.get((time, -1), -1), ends[time, 1]
        if real := source >= 0 and (not is_real[source] or is_real[source].pop()):
            plan.append((source, destination))
        is_real[destination].append(real)
    return plan


def columns_of(problem: Problem, steps: Sequence[Step]) -> list[Column]:
    """Each stack's share of a plan."""
    events: list[list[tuple[int, int, int]]] = [[] for _ in problem.stacks]
    for time, (source, destination) in enumerate(steps):
        label = problem.stacks[source][-1]
        events[source].append((time, label, -1))
        events[destination].append((time, label, 1))
        problem = problem.after((source, destination))
    return [Column(stack, tuple(own)) for stack, own in enumerate(events)]
