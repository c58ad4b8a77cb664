"""Share the time of one crane or several among bays, each of which has options (spec/shifts.md).

An *option* is a pair (time, gain) of whole numbers. A bay's first option is its quickest, and all
first options fit. The cranes' budgets lie end to end on one *clock*, and the bays come in order.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from premarshal.fast.search.states.batch import Array

Options = Sequence[tuple[int, int]]

_FIRST_SLACK = 64  # the first try allows a loss of the price of one unit, divided by this
_MOST_CHOICES = 2000  # that are kept for the first bays, before only the main gain counts


class Upgrade(NamedTuple):
    """A step from one option of a bay to a better one."""

    price: float  # time for each unit of gain
    time: int
    gain: int


def upgrades(bays: Sequence[Options]) -> list[Upgrade]:
    """The steps along every bay's convex hull, the best bargains first.

    Each prefix of the list picks one option for each bay, in the least time for its gain.
    """
    steps = []
    for options in (options for options in bays if len(options) > 1):
        hull: list[tuple[int, int]] = []
        spent, gained = options[0]
        for time, gain in sorted(options):
            if gain > gained:
                more_time, more_gain, spent, gained = time - spent, gain - gained, time, gain
                while hull and hull[-1][0] * more_gain >= more_time * hull[-1][1]:
                    last = hull.pop()
                    more_time, more_gain = more_time + last[0], more_gain + last[1]
                hull.append((more_time, more_gain))
        steps += [Upgrade(time / gain, time, gain) for time, gain in hull]
    return sorted(steps, key=lambda upgrade: upgrade.price)


def greedy(bays: Sequence[Options], budget: int) -> tuple[int, float | None]:
    """The gain of the best bargains within one budget, and the price of the next, if any."""
    gain = sum(options[0][1] for options in bays)
    budget -= sum(options[0][0] for options in bays)
    for upgrade in upgrades(bays):
        if (budget := budget - upgrade.time) < 0:
            return gain, upgrade.price
        gain += upgrade.gain
    return gain, None


def choose(
    bays: Sequence[Options], budgets: Sequence[int], fixed: Mapping[int, int] = {}, unit: int = 1
) -> list[int]:
    """For each bay an option, with the greatest gain in all that the cranes have time for.

    `fixed` gives the crane of some bays, by their places in these lists. A gain may be whole
    `unit`s less a remainder, if all bays' remainders add up to less than one. The choice then has
    the most units; the remainder is the least only while there are few choices to keep.
    """
    if (marginal := greedy(bays, sum(budgets))[1]) is None:
        best = [min(range(len(o)), key=lambda n: (-o[n][1], o[n][0])) for o in bays]
        if _cranes([o[n][0] for o, n in zip(bays, best)], budgets, fixed) is not None:
            return best
    # At this price, an option *loses* time against its bay's best, and so does a crane that ends
    # early. A choice that gains g loses at most `room - price * g`, and most lose far less.
    price = int(marginal or upgrades(bays)[-1].price)
    nets = [[time - price * gain for time, gain in options] for options in bays]
    least = list(map(min, nets))
    losses = [[net - low for net in own] for own, low in zip(nets, least)]
    room, slack = sum(budgets) - sum(least), price * unit // _FIRST_SLACK + 1
    while True:
        choice = _best_within(slack, bays, losses, budgets, fixed, unit)
        needed = 2**62 if choice is None else room - price * (1 + gain_of(bays, choice))
        if choice is not None and needed <= slack:
            return choice
        slack = min(4 * slack, needed)


def gain_of(bays: Sequence[Options], choice: Sequence[int]) -> int:
    return sum(options[n][1] for options, n in zip(bays, choice))


def _best_within(
    slack: int,
    bays: Sequence[Options],
    losses: Sequence[list[int]],
    budgets: Sequence[int],
    fixed: Mapping[int, int],
    unit: int,
) -> list[int] | None:
    """The best choice among those that lose no more than `slack`, if any fits.

    It keeps the choices for the first bays that no other beats in both clock and gain (Nemhauser
    and Ullmann 1969).
    """
    ends = np.array(list(accumulate(budgets, initial=0)))
    totals, trail = np.zeros((3, 1), np.int64), []  # rows: the clock, the gain and the loss
    choice = [0] * len(bays)
    for b, (options, lost) in enumerate(zip(bays, losses)):
        candidates = [n for n, loss in enumerate(lost) if loss <= slack]
        if candidates == [0] and not options[0][0]:
            continue
        own = np.array([(*options[n], lost[n]) for n in candidates], np.int64).T
        totals = (own[:, :, None] + totals[:, None]).reshape(3, -1)
        if len(budgets) > 1:
            times = own[0].repeat(totals.shape[1] // len(candidates))
            totals[::2] += _idle(totals[0] - times, times, ends, fixed.get(b))
        kept = _unbeaten(totals, (totals[0] <= ends[-1]) & (totals[2] <= slack), unit)
        if not len(kept):
            return None
        trail.append((b, candidates, totals.shape[1] // len(candidates), kept.astype(np.int32)))
        totals = totals.take(kept, axis=1)
    position = totals.shape[1] - 1
    for b, candidates, earlier, kept in reversed(trail):
        option, position = divmod(int(kept[position]), earlier)
        choice[b] = candidates[option]
    return choice


def _idle(clock: Array, times: Array, ends: Array, crane: int | None) -> Array:
    """How far the clock must jump, so that each bay lies within one crane's time, or this one's."""
    begin = np.where(times == 0, clock, ends[-1])  # at the very end, no work fits
    for n in reversed(range(len(ends) - 1)) if crane is None else [crane]:
        earliest = np.maximum(clock, ends[n])
        begin = np.where((earliest + times <= ends[n + 1]) & (times > 0), earliest, begin)
    jump: Array = begin - clock
    return jump


def _unbeaten(totals: Array, allowed: Array, unit: int) -> Array:
    """Of the allowed choices, those that gain more than all earlier ones, by their clocks."""
    kept = allowed.nonzero()[0]
    kept = kept.take(np.argsort(totals[0].take(kept), kind="stable"))
    gains = totals[1].take(kept)
    kept = kept[np.append(True, gains[1:] > np.maximum.accumulate(gains)[:-1])[: len(kept)]]
    if len(kept) > _MOST_CHOICES:  # the first and the last of each whole unit
        changes = np.diff(-totals[1].take(kept) // unit) != 0
        kept = kept[np.append(True, changes) | np.append(changes, True)]
    return np.asarray(kept)


def stretches(times: Sequence[int], budgets: Sequence[int], fixed: Mapping[int, int]) -> list[int]:
    """For bays that fit, each one's crane, so that the fullest crane has the most time to spare."""

    def within(thousandths: int) -> list[int] | None:
        longest = min(max(budgets), sum(times))
        return _cranes(times, [min(b, -(-longest * thousandths // 1000)) for b in budgets], fixed)

    cranes = within(bisect_left(range(1000), True, key=lambda n: within(n) is not None))
    assert cranes is not None
    return cranes


def _cranes(
    times: Sequence[int], budgets: Sequence[int], fixed: Mapping[int, int]
) -> list[int] | None:
    """Each bay's crane, if each takes bays for as long as they fit; None if some are left."""
    cranes, crane, spent = [], 0, 0
    for b, time in enumerate(times):
        while crane < fixed.get(b, 0) or spent + time > budgets[crane]:
            crane, spent = crane + 1, 0
            if crane == len(budgets):
                return None
        if crane != fixed.get(b, crane):
            return None
        cranes.append(crane)
        spent += time
    return cranes
