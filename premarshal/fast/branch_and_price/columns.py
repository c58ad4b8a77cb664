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

    def value(self, column: Column) -> float:
        """The column's cost less what C1 and C2 pay for it: its reduced cost before C3."""
        return float(
            sum(
                1 + self.beta[time] - self.alpha[label - 1, time]
                if sign > 0
                else self.alpha[label - 1, time]
                for time, label, sign in column.events
            )
        )


Pool = dict[bytes, Column]
"""Columns by their `Rows.entries`. Hundreds of those are joined into a model in a moment."""


class Block(NamedTuple):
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

    def block(self, entries: Iterable[bytes]) -> Block:
        """Each column begins at its row of C3, and costs 1 for each other row with a 1."""
        signed = np.frombuffer(b"".join(entries), np.int32)
        rows = np.abs(signed)
        starts = (rows < self.stacks).nonzero()[0].astype(np.int32)
        costs = np.add.reduceat(signed >= self.stacks, starts, dtype=np.float64)
        return Block(costs, starts, rows, np.copysign(1.0, signed))

    def split(self, duals: Floats) -> tuple[Duals, Floats]:
        """(α, β) and γ. Clipping at 0 keeps the Lagrangian bound valid whatever the LP says."""
        grid = np.maximum(duals[self.stacks :], 0).reshape(self.horizon, self.labels + 1).T
        return Duals(grid[:-1], grid[-1]), duals[: self.stacks]


def plan_of(columns: Sequence[Column]) -> list[Step]:
    """The moves of an integral solution."""
    ends = {(time, sign): stack for stack, events in columns for time, _, sign in events}
    return [(ends[time, -1], ends[time, 1]) for time, sign in sorted(ends) if sign > 0]


def columns_of(problem: Problem, steps: Sequence[Step]) -> list[Column]:
    """Each stack's share of a plan."""
    events: list[list[tuple[int, int, int]]] = [[] for _ in problem.stacks]
    for time, (source, destination) in enumerate(steps):
        label = problem.stacks[source][-1]
        events[source].append((time, label, -1))
        events[destination].append((time, label, 1))
        problem = problem.after((source, destination))
    return [Column(stack, tuple(own)) for stack, own in enumerate(events)]
