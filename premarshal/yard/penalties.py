"""Which bays to search next, and at what penalty (spec/shifts.md, "Which bays are searched").

Each round sets a *penalty*: the crane time that one rehandle is worth, given how the yard stands.
The open bays then look for the plans with the least time plus penalties.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from premarshal.fast.search.schedule.curve import CURVES
from premarshal.solving.rehandles import Penalties
from premarshal.yard.selection import Selection

_MOST_PENALTY, _MOST_MARGIN = 2**48, 2**58  # nanoseconds, so that all sums fit in 64 bits

Round = dict[int, tuple[Penalties, int]]
"""For each bay that is to be searched, the most promising first: its penalties and its margin."""


@dataclass(frozen=True)
class PenaltyParams:
    """How the penalty of a rehandle is found, round by round."""

    first: float = 1.3  # times the price that the first bounds suggest, which are too low
    growth: float = 1.4  # from round to round; squared after each in which all plans found fit
    first_margin: float = 0.3  # in penalties: how far above its best plan a bay is first searched
    polishing_rounds: int = 3  # after the proof, for fewer others in the way and less time


PENALTIES = PenaltyParams()


def rounds(yard: Selection, polish: bool) -> Iterator[Round]:
    """What to search next, given what the rounds before have found, until the choice is proved."""
    growth = PENALTIES.growth
    penalty = first = min(int(yard.first_price() * PENALTIES.first), _MOST_PENALTY)
    margin = most = int(penalty * PENALTIES.first_margin)
    while yard.rehandles > yard.bound:
        if bays := yard.undecided(penalty, margin):
            yield dict.fromkeys(bays, (Penalties(penalty), margin))
        elif margin >= min(yard.needed_margin(penalty), _MOST_MARGIN):
            break  # the bays that are still open have failed, or are too large for the memory
        if (price := yard.marginal_price) is None and penalty < _MOST_PENALTY:
            # The plans found do not fill the shift, so look for dearer ones, ever faster.
            penalty, growth = int(min(penalty * growth, _MOST_PENALTY)), growth**2
            margin = int(first * PENALTIES.first_margin)
        else:
            wanted = int(min(price or penalty, penalty * growth, _MOST_PENALTY))
            penalty, growth = yard.lowest_penalty(wanted), PENALTIES.growth
            most = min(2 * max(most, penalty // 2), _MOST_MARGIN)
            margin = max(0, min(yard.needed_margin(penalty), most))
    if polish and yard.rehandles == yard.bound:
        yield from _polishing(yard, penalty, first)


def _polishing(yard: Selection, penalty: int, first: int) -> Iterator[Round]:
    """Once the rehandles are settled: fewer other containers in the way, and less time."""
    lesser = first / PENALTIES.growth  # the penalty for one that is above none that is due
    for curve in yard.curves.values():  # a proof needs far wider passes than a good plan
        curve.width, curve.too_large = CURVES.first_width, False
    for _ in range(PENALTIES.polishing_rounds):
        wanted = yard.not_due_price() or lesser * PENALTIES.growth
        lesser = min(wanted, yard.unused + first / 8, _MOST_PENALTY / 4)  # what can be afforded
        own = int(lesser) * bool(yard.not_due)
        if margins := yard.unpolished(penalties := Penalties(penalty + 2 * own, own)):
            yield {index: (penalties, margin) for index, margin in margins.items()}
