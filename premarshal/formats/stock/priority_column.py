"""Which column holds the priority. Names alone cannot settle that, so the cells have a say."""

import re
from datetime import date, datetime, timedelta
from itertools import islice

from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.columns import Header
from premarshal.formats.stock.known import DATED, VAGUE, is_past, words_of
from premarshal.formats.stock.moments import from_serial, midnight, take_apart
from premarshal.formats.typed import Typed, as_cell
from premarshal.formats.words import is_unknown, plain

_DAY_ZERO = re.compile(r"1899|1900")


def priority_texts(table: Table, header: Header) -> list[str]:
    """The priority column, joined with its time of day if that has a column of its own."""
    best, ranked = header.best("priority"), header.candidates.get("priority", [])
    kinds = {column: _kind_of_column(table.columns[column]) for column in best}
    rank = ranked[0][0] if ranked else None
    if len(best) == 2 and rank in DATED:
        endings = sorted(
            best, key=lambda c: (kinds[c] == "time", plain(table.name(c))[-4:] == "time")
        )
        if kinds[endings[1]] in ("time", "other") and plain(table.name(endings[1]))[-4:] == "time":
            return _joined(table, *endings)
    column = header.only("priority")
    assert column is not None
    if (pair := _with_its_neighbour(table, header, column, kinds[column])) is not None:
        return _joined(table, *pair)
    if rank in DATED and (vague := [c for r, c in ranked if r in VAGUE]):
        raise header.rivals("priority", column, vague[0])
    if rank in VAGUE or (rank is not None and kinds[column] == "time"):
        for other in set(table.unused()) - header.ignored - {column}:
            if not is_past(table.name(other)) and varying_dates(table.columns[other]):
                raise header.rivals("priority", column, other)
    if len(ranked) > 1:
        table.notes.append(
            f"took the priority from the column {table.name(column)!r}; "
            "--column priority=NAME chooses another"
        )
    cells = table.use("priority", column)
    return list(map(_as_duration, cells)) if _mixes_times_and_days(cells) else cells


def _kind_of_column(cells: list[str]) -> str:
    """By its first cells: "day" without times, "time" without days, "moment" or "other"."""
    texts = list(islice((text for text in cells[:2000] if not is_unknown(text)), 20))
    parts = [not text.isdigit() and take_apart(_time_of_day(text, False)) for text in texts]
    if not parts or not all(parts):
        return "other"
    if not any(part and part.day for part in parts):
        return "time"
    return "moment" if any(part and part.clock and part.clock.time for part in parts) else "day"


def varying_dates(cells: list[str]) -> bool:
    return _kind_of_column(cells) in ("day", "moment") and len(set(cells)) > 1


def _with_its_neighbour(
    table: Table, header: Header, column: int, kind: str
) -> tuple[int, int] | None:
    """The (day, time) columns, where another differs from this one only by saying Date or Time."""

    def stem(c: int) -> list[str]:
        return [
            word
            for word in words_of(table.name(c))
            if word not in ("date", "day", "time", "window")
        ]

    for other in set(table.unused()) - header.ignored - {column}:
        if table.name(other) and (
            stem(other) == stem(column) or (not stem(other) and abs(other - column) == 1)
        ):
            kinds = kind, _kind_of_column(table.columns[other])
            named = kinds == ("day", "other") and "time" in words_of(table.name(other))
            if kinds in (("day", "time"), ("time", "day")) or (named and any(table.columns[other])):
                return (column, other) if kind == "day" else (other, column)
    return None


def _mixes_times_and_days(cells: list[str]) -> bool:
    """Whether a column has times alone, and dates only at the start of Excel's calendar."""
    distinct = set(cells)
    early = {cell for cell in distinct if _DAY_ZERO.search(cell) and _as_duration(cell) != cell}
    others = (take_apart(cell) for cell in distinct - early if not is_unknown(cell))
    return 0 < len(early) < len(distinct) and all(parts and not parts.day for parts in others)


def _as_duration(cell: str) -> str:
    """Excel shows 12:00 as a moment of its day 0, and 25:12 as 01:12 on 1 January 1900."""
    day, clock = (_DAY_ZERO.search(cell) and take_apart(cell)) or ((), None)
    start = day and (midnight(day, "dmy") or midnight(day, "mdy"))
    if not start or clock is None or not datetime(1899, 12, 30) <= start < datetime(1900, 3, 1):
        return cell
    return as_cell(max(start - datetime(1899, 12, 31), timedelta()) + clock.time)


def _time_of_day(text: str, digits: bool = True) -> str:
    """Excel stores a time as a part of a day, or as a moment of its day 0."""
    if re.fullmatch(r"0[.,]\d{3,}|0[.,](25|5|75)", text):
        return as_cell(timedelta(minutes=round(float(text.replace(",", ".")) * 1440)))
    if digits and (match := re.fullmatch(r"(\d\d?)[.,](\d\d?)", text)):
        return f"{match[1]}:{match[2]:0<2}"
    if digits and text.isdigit() and len(text) == 3:
        return text.zfill(4)
    return _as_duration(text)


def _joined(table: Table, day: int, time: int) -> list[str]:
    """Each day with its time, as one cell."""

    def joined(start: str, clock: str) -> str:
        if re.fullmatch(r"[45]\d{4}", start) and not midnight((start,), "dmy"):
            start = as_cell(from_serial(int(start)).date())
        if is_unknown(start) or is_unknown(clock):
            return start
        clock = _time_of_day(clock)
        if isinstance(start, Typed) and isinstance(start.value, date) and start.value.year < 9999:
            zone = start.value.tzinfo if isinstance(start.value, datetime) else None
            parts = take_apart(clock)
            if parts and parts.clock and not (parts.day or parts.clock.zone):
                at = datetime.combine(start.value, datetime.min.time(), zone) + parts.clock.time
                return as_cell(at)
        return f"{re.sub(r'[ T]0?0:00(:00)?$', '', start)} {clock}"

    days, times = table.use("priority", day), table.use("its time", time)
    if all(is_unknown(cell) or cell.startswith("1900-01-01") for cell in set(times)):
        times = [cell[len("1900-01-01 ") :] for cell in times]  # which for strptime is day 0
    pairs = list(zip(days, times))
    cells = {pair: joined(*pair) for pair in set(pairs)}
    return [cells[pair] for pair in pairs]
