"""What a cell of a relaxed state can be, as lookup tables (spec/parking.md)."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from premarshal.fast.bounds import moves_twice
from premarshal.fast.search.relaxation.clearing import PileProfiles
from premarshal.fast.search.relaxation.piles import RANKS, profile
from premarshal.fast.search.states.batch import Array, mix
from premarshal.fast.search.states.supply import slot_type, thresholds
from premarshal.model.bay import Stack
from premarshal.solving.problem import Problem

_MAX_CELL_KINDS = 16_000  # larger tables would cost more than they could ever prove


def worth_building(problem: Problem) -> bool:
    """Whether a problem's tables are small enough to pay for themselves."""
    counts = problem.settled()
    piles = sum((count + 1) * len(stack) for stack, count in zip(problem.stacks, counts))
    return problem.labels * problem.height + 3 * piles <= _MAX_CELL_KINDS


class _Cell(NamedTuple):
    """A parked container, or a stack that is uncut, has a pile, or receives."""

    top: int = 0  # of a pile; 0 without one
    after_place: int = 0  # the cell once its top has gone straight to its place
    after_park: int = 0  # the cell once its top is parked
    focused: int = 0  # whether the next step must come from this stack
    low: int = 1  # the labels that it can receive
    high: int = 0
    filled: int = 0  # the cell once it has received a label: filled + label * stride
    stride: int = 0
    forced: int = 0  # containers of the pile that are sure to be parked
    cut: int = 0  # of an uncut stack: the cell if it is cut here
    deeper: int = 0  # of an uncut stack: the same, with one more container to lift
    room: int = 0  # slots above its containers


class CellTables:
    """Arrays by cell id. Ids up to the last label are parked containers; 0 is an empty place."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self._cells = problem, list[_Cell]()
        self._settled = problem.settled()
        self.wrong = problem.size - sum(self._settled)
        for _ in range(problem.labels + 1):
            self._add(_Cell())
        self.levels = thresholds(problem)  # the first is 1
        self.supply: Array | None = None  # (id, threshold): slots for g or later, less demand
        self.initial = self._priority_cells() if problem.target is None else self._target_cells()
        kind = np.int16 if len(self._cells) < 2**15 else np.int32
        columns = np.ascontiguousarray(np.array(self._cells, dtype=kind).T)
        self.top, self.after_place, self.after_park, self.focused, self.low, self.high = columns[:6]
        self.filled, self.stride, self.forced, self.cut, self.deeper, self.room = columns[6:]
        self.hash = mix(np.arange(len(self._cells), dtype=np.uint64))

    def piles(self, stacks: Array) -> PileProfiles:
        """For bound B7, in Priority Stacking."""
        return PileProfiles.of(self._profiles.take(stacks, axis=1))

    def _add(self, cell: _Cell) -> int:
        self._cells.append(cell._replace(deeper=cell.deeper or len(self._cells)))
        return len(self._cells) - 1

    def _add_pile(self, label: int, below: int, forced: int = 0) -> int:
        """Add a stack with this label on top. The next id is the same stack in focus (N1)."""
        rest = self._cells[below]
        cell = _Cell(label, below, below + (rest.top > 0), forced=forced, room=rest.room - 1)
        self._add(cell)
        return self._add(cell._replace(focused=1)) - 1

    def _add_uncut(self, choices: list[int]) -> int:
        """The first cell of a stack that can become any of `choices`, the deepest cut first."""
        if len(choices) == 1:
            return choices[0]
        cell = 0
        for choice in choices:
            cell = self._add(_Cell(forced=self._cells[choices[-1]].forced, cut=choice, deeper=cell))
        return cell

    def _target_cells(self) -> list[int]:
        stacks, target = self.problem.stacks, self.problem.target
        assert target is not None
        copies = Counter(label for stack in stacks for label in stack)
        initial = []
        flags = moves_twice(self.problem)
        for stack, final, count, twice in zip(stacks, target, self._settled, flags):
            opened = [self._add(_Cell())]  # by the number of containers that it holds
            for label in reversed(final):
                opened.insert(0, self._add(_Cell(low=label, high=label, filled=opened[0])))
            # N5: only a label that occurs twice is worth lifting from a base, or digging for.
            least = next((t for t in range(count) if copies[stack[t]] > 1), count)
            choices = []
            for kept in range(least, count + 1):
                cell = opened[kept]
                for tier in range(kept, len(stack)):
                    cell = self._add_pile(stack[tier], cell, sum(twice[: max(0, tier + 1 - count)]))
                choices.append(cell)
            initial.append(self._add_uncut(choices))
        return initial

    def _priority_cells(self) -> list[int]:
        stacks, labels = self.problem.stacks, self.problem.labels

        def receiver(top: int, free: int) -> int:
            """All full stacks are alike."""
            return (free + 1) * (labels + 1) + (top if free else 0)

        for free in range(self.problem.height + 1):
            for top in range(labels + 1):
                filled, stride = (receiver(0, free - 1), 1) if free > 1 else (receiver(0, 0), 0)
                self._add(_Cell(high=top * (free > 0), filled=filled, stride=stride, room=free))
        known: dict[tuple[int, Stack], int] = {}  # by the receiver beneath a pile, and the pile

        def piled(base: int, pile: Stack) -> int:
            if pile and (base, pile) not in known:
                known[base, pile] = self._add_pile(pile[-1], piled(base, pile[:-1]))
            return known.get((base, pile), base)

        def cut(s: int, kept: int) -> int:
            base = receiver(self.problem.top(s, kept), self.problem.capacities[s] - kept)
            return piled(base, stacks[s][kept:])

        initial = [
            self._add_uncut([cut(s, kept) for kept in range(count + 1)])
            for s, count in enumerate(self._settled)
        ]
        self._describe(known)
        return initial

    def _describe(self, piles: dict[tuple[int, Stack], int]) -> None:
        """Each cell's share of bounds B2 and B7."""
        stacks, labels = self.problem.stacks, self.problem.labels
        scale = len(stacks)
        reach = (np.arange(labels + 1)[:, None] >= self.levels).astype(slot_type(self.problem))
        high, room, cut = np.array([(c.high, c.room, c.cut) for c in self._cells]).T
        supply = room.astype(reach.dtype)[:, None] * reach[high]
        supply[: labels + 1] = -reach
        rows = np.zeros((RANKS + 3, len(high)), np.int16 if scale * labels < 32_000 else np.int32)
        rows[-1] = high
        for (base, pile), cell in piles.items():
            twins = slice(cell, cell + 2)  # free, and in focus
            supply[twins] = supply[self._cells[cell].after_place] - reach[pile[-1]]
            rows.T[twins] = *profile(pile), high[base]
        for cell in cut.nonzero()[0]:  # an uncut stack has its least pile, and its highest top
            supply[cell], rows[:, cell] = supply[cut[cell]], rows[:, cut[cell]]
            rows[-1, cell] = rows[-1, self._cells[cell].deeper]  # which comes before it
        rows[:RANKS] *= scale
        rows[-1] *= scale
        self.supply, self._profiles = supply, rows
