"""The ways in which yards number the bay of a 40 ft container, and the spaces that it covers."""

import re
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

from premarshal.options.reading import LongBays
from premarshal.values.words import label_key, plain

_FIRST, _LAST, _OWN, _AROUND = (0, 2), (-2, 0), (0,), (-1, 0, 1)
_NUMBERED = re.compile(r"(.*?)(\d{1,9})\D*")
_PAIR = re.compile(r"(\D*)(\d{1,9})\D+(\d{1,9})|()(\d\d)(\d\d)")


class Position(NamedTuple):
    """Where a bay's label puts it. A02 has the series "a" and the number 2."""

    series: Hashable
    number: int | None  # None for a label like North
    last: int | None = None  # for a label like 01-03, which names both its bays


class Numbering(NamedTuple):
    """One reading: the numbers that a long container covers, counted from its own."""

    name: LongBays
    if_even: tuple[int, ...]
    if_odd: tuple[int, ...]

    def covers(self, position: Position) -> list[int | None]:
        _, number, last = position
        if number is None or self.name == "own":
            return [number]
        if last is not None:
            return [*range(number, last + 1)]
        return [number + step for step in (self.if_odd if number % 2 else self.if_even)]


def positions(labels: Mapping[str, bool]) -> dict[str, Position]:
    """The positions of a block's bays. `labels` tells for each whether it may hold long ones.

    1-02 may also be bay 02 of a block 1. Such labels name two bays only if all of them can.
    """
    sized = [re.fullmatch(r"(.*\d)\D+(20|40|45)\D*", label) for label in labels]  # 02 (40ft)
    if all(sized):
        return {match[0]: _position(match[1]) for match in sized if match}
    found = {label: _position(label) for label in labels}
    short = any(len(label) < 3 for label in labels)
    pairs = {
        label: [part for part in match.groups() if part is not None]
        for label in labels
        if (match := _PAIR.fullmatch(label)) and (short or not label.isdigit())
    }
    if all(labels[label] and int(b) - int(a) in (1, 2) for label, (_, a, b) in pairs.items()):
        found |= {label: Position(plain(s), int(a), int(b)) for label, (s, a, b) in pairs.items()}
    return found


def _position(label: str) -> Position:
    if match := _NUMBERED.fullmatch(label):
        return Position(plain(match[1]), int(match[2]))
    if re.fullmatch("[A-Za-z]", label):
        return Position(None, ord(label.upper()) - ord("A") + 1)
    return Position(label_key(label), None)


def numberings(short: Iterable[Position], long: Iterable[Position]) -> list[Numbering]:
    """Every reading that the bay numbers of a block's short and long containers allow."""
    shorts, longs = (
        {p.number % 2 for p in group if p.number is not None and p.last is None}
        for group in (short, long)
    )
    found = [Numbering("between", _AROUND, _OWN)]
    if 0 not in shorts:  # a long container in an odd bay then reaches to one side or the other
        found += [Numbering("between", _AROUND, side) for side in (_FIRST, _LAST)]
    elif shorts == {0}:
        found += [Numbering("between", _OWN, _AROUND)]
    for step in (1, 2) if len(shorts | longs) == 1 else (1,):
        found += [
            Numbering("first", (0, step), (0, step)),
            Numbering("last", (-step, 0), (-step, 0)),
        ]
    return [*found, Numbering("own", _OWN, _OWN)]
