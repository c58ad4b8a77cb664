"""The third step, for the priority: put its values in order."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from premarshal._errors import InputError
from premarshal.formats.options import Options, listed
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.dates import NO_DAY, DateFormat, choose_format, stated_format
from premarshal.formats.stock.moments import midnight, take_apart
from premarshal.formats.words import Priority, is_unknown, plain, some, whole

_NUMBER = re.compile(r"[-+]?(?=.*\d)[\d., ']{1,200}(?:[eE][-+]?\d{1,2})?", re.ASCII)
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:[%s ']\d{3})+"
_DATE_NAME = re.compile(r"dat[eu]|time|day|etd|depart|cutoff|pickup|due|clos|sail|deadline|fecha")


class Scale(NamedTuple):
    """How the cells of one column are read: as ranked words, as dates, or as numbers."""

    words: tuple[str, ...] = ()
    dates: DateFormat | None = None
    mark: str | None = None

    def read(self, text: str) -> Priority | None:
        if self.words:
            return self.words.index(_word(text)) + 1 if _word(text) in self.words else None
        return self.dates.read(text) if self.dates else _number(text, self.mark)

    def label(self, value: Priority, spelling: str) -> str:
        """A value in a standard form where that is certain, and else as the file spelled it."""
        if is_unknown(spelling) or (self.dates and not self.dates.sure):
            return spelling
        if isinstance(value, datetime):
            shown = value.isoformat(" ", "seconds" if value.second else "minutes")
            return shown if value.year > NO_DAY.year else spelling
        return str(value) if isinstance(value, int) else f"{value.normalize():f}"

    def leaves_by(self, spelling: str, moment: str) -> bool:
        """A day without a time counts up to its end, and a time without a zone in the file's."""
        limit, value = self.read(moment), None if is_unknown(spelling) else self.read(spelling)
        if isinstance(limit, datetime) and isinstance(value, datetime):
            if (limit.year == NO_DAY.year) != (value.year == NO_DAY.year):
                limit = None
            elif limit.tzinfo is None or value.tzinfo is None:
                parts = take_apart(moment)
                end = timedelta(days=1, microseconds=-1) * bool(parts and not parts.clock)
                return value.replace(tzinfo=None) - end <= limit.replace(tzinfo=None)
        if limit is None:
            raise InputError(f"until: cannot compare {moment!r} with priorities like {spelling!r}")
        return value is not None and value <= limit  # type: ignore[operator]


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
    table: Table, texts: list[str], records: list[int], options: Options
) -> Priorities:
    """The meaning of each spelling among these records. The whole column decides on one scale."""
    first = {texts[record]: record for record in reversed(records)}

    def place(text: str) -> str:
        return table.place(first[text])

    order = options.priority_order
    words = tuple(
        _word(str(w)) for w in (order.split(",") if isinstance(order, str) else listed(order))
    )
    known = [text for text in reversed(first) if not is_unknown(text) or _word(text) in words]
    if first and not known:
        raise InputError(f"the column {table.name(table.fields['priority'])!r} holds no priorities")
    if len(set(words)) < len(words):
        raise InputError("--priority-order names a word twice")
    if words:
        scale = Scale(words)
        values = {text: scale.read(text) for text in known}
    else:
        scale, values = _numbers_or_dates(table, known, options, place)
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
) -> tuple[Scale, dict[str, Priority | None]]:
    numbers: dict[str, Priority | None] = {t: _number(t, options.decimal_mark) for t in texts}
    if options.date_format is not None:
        dates, wording = (
            stated_format(options.date_format),
            f"dates in the format {options.date_format!r}",
        )
        values = {text: dates.read(text) for text in texts}
    else:
        name = plain(table.name(table.fields["priority"]))
        digits = _digits_are_dates(texts) and bool(options.date_order or _DATE_NAME.search(name))
        others = digits or [t for t in texts if numbers[t] is None]
        spellings = {t: parts for t in (texts if others else ()) if (parts := take_apart(t))}
        if not digits and all(numbers[text] is not None for text in spellings):
            _require_plain_marks(texts, options, place)
            if _digits_are_dates(texts):
                table.notes.append(
                    "the priorities were read as numbers; if they are dates, pass --date-order"
                )
            return Scale(mark=options.decimal_mark), numbers
        dates, wording = choose_format(spellings, options, place)
        values = {t: dates.value(spellings[t]) if t in spellings else None for t in texts}
    found = _comparable(values, numbers, dates, place)
    if found:
        ends = min(found, key=found.__getitem__), max(found, key=found.__getitem__)
        earliest, latest = (Scale().label(found[text], text) for text in ends)
        table.notes.append(f"the priorities are {wording}, from {earliest} to {latest}")
    if len(found) == len(texts) and all(text.isdigit() for text in texts):
        ordered = sorted(found, key=int)  # such as 20261031, which serve as they are
        if all(found[one] < found[other] for one, other in pairwise(ordered)):
            return Scale(dates=dates), numbers
    return Scale(dates=dates), {t: found.get(t) for t in values}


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
    kinds = {(v.year <= 1970, v.tzinfo is None): t for t, v in found.items() if v.year < 9999}
    named = {
        "a time alone, or a date that stands for none"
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
        if text[-4:-3] in (".", ",") and re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
            raise InputError(
                f"{place(text)}: the mark in {text!r} can set off decimals or thousands; "
                "pass --decimal-mark . or --decimal-mark ,"
            )


def _number(text: str, mark: str | None) -> int | Decimal | None:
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
