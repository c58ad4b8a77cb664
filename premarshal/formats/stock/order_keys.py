"""An order by several columns: the first decides, and each later one breaks its ties."""

from bisect import bisect_right
from collections.abc import Collection
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from premarshal.formats.stock.priorities import Scale
from premarshal.formats.stock.until import incomparable
from premarshal.formats.stock.weights import Weights, is_zero
from premarshal.formats.typed import as_cell
from premarshal.formats.words import Priority
from premarshal.model.errors import InputError
from premarshal.model.instance import Standing

_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)


class Joined(str):
    """A container's own cells in all the columns, shown as one text."""

    __slots__ = ("parts",)
    parts: tuple[str, ...]

    def __new__(cls, parts: tuple[str, ...]) -> "Joined":
        cell = super().__new__(cls, " / ".join(part or "(blank)" for part in parts))
        cell.parts = parts
        return cell

    def __reduce__(self) -> tuple[Any, ...]:
        return Joined, (self.parts,)


class Key(NamedTuple):
    """One column of the order, and how its cells are read."""

    name: str
    scale: Scale
    weights: Weights | None = None
    descending: bool = False
    edges: tuple[Decimal, ...] = ()  # of its bands, rising
    edge_words: tuple[str, ...] = ()

    def is_blank(self, cell: str) -> bool:
        return self.scale.is_blank(cell) or (self.weights is not None and is_zero(cell))

    def amount(self, cell: str, by_user: bool = False) -> Decimal | None:
        """Any value as a number, so that it can be negated; None if it cannot be read."""
        if self.weights is not None:
            return self.weights.read_option(cell) if by_user else self.weights.read(cell)
        value = self.scale.read(cell)
        if isinstance(value, datetime):
            return Decimal((value.replace(tzinfo=value.tzinfo or UTC) - _EPOCH).total_seconds())
        return None if value is None else Decimal(value)

    def place(self, cell: str, by_user: bool = False) -> Decimal | None:
        """Where a cell stands in its column: the less, the sooner it leaves. A blank is last."""
        if self.is_blank(cell):
            return Decimal("Infinity")
        if (amount := self.amount(cell, by_user)) is None:
            return None
        amount = Decimal(bisect_right(self.edges, amount)) if self.edges else amount
        return -amount if self.descending else amount

    def words(self, cell: str) -> str:
        """A cell as the file has it, or its band."""
        if self.is_blank(cell):
            return "(none)"
        if not self.edges:
            return str(cell)
        band = bisect_right(self.edges, self.amount(cell) or 0)
        return f"from {self.edge_words[band - 1]}" if band else f"under {self.edge_words[0]}"


class JoinedScale(NamedTuple):
    """The scale of `Joined` cells. What is due, and the colours, go by the first column."""

    first: Key

    @property
    def joined(self) -> bool:
        return True

    def label(self, value: Priority, spelling: str) -> str:
        return str(spelling)

    def standing(self, cell: str) -> Standing:
        own = _first(cell)
        return Standing((5, self.first.place(own)), self.first.words(own))

    def due(self, cells: Collection[str], until: str | date) -> set[str]:
        """The cells whose first column leaves no later than `until`."""
        key, own = self.first, {_first(cell) for cell in cells}
        if not (key.descending or key.edges or key.weights):
            due = key.scale.due(own, until)
        elif key.scale.dates:
            raise InputError(
                f"until cannot be used with bands or :desc on the dates in {key.name!r}"
            )
        elif (limit := key.place(as_cell(until), by_user=True)) is None:
            raise incomparable(as_cell(until), own)
        else:
            due = {c for c in own if not key.is_blank(c) and (key.place(c) or 0) <= limit}
        return {cell for cell in cells if _first(cell) in due}


def _first(cell: str) -> str:
    return cell.parts[0] if isinstance(cell, Joined) else cell
