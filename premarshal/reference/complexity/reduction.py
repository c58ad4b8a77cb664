"""What the three reductions share. In each, the first k stacks stand for the sets P_j."""

from typing import NamedTuple

from premarshal.model.bay import Bay, Step
from premarshal.reference.complexity.scheduling import Schedule, Scheduling
from premarshal.reference.layouts import move


class Reduction(NamedTuple):
    """A schedule exists exactly when the bay has a plan of `moves` moves."""

    bay: Bay
    target: Bay | None
    moves: int


def schedule_from_plan(instance: Scheduling, reduction: Reduction, plan: list[Step]) -> Schedule:
    """Lemmas 2 and 4: P_j holds the vertices i whose node container π(i) first goes to stack j.

    Node containers have the priorities 1 to n, and no other container has.
    """
    layout = reduction.bay.stacks
    first_stop: dict[int, int] = {}
    for step in plan:
        first_stop.setdefault(layout[step[0]][-1], step[1])
        layout = move(layout, step)
    vertices = range(1, instance.n + 1)
    return [{i for i in vertices if first_stop[instance.pi(i)] == j} for j in range(instance.slots)]
