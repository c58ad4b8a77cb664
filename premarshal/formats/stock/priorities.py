"""The values of the priority column, put in order."""

import re
from collections.abc import Callable, Collection, Iterable
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from premarshal.formats.options import Options, listed
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.dates import (
    DateFormat,
    choose_format,
    is_dateless,
    stand_ins,
    stated_format,
)
from premarshal.formats.stock.known import names_dates
from premarshal.formats.stock.moments import from_serial, midnight, take_apart
from premarshal.formats.stock.until import due_dates, incomparable
from premarshal.formats.typed import Typed, as_cell
from premarshal.formats.words import Priority, is_unknown, some, whole
from premarshal.model.errors import InputError
from premarshal.model.instance import Standing

_NUMBER = re.compile(r"[-+]?(?=.*\d)[\d., ']{1,200}(?:[eE][-+]?\d{1,2})?", re.ASCII)
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:[%s ']\d{3})+"
_SERIALS = range(30_000, 73_000)  # the days from 1982 to 2099, as Excel counts them


class Scale(NamedTuple):
    """How the cells of one column are read: as ranked words, as dates, or as numbers."""

    words: tuple[str, ...] = ()
    dates: DateFormat | None = None
    mark: str | None = None
    blanks: frozenset[str] = frozenset()  # cells such as 1900-01-01, which stand for no priority
    order: str | None = None  # of day and month, if the user stated one for a column of numbers

    @property
    def joined(self) -> bool:
        return False

    def is_blank(self, cell: str) -> bool:
        return cell in self.blanks or (is_unknown(cell) and _word(cell) not in self.words)

    def read(self, text: str) -> Priority | None:
        if self.words:
            return self.words.index(_word(text)) + 1 if _word(text) in self.words else None
        return self.dates.read(text) if self.dates else number(text, self.mark)

    def label(self, value: Priority, spelling: str) -> str:
        """A value in a standard form where that is certain, and else as the file spelled it."""
        if self.is_blank(spelling) or (self.dates and not self.dates.sure):
            return str(spelling)
        if isinstance(value, datetime):
            shown = value.isoformat(" ", "seconds" if value.second else "minutes")
            return str(spelling) if is_dateless(value) else shown
        return str(value) if isinstance(value, int) else f"{value.normalize():f}"

    def standing(self, cell: str) -> Standing:
        """Numbers, words, dates with and without a zone, and blanks are five kinds of value."""
        self = Scale(*self)  # a pickle of release 0.2.0 may lack the last fields
        self = self._replace(dates=self.dates and DateFormat(*self.dates))
        if self.is_blank(cell) or (value := self.read(cell)) is None:
            return Standing((4, 0), "(none)")
        kind = 2 + bool(value.tzinfo) if isinstance(value, datetime) else bool(self.words)
        return Standing((kind, (value, _word(cell)) if self.words else value), str(cell))

    def due(self, cells: Collection[str], until: str | date) -> set[str]:
        """The cells that are no later than `until`. A day without a time counts up to its end."""
        self = Scale(*self)  # a pickle of release 0.2.0 may lack the last fields
        cells, moment = [cell for cell in cells if not self.is_blank(cell)], as_cell(until)
        if self.dates:
            return due_dates(DateFormat(*self.dates), cells, moment)
        values: dict[str, Any] = {cell: self.read(cell) for cell in cells}
        limit: Any = self.read(moment)
        if _are_serials(values.values()) and (limit is None or limit >= 10**6):
            dates = {cell: as_cell(from_serial(value)) for cell, value in values.items()}
            due = due_dates(
                DateFormat(self.order or "dmy", stated=bool(self.order)), dates.values(), moment
            )
            return {cell for cell in cells if dates[cell] in due}
        if limit is None:
            raise incomparable(moment, cells)
        return {cell for cell, value in values.items() if value <= limit}


def _are_serials(numbers: Iterable[Any]) -> bool:
    return all(int(value) in _SERIALS for value in numbers)


class Priorities(NamedTuple):
    """For each record its text, and for each text its value; None if it cannot be read."""

    texts: list[str]
    values: dict[str, Priority | None]
    scale: Scale

    def fault(self, text: str) -> str:
        if self.scale.words:
            return f"the priority {text!r:.40} is not in --priority-order"
        if self.scale.dates and (self.scale.dates.codes or take_apart(text)):
            return f"the priority {text!r:.40} is not a date in the format of its column"
        return (
            f"the priority {text!r:.40} is neither a number nor a date; --date-format reads other "
            "dates, and --priority-order ranks words"
        )


def _word(text: str) -> str:
    return " ".join(text.casefold().split())


def read_priorities(
    table: Table,
    texts: list[str],
    records: list[int],
    options: Options,
    blanks: Iterable[str] = (),
) -> Priorities:
    """The meaning of each spelling among these records. The whole column decides on one scale."""
    first = {texts[record]: record for record in reversed(records)}

    def place(text: str) -> str:
        return table.place(first[text])

    words = tuple(_word(str(word)) for word in listed(options.priority_order))
    scale = Scale(words, None, options.decimal_mark, frozenset(blanks), options.date_order)
    known = [text for text in reversed(first) if not scale.is_blank(text)]
    if first and not known:
        raise InputError(f"the column {table.name(table.fields['priority'])!r} holds no priorities")
    if len(set(words)) < len(words):
        raise InputError("--priority-order names a word twice")
    if words:
        values = {text: scale.read(text) for text in known}
    else:
        dates, values = _numbers_or_dates(table, known, options, place)
        scale = scale._replace(dates=dates, blanks=scale.blanks | set(known).difference(values))
    if unknown := {text for text in first if text not in values}:
        lines = [table.lines[record] for record in records if texts[record] in unknown]
        spelt = some(sorted(text or "blank" for text in unknown))
        table.notes.append(
            f"{len(lines)} container(s) with no priority ({spelt}) "
            f"leave last: {table.header.unit} {some(lines)}"
        )
        values |= dict.fromkeys(unknown, _last(values))
    return Priorities(texts, values, scale)


def _last(values: dict[str, Priority | None]) -> Priority:
    latest = max((value for value in values.values() if value is not None), default=0)
    return (
        datetime.max.replace(tzinfo=latest.tzinfo and UTC)
        if isinstance(latest, datetime)
        else int(latest) + 1
    )


def _numbers_or_dates(
    table: Table, texts: list[str], options: Options, place: Callable[[str], str]
) -> tuple[DateFormat | None, dict[str, Priority | None]]:
    """The column's format if it holds dates, and each value. A stand-in for no date gets none."""
    numbers: dict[str, Priority | None] = {t: number(t, options.decimal_mark) for t in texts}
    dated = bool(options.date_order) or names_dates(table.name(table.fields["priority"]))
    if options.date_format is not None:
        dates = stated_format(options.date_format)
        wording = f"dates in the format {options.date_format!r}"
        values = {text: dates.read(text) for text in texts}
        cells = {t: t if v is None else as_cell(v) for t, v in values.items()}
        blanks = stand_ins({t: s for t, c in cells.items() if (s := take_apart(c))}, texts)
        values = {text: value for text, value in values.items() if text not in blanks}
    else:
        digits = dated and _digits_are_dates(texts)
        others = digits or [t for t in texts if numbers[t] is None]
        spellings = {t: parts for t in (texts if others else ()) if (parts := take_apart(t))}
        if not digits and _are_serials([n for n in numbers.values() if n is not None] or [0]):
            spellings = {text: parts for text, parts in spellings.items() if numbers[text] is None}
        blanks = stand_ins(spellings, texts)
        numbers = {text: value for text, value in numbers.items() if text not in blanks}
        spellings = {text: parts for text, parts in spellings.items() if text not in blanks}
        if not digits and all(numbers[text] is not None for text in spellings):
            _require_plain_marks(texts, options, place)
            if _digits_are_dates(texts):
                table.notes.append(
                    "the priorities were read as numbers; if they are dates, pass --date-order"
                )
            return None, _without_stand_ins(numbers) if dated else numbers
        dates, wording = choose_format(spellings, options, place)
        values = {
            t: spellings.get(t) and dates.value(spellings[t]) for t in texts if t not in blanks
        }
    found = _comparable(values, numbers, dates, place)
    if found:
        ends = min(found, key=found.__getitem__), max(found, key=found.__getitem__)
        earliest, latest = (Scale().label(found[text], text) for text in ends)
        table.notes.append(f"the priorities are {wording}, from {earliest} to {latest}")
    if len(found) == len(values) and all(text.isdigit() for text in values):
        ordered = sorted(found, key=int)  # such as 20261031, which serve as they are
        if all(found[one] < found[other] for one, other in pairwise(ordered)):
            return dates, {text: numbers[text] for text in values}
    return dates, {t: found.get(t) for t in values}


def _without_stand_ins(numbers: dict[str, Any]) -> dict[str, Priority | None]:
    """Among Excel's serial dates, 0, 1 and the calendar's last day stand for no date."""
    real = {text: n for text, n in numbers.items() if n is None or 2 < n < 2_958_465}
    serials = [value for value in real.values() if value is not None]
    return real if serials and _are_serials(serials) else numbers


def _digits_are_dates(texts: list[str]) -> bool:
    sample = texts[:200]
    if not all(text.isdigit() for text in sample):
        return False
    days = [parts.day for text in sample if (parts := take_apart(text))]
    return any(
        2 * sum(bool(midnight(day, o)) for day in days) > len(sample) for o in ("dmy", "mdy", "ymd")
    )


def _comparable(
    values: dict[str, datetime | None],
    numbers: dict[str, Priority | None],
    dates: DateFormat,
    place: Callable[[str], str],
) -> dict[str, datetime]:
    """The dates that were read, if all are of one kind."""
    found = {text: value for text, value in values.items() if value is not None}
    kinds = {(is_dateless(v), v.tzinfo is None): t for t, v in found.items()}
    named = {
        "a time alone, or a date before 1970"
        if old
        else f"a date with {'no' if naive else 'a'} time zone": text
        for (old, naive), text in kinds.items()
    }
    for text in values.keys() - found.keys():
        if numbers[text] is not None and len(text) < 7:  # a longer one is a mistyped date
            named["a number"] = text
    if len(named) > 1:
        (one, a), (other, b), *_ = named.items()
        raise InputError(
            f"{place(b)}: the priority {b!r} is {other}, but {a!r} ({place(a)}) is {one}; "
            "the two cannot be put in order"
        )
    if (
        dates.codes
        and (True, True) in kinds
        and (max(found.values()) - min(found.values())).days > 183
    ):
        raise InputError("the dates have no year, and may lie on both sides of New Year; add it")
    if (False, False) in kinds:
        return {text: value.replace(tzinfo=value.tzinfo or UTC) for text, value in found.items()}
    return found


def _require_plain_marks(texts: list[str], options: Options, place: Callable[[str], str]) -> None:
    for text in texts if options.decimal_mark is None else ():
        if not isinstance(text, Typed) and re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
            raise InputError(
                f"{place(text)}: the mark in {text!r} can set off decimals or thousands; "
                "pass --decimal-mark . or --decimal-mark ,"
            )


def number(text: str, mark: str | None) -> int | Decimal | None:
    """A cell as a number, with this decimal mark or else with either; None if it is none."""
    if isinstance(text, Typed):
        return text.value if isinstance(text.value, Decimal) else None
    if ":" in text:
        return None
    if (integer := whole(text)) is not None or not _NUMBER.fullmatch(
        text := text.replace("\u2212", "-")
    ):
        return integer
    for decimal in mark or ".,":
        before, _, fraction = text.partition(decimal)
        if re.fullmatch(_GROUPED % ("," if decimal == "." else "."), before):
            before = re.sub("[., ']", "", before)
        bare = f"{before}.{fraction}" if fraction else before
        if re.fullmatch(r"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?", bare):
            value = Decimal(bare)
            return int(value) if value == int(value) else value
    return None
