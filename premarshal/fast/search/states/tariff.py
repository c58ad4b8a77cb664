"""The crane's times for the stacks of a `Problem`, in nanoseconds."""

from typing import NamedTuple

from premarshal._problem import open_stacks
from premarshal.bay import Bay, heights_of, held_of
from premarshal.crane import Crane, legs_of


class Tariff(NamedTuple):
    """Stacks are those of the problem, and slots count from the top of what is held."""

    empty: list[list[int]]  # (from, to); the last row is from the start
    loaded: list[list[int]]  # (from, to)
    pick: list[tuple[int, ...]]  # (stack, slot)
    drop: list[tuple[int, ...]]
    travel: int  # the least that a move travels, empty and loaded, if it follows rule P2

    @classmethod
    def of(cls, crane: Crane, bay: Bay) -> "Tariff":
        legs, places = legs_of(crane, len(bay.stacks) + 1, bay.height), open_stacks(bay)
        slots = [slice(held_of(bay)[s], heights_of(bay)[s]) for s in places]
        return cls(
            [[legs.empty[abs(a - b)] for b in places] for a in places]
            + [[legs.approach[s] for s in places]],
            [[legs.loaded[abs(a - b)] for b in places] for a in places],
            [legs.pick[part] for part in slots],
            [legs.drop[part] for part in slots],
            min(legs.empty[1], legs.approach[0]) + legs.loaded[1],
        )

    def least_drop(self) -> int:
        return min(map(min, self.drop))

    def least_move(self) -> int:
        return self.travel + min(map(min, self.pick)) + self.least_drop()
