"""Going on with an earlier order: which of its open moves are kept, and what has changed."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from premarshal.fast.search.schedule.curve import Curve, Point
from premarshal.model.instance import Instance
from premarshal.model.night import FIRST_CRANE, Duty
from premarshal.model.shift import Changes, Shift
from premarshal.yard.selection import Kept

if TYPE_CHECKING:
    from premarshal.orders.progress import BayProgress, OpenWork


def kept_work(
    earlier: Mapping[int, "OpenWork"],
    curves: Mapping[int, Curve],
    duties: Sequence[Duty],
    budgets: Sequence[int],
) -> dict[int, Kept]:
    """The open moves in a team's bays that still save something, as far as their crane has time.

    A bay that has begun comes first. Moves whose crane is gone, or would have to pass another, are
    only offered to their bay's curve.
    """
    places, left, last = {duty.name: n for n, duty in enumerate(duties)}, list(budgets), 0
    cranes, kept = {}, {}
    for index in (index for index in curves if index in earlier):
        curves[index].offer_greedy(curves[index].steps_of(earlier[index].moves))
        if places.get(earlier[index].crane, -1) >= last:
            cranes[index] = last = places[earlier[index].crane]
    for index in sorted(cranes, key=lambda index: not earlier[index].begun):
        if points := _keeping(curves[index], earlier[index], left[crane := cranes[index]]):
            kept[index] = Kept(points, crane)
            left[crane] -= points[0].time
    return kept


def _keeping(curve: Curve, work: "OpenWork", time: int) -> list[Point]:
    """The plans to choose from that keep a bay's open moves, the quickest first.

    Steps are judged against the bay as it now stands, so the open moves may need a few more to
    level it. In a broken bay more may follow too. If time is short, only a beginning is kept.
    """
    steps, now = curve.steps_of(work.moves), curve.points[-1].blocking
    useful = [p for p in curve.greedy_prefixes(steps) if p.time <= time and p.blocking < now]
    whole = [point for point in useful if point.length >= len(steps)]
    if work.intact and whole:
        return whole[:1]
    if not (beginnings := [point for point in useful if point.length <= len(steps)]):
        return []
    first = min(beginnings)
    return [first, *(point for point in whole if point.blocking < first.blocking)]


def changes_of(
    shift: Shift, bays: Sequence[Instance], progress: Sequence["BayProgress"]
) -> Changes:
    """A move is kept if the same crane makes it between the same slots, with the same container."""
    from premarshal.report.totals import Entry
    from premarshal.report.work_order import lines

    kept, dropped, crane_of = set(), [], shift.crane_of
    for bay in progress:
        index, now = bay._index, []
        if index is not None and crane_of[index] == (bay.crane or FIRST_CRANE):
            now = lines(Entry(bays[index], shift.results[index]))
        for step, move in enumerate(bay._open, bay.moves_done + 1):
            if same := next((line for line in now if move.is_written_as(line)), None):
                kept.add((index, same.step))
                now.remove(same)
            else:
                dropped.append((bay.bay, f"step {step}, {move}"))
    marks = [
        ["kept" if (index, step + 1) in kept else "new" for step in range(len(result.moves or ()))]
        for index, result in enumerate(shift.results)
    ]
    return Changes(tuple(map(tuple, marks)), tuple(dropped))
