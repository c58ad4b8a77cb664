"""Numbers with any marks, and weights such as 28400, 28,400 kg, 28.400 or 28.4 t."""

import re
from decimal import Decimal

from premarshal.values.typed import Typed
from premarshal.values.words import whole

KILOGRAM, TONNE, POUND = Decimal(1), Decimal(1000), Decimal("0.45359237")
UNITS = (
    dict.fromkeys(["kg", "kgs", "kgm", "kilo", "kilos"], KILOGRAM)
    | dict.fromkeys(["t", "to", "mt", "tne", "ton", "tons", "tonne", "tonnes"], TONNE)
    | dict.fromkeys(["lb", "lbs"], POUND)
)

_NUMBER = re.compile(r"[-+]?(?=.*\d)[\d., ']{1,200}(?:[eE][-+]?\d{1,2})?", re.ASCII)
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:[%s ']\d{3})+"
_WITH_UNIT = re.compile(r"(.*\d)\s*([A-Za-z]*)\.?")
_LIGHTEST, _HEAVIEST = 100, 100_000  # kilograms; a container weighs less than the second


def number(text: str, mark: str | None) -> int | Decimal | None:
    """A cell as a number, with this decimal mark or else with either; None if it is none."""
    if isinstance(text, Typed):
        return text.value if isinstance(text.value, Decimal) else None
    if ":" in text:
        return None
    if (integer := whole(text)) is not None:
        return integer
    text = text.replace("\u2212", "-")
    for decimal in (mark or ".,") if _NUMBER.fullmatch(text) else ():
        before, _, fraction = text.partition(decimal)
        if re.fullmatch(_GROUPED % ("," if decimal == "." else "."), before):
            before = re.sub("[., ']", "", before)
        bare = f"{before}.{fraction}" if fraction else before
        if re.fullmatch(r"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?", bare):
            value = Decimal(bare)
            return int(value) if value == int(value) else value
    return None


def split_unit(cell: str) -> tuple[str, str]:
    """The number and its unit, if it has one."""
    found = None if isinstance(cell, Typed) else _WITH_UNIT.fullmatch(cell)
    return (found[1], found[2].lower()) if found else (cell, "")


def weight(cell: str, unit: Decimal, mark: str | None) -> Decimal | None:
    """The kilograms, or None if no container can weigh that. `unit` serves a bare number.

    A mark may set off decimals or thousands. The two readings differ by a factor of 1000, so at
    most one of them is a weight that a container can have.
    """
    digits, own = split_unit(cell)
    factor = UNITS.get(own) if own else unit
    values = [number(digits, each) for each in mark or ".,"]
    weights = [value * factor for value in values if value is not None and factor]
    return next((each for each in weights if _LIGHTEST <= each < _HEAVIEST), None)
