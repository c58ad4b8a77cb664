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

    limits: tuple[Neighbours, ...]  # in the order of the stacks, but those for buffers first
    has_steps: bool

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
        return cls(tuple(limits), max_step is not None and max_step < bay.height)

    def allows(self, sizes: Sequence[int]) -> bool:
        return not _excess(self.limits, [*sizes, 0])

    def change(self, sizes: Sequence[int], source: int, destination: int) -> int:
        """By how many tiers a move would add to the excess over the limits."""
        own = [each for each in self.limits if source in each[:2] or destination in each[:2]]
        before = _excess(own, after := [*sizes, 0])
        after[source] -= 1
        after[destination] += 1
        return _excess(own, after) - before


def _excess(limits: Sequence[Neighbours], sizes: Sequence[int]) -> int:
    apart = ((sizes[one] - sizes[other], least, most) for one, other, least, most in limits)
    return sum(max(0, least - step, step - most) for step, least, most in apart)
