"""The real problem as a search space: bays, and crane moves between them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import numpy as np

from premarshal.fast.search.states.batch import Array, Batch, distinct
from premarshal.fast.search.states.priority_stacks import PriorityStacks
from premarshal.fast.search.states.stacks import StackTable, StackTree
from premarshal.fast.search.states.target_stacks import TargetStacks
from premarshal.model.bay import Step
from premarshal.solving.move_costs import MOVES, Costs
from premarshal.solving.problem import Problem

_MOVE_BITS = 14
_NO_MOVE = (1 << _MOVE_BITS) - 1


Load = Callable[[Array, Array], Array]
"""Gives the stacks that result from putting labels on stacks: load(ids, labels)."""

_Table = TypeVar("_Table", bound=StackTree)


class StackSpace(ABC, Generic[_Table]):
    """States whose cells are the ids of their stacks, in the bay's own order.

    An origin packs the parent's position in the layer before, the source and the destination.
    Arrays over moves have the axes (source, destination, state). Every plan moves each wrong
    container, which is the cost that is `sunk`. States count only their extra moves, and an
    *allowance* is the most extra moves that a plan may have.
    """

    costs: Costs = MOVES
    revisits = True  # a bay can come back in a later layer

    def __init__(self, problem: Problem, table: _Table) -> None:
        self.table, self._problem, self._count = table, problem, len(problem.stacks)
        self._index = np.arange(self._count)
        self._apart = (self._index[:, None] != self._index)[..., None]
        self.sunk, self.unit = problem.wrong(), 1  # a unit is the cost of a usual move
        self.labels, self.fan_out = problem.labels, self._count**2

    @abstractmethod
    def start(self, allowance: int) -> Batch: ...

    @abstractmethod
    def expand(self, batch: Batch, offset: int, allowance: int) -> tuple[Batch, int]: ...

    def starts(self, allowance: int) -> int:
        """How many states `start` has to look at."""
        return 1

    def branching(self, batch: Batch, before: float) -> float:
        """The children to expect of each state of a layer: as many as in the layer `before`."""
        return before

    def roots(self, cells: Array) -> Batch:
        """A batch of starting states, from their stack ids."""
        key = self.table.hash.take(cells).sum(axis=0)
        cells = np.ascontiguousarray(cells)
        return Batch.of(cells, key, np.zeros(len(key), np.int16), np.full(len(key), _NO_MOVE))

    def finished(self, batch: Batch, depth: int) -> Array:
        """Which states are sorted. After `depth` moves, `sunk + cost - depth` are wrong."""
        done: Array = batch.cost == depth - self.sunk
        return done

    def room_for_children(self, live: Sequence[Batch], memory: int) -> int:
        """Compact the stack table to within `memory` bytes; say how many children may come next.

        Each child may bring a new stack, and a table that grows is briefly there three times.
        """
        table, most = self.table, memory // 3 // self.table.bytes_per_stack
        if table.count > most * 3 // 4:
            table.compact([batch.cells for batch in live])
            if table.count > most // 2:
                return 0
        return most - table.count

    def plan(self, origins: Sequence[Array], position: int) -> list[Step]:
        """Follow the origins of the layers back from a state in the last one."""
        steps = []
        for layer in reversed(origins):
            position, move = divmod(int(layer[position]), 1 << _MOVE_BITS)
            steps.append(divmod(move, self._count))
        return steps[::-1]

    def _last_destination(self, batch: Batch) -> Array:
        """Which stack the last move ended on. Rule P2 forbids lifting from there."""
        last = batch.origin & _NO_MOVE
        return np.equal(self._index[:, None], np.where(last == _NO_MOVE, -1, last % self._count))

    def _in_order(self, batch: Batch) -> Array:
        """The moves that share a stack with the last one, or take no earlier label (rule P4)."""
        tops, loaded = self.table.top.take(batch.cells), self._last_destination(batch)
        shared = loaded | (self._index[:, None] == (batch.origin & _NO_MOVE) // self._count)
        in_order: Array = (shared | (tops >= (tops * loaded).max(axis=0)))[:, None] | shared
        return in_order

    def _after(
        self, batch: Batch, parent: Array, move: Array, offset: int, load: Load
    ) -> tuple[Batch, Array, Array]:
        """The states after the moves, not yet paid for; each old source and new destination."""
        table, count = self.table, len(parent)
        cells = batch.cells.take(parent, axis=1)
        flat, position = cells.reshape(-1), np.arange(count)
        source = move // self._count
        at_source = source * count + position
        at_destination = (move - source * self._count) * count + position
        old_source = flat.take(at_source).astype(np.intp)
        old_destination = flat.take(at_destination)
        new_source = table.below.take(old_source)
        new_destination = load(old_destination, table.top.take(old_source))
        flat[at_source], flat[at_destination] = new_source, new_destination
        hashes = table.hash
        key = batch.key.take(parent) + hashes.take(new_source) + hashes.take(new_destination)
        key -= hashes.take(old_source) + hashes.take(old_destination)
        origin = (parent + offset) << _MOVE_BITS | move
        return Batch.of(cells, key, batch.cost.take(parent), origin), old_source, new_destination


class MoveSpace(StackSpace[StackTable]):
    """Every legal move, from the bay as it stands."""

    most_allowance = 16_000  # extra moves are counted in 16 bits

    def __init__(self, problem: Problem, ordered: bool = False) -> None:
        table = TargetStacks(problem, True) if problem.target else PriorityStacks(problem, ordered)
        super().__init__(problem, table)

    def start(self, allowance: int) -> Batch:
        """The initial bay, or nothing if it needs more than `allowance` extra moves."""
        return self.bounded(self.roots(self.table.ids_of(self._problem.stacks)[:, None]), allowance)

    def expand(self, batch: Batch, offset: int, allowance: int) -> tuple[Batch, int]:
        """The children that can still finish within the allowance, and how many were looked at."""
        allowed = self.allowed_moves(batch, allowance)[0]
        moves = np.flatnonzero(allowed & self._in_order(batch) if self.costs.uniform else allowed)
        move, parent = np.divmod(moves, batch.size)
        children = distinct(self.children(batch, parent, move, offset))
        return self.bounded(children, allowance), len(moves)

    def allowed_moves(self, batch: Batch, allowance: int) -> tuple[Array, Array]:
        """Which moves the bounds leave room for (rules P1 and P2), and which land well."""
        return self._moves_within(batch, batch.cells, allowance - batch.cost)

    def _moves_within(self, batch: Batch, cells: Array, extra: Array) -> tuple[Array, Array]:
        table, cells = self.table, cells.astype(np.intp)
        well = table.lands_well(cells[None], table.top.take(cells)[:, None])
        spare = extra - batch.lifts - batch.detours
        spare = spare - ((table.wrong.take(cells) == 0) & (batch.lifts == 0))
        can_lift = (table.size.take(cells) > 0) & (spare >= 0) & ~self._last_destination(batch)
        can_detour = (spare > 0) | (batch.detours > 0)
        legal = (well | can_detour[:, None]) & can_lift[:, None] & self._apart
        return legal & (table.free.take(cells) > 0), well

    def children(self, batch: Batch, parent: Array, move: Array, offset: int = 0) -> Batch:
        """Make each move (source * stacks + destination) in its parent."""
        made, *ends = self._after(batch, parent, move, offset, self.table.push)
        return self._paid(made, move, *ends)

    def _paid(self, made: Batch, move: Array, old_source: Array, new_destination: Array) -> Batch:
        """Add each move's cost, given its source before and its destination after."""
        cost = made.cost
        cost += self.table.wrong.take(old_source) == 0
        cost += self.table.wrong.take(new_destination) > 0
        return made

    def bounded(self, batch: Batch, allowance: int) -> Batch:
        """The states whose bounds fit the allowance."""
        slack = allowance - batch.cost
        lifts, detours, extra = self.table.bounds(batch.cells.astype(np.intp), slack)
        batch = batch._replace(lifts=lifts, detours=detours, extra=extra)
        return batch.take((extra <= slack).nonzero()[0])

    def stacks_of(self, batch: Batch) -> Batch:
        """The states with no cells but their stacks."""
        return batch._replace(cells=batch.cells[: self._count])

    def expected_total(self, batch: Batch) -> Array:
        """For the beam: each state's cost so far plus its bound, in usual moves."""
        expected_total: Array = batch.cost + batch.extra
        return expected_total

    def move_surcharges(self, batch: Batch) -> Array | None:
        """For the beam: what each move costs beyond the others, in usual moves, if anything."""
        return None
