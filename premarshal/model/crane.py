"""The crane, and the time that its moves take (spec/crane-time.md)."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from numbers import Real
from typing import NamedTuple

from premarshal.model.bay import Bay
from premarshal.model.errors import OptionError

NANOSECONDS = 10**9
"""In a second. Each leg of a move is rounded to a whole number of them, so all sums are exact."""


@dataclass(frozen=True, kw_only=True)
class Crane:
    """Speeds in metres a minute, lengths in metres.

    The defaults are those of Parreño-Torres, Alvarez-Valdes, Ruiz and Tierney, "Minimizing crane
    times in pre-marshalling problems" (2020).
    """

    trolley_speed_loaded: float = 70
    trolley_speed_empty: float = 130
    trolley_ramp: float = 2.5  # the way that it takes to reach top speed
    hoist_speed_loaded: float = 30
    hoist_speed_empty: float = 60
    hoist_ramp: float = 2.65
    container_width: float = 2.438
    container_height: float = 2.591
    stack_gap: float = 0.3
    start_distance: float = 3.438  # from where the crane starts to the first stack
    clearance: float = 2  # between the travel line and the highest container's slot
    lock_seconds: float = 5  # to lock on in the top tier; n times this in the n-th from the top

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            least, most = (1, 10_000) if "speed" in name else (0.1 * ("container" in name), 20)
            most = 1000 if name in ("start_distance", "lock_seconds") else most
            value = getattr(self, name)
            if (
                isinstance(value, bool)
                or not isinstance(value, Real)
                or not least <= float(value) <= most
            ):
                raise OptionError(
                    f"the crane's {name} must be from {least:g} to {most}, not {value!r:.40}"
                )
            object.__setattr__(self, name, float(value))


class Legs(NamedTuple):
    """The nanoseconds that each part of a move takes. Tiers and stacks count from 0."""

    approach: tuple[int, ...]  # by stack: travelling there empty from the start
    empty: tuple[int, ...]  # by the number of stacks travelled
    loaded: tuple[int, ...]
    pick: tuple[int, ...]  # by tier: down empty, locking on, and up loaded
    drop: tuple[int, ...]  # by tier: down loaded, and up empty


@lru_cache(maxsize=64)
def legs_of(crane: Crane, stacks: int, height: int) -> Legs:
    def trip(metres: float, speed: float, ramp: float) -> int:
        way = 2 * math.sqrt(2 * ramp * metres) if metres < 2 * ramp else metres + 2 * ramp
        return round(way * 60 / speed * NANOSECONDS)

    def travel(first: float, speed: float) -> tuple[int, ...]:
        pitch = crane.container_width + crane.stack_gap
        return tuple(trip(first + pitch * s, speed, crane.trolley_ramp) for s in range(stacks))

    def down_and_up(depth: int) -> int:
        metres = crane.clearance + crane.container_height * depth
        speeds = crane.hoist_speed_empty, crane.hoist_speed_loaded
        return sum(trip(metres, speed, crane.hoist_ramp) for speed in speeds)

    depths = range(height, 0, -1)
    return Legs(
        travel(crane.start_distance, crane.trolley_speed_empty),
        travel(0, crane.trolley_speed_empty),
        travel(0, crane.trolley_speed_loaded),
        tuple(down_and_up(n) + round(crane.lock_seconds * n * NANOSECONDS) for n in depths),
        tuple(down_and_up(n) for n in depths),
    )


def move_times(crane: Crane, bay: Bay, moves: Iterable[Sequence[int]]) -> list[int]:
    """The nanoseconds of each of some legal moves. The crane stays over the destination."""
    legs, sizes = legs_of(crane, len(bay.stacks), bay.height), list(map(len, bay.stacks))
    times, over = [], None
    for source, destination, *_ in moves:
        sizes[source] -= 1
        coming = legs.approach[source] if over is None else legs.empty[abs(source - over)]
        hoisting = legs.pick[sizes[source]] + legs.drop[sizes[destination]]
        times.append(coming + hoisting + legs.loaded[abs(source - destination)])
        sizes[destination] += 1
        over = destination
    return times
