"""Random tiny bays, the true distance of every lay-out, and the command."""

import json
import random
import subprocess
import sys
from collections import deque
from functools import cache
from itertools import permutations, product
from pathlib import Path

import premarshal as pm
from premarshal._aim import SORT
from premarshal._problem import Problem
from premarshal._record import Record
from premarshal._replay import Replay
from premarshal._run import Limits
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.reference.beyond.rules import is_final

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
UNIVERSES = [
    (3, 3, (1, 2, 3, 4, 5), None),
    (3, 4, (1, 1, 2, 2, 3, 3, 4), None),
    (3, 3, (1, 1, 2, 2, 3, 3, 3), None),
    (4, 2, (1, 2, 3, 4, 5), None),
    (4, 3, (1, 1, 1, 2, 2, 2, 3, 3), None),
    (3, 5, (1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2), None),
    (2, 4, (1, 2, 2, 3, 4), None),
    (3, 3, (1, 2, 3, 4, 5), ((2, 5, 1), (), (4, 3))),
    (3, 4, (1, 1, 2, 2, 3, 3, 4), ((1, 2, 1), (3, 2), (4, 3))),
    (4, 2, (1, 1, 2, 3, 4), ((1, 2), (3,), (4, 1), ())),
    (3, 3, (1, 1, 2, 2, 3, 3, 3), ((1, 2, 3), (3, 3), (2, 1))),
    (2, 4, (1, 2, 2, 3, 4), ((2, 1, 4), (2, 3))),
    (3, 6, (1, 1, 1, 2, 2, 3, 3, 4), None),
    (3, 4, (1, 1, 1, 2, 2, 3), ((1,), (1, 2, 3, 2), (1,))),
    ((2, 4, 3), (5, 5, 5), (1, 2, 3, 4, 5), None),
    ((3, 4, 3, 1), (4, 2, 4, 0), (1, 1, 2, 3, 3, 4), None),
    ((4, 4, 2), (3, 3, 0), (1, 1, 2, 2, 3, 3, 3), None),
    ((5, 2, 2), (4, 0, 0), (1, 2, 2, 3, 4), None),
    ((1, 2, 5, 2), (3, 1, 3, 2), (1, 1, 2, 2, 3, 3, 3, 3), None),
    ((3, 3, 2, 2, 1), (3, 2, 3, 1, 0), (1, 1, 2, 2, 3, 3), None),
    ((2, 5), (2, 4), (1, 2, 2, 3, 4), None),
    ((2, 4, 3, 1), (4,) * 4, (1, 1, 2, 3, 4, 4), ((4, 1), (1, 2, 4), (3,), ())),
    ((1, 4, 2), (5,) * 3, (1, 2, 3, 4, 5), ((2,), (1, 5, 3), (4,))),
]
SHAPES = [
    ((b,) * a, (max(containers),) * a) if isinstance(a, int) else (a, b)
    for a, b, containers, _ in UNIVERSES
]


@cache
def universe(index):
    """Each lay-out as a problem with its optimum (None if unsolvable), by search from the goals."""
    *_, containers, target = UNIVERSES[index]
    problem = Problem(((),) * len(SHAPES[index][0]), *SHAPES[index], max(containers), target)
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
    bay, goal = bays_of(problem._replace(target=None))[0], target and pm.Bay(target, 9)
    final = (x for x in layouts if is_final(bay, tuple(map(tuple.__add__, bay.stacks, x)), goal))
    distance = dict.fromkeys(final, 0)
    queue = deque(distance)
    while queue:
        here = problem._replace(stacks=queue.popleft())
        for step in here.steps():
            if (other := here.after(step).stacks) not in distance:
                distance[other] = distance[here.stacks] + 1
                queue.append(other)
    return [(problem._replace(stacks=layout), distance.get(layout)) for layout in layouts]


def sample(index, count):
    """Solvable, unsorted problems of a universe."""
    pool = [(problem, optimum) for problem, optimum in universe(index) if optimum]
    return random.Random(index).sample(pool, min(count, len(pool)))


SEARCHABLE = [index for index, (capacities, _) in enumerate(SHAPES) if len(capacities) > 2]
PLAIN = [index for index in SEARCHABLE if isinstance(UNIVERSES[index][0], int)]


def run_for(problem):
    """A run with no limits, whose plans are replayed and whose bound is held below them."""
    return Record(pm.Instance("bay", *bays_of(problem)), SORT, Limits()).race(timed=False)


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


COMMAND = [sys.executable, "-m", "premarshal"]


def command(*arguments, **options):
    """Run the command as a process."""
    options.setdefault("cwd", ROOT)
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=100, **options
    )
    assert "Traceback" not in done.stderr
    return done
