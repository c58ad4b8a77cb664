"""Whether a saved work order is a better answer to the same question than a new one."""

from collections.abc import Sequence
from pathlib import Path

from premarshal.model.aim import Aim
from premarshal.model.checker import Replay
from premarshal.model.errors import InputError
from premarshal.model.night import Night
from premarshal.orders.plans import read_order
from premarshal.orders.replaying import replayed
from premarshal.report.totals import WorkOrder


def is_worth_keeping(path: Path, new: WorkOrder, aim: Aim | Night) -> bool:
    """True if the file's order is valid for these bays and this aim, and better than the new one.

    A file that cannot be read as an order is kept too, since we cannot tell what it is worth.
    """
    try:
        order = read_order(path, None)
    except InputError:
        return True
    try:
        saved = replayed(order, [entry.instance for entry in new.yard], aim)
    except InputError:  # it is about other bays
        return False
    if saved.fault or any(bay.fault for bay in saved.bays):
        return False
    replays = [bay.replay for bay in saved.bays if bay.moves is not None]
    planned = [entry.replay for entry in new.yard if entry.result.moves is not None]
    return _rank(replays, saved.times) < _rank(planned, new.times)


def _rank(replays: Sequence[Replay], crane_times: dict[str, int]) -> tuple[int, int, int]:
    """The lower, the better: more bays with a plan, then the goal, and then the cost."""
    ranks = [replay.rank for replay in replays]
    cost = sum(crane_times.values()) or sum(cost for _, cost in ranks)
    return -len(ranks), sum(shortfall for shortfall, _ in ranks), cost
