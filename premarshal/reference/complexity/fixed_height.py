"""Priority Stacking is NP-hard for fixed height (appendix B.2).

The stacks are the k sets, then s_{1,1} to s_{1,n}, then s_{2,1} to s_{2,z}.
"""

from premarshal.model.bay import Bay, Step
from premarshal.reference.complexity.reduction import Reduction
from premarshal.reference.complexity.scheduling import Schedule, Scheduling, slot_of


def reduce(instance: Scheduling) -> Reduction:
    """Dummies release the nodes one by one, and z more fill the sets up. Needs m ≥ 3, km ≥ n."""
    n, z = instance.n, instance.slots * instance.capacity - instance.n
    if z < 0 or instance.capacity < 3:
        raise ValueError("the construction needs m >= 3 and km >= n (spec/complexity.md)")
    minus_infinity = -n - 1
    nodes = [[-n, instance.pi(n)]]
    nodes += [[-n + i - 1, instance.pi(n - i + 1), -n + i - 2] for i in range(2, n + 1)]
    stacks = [*[[]] * instance.slots, *nodes, *[[minus_infinity, 0]] * z]
    return Reduction(Bay(stacks, height=instance.capacity), None, z + 2 * n - 1)


def plan_from_schedule(instance: Scheduling, schedule: Schedule) -> list[Step]:
    """Theorem 4: each dummy goes one stack to the left, and the node beneath it to its set."""
    n, k = instance.n, instance.slots
    plan = [(k, slot_of(schedule, n))]
    for i in range(2, n + 1):
        plan += [(k + i - 1, k + i - 2), (k + i - 1, slot_of(schedule, n - i + 1))]
    free = [j for j, part in enumerate(schedule) for _ in range(instance.capacity - len(part))]
    return plan + list(enumerate(free, k + n))
