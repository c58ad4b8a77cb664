"""Share a budget of time among bays, each of which has several options (spec/shifts.md).

An *option* is a pair (time, gain) of whole numbers. A bay's first option takes no time.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

Options = Sequence[tuple[int, int]]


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
    for options in bays:
        hull: list[Upgrade] = []
        spent, gained = options[0]
        for time, gain in sorted(options):
            if gain > gained:
                more_time, more_gain, spent, gained = time - spent, gain - gained, time, gain
                while hull and hull[-1].time * more_gain >= more_time * hull[-1].gain:
                    last = hull.pop()
                    more_time, more_gain = more_time + last.time, more_gain + last.gain
                hull.append(Upgrade(more_time / more_gain, more_time, more_gain))
        steps += hull
    return sorted(steps, key=lambda upgrade: upgrade.price)


def greedy(bays: Sequence[Options], budget: int) -> tuple[int, float | None]:
    """The gain of the best bargains that fit, and the price of the next; None if all fit."""
    gain = sum(options[0][1] for options in bays)
    for upgrade in upgrades(bays):
        if (budget := budget - upgrade.time) < 0:
            return gain, upgrade.price
        gain += upgrade.gain
    return gain, None


def choose(bays: Sequence[Options], budget: int) -> list[int]:
    """For each bay an option, with the greatest gain in all within the budget, in the least time.

    It keeps the choices for the first bays that no other beats in both time and gain (Nemhauser
    and Ullmann 1969). At the greedy price, an option *loses* time against its bay's best. A choice
    that gains as much as the greedy one cannot lose more than the `slack` time.
    """
    gain, price = greedy(bays, budget)
    if price is None:
        return [min(range(len(o)), key=lambda n: (-o[n][1], o[n][0])) for o in bays]
    nets = [[time - int(price) * gain for time, gain in options] for options in bays]
    slack = budget - int(price) * gain - sum(map(min, nets))
    totals, trail = np.zeros((3, 1), np.int64), []  # rows: time, gain and loss
    for options, net in zip(bays, nets):
        losses = [value - min(net) for value in net]
        candidates = [n for n, loss in enumerate(losses) if loss <= slack]
        own = np.array([(*options[n], losses[n]) for n in candidates], np.int64).T
        totals = (own[:, :, None] + totals[:, None]).reshape(3, -1)
        kept = ((totals[0] <= budget) & (totals[2] <= slack)).nonzero()[0]
        kept = kept.take(np.argsort(totals[0].take(kept), kind="stable"))
        gains = totals[1].take(kept)
        kept = kept[np.append(True, gains[1:] > np.maximum.accumulate(gains)[:-1])]
        trail.append((candidates, totals.shape[1] // len(candidates), kept.astype(np.int32)))
        totals = totals.take(kept, axis=1)
    choice, position = [], totals.shape[1] - 1
    for candidates, earlier, kept in reversed(trail):
        option, position = divmod(int(kept[position]), earlier)
        choice.append(candidates[option])
    return choice[::-1]
