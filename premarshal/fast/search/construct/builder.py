"""The constructive method of spec/solvability.md: fix one container at a time in its last place."""

from copy import copy

from premarshal.model.bay import Step
from premarshal.solving.problem import Problem
from premarshal.solving.solvability import frozen_counts

Fixing = tuple[int, int, int]
"""Fix the container at (source, tier) on a destination."""


class Builder:
    """A bay under way. The bottom `fixed[s]` containers of stack s are in their last place."""

    def __init__(self, problem: Problem) -> None:
        self.capacities, self.floors = problem.capacities, problem.floors
        self.labels, self.target = problem.labels, problem.target
        self.stacks = [list(stack) for stack in problem.stacks]
        self.settled = problem.settled()
        self.fixed = frozen_counts(problem)
        self.wrong = problem.size - sum(self.settled)
        self.steps: list[Step] = []
        # By label, up to `labels`: the greater, the sooner a container is fixed.
        self.lateness = list(range(self.labels + 1))
        height = problem.height
        for final in self.target or ():
            for tier, label in enumerate(final):
                self.lateness[label] = (height - tier) * self.labels // height

    def fork(self) -> "Builder":
        other = copy(self)
        other.stacks = [stack.copy() for stack in self.stacks]
        other.settled, other.fixed = self.settled.copy(), self.fixed.copy()
        other.steps = self.steps.copy()
        return other

    def fixings(self) -> list[Fixing]:
        """What can be fixed next without losing solvability, the cheapest first."""
        return self._latest_first() if self.target is None else self._next_slots()

    def _latest_first(self) -> list[Fixing]:
        """The places where the latest container that is not fixed yet can be fixed."""
        label = max([max(s[fixed:]) for s, fixed in zip(self.stacks, self.fixed) if s[fixed:]])
        source, tier = self._easiest(label)
        candidates = [
            d
            for d, fixed in enumerate(self.fixed)
            if fixed < self.capacities[d]
            and (self.stacks[d][fixed - 1] if fixed else self.floors[d]) >= label
        ]
        if tier == self.fixed[source] and source in candidates:
            return [(source, tier, source)]
        candidates.sort(key=lambda d: self._effort(d, source, tier))
        return [(source, tier, d) for d in candidates]

    def _next_slots(self) -> list[Fixing]:
        """Each stack's next target slot, with the least buried container that belongs there."""
        assert self.target is not None
        self.fixed = self.settled.copy()
        slots = [(d, g[n], n) for d, (g, n) in enumerate(zip(self.target, self.fixed)) if g[n:]]
        wanted = {label for _, label, _ in slots}
        nearest: dict[int, tuple[int, int, int]] = {}
        for s, (stack, fixed) in enumerate(zip(self.stacks, self.fixed)):
            for label in wanted.intersection(stack[fixed:]):
                cover = stack[::-1].index(label)
                place = cover, s, len(stack) - 1 - cover
                nearest[label] = min(nearest.get(label, place), place)
        slots.sort(key=lambda x: (nearest[x[1]][0] + len(self.stacks[x[0]]) - x[2], x[2]))
        return [(*nearest[label][1:], d) for d, label, _ in slots]

    def _easiest(self, label: int) -> tuple[int, int]:
        """A loose container of this label: one that need not move, else the least buried."""
        places = [
            (-1 if tier == self.fixed[s] < self.settled[s] else len(stack) - tier, s, tier)
            for s, stack in enumerate(self.stacks)
            if label in stack
            for tier in range(self.fixed[s], len(stack))
            if stack[tier] == label
        ]
        return min(places)[1:]

    def _effort(self, d: int, source: int, tier: int) -> tuple[int, int]:
        """About how many moves clearing stack d costs; undoing good work counts twice."""
        covering = tier + 1 if d == source else len(self.stacks[d])
        return covering + self.settled[d] - 2 * self.fixed[d], self.fixed[d]

    def bring(self, source: int, tier: int, destination: int) -> None:
        """Fix the container at (source, tier) on the fixed part of `destination`."""
        if (source, tier) != (destination, self.fixed[destination]):
            while len(self.stacks[source]) > tier + 1:
                if self._put_aside(source, destination) is None:
                    self._move(source, destination)
            if source == destination:
                landed = self._put_aside(source, source)
                assert landed is not None
                source = landed
            self._clear_and_place(source, destination)
        self.fixed[destination] += 1

    def _clear_and_place(self, source: int, destination: int) -> None:
        """Clear `destination` without burying the top of `source`, then move that there."""
        while (excess := len(self.stacks[destination]) - self.fixed[destination]) > 0:
            others = [s for s in range(len(self.stacks)) if s not in (source, destination)]
            room = sum(self.capacities[s] - len(self.stacks[s]) for s in others)
            if room == 0:
                self._borrow_slot(source, destination, others)
                return
            if room == 1 < excess:  # the last slot: on a full stack nothing can bury it
                refuge = next(s for s in others if len(self.stacks[s]) < self.capacities[s])
                self._move(source, refuge)
                source = refuge
            else:
                self._put_aside(destination, source)
        self._move(source, destination)

    def _borrow_slot(self, source: int, destination: int, others: list[int]) -> None:
        """Every other stack is full: one lends its top slot, and gets a fixed container back."""
        lender = min(others, key=self.fixed.__getitem__)
        excess = len(self.stacks[destination]) - self.fixed[destination]
        self._move(lender, destination)
        self._move(source, lender)
        for _ in range(excess + 1):
            self._move(destination, source)
        self._move(lender, destination)
        if self.fixed[lender] == self.capacities[lender]:
            for _ in range(excess):
                self._move(source, destination)
            self._move(source, lender)

    def _put_aside(self, source: int, avoid: int) -> int | None:
        """Move the top of `source` to where it does least harm; None if all else is full."""
        label, best, least = self.stacks[source][-1], None, 0
        lateness, scale, target = self.lateness, self.labels, self.target
        for s, stack in enumerate(self.stacks):
            if len(stack) == self.capacities[s] or s in (source, avoid):
                continue
            rise = lateness[label] - (lateness[stack[-1]] if stack else self.floors[s])
            if self.settled[s] < len(stack) or not self.floors[s]:
                harm = scale + (rise if rise >= 0 else scale - rise)
            elif self._fits(s, label):
                harm = -rise if target is None else 0
            elif target is not None and len(stack) == len(target[s]):
                harm = scale + scale // 3  # a finished stack is in nobody's way
            else:
                harm = 4 * scale - rise - len(stack)
            if best is None or harm < least:
                best, least = s, harm
        if best is not None:
            self._move(source, best)
        return best

    def _fits(self, s: int, label: int) -> bool:
        """Whether the label would be well placed on stack s."""
        stack = self.stacks[s]
        if self.settled[s] < len(stack):
            return False
        if self.target is None:
            return (stack[-1] if stack else self.floors[s]) >= label
        return self.target[s][len(stack) : len(stack) + 1] == (label,)

    def _move(self, source: int, destination: int) -> None:
        label = self.stacks[source].pop()
        if self.settled[source] > len(self.stacks[source]):
            self.settled[source] -= 1
            self.wrong += 1
        if self._fits(destination, label):
            self.settled[destination] += 1
            self.wrong -= 1
        self.stacks[destination].append(label)
        self.steps.append((source, destination))
