"""Greedy play on a batch of random bays, turned into targets for the guide."""

from typing import NamedTuple

import numpy as np

from premarshal.fast.search.states.batch import Array, Batch
from premarshal.fast.search.states.moves import MoveSpace
from premarshal.fast.search.walk.guide.estimates import Guide, move_terms
from premarshal.fast.search.walk.guide.network import EMBEDDING_SIZE, Network
from premarshal.solving.problem import Problem

_UNBOUNDED = 10_000
_FAVOURED, _RANDOM = 5, 1  # moves tried in each state
_TRACE = 0.75  # λ of TD(λ)
_EXPLORING = 0.04


class Experience(NamedTuple):
    """The first axis is the sample. A sample is one state and the moves tried in it."""

    stacks: Array  # (sample, stack, feature)
    bay: Array  # (sample, feature)
    excess: Array  # extra moves needed, beyond the bound
    source: Array  # (sample, move)
    destination: Array
    terms: Array  # (sample, move, term)
    regret: Array  # (sample, move), NaN where there was no such move

    def take(self, picks: Array) -> "Experience":
        return Experience(*(array[picks] for array in self))


class Link(NamedTuple):
    """One step of the games that are still going."""

    games: Array
    best: Array  # the least cost of a child with its estimate
    chosen_value: Array  # the estimate of the child that was played
    bound: Array  # the part of the value that the network need not learn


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
        regret = np.where(valid, outcome - value[:, None], np.nan).astype(np.float32)
        record.append((*_sample(guide, space, batch, well, moves), regret))
        seen = (children.key.reshape(moves.shape) == visited[:, :, None]).any(axis=0)
        ranking = outcome + 100 * (seen | ~valid)
        exploring = rng.random(batch.size) < _EXPLORING
        choice = (ranking + 2 * exploring[:, None] * rng.random(moves.shape)).argmin(axis=1)
        chosen = np.arange(batch.size) * moves.shape[1] + choice
        best = np.where(valid, outcome, np.inf).min(axis=1)
        links.append(Link(games, best, child_value[chosen], batch.extra))
        going = unsorted[chosen] & space.allowed_moves(children.take(chosen), _UNBOUNDED)[0].any(
            (0, 1)
        )
        chosen, games = chosen[going], games[going]
        if len(chosen) <= len(problems) // 4:
            break
        batch, value, context = children.take(chosen), child_value[chosen], child_context[chosen]
        visited = np.vstack([visited[1:, going], batch.key])
    stacks, bay, *moves_tried = (np.concatenate(a) for a in zip(*record))
    return Experience(stacks, bay, returns(links, _TRACE), *moves_tried)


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
    stacks = space.table.columns["features"].take(batch.cells.T, axis=0)
    bay = guide.inputs(batch)[:, 2 * EMBEDDING_SIZE :]
    return stacks, bay, source, destination, np.stack(terms, axis=-1, dtype=np.float32)


def returns(links: list[Link], trace: float) -> Array:
    """TD(λ): the best outcome in sight, corrected by how wrong the chosen child turned out."""
    later = np.full(len(links[0][0]), np.nan)
    targets = []
    for games, best, chosen_value, bound in reversed(links):
        later[games] = best + trace * np.nan_to_num(later[games] - chosen_value)
        targets.append(np.maximum(later[games] - bound, 0))
    return np.concatenate(targets[::-1]).astype(np.float32)
