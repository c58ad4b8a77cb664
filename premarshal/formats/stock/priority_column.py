"""Which column holds the priority. Names alone cannot settle that, so the cells have a say."""

import re
from datetime import datetime, timedelta
from itertools import islice

from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.columns import DATED, VAGUE, Header, is_past, words_of
from premarshal.formats.stock.moments import midnight, take_apart
from premarshal.formats.words import is_unknown, plain

_EXCEL_EPOCH = datetime(1899, 12, 30)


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
            if not is_past(table.name(other)) and _varying_dates(table.columns[other]):
                raise header.rivals("priority", column, other)
    if len(ranked) > 1:
        table.notes.append(
            f"took the priority from the column {table.name(column)!r}; "
            "--column priority=NAME chooses another"
        )
    return table.use("priority", column)


def _kind_of_column(cells: list[str]) -> str:
    """By its first cells: "day" without times, "time" without days, "moment" or "other"."""
    texts = list(islice((text for text in cells[:2000] if not is_unknown(text)), 20))
    parts = [not text.isdigit() and take_apart(_time_of_day(text, False)) for text in texts]
    if not parts or not all(parts):
        return "other"
    if not any(part and part.day for part in parts):
        return "time"
    return "moment" if any(part and part.clock and part.clock.time for part in parts) else "day"


def _varying_dates(cells: list[str]) -> bool:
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


def _time_of_day(text: str, digits: bool = True) -> str:
    """Excel stores a time as a part of a day, or as a moment of its day 0."""
    if re.fullmatch(r"0[.,]\d{3,}|0[.,](25|5|75)", text):
        minutes = round(float(text.replace(",", ".")) * 1440)
        return f"{minutes // 60:02}:{minutes % 60:02}"
    if digits and (match := re.fullmatch(r"(\d\d?)[.,](\d\d?)", text)):
        return f"{match[1]}:{match[2]:0<2}"
    if digits and text.isdigit() and len(text) == 3:
        return text.zfill(4)
    return re.sub(r"^(1899-12-3[01]|1900-01-01|3[01][./]12[./]1899|12/3[01]/1899)[ T]", "", text)


def _joined(table: Table, day: int, time: int) -> list[str]:
    def text(date: str, clock: str) -> str:
        if is_unknown(date):
            return date
        if re.fullmatch(r"[45]\d{4}", date) and not midnight((date,), "dmy"):
            date = (_EXCEL_EPOCH + timedelta(days=int(date))).date().isoformat()
        date = re.sub(r"[ T]0?0:00(:00)?$", "", date)
        return date if is_unknown(clock) else f"{date} {_time_of_day(clock)}"

    pairs = list(zip(table.use("priority", day), table.use("its time", time)))
    joined = {pair: text(*pair) for pair in set(pairs)}
    return [joined[pair] for pair in pairs]
