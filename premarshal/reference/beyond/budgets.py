"""Accessible containers and crane time, as defined (spec/budgets.md, spec/crane-time.md)."""

import math

from premarshal.model.bay import Bay, Layout, Step
from premarshal.model.crane import Crane
from premarshal.reference.beyond.rules import blocked


def accessible(bay: Bay, layout: Layout) -> int:
    """All before the earliest blocked priority, and those of it that are not blocked."""
    stuck = blocked(bay, layout)
    first = min(stuck, default=math.inf)
    priorities = [priority for stack in layout for priority in stack]
    return sum(p <= first for p in priorities) - sum(p == first for p in stuck)


def trip(metres: float, speed: float, ramp: float) -> float:
    """The seconds from rest to rest, at a top speed that is reached after `ramp` metres."""
    if metres < 2 * ramp:
        return 2 * math.sqrt(2 * ramp * metres) / (speed / 60)
    return (metres + 2 * ramp) / (speed / 60)


def move_seconds(crane: Crane, bay: Bay, layout: Layout, over: int | None, step: Step) -> float:
    """One move, by a crane that stands `over` a stack, or at the start."""
    source, destination = step

    def position(s: int | None) -> float:
        return (
            0 if s is None else crane.start_distance + (crane.container_width + crane.stack_gap) * s
        )

    def travel(start: int | None, end: int, speed: float) -> float:
        return trip(abs(position(end) - position(start)), speed, crane.trolley_ramp)

    def hoist(tier: int, speed: float) -> float:
        return trip(
            crane.clearance + crane.container_height * (bay.height - tier + 1),
            speed,
            crane.hoist_ramp,
        )

    lifted, landed = len(layout[source]), len(layout[destination]) + 1
    return (
        travel(over, source, crane.trolley_speed_empty)
        + hoist(lifted, crane.hoist_speed_empty)
        + crane.lock_seconds * (bay.height - lifted + 1)
        + hoist(lifted, crane.hoist_speed_loaded)
        + travel(source, destination, crane.trolley_speed_loaded)
        + hoist(landed, crane.hoist_speed_loaded)
        + hoist(landed, crane.hoist_speed_empty)
    )
