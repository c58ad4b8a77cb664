"""What plans take and what they save: for one bay, and for a whole work order."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from premarshal.model.checker import Replay
from premarshal.model.crane import NANOSECONDS
from premarshal.model.instance import Instance, left_out_of, natural_key
from premarshal.model.night import FIRST_CRANE, Duty, Night, Visit
from premarshal.model.result import Result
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
    """One bay of a work order. The other fields are for a bay in which a shift has moves."""

    instance: Instance
    result: Result
    start: int | None = None  # its crane's clock when the set-up begins, in nanoseconds
    moves_before: int = 0  # of its crane
    shift_start: datetime | None = None
    changes: tuple[str, ...] = ()  # for each move, if the shift continues another

    @property
    def crane(self) -> str | None:
        aim = self.result.aim
        return (aim.crane_name or FIRST_CRANE) if aim.shift and self.result.moves else None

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


class Layout(NamedTuple):
    """What the user wants of the outputs: (column, header) for the CSV, and a column to sum by."""

    columns: tuple[tuple[str, str], ...] = ()
    summary_by: str | None = None

    @classmethod
    def of(
        cls, columns: Iterable[str] | Mapping[str, str] | None, summary_by: str | None
    ) -> "Layout":
        """Columns come as a dict of their headers, or as texts COLUMN or COLUMN=HEADER."""
        texts = columns.split(",") if isinstance(columns, str) else columns or ()
        pairs = [
            (name, header or name) for name, _, header in (str(t).partition("=") for t in texts)
        ]
        pairs = list(columns.items()) if isinstance(columns, Mapping) else pairs
        return cls(tuple((str(a).strip(), str(b).strip()) for a, b in pairs), summary_by)


class WorkOrder:
    """Bays with their results, as every writer takes them.

    `night` holds the terms of a shift, if the results are part of one; without `has_terms` only
    those that bare results show. `yard` has all bays, and `entries` those that the order lists: for
    a shift, the bays with moves, crane by crane and in natural order.
    """

    def __init__(
        self,
        instances: Sequence[Instance],
        results: Sequence[Result] | Shift,
        layout: Layout = Layout(),  # noqa: B008
    ) -> None:
        self.shift, self.layout = results if isinstance(results, Shift) else None, layout
        outcomes = results.results if isinstance(results, Shift) else results
        self.yard = self.entries = list(map(Entry, instances, outcomes))
        stated = self.shift._night if self.shift else None
        self.has_terms, self.night = stated is not None, stated or _shown_by(self.yard)
        self.left_out = left_out_of(instances)
        self.visits: list[Visit] = []
        self.times: dict[str, int] = {}  # of each crane, in nanoseconds
        if self.night is not None:
            self._start_the_clocks(self.night)

    def _start_the_clocks(self, night: Night) -> None:
        changes = self.shift and self.shift._changes
        marked = (
            [replace(e, changes=own) for e, own in zip(self.yard, changes.marks)] if changes else []
        )
        self.yard, moves = in_natural_order(marked or self.yard), Counter[str]()
        self.times = night.times([])
        for index, entry in enumerate(self.yard):
            if (crane := entry.crane) is not None:
                clock = {"start": self.times.setdefault(crane, 0), "moves_before": moves[crane]}
                self.yard[index] = entry = replace(entry, shift_start=night.start, **clock)  # type: ignore[arg-type]
                self.visits.append(Visit(crane, index, entry.replay.nanoseconds))
                self.times[crane] += night.terms().setup + entry.replay.nanoseconds
                moves[crane] += len(entry.replay.moves)
        self.entries = [
            entry for crane in self.times for entry in self.yard if entry.crane == crane
        ]

    @property
    def is_of_many(self) -> bool:
        """Whether the order needs a summary."""
        return bool(self.night or self.entries[1:] or self.not_planned or self.layout.summary_by)

    @property
    def named_cranes(self) -> Sequence[Duty]:
        """A lone crane that was given no name is not mentioned."""
        return (
            self.night.cranes
            if self.night and self.night.aim(self.night.cranes[0]).crane_name
            else ()
        )

    @cached_property
    def counted_entries(self) -> list[Entry]:
        """A shift does not count a bad bay, since it may not be known which containers are due."""
        return [e for e in self.yard if self.night is None or e.result.moves is not None]

    @cached_property
    def faulty(self) -> list[tuple[str, str]]:
        """The names and faults of the bays that are in no figure."""
        bad = [e for e in self.yard if self.night and e.result.moves is None]
        return [*self.left_out.refused, *((e.instance.name, e.result.message) for e in bad)]

    @cached_property
    def unassigned(self) -> list[str]:
        names = [entry.instance.name for entry in self.yard]
        if not (self.night and self.has_terms):
            return []
        covered = {index for team in self.night.teams(names) for index in team.bays}
        return [name for index, name in enumerate(names) if index not in covered]

    @cached_property
    def not_planned(self) -> list[tuple[str, str]]:
        """Every bay that the planning has not looked at, with the reason."""
        skipped = [(name, "it is skipped") for name in self.left_out.skipped]
        return [
            *self.faulty,
            *skipped,
            *((name, "no crane is assigned") for name in self.unassigned),
        ]

    @cached_property
    def totals(self) -> Totals:
        worked = [entry.replay for entry in self.yard if entry.result.moves]
        time = sum(self.times.values()) or sum(replay.nanoseconds for replay in worked)
        return Totals(
            sum(len(replay.moves) for replay in worked),
            len(worked),
            time / NANOSECONDS,
            sum(entry.effect.rehandles_before for entry in self.counted_entries),
            sum(entry.replay.rehandles for entry in self.counted_entries),
        )

    def sentence(self) -> str:
        """What the crane does, for how long, and what that saves."""
        moves, bays, seconds, before, after = self.totals
        busy = sum(map(bool, self.times.values()))
        cranes = f", by {busy} cranes," * (busy > 1)
        return _sentence(moves, f" in {counted(bays, 'bay')}{cranes}", seconds, before, after)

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


def clock(seconds: float, start: datetime | None = None) -> str:
    """The time since a shift began, as 2:05:30; with its `start`, the time of day: 00:05:30."""
    since = (start.hour * 60 + start.minute) * 60 + start.second if start else 0
    minutes, rest = divmod(round(seconds) + since, 60)
    hours = f"{minutes // 60 % 24:02}" if start else minutes // 60
    return f"{hours}:{minutes % 60:02}:{rest:02}"


def _sentence(moves: int, where: str, seconds: float, before: int, after: int) -> str:
    if not moves:
        return f"The crane makes no move, and {_remaining(before)}."
    s = "s" * (moves == 1)
    gain = f"save{s} {before - after:,} of {counted(before, 'rehandle')}"
    gain = gain if after <= before else f"add{s} {counted(after - before, 'rehandle')}"
    work = f"{counted(moves, 'move')}{where} take{s} {duration(seconds)}"
    return f"{work} and {gain}." if before or after else f"{work}; nothing that is due is buried."


def _remaining(rehandles: int) -> str:
    return f"{counted(rehandles, 'rehandle')} remain{'s' * (rehandles == 1)}"


def _shown_by(entries: Sequence[Entry]) -> Night | None:
    """The shift of which these results are a part, if they are."""
    if not (aims := [entry.result.aim for entry in entries if entry.result.aim.shift]):
        return None
    own = {entry.crane: entry.result.aim.shift_seconds for entry in entries if entry.crane}
    duties = tuple(Duty(name, None, own[name]) for name in sorted(own, key=natural_key))
    terms = aims[0].shift_seconds or 0, aims[0].setup_seconds or 0
    return Night(*terms, duties or (Duty(FIRST_CRANE),))
