"""A work order as its file states it, before it is held to any bay."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

from premarshal.model.errors import Place
from premarshal.model.instance import Instance, slot_name
from premarshal.model.night import Night
from premarshal.report.text import printable
from premarshal.report.work_order import Line
from premarshal.values.words import label_key


class StatedMove(NamedTuple):
    """One move. Stacks are indices from 0, or labels; the other claims are optional."""

    place: Place
    position: int  # rises through the file
    source: int | str
    destination: int | str
    bay: str = ""
    crane: str = ""
    container: str = ""
    from_row: str = ""
    to_row: str = ""
    from_tier: str = ""
    to_tier: str = ""
    from_slot: str = ""
    to_slot: str = ""
    priority: int | None = None
    shift: tuple[float, float] | None = None  # the seconds of its crane's shift, and of a set-up

    def __str__(self) -> str:
        if self.from_slot and self.to_slot:
            return f"{self.container} from {self.from_slot} to {self.to_slot}"
        ends = self._ends()
        return f"{self.container} from {' / '.join(ends[:2])} to {' / '.join(ends[2:])}"

    def _ends(self) -> list[str]:
        rows = self.from_row or str(self.source), self.to_row or str(self.destination)
        return [rows[0], self.from_tier, rows[1], self.to_tier]

    def by_labels(self, bay: Instance) -> "StatedMove":
        """The move as a driver reads it. In a newer list, indices and ranks may have changed."""
        source, destination = (
            label or (bay.rows[end] if end in range(len(bay.rows)) else str(end))  # type: ignore[index]
            for label, end in ((self.from_row, self.source), (self.to_row, self.destination))
        )
        move = self._replace(source=source, destination=destination, priority=None)
        slots = product(range(len(bay.rows)), range(len(bay.tiers)))
        spelt_alike = any(slot_name(bay, s, tier) == self.from_slot for s, tier in slots)
        return move if spelt_alike else move._replace(from_slot="", to_slot="")

    def is_written_as(self, line: Line) -> bool:
        theirs = line.container, line.from_row, line.from_tier, line.to_row, line.to_tier
        pairs = zip([self.container, *self._ends()], theirs)
        return all(not own or claim_key(own) == claim_key(other) for own, other in pairs)


Plans = dict[str, list[StatedMove] | None]
"""By bay name, which is "" where the file gives none. None stands for "no plan was found"."""


@dataclass(frozen=True)
class SavedOrder:
    """`night` is None unless the order is for a shift.

    Without `has_terms` it only has what the lines show: the cranes, their times and the set-up.
    """

    name: str
    plans: Plans
    night: Night | None
    has_terms: bool

    @cached_property
    def moves(self) -> list[StatedMove]:
        return [move for moves in self.plans.values() for move in moves or ()]


def claim_key(text: str) -> object:
    """What makes two labels the same, even if one has been through a text or a spreadsheet."""
    return label_key(printable(text).strip())
