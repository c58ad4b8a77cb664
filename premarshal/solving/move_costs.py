"""What moves cost: 1 each, or the crane's time in nanoseconds."""

from collections.abc import Sequence
from functools import lru_cache

from premarshal.model.aim import Aim
from premarshal.model.bay import Bay, Step, heights_of, held_of
from premarshal.model.costs import CraneTime
from premarshal.model.crane import Crane, legs_of, move_times
from premarshal.solving.problem import open_stacks


class Costs:
    """Every move costs 1. Stacks and slots are those of a `Problem`, without what is held."""

    uniform = True  # all moves cost the same, so the shortest plan is the cheapest
    least_move = 1

    def each(self, steps: Sequence[Step]) -> list[int]:
        """The cost of each step of a plan."""
        return [1] * len(steps)

    def total(self, steps: Sequence[Step]) -> int:
        return sum(self.each(steps))

    def least_from(self, s: int, slot: int) -> int:
        """The least that it costs to move a container out of this slot."""
        return 1


class CraneTimes(Costs):
    """A move costs the time of its legs (spec/crane-time.md)."""

    uniform = False

    def __init__(self, crane: Crane, bay: Bay) -> None:
        self._crane, self._bay, self._places = crane, bay, open_stacks(bay)
        shape = crane, bay.height, heights_of(bay), held_of(bay)
        self.loaded, self.empty, self.pick, self.drop, self.least_travel = _tables(*shape)
        self.least_drop = min(map(min, self.drop), default=0)
        self._least_rest = self.least_travel + self.least_drop
        self.least_move = self._least_rest + min(map(min, self.pick), default=0)

    def each(self, steps: Sequence[Step]) -> list[int]:
        moves = [(self._places[source], self._places[to]) for source, to in steps]
        return move_times(self._crane, self._bay, moves)

    def least_from(self, s: int, slot: int) -> int:
        return self.pick[s][slot] + self._least_rest


_Table = Sequence[Sequence[int]]


@lru_cache(maxsize=64)
def _tables(
    crane: Crane, height: int, heights: tuple[int, ...], held: tuple[int, ...]
) -> tuple[_Table, _Table, _Table, _Table, int]:
    """Loaded and empty travel by (from, to); picks and drops by (stack, slot); the least travel.

    The last row of the empty travel is from where the crane starts.
    """
    legs = legs_of(crane, len(heights) + 1, height)
    slots = {s: slice(*pair) for s, pair in enumerate(zip(held, heights)) if pair[0] < pair[1]}
    loaded, empty = (
        [[leg[abs(a - b)] for b in slots] for a in slots] for leg in (legs.loaded, legs.empty)
    )
    pick, drop = ([leg[part] for part in slots.values()] for leg in (legs.pick, legs.drop))
    # By rule P2, a move starts at another stack than where the last one ended.
    least_travel = min(legs.empty[1], legs.approach[0]) + legs.loaded[1]
    return loaded, [*empty, [legs.approach[s] for s in slots]], pick, drop, least_travel


MOVES = Costs()


def costs_of(aim: Aim, bay: Bay) -> Costs:
    return CraneTimes(aim.machine, bay) if isinstance(aim.cost, CraneTime) else MOVES
