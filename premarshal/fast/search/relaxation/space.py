"""What the two relaxed search spaces share: cuts, bounds, dives and plans (spec/parking.md)."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from premarshal.fast.search import tuning
from premarshal.fast.search.relaxation.clearing import clearable
from premarshal.fast.search.relaxation.plan import PARKED, RelaxedPlan
from premarshal.fast.search.relaxation.tables import CellTables
from premarshal.fast.search.states.batch import Array, Batch, ahead_of_kind
from premarshal.fast.search.states.supply import lifts_needed, row_max, row_sum

_FIELDS = (1 << 16, 1 << 8, 1 << 8)  # of an origin below its parent: source, destination, fetched
ASIDE, _NO_MOVE = 254, 255  # as destinations


class Children(NamedTuple):
    cells: Array
    cost: Array
    origin: Array


def origins(parent: Array, source: Array | int, destination: Array | int) -> Array:
    """Pack each child's parent and move into a number. Each fetch before the move adds 1."""
    packed: Array = parent << 32 | source << 16 | destination << 8
    return packed


class RelaxedSpace(ABC):
    """A relaxed problem as a search space. A state's cells are its stacks, then what is parked.

    The first layers choose how deep each stack is cut, one stack in each layer. Every later step
    brings the end nearer, so a state is never met again.
    """

    revisits = False
    cheap_dives = True  # worth trying in the middle of a proof

    def __init__(self, tables: CellTables, memory: int = 10**9) -> None:
        self._tables, self._memory, problem = tables, memory, tables.problem
        self._count, self._height = len(problem.stacks), problem.height
        self.wrong, self.labels, self.fan_out = tables.wrong, problem.labels, self._count**2

    def start(self, allowance: int) -> Batch:
        """The first layer, with as many cuts chosen as keep it small."""
        cells = np.array([*self._tables.initial, *[0] * max(allowance, 1)], self._tables.top.dtype)
        made = Children(self._marked(cells[:, None]), np.zeros(1, np.int16), np.zeros(1, np.intp))
        for stack in self._tables.cut.take(self._tables.initial).nonzero()[0]:
            if 0 < len(made.cost) < tuning.CUT_AT_ONCE:
                made = self._cuts(made.cells, made.cost, stack, allowance)
        return self._kept(made, allowance)

    def expand(self, batch: Batch, offset: int, allowance: int) -> tuple[Batch, int]:
        uncut = self._uncut(self._plain(batch.cells[:, :1]))
        if uncut is None:
            made = self._steps(batch, allowance)
        else:
            made = [self._cuts(batch.cells, batch.cost, uncut, allowance)]
        cells, cost, origin = (np.concatenate(arrays, axis=-1) for arrays in zip(*made))
        return self._kept(Children(cells, cost, origin + (offset << 32)), allowance), len(cost)

    def finished(self, batch: Batch, depth: int) -> Array:
        """Every stack is cut, and no pile is left. The parked containers fit, by B2."""
        stacks = self._plain(batch.cells[: self._count])
        done: Array = ~(self._tables.top | self._tables.cut).take(stacks).any(axis=0)
        return done

    def tidy(self, live: Sequence[Batch], memory: int) -> int:
        """How many children may come next. The tables never grow, so they set no limit."""
        return memory

    def best(self, batch: Batch, width: int) -> Batch:
        """For a dive: the `width` states that look likeliest to finish, but not all of one kind."""
        if batch.size <= width:
            return batch
        tables, cells = self._tables, self._plain(batch.cells)
        rank = (batch.cost + batch.lifts + batch.detours).astype(np.float32)
        if self._uncut(cells) is not None:
            width *= tuning.DIVE_CUTS_PER_STATE
        elif tables.supply is not None:
            # The logarithm makes the last spare slots for a label the dearest.
            spare = row_sum(tables.supply, cells) + np.float32(tuning.DIVE_CUSHION)
            rank -= tuning.DIVE_SUPPLY * np.log(spare).mean(axis=1)
            rank += self._burdens.take(cells).sum(axis=0) + self._risk(batch)
            kind = (tables.hash * (tables.top > 0)).take(cells[: self._count]).sum(axis=0)
            rank += tuning.DIVE_SPREAD * np.log1p(ahead_of_kind(kind, rank))
        return batch.take(np.argsort(rank, kind="stable")[:width])

    def plan(self, layers: Sequence[Array], position: int) -> RelaxedPlan:
        """The moves to a finished state of Priority Stacking; some containers may stay parked."""
        steps = []
        for layer in reversed(layers):
            position, fields = divmod(int(layer[position]), 1 << 32)
            step = [int(field) for field in np.unravel_index(fields, _FIELDS)]
            steps += [step] if step[1] != _NO_MOVE else []
        plan = RelaxedPlan(self._tables.problem)
        places: list[int] = []  # the parked labels, in the order of a refuge state's cells
        for source, destination, fetched in reversed(steps):
            if (place := source - self._count) >= 0:  # the last one closes the gap
                places[place], places[-1] = places[-1], places[place]
                source, label = PARKED, places.pop()
            else:
                label = plan.top(source)
            for _ in range(fetched):
                plan.fetch_latest(destination)
            places += [label] * (destination == ASIDE)
            plan.make(source, PARKED if destination == ASIDE else destination, label)
        return plan

    @abstractmethod
    def _steps(self, batch: Batch, allowance: int) -> list[Children]:
        """What follows once every stack is cut."""

    @abstractmethod
    def _kept(self, children: Children, allowance: int) -> Batch:
        """The children that the bounds leave, each once."""

    @cached_property
    def _burdens(self) -> Array:
        """For a dive, by cell id: what the cell is likely to cost in the end, in moves.

        A pile is a burden, the more so if it needs receivers with late tops. Such a receiver is a
        help, and so is a parked container, as it is paid for and can go at any time.
        """
        tables, ids = self._tables, np.arange(len(self._tables.top))
        piles = tables.piles(ids[None])
        needs, size = piles.needs.sum(axis=0)[0] / self._count, piles.overflow[0, 0]
        burdens: Array = np.sqrt(size) + (tuning.DIVE_NEEDS * needs - tables.high) / self.labels
        burdens[1 : self.labels + 1] = -tuning.DIVE_PARKED
        return burdens.astype(np.float32)

    def _risk(self, batch: Batch) -> Array | float:
        """For a dive: the moves that each state's parked containers are likely to add."""
        return 0

    def _marked(self, cells: Array) -> Array:
        """The cells of states with nothing parked, from their ids in the tables."""
        return cells

    def _plain(self, cells: Array) -> Array:
        """The cells' ids in the tables, without the parking places that are empty throughout."""
        return cells[: self._count + int(cells[self._count :].any(axis=1).sum())].astype(np.intp)

    def _uncut(self, ids: Array) -> int | None:
        """The first stack that is uncut; it is the same throughout a layer."""
        waiting = self._tables.cut.take(ids[: self._count, :1]).nonzero()[0]
        return int(waiting[0]) if len(waiting) else None

    def _cuts(self, cells: Array, cost: Array, stack: int, allowance: int) -> Children:
        """Each cut of that stack that the allowance leaves."""
        tables, choices = self._tables, [self._tables.initial[stack]]
        while (deeper := tables.deeper[choices[-1]]) != choices[-1]:
            choices.append(deeper)
        depth, parent = (cost + np.arange(len(choices))[:, None] <= allowance).nonzero()
        cells = cells.take(parent, axis=1)
        cells[stack] += tables.cut.take(choices).take(depth) - choices[0]
        cost = cost.take(parent) + depth.astype(np.int16)
        return Children(cells, cost, origins(parent, 0, _NO_MOVE))

    def _bounded(self, batch: Batch, allowance: int) -> Batch:
        """The states that B2 and B7 leave, or with a target B5."""
        tables, slack, cells = self._tables, allowance - batch.cost, self._plain(batch.cells)
        if tables.supply is None:
            forced = tables.forced.take(cells[: self._count]).sum(axis=0, dtype=np.int16)
            return batch._replace(detours=forced).take((forced <= slack).nonzero()[0])
        none = np.zeros(1, tables.supply.dtype)
        worst = row_max(none - row_sum(tables.supply, cells))
        if self._uncut(cells) is not None:
            arguments = none, tables.supply, tables.deeper, cells, self._height, slack
            lifts = lifts_needed(worst, *arguments)
            return batch._replace(lifts=lifts).take((lifts <= slack).nonzero()[0])
        fit = ((worst <= 0) & (slack >= 0)).nonzero()[0]
        return batch.take(fit[self._clearable(cells[: self._count].take(fit, axis=1), slack[fit])])

    def _clearable(self, stacks: Array, slack: Array) -> Array:
        return clearable(self._tables.piles(stacks), slack, self._memory)
