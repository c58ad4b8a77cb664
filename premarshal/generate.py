"""Random bays from a seed: of any shape, and by the recipe of the paper's section 5.1."""

import random
from itertools import product

from premarshal.model.bay import Bay, require_supported, settled_counts, whole_number
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance
from premarshal.solving.problem import Problem
from premarshal.solving.solvability import frozen_counts, solvable

_PAPER_BAYS_PER_CLASS = 20


def generate(
    *,
    stacks: int,
    height: int,
    fill: float = 0.7,
    containers: int | None = None,
    priorities: int | None = None,
    target: bool = False,
    count: int = 1,
    seed: int = 0,
) -> list[Instance]:
    """`count` random bays. The same arguments give the same bays on every machine.

    Args:
        fill: the share of the slots that is occupied, rounded down; `containers` overrides it.
        priorities: how many different ones, spread evenly; by default all differ.
        target: give each bay a random target that it can reach (Configuration Stacking).
    """
    stacks, height, count = map(_positive, (stacks, height, count), ("stacks", "height", "count"))
    priorities = None if priorities is None else _positive(priorities, "priorities")
    require_supported(stacks, height)
    if not 0 <= fill <= 1:
        raise OptionError(f"fill is a share from 0 to 1, not {fill}")
    if containers is None:
        containers = int(stacks * height * fill + 1e-9)
    if not 0 <= (containers := whole_number(containers, "containers")) <= stacks * height:
        raise OptionError(f"{containers} containers do not fit in {stacks * height} slots")
    rng = random.Random(f"bays {whole_number(seed, 'the seed')}")
    instances = []
    for number in range(1, count + 1):
        labels = _even_priorities(containers, priorities or containers)
        bay = _scatter(labels, [[] for _ in range(stacks)], height, rng)
        name = f"s{stacks}-h{height}-n{containers}-{number}"
        instances.append(Instance(name, bay, _reachable(bay, rng) if target else None))
    return instances


def generate_paper(*, seed: int = 0) -> list[Instance]:
    """The 960 bays of section 5.1, named like `p6-s5-h4-f70-01`."""
    rng = random.Random(f"paper {whole_number(seed, 'the seed')}")
    instances = []
    for stacks, height, fill in product((3, 5, 7, 9), (4, 6), (50, 70)):
        number = 0
        while number < _PAPER_BAYS_PER_CLASS:
            labels = _even_priorities(stacks * height * fill // 100, 6)
            bay = _scatter(labels, [[] for _ in range(stacks)], height, rng)
            trio = {priorities: _grouped(bay, 6 // priorities) for priorities in (2, 3, 6)}
            if any(sum(settled_counts(b)) == len(labels) for b in trio.values()):
                continue
            number += 1
            instances += [
                Instance(f"p{priorities}-s{stacks}-h{height}-f{fill}-{number:02}", grouped)
                for priorities, grouped in trio.items()
            ]
    return sorted(instances, key=lambda instance: instance.name)


def _positive(value: int, name: str) -> int:
    if (number := whole_number(value, name)) < 1:
        raise OptionError(f"{name} must be at least 1, not {value}")
    return number


def _even_priorities(containers: int, priorities: int) -> list[int]:
    return [index % priorities + 1 for index in range(containers)]


def _grouped(bay: Bay, size: int) -> Bay:
    return Bay([[(p - 1) // size + 1 for p in stack] for stack in bay.stacks], bay.height)


def _index(rng: random.Random, count: int) -> int:
    """Only `random()` is promised to stay the same across Python versions."""
    return int(rng.random() * count)


def _scatter(labels: list[int], stacks: list[list[int]], height: int, rng: random.Random) -> Bay:
    """Put a random container on a random stack with room, until all are placed."""
    waiting = labels.copy()
    while waiting:
        with_room = [stack for stack in stacks if len(stack) < height]
        with_room[_index(rng, len(with_room))].append(waiting.pop(_index(rng, len(waiting))))
    return Bay(stacks, height)


def _reachable(bay: Bay, rng: random.Random) -> Bay:
    """A random lay-out that keeps the frozen tiers; with two stacks, a random split."""
    if len(bay.stacks) == 2:
        line = bay.stacks[0] + bay.stacks[1][::-1]
        cuts = range(max(0, len(line) - bay.height), min(len(line), bay.height) + 1)
        cut = cuts[_index(rng, len(cuts))]
        return Bay([line[:cut], line[cut:][::-1]], bay.height)
    frozen = frozen_counts(Problem.of(bay))[0]
    movable = [p for stack in bay.stacks for p in stack[frozen:]]
    final = _scatter(movable, [list(stack[:frozen]) for stack in bay.stacks], bay.height, rng)
    return final if solvable(Problem.of(bay, final)) else bay
