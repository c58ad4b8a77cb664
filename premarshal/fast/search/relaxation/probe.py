"""A small depth-first search of the parking relaxation, in plain Python.

On an easy bay, numpy's cost for each call outweighs the work. This search visits a few hundred
states of the normal form, choosing cuts as it goes. That often proves the bound, and `realize.py`
often turns one of its relaxed optima into a real plan. Priority Stacking only.
"""

from collections.abc import Iterator

from premarshal._problem import Problem
from premarshal.fast.search import tuning
from premarshal.fast.search.relaxation.plan import PARKED, RelaxedMove, RelaxedPlan

_LANE = 13  # bits for one count; enough for every slot of the largest bay, either way
_DEPTHS = 4  # of bound B2


class Exhausted(Exception):
    """The probe has used up its states."""


def suits(problem: Problem) -> bool:
    """Larger bays would need more states than plain Python can afford."""
    return problem.target is None and problem.size <= tuning.PROBE_CONTAINERS


def refutes(problem: Problem, budget: int, states: int) -> bool:
    """Whether so many states are enough to show that no plan has `budget` moves or fewer."""
    if not suits(problem):
        return False
    probe = Probe(problem, states)
    try:
        return budget < probe.wrong or next(probe.solutions(budget - probe.wrong), None) is None
    except Exhausted:
        return False


class Probe:
    """Bound B2 is one big integer here, with a lane for each depth of cutting and each label.

    A lane holds the surplus plus a bias, so that its top bit is set just when the surplus is
    positive. A move changes the integer by a few additions.
    """

    def __init__(self, problem: Problem, states: int) -> None:
        self._problem, self.states_left = problem, states
        stacks, capacities, _, labels, _ = problem
        self._settled = problem.settled()
        self.wrong = problem.size - sum(self._settled)
        ramp = [((1 << _LANE * label) - 1) // ((1 << _LANE) - 1) for label in range(labels + 1)]
        shifts = [_LANE * labels * depth for depth in range(_DEPTHS)]
        self._upto = [sum(ones << shift for shift in shifts) for ones in ramp]
        self._short = [ramp[labels] << shift + _LANE - 1 for shift in shifts]
        self._bias = self._upto[labels] * ((1 << _LANE - 1) - 1)

        def surplus(s: int, size: int, kept: int) -> int:
            supply = (capacities[s] - kept) * ramp[problem.top(s, kept)]
            return sum([ramp[label] for label in stacks[s][kept:size]]) - supply

        # By stack and remaining size: a closed stack's share of the surplus.
        self._closed = [
            [
                sum(
                    surplus(s, size, max(0, min(size, settled) - depth)) << shift
                    for depth, shift in enumerate(shifts)
                )
                for size in range(len(stack) + 1)
            ]
            for s, (stack, settled) in enumerate(zip(stacks, self._settled))
        ]
        self._failed: dict[object, int] = {}  # the most slack with which a state has failed

    def solutions(self, allowance: int) -> Iterator[RelaxedPlan]:
        """Relaxed plans within `allowance` extra moves. If none comes, there is none.

        Each ends once its parked containers are sure to fit.
        """
        stacks = self._problem.stacks
        self._size = [len(stack) for stack in stacks]  # -1 once open
        self._ends = [self._end(s, len(stack)) for s, stack in enumerate(stacks)]
        self._moves: list[RelaxedMove] = []
        surplus = self._bias + sum(shares[-1] for shares in self._closed)
        return self._search((), surplus, allowance, self.wrong, None)

    def _end(self, s: int, size: int) -> tuple[int, int]:
        """What a closed stack offers: (the latest label that it takes, its free slots)."""
        free = self._problem.capacities[s] - size
        return (0, 0) if size > self._settled[s] or not free else (self._problem.top(s, size), free)

    def _search(
        self, parked: tuple[int, ...], surplus: int, slack: int, wrong: int, focus: int | None
    ) -> Iterator[RelaxedPlan]:
        if not wrong and not surplus & self._short[0]:
            yield RelaxedPlan(self._problem, self._moves)
            return
        size, ends = self._size, self._ends
        key = tuple(size), tuple(sorted(ends)), parked, focus
        if self._failed.get(key, -1) >= slack:
            return
        self.states_left -= 1
        if self.states_left < 0:
            raise Exhausted
        for _, source, destination in self._steps(slack, surplus, focus):
            count, before = size[source], ends[source]
            label, well = self._problem.stacks[source][count - 1], count <= self._settled[source]
            shares = self._closed[source]
            rest = surplus + shares[count - 1] - shares[count]
            size[source], ends[source] = count - 1, self._end(source, count - 1)
            left = wrong - (not well)
            if destination != PARKED:
                yield from self._place(source, destination, label, parked, rest, slack - well, left)
            elif self._within(rest := rest + self._upto[label], slack - well - 1):
                self._moves.append((source, PARKED, label))
                more = tuple(sorted((*parked, label), reverse=True))
                dirty = source if count - 1 > self._settled[source] else None
                yield from self._search(more, rest, slack - well - 1, left, dirty)
                self._moves.pop()
            size[source], ends[source] = count, before
        self._failed[key] = slack

    def _within(self, surplus: int, slack: int) -> bool:
        return slack >= _DEPTHS or not surplus & self._short[slack]

    def _steps(self, slack: int, surplus: int, focus: int | None) -> list[tuple[int, int, int]]:
        """(rank, source, destination): tight fits first, then digging where little is wrong."""
        stacks, _, _, labels, _ = self._problem
        receivers = {end: d for d, end in enumerate(self._ends) if end[1] and self._size[d] < 0}
        choices = [(end[0], d) for end, d in receivers.items()]
        choices += [
            (end[0], d) for d, end in enumerate(self._ends) if end[1] and self._size[d] >= 0
        ]
        can_park = slack > 0 and self._within(surplus, slack - 1)
        steps = []
        for s in range(len(stacks)) if focus is None else (focus,):
            if (count := self._size[s]) <= 0:
                continue
            label, pile = stacks[s][count - 1], count - self._settled[s]
            if pile > 0:
                steps += [((top - label) * 8 + pile, s, d) for top, d in choices if top >= label]
                if can_park:
                    steps.append((8 * labels + 8 + 4 * pile + count, s, PARKED))
            elif slack > 0:
                rank = 8 * labels + 3 * count
                steps += [(rank + t - label, s, d) for t, d in choices if t >= label and d != s]
                if slack > 1:
                    steps.append((rank + 12, s, PARKED))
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
        wrong: int,
    ) -> Iterator[RelaxedPlan]:
        """Place the label after as many of the latest parked ones as fit, then after fewer."""
        upto, count, before = self._upto, self._size[destination], self._ends[destination]
        top, free = before
        surplus -= -free * upto[top] if count < 0 else self._closed[destination][count]
        skipped = sum([p > top for p in parked]) if parked else 0
        fitting = [p for p in parked[skipped : skipped + free - 1] if p > label] if parked else []
        self._size[destination], mark = -1, len(self._moves)
        for taken in range(len(fitting), -1, -1):
            room = free - taken - 1
            rest = surplus - room * upto[label] - sum([upto[p] for p in fitting[:taken]])
            if self._within(rest, slack):
                self._ends[destination] = (label, room) if room else (0, 0)
                self._moves += [(PARKED, destination, p) for p in fitting[:taken]]
                self._moves.append((source, destination, label))
                others = parked[:skipped] + parked[skipped + taken :]
                yield from self._search(others, rest, slack, wrong, None)
                del self._moves[mark:]
        self._size[destination], self._ends[destination] = count, before
