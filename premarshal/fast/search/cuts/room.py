"""Bound B9, the room bound, for whole batches (spec/bounds.md).

When one pile is gone, the other stacks have little room left. The next pile then needs detours, or
slots that other containers give up. For two such stacks in a row, that is at least the `lead` of
the first plus the `need` of the second. Each column of the tables penalises low tops in its own
way, and gives a bound of its own.

Arrays have the axes (stack, state, column), or the first or last two of those. They hold 8-bit
numbers, which is enough for the bays that `applies` accepts.
"""

import numpy as np

from premarshal.fast.search.cuts.stacks import CutStacks
from premarshal.fast.search.states.batch import Array
from premarshal.fast.search.states.supply import lateness
from premarshal.solving.problem import Problem

_COLUMNS = 4  # so that a row is one 32-bit word
_MAX_HEIGHT = 16
_FAR = np.int8(90)  # beyond any term, and still within 8 bits when two heights are added
# Bound B9 has a column for each of these. A top is penalised by 1 for each step that is above its
# share of the containers.
_STEPS = ((), (0.4,), (0.3, 0.7), (0.25, 0.55, 0.9))


def applies(problem: Problem) -> bool:
    """With two stacks' worth of free slots or more, room is hardly ever short."""
    return problem.free < 2 * problem.height <= 2 * _MAX_HEIGHT


def top_offsets(problem: Problem) -> Array:
    """By column and top: how many of the column's steps lie above the top's share of containers."""
    return np.array([(lateness(problem)[:, None] < steps).sum(axis=1) for steps in _STEPS], np.int8)


class RoomBound:
    """The bound as columns of a stack table, which must not hold any pile yet."""

    def __init__(self, table: CutStacks) -> None:
        self._table, top_offset = table, top_offsets(table.problem)
        # A run only grows with the top, so the highest top of each penalty is enough to try.
        levels = np.arange(top_offset.max() + 1)
        self._tops = np.maximum((top_offset[..., None] >= levels).sum(axis=1) - 1, 0)
        self._offsets = np.take_along_axis(top_offset, self._tops, axis=1)
        names = "term", "lead", "need", "clean_lead"
        table.add_columns(self._describe, np.int8, **dict.fromkeys(names, _COLUMNS))
        columns, roots = table.columns, table.root_ids
        free = table.problem.free
        columns["clean_lead"][roots] = (
            table.free[roots, None] - free + top_offset.T[table.top[roots]]
        )
        columns["lead"][roots] = columns["need"][roots] = -_FAR

    def detours(self, cells: Array) -> Array:
        """For each state, at least how many moves have yet to end in a place that is not final."""
        pile = self._table.wrong.take(cells).astype(np.int8)
        sure = self._sure_detours(cells, pile)
        last = self._rows("lead", cells).max(axis=0)  # the last chosen stack leads none
        doubled = self._rows("term", cells).sum(axis=0, dtype=np.int16)
        doubled += self._opening(cells, pile, sure)
        doubled = (doubled - last) * (last > -_FAR)
        at_first = (sure + (pile == 0) * _FAR).min(axis=0) * pile.any(axis=0)
        least: Array = np.maximum((np.ascontiguousarray(doubled.T).max(axis=0) + 1) >> 1, at_first)
        return least

    def _sure_detours(self, cells: Array, pile: Array) -> Array:
        """A pile that is gone first gives the receivers a run each, and no more than they hold."""
        table = self._table
        tops = table.high.take(cells)
        receives = tops > 0
        slots = (table.free.take(cells) * receives).sum(axis=0, dtype=np.int16)
        runs = table.longest_ordered.take(cells * table.longest_ordered.shape[1] + tops.max(axis=0))
        taken = np.minimum(runs * receives.sum(axis=0, dtype=np.int16), slots).astype(np.int8)
        sure: Array = np.maximum(pile - taken, 0)
        return sure

    def _opening(self, cells: Array, pile: Array, sure: Array) -> Array:
        """What it takes until the first chosen pile is gone, less that stack's `need`.

        It takes its sure detours, or else another pile goes first. A clean stack can also lead it.
        """
        need = self._rows("need", cells)
        whole_pile = _each_column(sure + pile + (pile == 0) * _FAR)
        another_first = (whole_pile + (need > -_FAR) * _FAR).min(axis=0)
        unled = (np.minimum(_each_column(sure), another_first) - need).min(axis=0)
        opening: Array = np.maximum(unled, self._rows("clean_lead", cells).max(axis=0))
        return opening

    def _describe(self, ids: slice, parents: Array, labels: Array, well: Array) -> None:
        """A stack is chosen if its two terms outweigh the slots that its pile would give up."""
        table, columns = self._table, self._table.columns
        base, pile = table.base[ids], table.wrong[ids, None]
        lead = columns["clean_lead"].take(base, axis=0)
        runs = table.longest_ordered[ids][:, self._tops] + self._offsets
        need = table.free.take(base)[:, None] - runs.max(axis=2)
        chosen = lead + need > -pile
        columns["term"][ids] = np.where(chosen, lead + need, -pile)
        columns["lead"][ids] = np.where(chosen, lead, -_FAR)
        columns["need"][ids] = np.where(chosen, need, -_FAR)
        columns["clean_lead"][ids] = -_FAR

    def _rows(self, name: str, cells: Array) -> Array:
        """A table's rows for the cells, each fetched as one word."""
        rows: Array = self._table.columns[name].view(np.uint32).take(cells)[..., None].view(np.int8)
        return rows


def _each_column(values: Array) -> Array:
    """Numbers from 0 to 127, repeated for each column."""
    rows: Array = (values.astype(np.uint32) * np.uint32(0x01010101))[..., None].view(np.int8)
    return rows
