"""The bays of cranes that share them: the best choice of their plans, its bound and its prices."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from premarshal.fast.search.schedule.curve import Curve, Point
from premarshal.solving.rehandles import Penalties
from premarshal.yard.knapsack import Options, choose, gain_of, greedy, stretches, upgrades


class Kept(NamedTuple):
    """A bay's plans that keep its open moves, the quickest first, and its crane's place."""

    points: list[Point]
    crane: int


class Selection:
    """Bays are known by their index in the caller's list, and times are in nanoseconds.

    `curves` is in the order of the work, and `budgets` in that of the cranes. A bay that is `kept`
    has no other plans and no other crane.
    """

    def __init__(
        self, curves: Mapping[int, Curve], budgets: Sequence[int], kept: Mapping[int, Kept] = {}
    ) -> None:
        self.curves = {i: c.fixed_to(kept[i].points) if i in kept else c for i, c in curves.items()}
        self.budgets, self._budget = budgets, sum(budgets)
        self._fixed = {n: kept[index].crane for n, index in enumerate(curves) if index in kept}
        self._closed = set(kept)  # the bays that are not searched

    def update(self, index: int, curve: Curve | None) -> None:
        """Take a bay's new curve, or None if its search has failed."""
        if curve is None:
            self._closed.add(index)
        elif index not in self._closed:
            old, self.curves[index] = self.curves[index], curve
            stale = ["bound"] * (curve.time_bounds != old.time_bounds)
            stale += ["chosen", "plan_options", "marginal_price"] * (curve.points != old.points)
            for name in stale:
                vars(self).pop(name, None)

    @cached_property
    def chosen(self) -> dict[int, Point]:
        """One rehandle outweighs all other containers in the way."""
        points = [curve.points[::-1] for curve in self.curves.values()]
        weight = 1 + sum(max(point.blocking.not_due for point in own) for own in points)
        options = [
            [(p.time, -p.blocking.due * weight - p.blocking.not_due) for p in own] for own in points
        ]
        choice = choose(options, self.budgets, self._fixed, weight)
        return {index: own[n] for index, own, n in zip(self.curves, points, choice)}

    @cached_property
    def bound(self) -> int:
        """No work within the budgets leaves fewer rehandles."""
        options = self._bound_options()
        return -gain_of(options, choose(options, self.budgets, self._fixed))

    @cached_property
    def plan_options(self) -> list[Options]:
        return [curve.options() for curve in self.curves.values()]

    def cranes(self) -> dict[int, int]:
        """For each bay with moves, the place of its crane."""
        times = [point.time for point in self.chosen.values()]
        cranes = stretches(times, self.budgets, self._fixed)
        return {index: crane for index, crane, time in zip(self.curves, cranes, times) if time}

    @property
    def rehandles(self) -> int:
        return sum(point.blocking.due for point in self.chosen.values())

    @property
    def not_due(self) -> int:
        return sum(point.blocking.not_due for point in self.chosen.values())

    @property
    def unused(self) -> int:
        return self._budget - sum(point.time for point in self.chosen.values())

    def first_price(self) -> float:
        """A guess from the lower bounds. If they allow everything, it is above the dearest."""
        if price := greedy(options := self._bound_options(), self._budget)[1]:
            return price
        dearest = max((upgrade.price for upgrade in upgrades(options)), default=0)
        return 2 * max([dearest, *(curve.least_move for curve in self.curves.values())])

    @cached_property
    def marginal_price(self) -> float | None:
        """What the first rehandle costs that the budgets leave out; None if there is none."""
        most, price = greedy(self.plan_options, self._budget)
        if price is None and self.rehandles > -most:  # they would fit one crane with all the time
            return upgrades(self.plan_options)[-1].price
        return price

    def not_due_price(self) -> float | None:
        """The same for the other containers in the way, if each bay keeps its rehandles."""
        options = []
        for index, chosen in self.chosen.items():
            equals = (p for p in self.curves[index].points if p.blocking.due == chosen.blocking.due)
            options.append([(p.time, -p.blocking.not_due) for p in equals][::-1])
        return greedy(options, self._budget)[1]

    def needed_margin(self, penalty: int) -> int:
        """The most by which a bay's penalised time can exceed its least, in a better shift."""
        least = sum(min([time - penalty * gain for time, gain in o]) for o in self.plan_options)
        return self._budget + penalty * (self.rehandles - 1) - least

    def lowest_penalty(self, penalty: int) -> int:
        """The lowest penalty, down to half, that needs no margin. It makes passes shorter."""
        penalties = range(penalty // 2, penalty + 1, penalty // 64 + 1)
        at = bisect_left(penalties, True, key=lambda lower: self.needed_margin(lower) < 0)
        return penalties[at] if at < len(penalties) else penalty

    def undecided(self, penalty: int, margin: int) -> list[int]:
        """The bays that may have an unknown plan within the margin, the most promising first.

        While every bay's best plan fits, only a plan that saves more could change anything.
        """
        curves = self._searchable()
        if self.marginal_price is None:
            curves = {i: c for i, c in curves.items() if c.may_save_more()}
        gains = {index: curve.possible_improvement(penalty) for index, curve in curves.items()}
        return sorted((i for i in gains if gains[i] >= -margin), key=lambda i: -gains[i])

    def unpolished(self, penalties: Penalties) -> dict[int, int]:
        """The bays whose plan could be quicker, or leave fewer others; each with its margin."""
        margins, unused = {}, self.unused
        for index, curve in self._searchable().items():
            (due, not_due), time, moves, _ = point = self.chosen[index]
            in_reach = moves or unused >= curve.setup + curve.least_move
            if time > curve.time_bounds[due] or (not_due and in_reach):
                least = curve.least_penalised_time(penalties)
                margins[index] = point.penalised_time(penalties) - least
        return margins

    def _searchable(self) -> dict[int, Curve]:
        return {i: c for i, c in self.curves.items() if i not in self._closed and not c.too_large}

    def _bound_options(self) -> list[Options]:
        """Each bay's options as its lower bounds have them."""
        most = max(self.budgets)
        return [
            [(time, -r) for r, time in enumerate(curve.time_bounds) if time <= most][::-1]
            for curve in self.curves.values()
        ]
