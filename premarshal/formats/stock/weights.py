"""Weights as people write them: 28400, 28,400 kg, 28.400 or 28.4 t.

A mark may set off decimals or thousands. The two readings differ by a factor of 1000, so at most
one of them is a weight that a container can have.
"""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from premarshal.formats.stock.known import words_of
from premarshal.formats.stock.priorities import number
from premarshal.formats.typed import Typed
from premarshal.model.errors import InputError

_TONNE, _POUND = Decimal(1000), Decimal("0.45359237")
_UNITS = (
    dict.fromkeys(["kg", "kgs", "kgm", "kilo", "kilos"], Decimal(1))
    | dict.fromkeys(["t", "to", "mt", "tne", "ton", "tons", "tonne", "tonnes"], _TONNE)
    | dict.fromkeys(["lb", "lbs"], _POUND)
)
_NAMES = re.compile(r"weight|wt|wgt|vgm|gross|tare|mass|gewicht|poids|peso|kgs?|tonn?e?s?|lbs?")
_CELL = re.compile(r"(.*\d)\s*([A-Za-z]*)\.?")
_LIGHTEST, _HEAVIEST = 100, 100_000  # kilograms; a container weighs less than the second


class Weights(NamedTuple):
    """How one column is read. `unit` is the kilograms in a number that has no unit of its own."""

    unit: Decimal
    mark: str | None

    @classmethod
    def of(cls, name: str, cells: Collection[str], mark: str | None) -> "Weights | None":
        """None if the column holds no weights. Bare numbers all have one unit."""
        words = words_of(re.sub(r"[()\[\]]", " ", name))
        named = any(map(_NAMES.fullmatch, words)) and any(map(_CELL.fullmatch, cells))
        if not named and not any(_split(cell)[1] in _UNITS for cell in cells):
            return None
        if stated := [_UNITS[word] for word in words if word in _UNITS and word != "to"]:
            return cls(stated[0], mark)
        bare = [cell for cell in cells if not _split(cell)[1]]
        kilograms, tonnes = cls(Decimal(1), mark), cls(_TONNE, mark)
        light = [cell for cell in bare if tonnes.read(cell) and not kilograms.read(cell)]
        heavy = [cell for cell in bare if kilograms.read(cell) and not tonnes.read(cell)]
        if light and heavy:
            raise InputError(
                f"under {name!r}, {light[0]!r} looks like tonnes and {heavy[0]!r} like kilograms; "
                "use one unit, or write kg or t after each weight"
            )
        if not bare and {_UNITS.get(_split(cell)[1]) for cell in cells} == {_POUND}:
            return cls(_POUND, mark)
        return tonnes if light else kilograms

    def read(self, cell: str) -> Decimal | None:
        """The kilograms, or None if no container can weigh that."""
        digits, unit = _split(cell)
        factor = _UNITS.get(unit) if unit else self.unit
        values = [number(digits, mark) for mark in self.mark or ".,"]
        weights = [value * factor for value in values if value is not None and factor]
        return next((weight for weight in weights if _LIGHTEST <= weight < _HEAVIEST), None)

    def read_option(self, text: str) -> Decimal | None:
        """A weight that the user gives: in the column's unit if that fits, else in kg or t."""
        scales = (self._replace(unit=unit, mark=None) for unit in (self.unit, Decimal(1), _TONNE))
        return next(filter(None, (scale.read(text) for scale in scales)), None)


def is_zero(cell: str) -> bool:
    """Lists write 0 for a container that has not been weighed."""
    return number(_split(cell)[0], None) == 0


def _split(cell: str) -> tuple[str, str]:
    """The number and its unit."""
    found = None if isinstance(cell, Typed) else _CELL.fullmatch(cell)
    return (found[1], found[2].lower()) if found else (cell, "")
