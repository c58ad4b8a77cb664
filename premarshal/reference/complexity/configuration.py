"""Configuration Stacking is NP-hard for fixed height (appendix B.3).

Containers and stacks carry the paper's names here: "a1" is a_1, and ("3", 0) is s_{3,0}.
"""

from premarshal.model.bay import Bay, Step
from premarshal.reference.complexity.reduction import Reduction
from premarshal.reference.complexity.scheduling import Schedule, Scheduling, slot_of

Name = tuple[str, int]
Named = dict[Name, list[str]]

FILL = "fill"


def initial_layout(instance: Scheduling) -> Named:
    n, fill = instance.n, [FILL] * (instance.capacity - 3)
    stacks: Named = {("set", j): [] for j in range(instance.slots)}
    stacks["3", 0], stacks["4", 0] = fill, []
    for i in range(1, n + 1):
        node = instance.pi(n - i + 1)
        stacks["1", i] = [f"g{node}", f"d{i}", f"b{i}", str(node), f"a{i}"]
        stacks["2", i] = [f"h{i - 1}", f"e{i}"] if i > 1 else ["e1"]
        stacks["3", i] = [*fill, f"c{i}"] if i < n else [*fill, "x", f"c{n}"]
        stacks["4", i] = [f"f{i}"] if i < n else ["y", f"f{n}"]
    return stacks


def target_layout(instance: Scheduling) -> Named:
    n, fill = instance.n, [FILL] * (instance.capacity - 3)
    stacks: Named = {name: [] for name in initial_layout(instance)}
    stacks["2", 1], stacks["3", n], stacks["4", 0] = ["y"], fill, ["x"]
    for i in range(1, n + 1):
        stacks["2", i] += [f"g{i}", str(i), f"h{i}"] if i < n else [f"g{n}", str(n)]
        stacks["3", i - 1] = [*fill, f"a{i}", f"b{i}", f"c{i}"]
        stacks["4", i - 1] += [f"d{i}", f"e{i}", f"f{i}"]
    return stacks


def reduce(instance: Scheduling) -> Reduction:
    """Dummies force one order of moves, in which the nodes must wait on the k sets. Needs m ≥ 5."""
    if instance.capacity < 5:
        raise ValueError("the construction needs m >= 5 (spec/complexity.md)")
    initial, target = initial_layout(instance), target_layout(instance)
    priority = {str(i): i for i in range(1, instance.n + 1)}
    for stack in initial.values():
        for name in stack:
            priority.setdefault(name, len(priority) + 1)

    def bay(named: Named) -> Bay:
        return Bay([[priority[name] for name in s] for s in named.values()], instance.capacity)

    return Reduction(bay(initial), bay(target), 10 * instance.n + 1)


def order_of_moves(instance: Scheduling) -> list[str]:
    """Observations 1 to 5: the containers in the only order that takes 10n + 1 moves."""
    n, indices = instance.n, range(1, instance.n + 1)
    first = [x for i in indices for x in (f"a{i}", str(instance.pi(n - i + 1)), f"b{i}", f"c{i}")]
    second = [x for i in indices for x in (f"d{i}", f"e{i}", f"f{i}")]
    third = [x for i in indices for x in (f"g{i}", str(i), f"h{i}")]
    return [*first, "x", *second, "y", *third[:-1]]


def plan_from_schedule(instance: Scheduling, schedule: Schedule) -> list[Step]:
    """Theorem 5: a node goes by way of its set, and all else straight to its target stack."""
    where, final = (
        {name: s for s, stack in enumerate(layout(instance).values()) for name in stack}
        for layout in (initial_layout, target_layout)
    )
    waiting = {str(instance.pi(i)): slot_of(schedule, i) for i in range(1, instance.n + 1)}
    plan = []
    for name in order_of_moves(instance):
        destination = waiting.pop(name, final[name])
        plan.append((where[name], destination))
        where[name] = destination
    return plan
