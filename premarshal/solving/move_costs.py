"""What moves cost: 1 each, or the crane's time in nanoseconds."""

from collections.abc import Sequence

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
        legs, places = legs_of(crane, len(bay.stacks) + 1, bay.height), open_stacks(bay)
        self._crane, self._bay, self._places = crane, bay, places
        slots = [slice(held_of(bay)[s], heights_of(bay)[s]) for s in places]
        # Travel by (from, to). The last row of `empty` is from where the crane starts.
        self.loaded = [[legs.loaded[abs(a - b)] for b in places] for a in places]
        self.empty = [[legs.empty[abs(a - b)] for b in places] for a in places]
        self.empty.append([legs.approach[s] for s in places])
        # Hoisting by (stack, slot).
        self.pick = [legs.pick[part] for part in slots]
        self.drop = [legs.drop[part] for part in slots]
        # By rule P2, a move starts at another stack than where the last one ended.
        self.least_travel = min(legs.empty[1], legs.approach[0]) + legs.loaded[1]
        self._least_rest = self.least_travel + min(map(min, self.drop), default=0)
        self.least_move = self._least_rest + min(map(min, self.pick), default=0)

    def each(self, steps: Sequence[Step]) -> list[int]:
        moves = [(self._places[source], self._places[to]) for source, to in steps]
        return move_times(self._crane, self._bay, moves)

    def least_from(self, s: int, slot: int) -> int:
        return self.pick[s][slot] + self._least_rest


MOVES = Costs()


def costs_of(aim: Aim, bay: Bay) -> Costs:
    return CraneTimes(aim.machine, bay) if isinstance(aim.cost, CraneTime) else MOVES
