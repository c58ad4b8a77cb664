"""The random bays that the guides learn from."""

import math

import numpy as np

from premarshal.fast.search.states.batch import Array
from premarshal.model.bay import Layout
from premarshal.solving.problem import Problem
from premarshal.solving.solvability import solvable

_HEIGHT_SHARES = [0.06, 0.14, 0.14, 0.18, 0.22, 0.07, 0.08, 0.09, 0.02]
_WIDE = 0.35  # the share of the crowded shapes that are wide, where every fit must be tight
_RULED = 0.15  # the share of the shapes that get rules


def random_problems(
    rng: np.random.Generator, with_target: bool, tall: float, crowded: float, wide: float, most: int
) -> list[Problem]:
    """Up to `most` solvable bays of one random shape, with the same containers and target."""
    while True:
        count = round(math.exp(rng.uniform(math.log(3.6), math.log(23))))
        count = int(rng.choice([count, 3, 36], p=[0.95, 0.04, 0.01]))
        height = int(rng.choice([4, 5, 6, 7, 8, 9, 10, 12, 14], p=_HEIGHT_SHARES))
        containers = round(count * height * rng.triangular(0.5, 0.8, 0.9))
        if rng.random() < tall:  # the hardest kind to play: few, high, crowded stacks
            count, height = int(rng.integers(4, 12)), int(rng.integers(7, 14))
            if rng.random() < _WIDE:
                count, height = int(rng.integers(12, 23)), int(rng.integers(6, 10))
            containers = round(count * height * rng.uniform(0.7, 0.85))
        if rng.random() < crowded:  # a yard at its peak: about one stack's worth of free slots
            count, height = int(rng.integers(5, 13)), int(rng.choice([4, 5, 5, 6, 6, 6, 7]))
            containers = (count - 1) * height - int(rng.choice([-1, 0, 0, 0, 0, 1, 1, 2, 3]))
        if rng.random() < wide:  # many stacks, where every fit must be tight
            count, height = int(rng.integers(13, 23)), int(rng.choice([5, 6, 7, 8, 8, 8, 9]))
            containers = round(count * height * rng.uniform(0.74, 0.85))
        free = count * height - containers
        if containers > 240 or (free < height and rng.random() < 0.6):
            continue
        kinds = [containers, round(containers * rng.uniform(0.15, 0.5)), int(rng.integers(3, 11))]
        labels = int(np.clip(rng.choice(kinds, p=[0.5, 0.35, 0.15]), 2, containers))
        pool = np.arange(containers) % labels + 1
        level = rng.random() < 0.5
        model = _layout(rng.permutation(pool), count, height, level, rng)
        frozen = max(0, height - free)
        if frozen and not with_target:
            model = _layout(np.sort(pool)[::-1], count, height, True, rng)
        loose = np.array([label for stack in model for label in stack[frozen:]])
        problems = []
        for _ in range(min(max(4500 // containers, 32), most)):
            upper = _layout(rng.permutation(loose), count, height - frozen, level, rng)
            stacks = tuple(low[:frozen] + high for low, high in zip(model, upper))
            problems.append(
                Problem(
                    stacks,
                    (height,) * count,
                    (labels,) * count,
                    labels,
                    model if with_target else None,
                )
            )
        if not with_target and rng.random() < _RULED:
            problems = _with_rules(problems, rng)
        if frozen < height and all(map(solvable, problems)):
            return problems


def _with_rules(problems: list[Problem], rng: np.random.Generator) -> list[Problem]:
    """The same bays with a few more stacks: low ones, buffers, or ones over held containers."""
    labels, count = problems[0].labels, int(rng.integers(1, 2 + len(problems[0].stacks) // 4))
    capacities = rng.integers(1, problems[0].height, count).tolist()
    floors = [int(rng.choice([0, labels, int(rng.integers(labels))])) for _ in range(count)]
    return [
        Problem(
            (*p.stacks, *[()] * count),
            (*p.capacities, *capacities),
            (*p.floors, *floors),
            labels,
            None,
        )
        for p in problems
    ]


def _layout(
    labels: Array, count: int, height: int, level: bool, rng: np.random.Generator
) -> Layout:
    """Deal the labels round the stacks, or onto random ones."""
    if level:
        return tuple(tuple(labels[s::count].tolist()) for s in range(count))
    arrivals = rng.exponential(size=(count, height)).cumsum(axis=1)
    owners = np.argsort(arrivals, axis=None)[: len(labels)] // height
    return tuple(tuple(labels[owners == s].tolist()) for s in range(count))
