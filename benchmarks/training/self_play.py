"""Greedy play on a batch of random bays, turned into targets for the guide."""

import math
from typing import NamedTuple

import numpy as np

from premarshal.fast.search.states.batch import Array, Batch
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.walk.guide.estimates import Guide, move_terms
from premarshal.fast.search.walk.guide.network import CODE, Network
from premarshal.model.bay import Layout
from premarshal.solving.problem import Problem
from premarshal.solving.solvability import solvable

_UNBOUNDED = 10_000
_FAVOURED, _RANDOM = 5, 1  # moves tried in each state
_TRACE = 0.75  # λ of TD(λ)
_EXPLORING = 0.04
_WIDE = 0.35  # the share of the crowded shapes that are wide, where every fit must be tight
_RULED = 0.15  # the share of the shapes that get rules


class Experience(NamedTuple):
    """The first axis is the sample. A sample is one state and the moves tried in it."""

    stacks: Array  # (sample, stack, feature)
    bay: Array  # (sample, feature)
    excess: Array  # extra moves needed, beyond the bound
    source: Array  # (sample, move)
    destination: Array
    terms: Array  # (sample, move, term)
    regret: Array  # (sample, move), NaN where there was no such move


def random_problems(
    rng: np.random.Generator, with_target: bool, tall: float, crowded: float, wide: float
) -> list[Problem]:
    """Solvable bays of one random shape, with the same containers (and the same target)."""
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
        for _ in range(int(np.clip(4500 // containers, 32, 128))):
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


_HEIGHT_SHARES = [0.06, 0.14, 0.14, 0.18, 0.22, 0.07, 0.08, 0.09, 0.02]


def _layout(
    labels: Array, count: int, height: int, level: bool, rng: np.random.Generator
) -> Layout:
    """Deal the labels round the stacks, or onto random ones."""
    if level:
        return tuple(tuple(labels[s::count].tolist()) for s in range(count))
    arrivals = rng.exponential(size=(count, height)).cumsum(axis=1)
    owners = np.argsort(arrivals, axis=None)[: len(labels)] // height
    return tuple(tuple(labels[owners == s].tolist()) for s in range(count))


def play(problems: list[Problem], network: Network, rng: np.random.Generator) -> Experience | None:
    """Play all the bays in lockstep, each move to the child that the guide likes best."""
    space = MoveSpace(problems[0])
    table, guide = space.table, Guide(space.table, network)
    cells = np.stack([table.ids_of(problem.stacks) for problem in problems], axis=1)
    batch = space.roots(cells[:, table.wrong.take(cells).any(axis=0)])
    if not batch.size:
        return None
    batch = space.bounded(batch, _UNBOUNDED)
    value, context = guide.assess(batch)
    games, visited = np.arange(batch.size), np.tile(batch.key, (8, 1))
    record, links = [], []
    for _ in range(2 * problems[0].size + 10):
        legal, well = space.allowed_moves(batch, _UNBOUNDED)
        moves, valid = _tried(guide.regrets(batch, context, well), legal, rng)
        parent = np.repeat(np.arange(batch.size), moves.shape[1])
        children = space.bounded(space.children(batch, parent, moves.ravel()), _UNBOUNDED)
        unsorted = table.wrong.take(children.cells).sum(axis=0) > 0
        child_value, child_context = guide.assess(children)
        child_value = np.maximum(child_value, children.extra) * unsorted
        outcome = (children.cost - batch.cost[parent] + child_value).reshape(moves.shape)
        record.append(_sample(guide, space, batch, well, moves))
        regret = np.where(valid, outcome - value[:, None], np.nan)
        seen = (children.key.reshape(moves.shape) == visited[:, :, None]).any(axis=0)
        ranking = outcome + 100 * (seen | ~valid)
        exploring = rng.random(batch.size) < _EXPLORING
        choice = (ranking + 2 * exploring[:, None] * rng.random(moves.shape)).argmin(axis=1)
        chosen = np.arange(batch.size) * moves.shape[1] + choice
        best = np.where(valid, outcome, np.inf).min(axis=1)
        links.append((games, best, child_value[chosen], batch.extra, regret))
        going = unsorted[chosen] & space.allowed_moves(children.take(chosen), _UNBOUNDED)[0].any(
            (0, 1)
        )
        chosen, games = chosen[going], games[going]
        if len(chosen) <= len(problems) // 4:
            break
        batch, value, context = children.take(chosen), child_value[chosen], child_context[chosen]
        visited = np.vstack([visited[1:, going], batch.key])
    stacks, bay, source, destination, terms = (np.concatenate(a) for a in zip(*record))
    regrets = np.concatenate([link[4] for link in links]).astype(np.float32)
    return Experience(stacks, bay, _returns(links), source, destination, terms, regrets)


def _tried(regrets: Array, legal: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """The favoured moves and some random ones; where too few are legal, the best again."""
    legal = legal.reshape(-1, legal.shape[-1]).T
    guesses = np.where(legal, regrets.reshape(legal.shape[::-1]).T, np.inf)
    favoured = np.argpartition(guesses, _FAVOURED - 1, axis=1)[:, :_FAVOURED]
    draws = np.argpartition(-rng.random(legal.shape) * legal, _RANDOM, axis=1)[:, :_RANDOM]
    moves = np.hstack([favoured, draws])
    valid = np.take_along_axis(legal, moves, axis=1)
    return np.where(valid, moves, guesses.argmin(axis=1)[:, None]), valid


def _sample(
    guide: Guide, space: MoveSpace, batch: Batch, well: Array, moves: Array
) -> tuple[Array, ...]:
    source, destination = np.divmod(moves, len(batch.cells))
    state = np.arange(batch.size)[:, None]
    top, peak = guide.ends(batch.cells)
    at = destination, state
    terms = move_terms(top[source, state], top[at], peak[at], well[source, destination, state])
    stacks = space.table.notes["features"].take(batch.cells.T, axis=0)
    bay = guide.inputs(batch)[:, 2 * CODE :]
    return stacks, bay, source, destination, np.stack(terms, axis=-1, dtype=np.float32)


def _returns(links: list[tuple[Array, Array, Array, Array, Array]]) -> Array:
    """TD(λ): the best outcome in sight, corrected by how wrong the chosen child turned out."""
    later = np.full(len(links[0][0]), np.nan)
    targets = []
    for games, best, chosen_value, bound, _ in reversed(links):
        later[games] = best + _TRACE * np.nan_to_num(later[games] - chosen_value)
        targets.append(np.maximum(later[games] - bound, 0))
    return np.concatenate(targets[::-1]).astype(np.float32)
