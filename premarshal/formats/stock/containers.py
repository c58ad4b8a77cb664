"""What a stock list says about each of its containers, gathered from the earlier steps."""

from collections import Counter
from typing import cast

from premarshal.formats.draft import Draft
from premarshal.formats.options import Options
from premarshal.formats.stock import doubts
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.columns import Header
from premarshal.formats.stock.lengths import LONG, read_lengths
from premarshal.formats.stock.marks import notes_on, read_marks
from premarshal.formats.stock.ordering import Ordering
from premarshal.formats.stock.places import Site, read_places, require_no_hidden_place
from premarshal.formats.stock.rows import Levels
from premarshal.formats.words import Priority, label_key
from premarshal.model.errors import InputError


class Containers:
    """A table's fields, each as a list by record. A record is one line of the table."""

    def __init__(self, table: Table, header: Header, options: Options) -> None:
        self.table = table
        numbered = header.only("container")
        self.numbers = None if numbered is None else table.use("container", numbered)
        table.fields |= {f: c for f in ("block", "bay", "row", "tier") for c in header.best(f)[:1]}
        ordering = Ordering(table, header, options)
        places = read_places(table, header, options)
        self.bays, self.rows, self.tiers = places
        self.lengths = read_lengths(table, header, options)
        self._marks = read_marks(table, header, options)
        self.vacant = self._empty_slots(ordering.texts)
        """Records that show a row, and no container that stands in it."""
        listed = {r for members in self.bays.values() for r in members} - self.vacant
        table.notes += notes_on(self._marks, listed)
        self._leave_out_departed()
        present = {s: [r for r in rs if r not in self.vacant] for s, rs in self.bays.items()}
        require_no_hidden_place(table, header, places, present)
        self.priorities = ordering.ranking(sorted(listed - self.vacant), present.values())
        self.levels = Levels.of({self.tiers[r] for members in self.bays.values() for r in members})
        if self.levels.step > 1:
            table.notes.append(f"the tiers count in steps of two, from {self.levels.ground}")
        self._twins = doubts.repeated_numbers(present, self.numbers or [])

    def _empty_slots(self, texts: list[str]) -> set[int]:
        """Lines with a place, and with no number, priority or length."""
        tiers, numbers = self.tiers, self.numbers if any(self.numbers or ()) else None
        blank = [
            record
            for record, text in enumerate(texts)
            if not (text or (numbers and numbers[record]))
            and not (self.lengths and self.lengths[record] and tiers[record])
        ]
        slots = [r for r in blank if tiers[r]]
        if numbers:
            self.table.skipped("empty slot(s)", [self.table.lines[r] for r in slots])
            return set(blank)
        counts = Counter(tiers)
        if len(slots) > 1 and len(counts) > 1 and len(set(counts.values())) == 1:
            raise InputError(
                f"{self.table.place(slots[0])}: every slot has a line, so one without a priority "
                "may be empty; remove the empty slots' lines, or write TBA for a container"
            )
        return set(blank).difference(slots)

    def _leave_out_departed(self) -> None:
        """One that may have left has done so if another stands in its slot."""
        gone = {r for mark in self._marks if mark.effect == "absent" for r in mark.records}
        unsure = {r for mark in self._marks if mark.sign == "unsure" for r in mark.records}
        for site, members in list(self.bays.items()) if gone or unsure else ():
            slots = {r: (label_key(self.rows[r]), label_key(self.tiers[r])) for r in members}
            taken = {slots[r] for r in members if not (r in gone or r in unsure)}
            gone.update(r for r in members if r in unsure and slots[r] in taken)
            self.bays[site] = [r for r in members if r not in gone or self.rows[r]]
            if not self.bays[site]:
                del self.bays[site]
        self.vacant |= gone

    def priority(self, record: int) -> Priority:
        return cast(Priority, self.priorities.values[self.priorities.texts[record]])

    def may_be_long(self, site: Site, otherwise: bool) -> bool:
        """Whether a bay may hold a long container; `otherwise` if the list gives no lengths."""
        if (lengths := self.lengths) is None:
            return otherwise
        return any((lengths[r] or LONG) >= LONG for r in self.bays[site] if r not in self.vacant)

    def checked(self, record: int) -> tuple[int, int | None]:
        """A container's tier from 0 and its length, if all its cells make sense."""
        if (tier := self.levels.above_ground(text := self.tiers[record])) is None:
            raise InputError(
                f"{text!r:.40} is not a tier: 1, 2, 3 or A, B, C" if text else "the tier is missing"
            )
        if self.priorities.values[spelling := self.priorities.texts[record]] is None:
            raise InputError(self.priorities.fault(spelling))
        length = self.lengths[record] if self.lengths else None
        if self.numbers and (other := self._twins.get(record)) is not None:
            advice = "; list a long container once" * ((length or 0) >= LONG)
            raise InputError(
                f"{self.numbers[record]} is also listed in {self.table.place(other)}{advice}"
            )
        if self.lengths and length is None:
            columns = [c for c in range(len(self.table.columns)) if self.table.gives_lengths(c)]
            cells = " and ".join(f"{self.table.columns[c][record]!r:.40}" for c in columns)
            raise InputError(
                f"{cells} is not one length such as 20, 40 or 45G1; mend it, give its length with "
                f"--size-code CODE=FEET, or pass --ignore-column '{self.table.name(columns[0])}'"
            )
        return tier, length

    def leave_alone(self, draft: Draft, stacks: list[list[int]]) -> None:
        """Turn the marks of a bay's containers into its rules, and name those containers."""
        assert draft.held is not None
        assert draft.limits is not None
        for mark in self._marks:
            names = []
            for s, stack in enumerate(stacks):
                for count, record in enumerate(stack, 1):
                    if record in mark.records:
                        draft.held[s] = max(draft.held[s], count)
                        if mark.effect == "closed":
                            draft.held[s] = draft.limits[s] = len(stack)
                        number = self.numbers[record] if self.numbers else ""
                        place = f"row {self.rows[record]}, tier {self.tiers[record]}"
                        names.append(f"{number} ({place})" if number else place)
            if names:
                draft.notes.append(f"left alone: {len(names)} {mark.what}: {'; '.join(names)}")
