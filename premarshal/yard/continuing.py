"""Going on with an earlier order: which of its open moves are kept, and what has changed."""

from collections.abc import Mapping, Sequence

from premarshal.fast.search.schedule.curve import Curve
from premarshal.model.instance import Instance
from premarshal.model.night import FIRST_CRANE, Duty
from premarshal.model.shift import Changes, Shift
from premarshal.orders.progress import BayProgress, OpenWork
from premarshal.yard.selection import Kept


def kept_work(
    earlier: Mapping[int, OpenWork],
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
        curves[index].offer_prefixes(curves[index].steps_of(earlier[index].moves))
        if places.get(earlier[index].crane, -1) >= last:
            cranes[index] = last = places[earlier[index].crane]
    for index in sorted(cranes, key=lambda index: not earlier[index].begun):
        curve, work, crane = curves[index], earlier[index], cranes[index]
        now, prefixes = curve.points[-1].blocking, curve.prefixes(curve.steps_of(work.moves))
        if useful := [p for p in prefixes if p.time <= left[crane] and p.blocking < now]:
            whole = work.intact and useful[-1].length == len(work.moves)
            kept[index] = Kept(point := useful[-1] if whole else min(useful), crane)
            left[crane] -= point.time
    return kept


def changes_of(shift: Shift, bays: Sequence[Instance], progress: Sequence[BayProgress]) -> Changes:
    """A move is kept if the same crane makes it between the same slots, with the same container."""
    from premarshal.report.totals import Entry
    from premarshal.report.work_order import lines

    kept, dropped = set(), []
    for bay in progress:
        index, now = bay._index, []
        if index is not None and shift.crane_of[index] == (bay.crane or FIRST_CRANE):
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
