"""A small depth-first search of the parking relaxation, in plain Python.

On an easy bay, numpy's cost for each call outweighs the work. This search visits a few hundred
states of the normal form, the cuts first. That often proves the bound, and `realize.py`
often turns one of its relaxed optima into a real plan. Priority Stacking only.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from math import inf

from premarshal.fast.search.relaxation.piles import (
    RANKS,
    PileProfile,
    Tops,
    can_clear,
    clear_free_piles,
    is_free,
    profile,
)
from premarshal.fast.search.relaxation.plan import PARKED, RelaxedMove, RelaxedPlan
from premarshal.solving.problem import Problem

_LANE = 13  # bits for one count; enough for every slot of the largest bay, either way
_DEPTHS = 4  # of bound B2

_Place = tuple[int, int, int]  # of a pile: its stack, the containers beneath it, the stack's size


@dataclass(frozen=True)
class ProbeParams:
    """How much plain Python may try."""

    states: int = 1000  # some 20 ms, about what the first numpy layers would cost
    cut_cost: float = 0.05  # in states, of trying the cuts of one stack
    plans: int = 16  # relaxed optima that we try to make real
    max_containers: int = 200  # larger bays would need more states than plain Python can afford


PROBE = ProbeParams()


class OutOfStates(Exception):
    """The probe has used up its states."""


def suits(problem: Problem) -> bool:
    """Whether the probe can take a problem: one without a target, and not too large."""
    return problem.target is None and problem.size <= PROBE.max_containers


def refutes(problem: Problem, ceiling: int, states: int) -> bool:
    """Whether so many states are enough to show that no plan has `ceiling` moves or fewer."""
    if not suits(problem):
        return False
    probe = Probe(problem, states)
    try:
        return ceiling < probe.wrong or next(probe.solutions(ceiling - probe.wrong), None) is None
    except OutOfStates:
        return False


class Probe:
    """A depth-first search for relaxed plans, which may visit a given number of states.

    Bound B2 is kept as one big integer, with a lane of bits for each depth of cutting and each
    label. A lane holds the surplus plus a bias, so that its top bit is set exactly when the surplus
    is positive. A move then changes the integer by a few additions.
    """

    def __init__(self, problem: Problem, states: float) -> None:
        self._problem, self._states_left = problem, states
        stacks, capacities, labels = problem.stacks, problem.capacities, problem.labels
        self._settled = problem.settled()
        self.wrong = problem.size - sum(self._settled)
        self._prefix_ones = ramp = [
            ((1 << _LANE * n) - 1) // ((1 << _LANE) - 1) for n in range(labels + 1)
        ]
        shifts = [_LANE * labels * depth for depth in range(_DEPTHS)]
        self._all_depths = sum(1 << shift for shift in shifts)
        self._shortage_masks = [ramp[labels] << shift + _LANE - 1 for shift in shifts]
        self._lanes = (1 << _LANE * labels) - 1
        # By stack, and by how many containers it keeps: its share of the surplus.
        self._shares = [
            [
                sum([ramp[label] for label in stack[kept:]])
                - (capacities[s] - kept) * ramp[problem.top(s, kept)]
                for kept in range(self._settled[s] + 1)
            ]
            for s, stack in enumerate(stacks)
        ]
        self._uncut = [
            sum(
                shares[max(0, len(shares) - 1 - depth)] << shift
                for depth, shift in enumerate(shifts)
            )
            for shares in self._shares
        ]
        self._start = ramp[labels] * ((1 << _LANE - 1) - 1) * self._all_depths + sum(self._uncut)
        self._profile = cache(partial(_profile, problem))
        self._failed: dict[object, int] = {}  # the most slack with which a state has failed
        self._back_to = inf  # while `back_up` is in force, the most moves to go on from

    def solutions(self, allowance: int) -> Iterator[RelaxedPlan]:
        """Relaxed plans within `allowance` extra moves. If none comes, there is none.

        Each ends once its parked containers are sure to fit.
        """
        for kept, surplus, slack in self._cuts((), self._start, allowance):
            # The piles of the dirty stacks, and what the others offer.
            stacks = self._problem.stacks
            self._piles = [
                (s, n, len(stacks[s])) if n < len(stacks[s]) else None for s, n in enumerate(kept)
            ]
            self._receivers = [
                (0, 0) if pile else self._receiver(s, kept[s]) for s, pile in enumerate(self._piles)
            ]
            self._moves: list[RelaxedMove] = []
            yield from self._search((), surplus & self._lanes, slack, None)

    def back_up(self, moves: int) -> None:
        """Skip the plans that agree with the last one found for more than so many moves."""
        self._back_to = moves

    def _spend(self, states: float) -> None:
        self._states_left -= states
        if self._states_left < 0:
            raise OutOfStates

    def _cuts(
        self, kept: tuple[int, ...], surplus: int, slack: int
    ) -> Iterator[tuple[tuple[int, ...], int, int]]:
        """How much each stack keeps, as B2 allows: a surplus at depth d needs more than d lifts."""
        if (s := len(kept)) == len(self._shares):
            if not surplus & self._shortage_masks[0]:
                yield kept, surplus, slack
        elif slack >= _DEPTHS or not surplus & self._shortage_masks[slack]:
            self._spend(PROBE.cut_cost)
            settled, rest = self._settled[s], surplus - self._uncut[s]
            for depth in range(min(settled, slack), -1, -1):  # lifts are easier to make real
                share = self._shares[s][settled - depth] * self._all_depths
                yield from self._cuts((*kept, settled - depth), rest + share, slack - depth)

    def _receiver(self, s: int, kept: int) -> tuple[int, int]:
        """What a clean stack offers: (the latest label that it takes, its free slots)."""
        free = self._problem.capacities[s] - kept
        return (self._problem.top(s, kept), free) if free else (0, 0)

    def _search(
        self, parked: tuple[int, ...], surplus: int, slack: int, focus: int | None
    ) -> Iterator[RelaxedPlan]:
        piles, ends, stacks = self._piles, self._receivers, self._problem.stacks
        if not any(piles):
            yield RelaxedPlan(self._problem, self._moves)
            return
        offers = sorted(ends)
        key = *piles, *offers, parked, focus
        if self._failed.get(key, -1) >= slack:
            return
        self._spend(1)
        dirty = list(map(self._profile, filter(None, piles)))
        blocked, tops = clear_free_piles(dirty, [top for top, _ in offers[-RANKS:]])
        if can_clear(blocked, tops, slack):
            steps = self._steps(slack, focus, tops if blocked and slack == 1 else None)
            for _, (source, kept, size), destination in steps:
                if len(self._moves) > self._back_to:
                    return
                self._back_to = inf
                label, more = stacks[source][size - 1], size - 1 > kept
                piles[source], ends[source] = (
                    ((source, kept, size - 1), (0, 0))
                    if more
                    else (None, self._receiver(source, kept))
                )
                if destination == PARKED:
                    self._moves.append((source, PARKED, label))
                    aside = tuple(sorted((*parked, label), reverse=True))
                    yield from self._search(aside, surplus, slack - 1, source if more else None)
                    self._moves.pop()
                else:
                    yield from self._place(source, destination, label, parked, surplus, slack)
                piles[source], ends[source] = (source, kept, size), (0, 0)
        self._failed[key] = slack

    def _steps(
        self, slack: int, focus: int | None, stuck_at: Tops | None
    ) -> list[tuple[int, _Place, int]]:
        """(rank, pile, destination): tight fits first, then digging in small piles.

        Where B7 is stuck at some tops, the last parking must free a pile.
        """
        stacks, labels = self._problem.stacks, self._problem.labels
        receivers = {end: d for d, end in enumerate(self._receivers) if end[0]}.items()
        steps = []
        for pile in filter(None, self._piles if focus is None else [self._piles[focus]]):
            s, kept, size = pile
            label, depth = stacks[s][size - 1], size - kept
            for (top, _), d in receivers:
                if top >= label:
                    steps.append(((top - label) * 8 + depth, pile, d))
            if slack and (
                stuck_at is None
                or (
                    not is_free(self._profile(pile), stuck_at)
                    and is_free(self._profile((s, kept, size - 1)), stuck_at)
                )
            ):
                steps.append((8 * labels + 8 + 4 * depth + size, pile, PARKED))
        steps.sort()
        return steps

    def _place(
        self,
        source: int,
        destination: int,
        label: int,
        parked: tuple[int, ...],
        surplus: int,
        slack: int,
    ) -> Iterator[RelaxedPlan]:
        """Place the label after as many of the latest parked ones as fit, then after fewer."""
        upto, (top, free), mark = self._prefix_ones, self._receivers[destination], len(self._moves)
        surplus += free * upto[top]
        skipped = sum([p > top for p in parked]) if parked else 0
        fitting = [p for p in parked[skipped : skipped + free - 1] if p > label] if parked else []
        for taken in range(len(fitting), -1, -1):
            rest = surplus - (free - taken) * upto[label] - sum([upto[p] for p in fitting[:taken]])
            if not rest & self._shortage_masks[0]:
                room = free - taken - 1
                self._receivers[destination] = (label, room) if room else (0, 0)
                self._moves += [(PARKED, destination, p) for p in fitting[:taken]]
                self._moves.append((source, destination, label))
                yield from self._search(
                    parked[:skipped] + parked[skipped + taken :], rest, slack, None
                )
                del self._moves[mark:]
        self._receivers[destination] = top, free


def _profile(problem: Problem, place: _Place) -> PileProfile:
    s, kept, size = place
    return (*profile(problem.stacks[s][kept:size]), problem.top(s, kept))
