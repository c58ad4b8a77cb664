"""What plans take and what they save: for one bay, and for a whole work order."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from premarshal.model.checker import Replay
from premarshal.model.costs import ShiftTerms
from premarshal.model.crane import NANOSECONDS
from premarshal.model.instance import Instance, natural_key
from premarshal.model.result import Result, Status
from premarshal.model.shift import Shift


class Effect(NamedTuple):
    """What a plan takes and gives. Without a plan, only the counts before are known."""

    total_crane_seconds: float | None
    accessible_before: int
    accessible_after: int | None
    rehandles_before: int
    rehandles_after: int | None


@dataclass(frozen=True)
class Entry:
    """One bay of a work order. In a shift, `start` is the clock when its set-up begins, in ns."""

    instance: Instance
    result: Result
    start: int | None = None

    @cached_property
    def replay(self) -> Replay:
        replay = Replay(self.instance, self.result.aim)
        replay.play(self.result.moves or ())
        return replay

    @property
    def fault(self) -> str | None:
        """Why the result's moves are no plan for this bay, if they are none."""
        return (
            self.replay.play((self.result.moves or ())[len(self.replay.moves) :])
            or self.replay.unfinished()
        )

    @cached_property
    def effect(self) -> Effect:
        """Worked out afresh, since a result from an earlier release does not hold it."""
        before, after = Replay(self.instance, self.result.aim), self.replay
        if self.result.moves is None:
            return Effect(None, before.accessible, None, before.rehandles, None)
        accessible = before.accessible, after.accessible
        return Effect(after.crane_seconds, *accessible, before.rehandles, after.rehandles)

    def sentence(self) -> str:
        """What the crane does in this bay, for how long, and what that saves."""
        seconds, _, _, before, after = self.effect
        if seconds is None or after is None:
            return f"There is no plan, and {_remaining(before)}."
        return _sentence(len(self.replay.moves), "", seconds, before, after)


class Totals(NamedTuple):
    """Sums over a work order's bays. A bay without a plan keeps its rehandles."""

    moves: int
    bays_with_moves: int
    crane_seconds: float
    rehandles_before: int
    rehandles: int


class WorkOrder:
    """Bays with their results, as every writer takes them.

    `terms` are those of a shift, if the results are part of one. `yard` has all bays, and
    `entries` those that the order lists: for a shift, just the bays with moves, in natural order.
    """

    def __init__(self, instances: Sequence[Instance], results: Sequence[Result] | Shift) -> None:
        self.shift = results if isinstance(results, Shift) else None
        outcomes = results.results if isinstance(results, Shift) else results
        self.terms = next((result.aim.shift for result in outcomes if result.aim.shift), None)
        self.yard = self.entries = list(map(Entry, instances, outcomes))
        if self.terms is not None:
            self.yard = list(_with_clock(in_natural_order(self.yard), self.terms))
            self.entries = [entry for entry in self.yard if entry.result.moves]

    @cached_property
    def totals(self) -> Totals:
        plans = [entry.result.moves for entry in self.yard if entry.result.moves]
        replays = [entry.replay for entry in self.yard]
        return Totals(
            sum(map(len, plans)),
            len(plans),
            (self.terms or ShiftTerms(0, 0)).of(replays) / NANOSECONDS,
            sum(entry.effect.rehandles_before for entry in self._counted()),
            sum(entry.replay.rehandles for entry in self._counted()),
        )

    def sentence(self) -> str:
        """What the crane does, for how long, and what that saves."""
        moves, bays, seconds, before, after = self.totals
        return _sentence(moves, f" in {counted(bays, 'bay')}", seconds, before, after)

    def statuses(self) -> str:
        """How many bays have each status, the commonest first."""
        counts = Counter(entry.result.status for entry in self.yard).most_common()
        return ", ".join(f"{count} {status}" for status, count in counts)

    def later_savings(self) -> str:
        """What a shift with `until` does for the containers that are not due yet."""
        if not any(
            entry.result.aim.shift and entry.result.aim.until is not None for entry in self.entries
        ):
            return ""
        instances = [(e.instance, replace(e.instance, bay=e.replay.bay)) for e in self.entries]
        cleared = sum(Replay(now).rehandles - Replay(then).rehandles for now, then in instances)
        cleared -= self.totals.rehandles_before - self.totals.rehandles
        return f"It also saves {counted(cleared, 'rehandle')} for later dates." * (cleared > 0)

    def proof(self) -> str:
        """For a shift, how much better any other could be."""
        if self.shift is None:
            return ""
        most = self.shift.rehandles_before - self.shift.rehandles_bound
        if self.shift.status is Status.OPTIMAL:
            return "This is optimal: no shift of this length saves more."
        return (
            f"No shift of this length saves more than {most} (stopped: {self.shift.stop_reason})."
        )

    def _counted(self) -> list[Entry]:
        """A shift does not count a bad bay, since it may not be known which containers are due."""
        return [e for e in self.yard if self.terms is None or e.result.moves is not None]


def in_natural_order(entries: Sequence[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: natural_key(entry.instance.name))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def duration(seconds: float) -> str:
    """As people say it: 45 s, 3 min 20 s or 2 h 58 min."""
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min{f' {rest} s' * bool(rest)}" if minutes else f"{rest} s"
    return "{} h {} min".format(*divmod(round(seconds / 60), 60))


def clock(seconds: float) -> str:
    """The time since a shift began, as 2:05:30."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _sentence(moves: int, where: str, seconds: float, before: int, after: int) -> str:
    if not moves:
        return f"The crane makes no move, and {_remaining(before)}."
    s = "s" * (moves == 1)
    gain = f"save{s} {before - after:,} of {counted(before, 'rehandle')}"
    gain = gain if after <= before else f"add{s} {counted(after - before, 'rehandle')}"
    return f"{counted(moves, 'move')}{where} take{s} {duration(seconds)} and {gain}."


def _remaining(rehandles: int) -> str:
    return f"{counted(rehandles, 'rehandle')} remain{'s' * (rehandles == 1)}"


def _with_clock(entries: Sequence[Entry], terms: ShiftTerms) -> Iterator[Entry]:
    now = 0
    for entry in entries:
        yield (timed := replace(entry, start=now if entry.result.moves else None))
        now += terms.of([timed.replay])
