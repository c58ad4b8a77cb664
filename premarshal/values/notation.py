"""A description, in plain values, of how the cells of one column say what leaves when."""

from bisect import bisect_right
from datetime import UTC, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

Value = int | Decimal | datetime
"""What a cell means: a number, a moment, a weight in kilograms, or the rank of a word."""

OTHER_WORDS = "*"  # among ranked words, this stands for all that are not listed

_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)


class Notation(NamedTuple):
    """`values.cells.read` reads a cell by it."""

    kind: Literal["numbers", "words", "dates", "weights"] = "numbers"
    blanks: frozenset[str] = frozenset()  # cells such as 1900-01-01, which stand for no value
    words: tuple[str, ...] = ()  # in lower case, the first to leave first
    mark: str | None = None  # the decimal mark; None allows either
    unit: Decimal = Decimal(1)  # the kilograms in a weight that has no unit of its own

    # Dates. The first order of day, month and year is the one that is read.
    orders: tuple[str, ...] = ("dmy",)  # all that the file does not rule out
    stated: bool = False  # whether the user gave the order
    guessed: bool = False  # whether we chose it, as the cells' spelling leaves a choice
    sure: bool = True  # False if another order is as likely, and ranks the containers alike
    windows: bool = True  # 08:00-10:00 is a window, and not a time with an offset
    codes: str | None = None  # those of strptime, in the place of an order

    descending: bool = False  # whether greater values leave first
    edges: tuple[Decimal, ...] = ()  # of the bands within which the order is free, rising
    edge_words: tuple[str, ...] = ()
    serials: bool = False  # whether the numbers are days as Excel counts them, and shown as dates


def amount(value: Value) -> Decimal:
    """Any value as a number, so that it can be negated."""
    if isinstance(value, datetime):
        return Decimal((value.replace(tzinfo=value.tzinfo or UTC) - _EPOCH).total_seconds())
    return Decimal(value)


def band(notation: Notation, value: Value) -> int:
    """How many edges the value has reached."""
    return bisect_right(notation.edges, amount(value))


def position(notation: Notation, value: Value | None) -> Decimal:
    """Where a value stands in its column: the less, the sooner it leaves. A blank is last."""
    if value is None:
        return Decimal("Infinity")
    number = Decimal(band(notation, value)) if notation.edges else amount(value)
    return -number if notation.descending else number
