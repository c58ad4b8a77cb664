"""The real problem as a search space in which moves cost crane time (spec/crane-time.md)."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from premarshal.fast.search.states.batch import Array, Batch
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.states.stacks import Bounds, StackTable
from premarshal.fast.search.states.time_bound import TimeBound, padded
from premarshal.model.costs import UNLIMITED
from premarshal.solving.move_costs import CraneTimes
from premarshal.solving.problem import Problem

_MOST_EXTRA = 10_000  # moves; they are counted in 16 bits
_TRAVEL_TO_COME = 0.6  # of the mean trip between two stacks: good plans choose near ones
_DROP_WEIGHT = 0.3  # of a drop's time, in ranking moves


class Bound(Protocol):
    """Gives the least cost to come for each bay in `cells`, whose extra moves have these bounds."""

    def of(self, cells: Array, bounds: Bounds) -> Array: ...


class TimedSpace(MoveSpace):
    """Costs and allowances are nanoseconds. No two stacks are interchangeable.

    A last cell says where the crane stands: it holds the id of that stack when empty, or at the
    start 0.
    """

    most_allowance = UNLIMITED

    def __init__(
        self,
        problem: Problem,
        times: CraneTimes,
        bound: Callable[[StackTable], Bound] | None = None,
    ) -> None:
        super().__init__(problem, ordered=True)
        self._bound = bound(self.table) if bound else TimeBound(self.table, times)
        self._travel = times.least_travel
        self.costs = times
        self._pick, self._drop = padded(times.pick), padded(times.drop)
        self._loaded_travel = np.array(times.loaded)
        self._empty_travel = np.roll(times.empty, 1, axis=0)  # (the crane's cell, source)
        self._usual_travel = int(self._loaded_travel.mean() + self._empty_travel.mean())
        hoisting = np.concatenate(times.pick).mean() + np.concatenate(times.drop).mean()
        self.sunk, self.unit = 0, int(hoisting) + self._usual_travel

    def roots(self, cells: Array) -> Batch:
        batch = super().roots(np.vstack([cells, np.zeros_like(cells[:1])]))
        return batch._replace(cost=batch.cost.astype(np.int64))

    def root_bound(self) -> Callable[[int], int]:
        """The least time of any plan, given a bound on its moves."""
        root, wrong = self.start(UNLIMITED), self._problem.wrong()

        def time_for(moves: int) -> int:
            bounds = Bounds(
                root.lifts, root.detours, np.maximum(root.extra.astype(np.int64), moves - wrong)
            )
            return int(self._bound.of(root.cells[:-1], bounds)[0])

        return time_for

    def allowed_moves(self, batch: Batch, allowance: int) -> tuple[Array, Array]:
        """Which moves fit the allowance with their real travel, and which land well."""
        slack = allowance - batch.cost - self._to_come(batch)
        legal, well = self._moves_within(batch, batch.cells[:-1], np.full(batch.size, _MOST_EXTRA))
        coming = self._empty_travel.take(batch.cells[-1], axis=0).T
        legal &= self._loaded_travel[..., None] <= (slack + self._travel - coming)[:, None]
        return legal, well

    def _paid(self, made: Batch, move: Array, lifted: Array, filled: Array) -> Batch:
        source, destination = np.divmod(move, self._count)
        size, hashes = self.table.size, self.table.hash
        before, after = made.cells[-1], self.table.root_ids.take(destination)
        cost = made.cost + self._empty_travel[before, source] + self._loaded_travel.take(move)
        cost += (
            self._pick[source, size.take(lifted) - 1]
            + self._drop[destination, size.take(filled) - 1]
        )
        key = made.key + hashes.take(after) - hashes.take(before)
        made.cells[-1] = after
        return made._replace(key=key, cost=cost)

    def bounded(self, batch: Batch, allowance: int) -> Batch:
        """The states whose time bound fits: first without the extra moves, which is cheaper."""
        batch = batch.take((batch.cost + self._to_come(batch) <= allowance).nonzero()[0])
        cap = np.minimum((allowance - batch.cost) // self.costs.least_move, _MOST_EXTRA)
        lifts, detours, extra = self.table.bounds(batch.cells[:-1].astype(np.intp), cap)
        batch = batch._replace(lifts=lifts, detours=detours, extra=extra)
        return batch.take((batch.cost + self._to_come(batch) <= allowance).nonzero()[0])

    def finished(self, batch: Batch, depth: int) -> Array:
        done: Array = self.table.wrong.take(batch.cells[:-1]).sum(axis=0) == 0
        return done

    def expected_total(self, batch: Batch) -> Array:
        """For the beam: each state's time so far and a guess at the rest, in usual moves."""
        moves = self.table.wrong.take(batch.cells[:-1]).sum(axis=0) + batch.extra
        beyond = _TRAVEL_TO_COME * max(0, self._usual_travel - self._travel) * moves
        beyond += batch.extra * float(self.unit - self.costs.least_move)
        expected_total: Array = ((batch.cost + self._to_come(batch) + beyond) / self.unit).astype(
            np.float32
        )
        return expected_total

    def move_surcharges(self, batch: Batch) -> Array:
        """The travel of each move, and some of its drop: a low slot may need filling anyway."""
        drops = self._drop[self._index[:, None], self.table.size.take(batch.cells[:-1])]
        coming = self._empty_travel.take(batch.cells[-1], axis=0).T
        surcharges: Array = (
            coming[:, None] + self._loaded_travel[..., None] + _DROP_WEIGHT * drops
        ) / self.unit
        return surcharges.astype(np.float32)

    def _to_come(self, batch: Batch) -> Array:
        return self._bound.of(batch.cells[:-1], Bounds(batch.lifts, batch.detours, batch.extra))
