"""Read one cell by the notation of its column. Nothing here guesses."""

import re
from contextlib import suppress
from datetime import datetime, timedelta, timezone

from premarshal.values.moments import NO_DAY, Spelling, is_dateless, midnight, take_apart
from premarshal.values.notation import OTHER_WORDS, Notation, Value
from premarshal.values.numbers import KILOGRAM, TONNE, number, split_unit, weight
from premarshal.values.typed import Typed
from premarshal.values.words import folded, is_unknown

_WIDTHS = {"Y": 4, "j": 3}  # of strptime's numbers; the others have 2


def is_blank(notation: Notation, cell: str) -> bool:
    """Whether the cell gives no value. Lists write 0 for a container that was not weighed."""
    return (
        cell in notation.blanks
        or (is_unknown(cell) and folded(cell) not in notation.words)
        or (notation.kind == "weights" and number(split_unit(cell)[0], None) == 0)
    )


def read(notation: Notation, cell: str) -> Value | None:
    """The value of a cell that is not blank; None if it cannot be read."""
    match notation.kind:
        case "dates":
            return read_moment(notation, cell)
        case "weights":
            return weight(cell, notation.unit, notation.mark)
        case "words":
            listed = [word for word in (folded(cell), OTHER_WORDS) if word in notation.words]
            return notation.words.index(listed[0]) + 1 if listed else None
    return number(cell, notation.mark)


def read_option(notation: Notation, text: str) -> Value | None:
    """A value that the user gives. A weight has the column's unit if that fits, else kg or t."""
    if notation.kind != "weights":
        return read(notation, text)
    weights = (weight(text, unit, None) for unit in (notation.unit, KILOGRAM, TONNE))
    return next(filter(None, weights), None)


def read_moment(notation: Notation, cell: str) -> datetime | None:
    if (codes := notation.codes) is not None and not isinstance(cell, Typed):
        yearless = "%d" in codes and not re.search("%[Yy]", codes)
        with suppress(ValueError):  # without a year, take one that has a 29 February
            text = _padded(cell, codes) + " 1904" * yearless
            return datetime.strptime(text, codes + " %Y" * yearless)
        if not re.match(r"\d{4}-\d\d-\d\d", cell):  # the one spelling that is never in doubt
            return None
    return (spelling := take_apart(cell)) and moment_of(notation, spelling)


def moment_of(notation: Notation, spelling: Spelling) -> datetime | None:
    day, clock = spelling
    start = midnight(day, notation.orders[0]) if day else NO_DAY
    if start is None or clock is None or start.year == 9999:
        return start
    zone = -clock.tail if clock.tail is not None and not notation.windows else clock.zone
    moment = start + clock.time
    return moment.replace(tzinfo=timezone(zone)) if isinstance(zone, timedelta) else moment


def _padded(text: str, codes: str) -> str:
    """A spreadsheet drops a leading zero, and strptime would then cut the digits wrongly."""
    if text.isdigit() and re.fullmatch("(%[YymdHMSj])+", codes):
        return text.zfill(sum(_WIDTHS.get(code, 2) for code in codes[1::2]))
    return text


def standard_form(notation: Notation, value: Value, cell: str) -> str:
    """A value in one spelling for all files where it is certain, and else as its cell has it."""
    if isinstance(value, datetime):
        certain = notation.sure and not is_dateless(value)
        return value.isoformat(" ", "seconds" if value.second else "minutes") if certain else cell
    return str(value) if isinstance(value, int) else f"{value.normalize():f}"
