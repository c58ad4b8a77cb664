"""The curves of all bays in a shift: the best choice of their plans, its bound and its prices."""

import time
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from premarshal.fast.search.schedule.curve import Curve, Point
from premarshal.model.aim import Aim
from premarshal.model.checker import Replay
from premarshal.model.costs import ShiftTerms
from premarshal.model.crane import NANOSECONDS
from premarshal.model.instance import Instance
from premarshal.model.result import Result, Status, StopReason
from premarshal.model.shift import Shift
from premarshal.solving.problem import open_stacks
from premarshal.solving.record import figures_of
from premarshal.solving.rehandles import Penalties
from premarshal.yard.knapsack import Options, choose, greedy, upgrades


@dataclass(frozen=True)
class PenaltyParams:
    """How the penalty of a rehandle is found, round by round."""

    first: float = 1.3  # times the price that the first bounds suggest, which are too low
    growth: float = 1.4  # from round to round; squared after each in which all plans found fit
    # In penalties: how far above its best plan a bay is first searched.
    first_margin: float = 0.3
    polishing_rounds: int = 3  # after the proof, for fewer others in the way and less time


PENALTIES = PenaltyParams()


class Curves:
    """Bays are known by their index in the caller's list, and times are in nanoseconds."""

    def __init__(
        self, bays: dict[int, tuple[Instance, Aim]], failed: dict[int, Result], terms: ShiftTerms
    ) -> None:
        self._bays, self._failed, self._terms = bays, failed, terms
        self.budget, self._setup = terms.budget, terms.setup
        self.curves = {index: Curve(instance.bay, own) for index, (instance, own) in bays.items()}
        self._faults: dict[int, str] = {}  # of bays whose search failed
        self._replays: dict[int, tuple[Point, Replay, Result]] = {}

    def update(self, index: int, outcome: Curve | str) -> None:
        """Take a bay's new curve, or the reason why its search failed."""
        if isinstance(outcome, str):
            self._faults[index] = outcome
        else:
            self.curves[index] = outcome
            vars(self).pop("_chosen", None)
            vars(self).pop("bound", None)

    @cached_property
    def _chosen(self) -> dict[int, Point]:
        """One rehandle outweighs all other containers in the way."""
        points = [curve.points[::-1] for curve in self.curves.values()]
        weight = 1 + sum(max(point.blocking.not_due for point in own) for own in points)
        options = [
            [(p.time, -p.blocking.due * weight - p.blocking.not_due) for p in own] for own in points
        ]
        choice = choose(options, self.budget)
        return {index: own[n] for index, own, n in zip(self.curves, points, choice)}

    @cached_property
    def bound(self) -> int:
        """No work within the budget leaves fewer rehandles."""
        options = self._bound_options()
        return -sum(own[n][1] for own, n in zip(options, choose(options, self.budget)))

    @property
    def rehandles(self) -> int:
        return sum(point.blocking.due for point in self._chosen.values())

    @property
    def not_due(self) -> int:
        return sum(point.blocking.not_due for point in self._chosen.values())

    @property
    def unused(self) -> int:
        return self.budget - sum(point.time for point in self._chosen.values())

    def first_penalty(self) -> int:
        """A guess from the lower bounds. If they allow everything, it is above the dearest."""
        options = self._bound_options()
        dearest = max((upgrade.price for upgrade in upgrades(options)), default=0)
        usual = 2 * max([dearest, *(curve.least_move for curve in self.curves.values())])
        return int((greedy(options, self.budget)[1] or usual) * PENALTIES.first)

    def marginal_price(self) -> float | None:
        """What the first rehandle costs that the budget leaves out; None if there is none."""
        return greedy(self._plan_options(), self.budget)[1]

    def not_due_price(self) -> float | None:
        """The same for the other containers in the way, if each bay keeps its rehandles."""
        options, spare = [], self.budget
        for index, chosen in self._chosen.items():
            equals = [
                p for p in self.curves[index].points[::-1] if p.blocking.due == chosen.blocking.due
            ]
            options.append([(p.time - equals[0].time, -p.blocking.not_due) for p in equals])
            spare -= equals[0].time
        return greedy(options, spare)[1]

    def needed_margin(self, penalty: int) -> int:
        """How far above their least penalised times the bays can be, in a better shift."""
        least = sum(
            curve.least_penalised_time(Penalties(penalty)) for curve in self.curves.values()
        )
        return self.budget + penalty * (self.rehandles - 1) - least

    def lowest_penalty(self, penalty: int) -> int:
        """A penalty, lowered for as long as that needs no margin, which makes passes shorter."""
        penalties = range(penalty // 2, penalty + 1, penalty // 64 + 1)
        at = bisect_left(penalties, True, key=lambda lower: self.needed_margin(lower) < 0)
        return penalties[at] if at < len(penalties) else penalty

    def undecided(self, penalty: int, margin: int) -> list[int]:
        """The bays that may have an unknown plan within the margin, the most promising first.

        While every bay's best plan fits, only a plan that saves more could change anything.
        """
        curves = self._searchable()
        if self.marginal_price() is None:
            curves = {i: c for i, c in curves.items() if c.may_save_more()}
        improvements = {
            index: curve.possible_improvement(penalty) for index, curve in curves.items()
        }
        return sorted(
            (i for i in improvements if improvements[i] >= -margin), key=lambda i: -improvements[i]
        )

    def unpolished(self, penalties: Penalties) -> dict[int, int]:
        """The bays whose plan could be quicker, or leave fewer others; each with its margin."""
        margins = {}
        for index, curve in self._searchable().items():
            point = self._chosen[index]
            in_reach = point.steps or self.unused >= self._setup + curve.least_move
            if point.time > curve.time_bounds[point.blocking.due] or (
                point.blocking.not_due and in_reach
            ):
                margins[index] = point.penalised_time(penalties) - curve.least_penalised_time(
                    penalties
                )
        return margins

    def shift(self, reason: StopReason | None, started: float) -> Shift:
        """The chosen plans, each replayed by the checker, which also adds up their times."""
        proved = self.rehandles == self.bound
        if reason is StopReason.MEMORY_LIMIT and self._faults:
            reason = StopReason.ERROR
        reason = StopReason.PROVED if proved and reason else reason
        seconds, results, replays = time.monotonic() - started, dict(self._failed), []
        status = Status.OPTIMAL if proved else Status.FEASIBLE
        for index in self.curves:
            replay, result = self._replayed(index)
            fault = self._faults.get(index, "")
            own_reason = StopReason.ERROR if fault else reason
            results[index] = replace(result, status=status, stop_reason=own_reason, message=fault)
            replays.append(replay)
        if (late := self._terms.overtime(replays)) or self.bound > self.rehandles:
            raise RuntimeError(f"internal error: a bad shift ({late or 'below its bound'})")
        before = sum(len(curve.time_bounds) - 1 for curve in self.curves.values())
        spent = self._terms.of(replays) / NANOSECONDS
        curve = (*self._shorter(before - self.rehandles), (spent, before - self.rehandles))
        ordered = [results[index] for index in range(len(results))]
        return Shift(ordered, spent, before, self.rehandles, self.bound, seconds, reason, curve)

    def _replayed(self, index: int) -> tuple[Replay, Result]:
        point, (instance, aim) = self._chosen[index], self._bays[index]
        if index not in self._replays or self._replays[index][0] != point:
            replay, places = Replay(instance, aim), open_stacks(instance.bay)
            fault = replay.fault_of([(places[s], places[d]) for s, d in point.steps])
            if fault or replay.rehandles != point.blocking.due:
                raise RuntimeError(f"internal error: a bad plan in a shift: {instance.bay!r}")
            saved = (
                len(self.curves[index].time_bounds) - 1 - point.blocking.due
            )  # each takes a move
            moves, figures = tuple(replay.moves), figures_of(replay)
            result = Result(Status.FEASIBLE, moves, saved, 0.0, aim=aim, **figures)
            self._replays[index] = point, replay, result
        return self._replays[index][1:]

    def _shorter(self, saved: int) -> list[tuple[float, int]]:
        """The crane seconds and the savings of the best shifts that save less."""
        steps = upgrades(self._plan_options())
        times = accumulate((upgrade.time / NANOSECONDS for upgrade in steps), initial=0.0)
        gains = accumulate((upgrade.gain for upgrade in steps), initial=0)
        return [pair for pair in zip(times, gains) if pair[1] < saved]

    def _searchable(self) -> dict[int, Curve]:
        return {i: c for i, c in self.curves.items() if i not in self._faults and not c.too_large}

    def _plan_options(self) -> list[Options]:
        return [[(p.time, -p.blocking.due) for p in c.points[::-1]] for c in self.curves.values()]

    def _bound_options(self) -> list[Options]:
        """Each bay's options as its lower bounds have them."""
        return [
            [(time, -r) for r, time in enumerate(curve.time_bounds) if time <= self.budget][::-1]
            for curve in self.curves.values()
        ]
