"""Random tiny bays, the true distance of every lay-out, and the command."""

import json
import random
import subprocess
import sys
from collections import deque
from dataclasses import replace
from functools import cache
from itertools import permutations, product
from pathlib import Path

import pytest

import premarshal as pm
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.model.aim import SORT
from premarshal.model.checker import Replay
from premarshal.reference.beyond.rules import is_final
from premarshal.reference.problem import Problem as PaperProblem
from premarshal.solving.problem import Problem
from premarshal.solving.record import Record
from premarshal.solving.run import Limits

ROOT = Path(__file__).parent.parent


def known(name):
    """(record, bay, target) for the lines of one of our own sets; of the paper's, every fifth."""
    lines = (ROOT / "benchmarks" / "data" / f"{name}.jsonl").read_text().splitlines()
    for line in lines[:: 5 if name == "paper" else 1]:
        record = json.loads(line)
        target = record.get("target") and pm.Bay(record["target"], record["height"])
        rules = {key: record[key] for key in ("heights", "held", "buffers") if key in record}
        yield record, pm.Bay(record["stacks"], record["height"], **rules), target


def tiny(seed, target=None, stacks=(3, 4), heights=(2, 3, 4), most=6):
    """A random bay, often with repeated priorities and with empty and full stacks."""
    rng = random.Random(seed)
    count, height = rng.choice(stacks), rng.choice(heights)
    labels = rng.choice([2, 3, 6])
    pool = [rng.randint(1, labels) for _ in range(min(most, count * height - rng.randint(1, 3)))]

    def scattered():
        layout = [[] for _ in range(count)]
        for label in rng.sample(pool, len(pool)):
            rng.choice([stack for stack in layout if len(stack) < height]).append(label)
        return pm.Bay(layout, height)

    return scattered(), scattered() if (seed % 2 if target is None else target) else None


def tiny_problem(seed, **shape):
    return Problem.of(*tiny(seed, **shape))


def ruled(seed, target=False, **shape):
    """A tiny bay with random rules. Its target, if any, keeps them, or is left as it was drawn."""
    rng, (bay, goal) = random.Random(f"rules {seed}"), tiny(seed, target, **shape)
    stacks, lanes = [*bay.stacks, *[()] * rng.randint(0, 1)], range(len(bay.stacks), 9)
    heights = [rng.choice([bay.height, rng.randint(len(s), bay.height)]) for s in stacks]
    held = [rng.choice([0, 0, rng.randint(0, len(stack))]) for stack in stacks]
    bay = pm.Bay(
        stacks, bay.height, heights=heights, held=held, buffers=lanes[: len(stacks) - lanes[0]]
    )
    if goal is not None and seed % 5:
        replay = Replay(pm.Instance("", bay))
        for _ in range(30):
            replay.play([(rng.randrange(len(stacks)), rng.randrange(lanes[0]))])
        return bay, pm.Bay(replay.stacks, bay.height)
    return bay, goal and pm.Bay([*goal.stacks, ()][: len(stacks)], bay.height)


def crowded(seed):
    """Few free slots and few priorities, so that much is frozen, held or equal."""
    rng = random.Random(seed)
    stacks = [[rng.randint(1, 3) for _ in range(rng.randint(1, 4))] for _ in range(3)]
    held = [rng.choice([0, rng.randrange(len(stack))]) for stack in stacks]
    heights = list(map(len, stacks))
    for _ in range(rng.randint(1, 2)):
        heights[rng.randrange(3)] += 1
    extra = rng.choice([([], 0, 0), ([], 1, 0), ([2, 3, 2], 3, 3), ([2], 2, 1)])
    stacks, heights, held = ([*old, new] for old, new in zip((stacks, heights, held), extra))
    return pm.Bay(stacks, 6, heights=heights, held=held, buffers=[3] * (not stacks[3]))


def on_paper(problem):
    """A problem without rules, as the reference layer takes it."""
    return PaperProblem.of(*bays_of(problem))


def plain_problem(stacks, height, target=None):
    return Problem.of(pm.Bay(stacks, height), target and pm.Bay(target, height))


def bays_of(problem):
    """A bay and its target that give this problem: a held container stands for each floor."""
    under = [() if floor == problem.labels else (floor,) for floor in problem.floors]
    heights = [len(low) + capacity for low, capacity in zip(under, problem.capacities)]
    stacks = map(tuple.__add__, under, problem.stacks)
    bay = pm.Bay(stacks, max(heights), heights=heights, held=map(len, under))
    return bay, problem.target and pm.Bay(problem.target, bay.height)


def solves(problem, plan):
    bay, target = bays_of(problem)
    return pm.check(bay, plan, target=target) is None


# (stacks, height, containers, target), or with rules (capacities, floors, containers, target).
# Every lay-out of each is checked.
UNIVERSES = {
    "distinct": (3, 3, (1, 2, 3, 4, 5), None),
    "repeated": (3, 4, (1, 1, 2, 2, 3, 3, 4), None),
    "tight": (3, 3, (1, 1, 2, 2, 3, 3, 3), None),
    "low and wide": (4, 2, (1, 2, 3, 4, 5), None),
    "wide": (4, 3, (1, 1, 1, 2, 2, 2, 3, 3), None),
    "two labels": (3, 5, (1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2), None),
    "two stacks": (2, 4, (1, 2, 2, 3, 4), None),
    "target": (3, 3, (1, 2, 3, 4, 5), ((2, 5, 1), (), (4, 3))),
    "target, repeated": (3, 4, (1, 1, 2, 2, 3, 3, 4), ((1, 2, 1), (3, 2), (4, 3))),
    "target, low": (4, 2, (1, 1, 2, 3, 4), ((1, 2), (3,), (4, 1), ())),
    "target, tight": (3, 3, (1, 1, 2, 2, 3, 3, 3), ((1, 2, 3), (3, 3), (2, 1))),
    "target, two stacks": (2, 4, (1, 2, 2, 3, 4), ((2, 1, 4), (2, 3))),
    "tall": (3, 6, (1, 1, 1, 2, 2, 3, 3, 4), None),
    "target, unsorted": (3, 4, (1, 1, 1, 2, 2, 3), ((1,), (1, 2, 3, 2), (1,))),
    "heights": ((2, 4, 3), (5, 5, 5), (1, 2, 3, 4, 5), None),
    "floors": ((3, 4, 3, 1), (4, 2, 4, 0), (1, 1, 2, 3, 3, 4), None),
    "buffer": ((4, 4, 2), (3, 3, 0), (1, 1, 2, 2, 3, 3, 3), None),
    "two buffers": ((5, 2, 2), (4, 0, 0), (1, 2, 2, 3, 4), None),
    "mixed rules": ((1, 2, 5, 2), (3, 1, 3, 2), (1, 1, 2, 2, 3, 3, 3, 3), None),
    "five stacks, rules": ((3, 3, 2, 2, 1), (3, 2, 3, 1, 0), (1, 1, 2, 2, 3, 3), None),
    "two stacks, floors": ((2, 5), (2, 4), (1, 2, 2, 3, 4), None),
    "target, heights": ((2, 4, 3, 1), (4,) * 4, (1, 1, 2, 3, 4, 4), ((4, 1), (1, 2, 4), (3,), ())),
    "target, uneven": ((1, 4, 2), (5,) * 3, (1, 2, 3, 4, 5), ((2,), (1, 5, 3), (4,))),
}
SHAPES = {
    name: ((b,) * a, (max(containers),) * a) if isinstance(a, int) else (a, b)
    for name, (a, b, containers, _) in UNIVERSES.items()
}
SEARCHABLE = [name for name, (capacities, _) in SHAPES.items() if len(capacities) > 2]
SORTING = [name for name in SEARCHABLE if UNIVERSES[name][3] is None]
TARGETS = [name for name in SEARCHABLE if name not in SORTING]
PLAIN = [name for name in SEARCHABLE if isinstance(UNIVERSES[name][0], int)]
# One of each kind, and quick enough to run against every mutant.
_FOR_CLAIMS = {
    "distinct",
    "repeated",
    "floors",
    "two buffers",
    "mixed rules",
    "target",
    "target, repeated",
    "target, heights",
    "two stacks",
    "two stacks, floors",
    "target, two stacks",
}


def each_universe(names):
    """Run a test on each of these universes. On some of them it is marked as a claim."""
    cases = [pytest.param(n, marks=[pytest.mark.claim] * (n in _FOR_CLAIMS)) for n in names]
    return pytest.mark.parametrize("name", cases)


@cache
def universe(name):
    """Each lay-out as a problem with its optimum (None if unsolvable), by search from the goals."""
    *_, containers, target = UNIVERSES[name]
    problem = Problem(((),) * len(SHAPES[name][0]), *SHAPES[name], max(containers), target)
    if len(containers) > 8:
        orders = [o for o in product((1, 2), repeat=len(containers)) if sum(o) == sum(containers)]
    else:
        orders = sorted(set(permutations(containers)))
    layouts = [
        tuple(order[sum(sizes[:s]) : sum(sizes[: s + 1])] for s in range(len(sizes)))
        for sizes in product(*(range(capacity + 1) for capacity in problem.capacities))
        if sum(sizes) == len(containers)
        for order in orders
    ]
    bay, goal = bays_of(replace(problem, target=None))[0], target and pm.Bay(target, 9)
    final = (x for x in layouts if is_final(bay, tuple(map(tuple.__add__, bay.stacks, x)), goal))
    distance = dict.fromkeys(final, 0)
    queue = deque(distance)
    while queue:
        for other in _neighbours(here := queue.popleft(), problem.capacities):
            if other not in distance:
                distance[other] = distance[here] + 1
                queue.append(other)
    rest = *SHAPES[name], problem.labels, target
    return [(Problem(layout, *rest), distance.get(layout)) for layout in layouts]


def _neighbours(layout, capacities):
    """`Problem.steps` and `Problem.after` on bare lay-outs, which is about twice as quick."""
    for source, destination in permutations(range(len(layout)), 2):
        if layout[source] and len(layout[destination]) < capacities[destination]:
            stacks = list(layout)
            stacks[destination] += layout[source][-1:]
            stacks[source] = layout[source][:-1]
            yield tuple(stacks)


@cache
def _unsorted(name):
    return [(problem, optimum) for problem, optimum in universe(name) if optimum]


def sample(name, count):
    """Solvable, unsorted problems of a universe."""
    return random.Random(name).sample(_unsorted(name), min(count, len(_unsorted(name))))


def spot_count(name, count):
    """The cases that a test of `each_universe` takes: half, where the test is not a claim."""
    return count if name in _FOR_CLAIMS else count // 2


def spot_check(name, count):
    """That part of a universe's sample."""
    return sample(name, count)[: spot_count(name, count)]


def short(names, each, longest=8):
    """A few problems of each universe whose optimum is small."""
    return [p for name in names for p in [p for p in sample(name, 60) if p[1] <= longest][:each]]


def run_for(problem):
    """A run with no limits, whose plans are replayed and whose bound is held below them."""
    return Record(pm.Instance("bay", *bays_of(problem)), SORT, Limits()).new_run()


def guarded_run(problem, optimum):
    """A run that has the first plan, and fails as soon as its bound passes the optimum."""

    def on_bound(bound):
        assert bound <= optimum, problem

    run = run_for(problem)
    run.offer(first_plan(problem))
    run.on_bound = on_bound
    return run


def finish(generator):
    """Run a pausable search to its end."""
    while True:
        try:
            next(generator)
        except StopIteration as end:
            return end.value


HARD = pm.generate(stacks=8, height=10, containers=64, seed=1)[0].bay


class StopAfter:
    """A signal that is set from its n-th reading on, so that no test depends on the clock."""

    def __init__(self, readings):
        self.left = readings

    def is_set(self):
        self.left -= 1
        return self.left < 0


COMMAND = [sys.executable, "-m", "premarshal"]


def command(*arguments, **options):
    """Run the command as a process."""
    options.setdefault("cwd", ROOT)
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=100, **options
    )
    assert "Traceback" not in done.stderr
    return done
