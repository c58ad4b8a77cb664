"""When a bay's containers leave, in the terms of the stock list that it came from."""

from datetime import datetime
from typing import Any, NamedTuple

from premarshal.model.bay import Layout
from premarshal.values.notation import Notation, Value, band, position


class Departure(NamedTuple):
    """A container's cells in the columns that give the order, and the value of the first.

    What is due, and the colours of a picture, go by that value. It is None for a blank.
    """

    cells: tuple[str, ...]
    value: Value | None

    @property
    def text(self) -> str:
        if len(self.cells) == 1:
            return self.cells[0]
        return " / ".join(cell or "(blank)" for cell in self.cells)


class Departures(NamedTuple):
    """The departure of each container, by stack and tier of the lay-out `stacks` that was read."""

    stacks: Layout
    by_slot: tuple[tuple[Departure, ...], ...]
    notation: Notation  # of the first column
    ranked: bool  # whether even whole numbers were turned into ranks, as under `order_by`

    def by_priority(self) -> dict[int, Departure]:
        return {p: each for pair in zip(self.stacks, self.by_slot) for p, each in zip(*pair)}


class PriorityKey(NamedTuple):
    """A priority as it is known across bays, whose ranks differ: equal keys mean the same date."""

    key: tuple[int, Any]  # a kind of value, and the value; those of one kind can be compared
    words: str


def priority_key(departures: Departures, departure: Departure) -> PriorityKey:
    """Numbers, words, dates with and without a zone, blanks and ranks are six kinds of value."""
    notation, value, words = departures.notation, departure.value, str(departure.cells[0])
    if value is None:
        words = "(none)"
    elif edges := notation.edge_words:
        words = f"from {edges[n - 1]}" if (n := band(notation, value)) else f"under {edges[0]}"
    if departures.ranked:
        return PriorityKey((5, position(notation, value)), words)
    if value is None:
        return PriorityKey((4, 0), words)
    if isinstance(value, datetime):
        return PriorityKey((2 + bool(value.tzinfo), value), words)
    return PriorityKey((1, (value, words.casefold())) if notation.words else (0, value), words)
