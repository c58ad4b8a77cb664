"""Sequences as columns, and where each constraint of the paper's LP lies among the rows."""

from array import array
from collections.abc import Sequence
from enum import IntEnum
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from premarshal.model.bay import Step
from premarshal.solving.problem import Problem

Floats = NDArray[np.float64]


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


class Entries(NamedTuple):
    """One column of the LP. As bytes, hundreds of them are joined in a moment at each node."""

    cost: int
    size: int
    rows: bytes
    values: bytes


class Block(NamedTuple):
    """Columns in compressed sparse form, as a master takes them."""

    costs: Floats
    starts: NDArray[np.int32]
    rows: NDArray[np.int32]
    values: Floats

    @classmethod
    def of(cls, columns: Sequence[Entries]) -> "Block":
        costs, sizes, rows, values = zip(*columns)
        return cls(
            np.array(costs, np.float64),
            np.array([0, *accumulate(sizes[:-1])], np.int32),
            np.frombuffer(b"".join(rows), np.int32),
            np.frombuffer(b"".join(values), np.float64),
        )


class Rows(NamedTuple):
    """C1, then C2 negated so that both read `>=`, then the equalities C3."""

    labels: int
    horizon: int
    stacks: int

    @property
    def inequalities(self) -> int:
        return (self.labels + 1) * self.horizon

    def right_hand_side(self) -> Floats:
        counts = [self.labels * self.horizon, self.horizon, self.stacks]
        return np.repeat([0.0, -1.0, 1.0], counts)

    def entries(self, column: Column) -> Entries:
        rows, values = array("i"), array("d")
        for time, label, sign in column.events:
            rows.append((label - 1) * self.horizon + time)
            values.append(sign)
            if sign > 0:
                rows.append(self.labels * self.horizon + time)
                values.append(-1)
        rows.append(self.inequalities + column.stack)
        values.append(1)
        return Entries(
            len(rows) - len(column.events) - 1, len(rows), rows.tobytes(), values.tobytes()
        )

    def split(self, duals: Floats) -> tuple[Duals, Floats]:
        """(α, β) and γ. Clipping at 0 keeps the Lagrangian bound valid whatever the LP says."""
        grid = np.maximum(duals[: self.inequalities], 0).reshape(self.labels + 1, self.horizon)
        return Duals(grid[:-1], grid[-1]), duals[self.inequalities :]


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
