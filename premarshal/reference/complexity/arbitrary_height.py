"""Priority Stacking is NP-hard for arbitrary height (appendix B.1)."""

from premarshal.model.bay import Bay, Step
from premarshal.reference.complexity.reduction import Reduction
from premarshal.reference.complexity.scheduling import Schedule, Scheduling, slot_of


def reduce(instance: Scheduling) -> Reduction:
    """k stacks with room for m each, and one with all the nodes on a container of priority 0."""
    n, infinity = instance.n, instance.n + 1
    fill = [infinity] * (n - min(instance.capacity, n) + 1)  # correction 7
    stacks = [*[fill] * instance.slots, [0, *instance.permutation]]
    return Reduction(Bay(stacks, height=n + 1), None, n)


def plan_from_schedule(instance: Scheduling, schedule: Schedule) -> list[Step]:
    """Lemma 3: move π(n), ..., π(1), each to the stack of its set."""
    return [(instance.slots, slot_of(schedule, i)) for i in range(instance.n, 0, -1)]
