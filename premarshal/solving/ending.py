"""Where a plan in a shift may end: with its buffers empty, and with no new towers."""

from collections.abc import Sequence
from typing import NamedTuple

from premarshal.model.bay import Bay, held_of
from premarshal.solving.problem import open_stacks


class Neighbours(NamedTuple):
    """Two stacks of a `Problem`, and the least and the most by which the first may be fuller.

    A stack that the problem lacks, as nothing in it can change, is -1 and has the size 0.
    """

    one: int
    other: int
    least: int
    most: int


class Ending(NamedTuple):
    """The limits on the sizes of a problem's stacks. The bay as it stands keeps them."""

    limits: tuple[Neighbours, ...]

    @classmethod
    def of(cls, bay: Bay, max_step: int | None) -> "Ending":
        index, held = {s: n for n, s in enumerate(open_stacks(bay))}, held_of(bay)
        limits = [Neighbours(index[s], -1, 0, 0) for s in bay.buffers if s in index]
        for s in range(len(bay.stacks) - 1) if max_step is not None else ():
            step = min(
                max(max_step or 0, abs(len(bay.stacks[s]) - len(bay.stacks[s + 1]))), bay.height
            )
            if s not in bay.buffers and s + 1 not in bay.buffers:
                lead, pair = held[s] - held[s + 1], (index.get(s, -1), index.get(s + 1, -1))
                limits.append(Neighbours(*pair, -step - lead, step - lead))
        return cls(tuple(limits))

    def allows(self, sizes: Sequence[int]) -> bool:
        sizes = [*sizes, 0]
        return all(least <= sizes[a] - sizes[b] <= most for a, b, least, most in self.limits)
