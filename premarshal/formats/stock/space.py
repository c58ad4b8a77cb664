"""Containers of different lengths in one block: which rows each length may use in each bay.

A *section* is the containers of one length in one bay, and is planned as a bay of its own. Its
*footprint* is the bay numbers whose space it takes. In each row, each of those numbers is open to
one section at most, so the orders of overlapping sections can be carried out in any sequence.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from premarshal._errors import InputError
from premarshal.formats.stock.places import Site
from premarshal.formats.words import Priority, label_key, whole

_LONG = 30  # feet; from here on, a container takes two 20 ft spaces
_ROW_SERVES = 3  # about this many wrongly placed containers

Pile = dict[int, int]
"""The records in one row, by their tier counted from 0."""


@dataclass(eq=False)
class Section:
    """Rows are known by their position among the block's."""

    site: Site
    length: int | None
    rows: list[int]
    piles: dict[int, Pile]
    fault: InputError | None = None
    limits: dict[int, int] = field(default_factory=dict)  # rows that it may not fill to the top
    held: dict[int, int] = field(default_factory=dict)
    shares: bool = False  # whether another section competes for its space

    def footprint(self, paired: bool) -> set[object]:
        """A long container in an even bay covers the odd bays beside it. So may an unknown one."""
        number = whole(self.site.bay)
        long = (self.length or _LONG * bool(self.fault)) >= _LONG
        if paired and number is not None and number % 2 == 0 and long:
            return {label_key(str(n)) for n in (number - 1, number, number + 1)}
        return {label_key(self.site.bay)}


def share_out(
    sections: list[Section],
    priority: Callable[[int], Priority],
    clash: Callable[[int, int], InputError],
) -> bool:
    """Settle the rows of one block's sections. False if its bays prove not to be paired."""
    rivals = _rivals(sections, True)
    clashes = _clashes(rivals)
    even_short = any(
        s.length and s.length < _LONG and (whole(s.site.bay) or 1) % 2 == 0 for s in sections
    )
    paired = not clashes or not (even_short or len({s.length for s in sections}) == 1)
    if not paired:
        clashes = _clashes(rivals := _rivals(sections, False))
    for section, records in clashes.items():
        section.fault = section.fault or clash(*records)
    faulty = {section for section in sections if section.fault}
    for section, others in rivals.items():
        section.shares = bool(others)
        for other in faulty.intersection(others) if section not in faulty else ():
            section.fault = InputError(
                f"it shares its space with bay {other.site.bay}, which has a fault"
            )
    original = {
        section: {row: dict(pile) for row, pile in section.piles.items()} for section in sections
    }
    for section, others in rivals.items():
        for row in section.piles if others and not section.fault else ():
            _fit(section, row, [original[other].get(row, {}) for other in others], priority)
    _give_empty_rows(
        {s: others for s, others in rivals.items() if others and not s.fault}, priority
    )
    return paired


def _rivals(sections: list[Section], paired: bool) -> dict[Section, list[Section]]:
    users: dict[object, list[Section]] = {}
    for section in sections:
        for number in section.footprint(paired):
            users.setdefault(number, []).append(section)
    return {
        s: [
            *{
                other: 0
                for n in sorted(s.footprint(paired), key=str)
                for other in users[n]
                if other is not s
            }
        ]
        for s in sections
    }


def _clashes(rivals: dict[Section, list[Section]]) -> dict[Section, tuple[int, int]]:
    """For each section that has one, a record and another's in the same space."""
    return {
        section: (pile[tier], other.piles[row][tier])
        for section, others in rivals.items()
        for other in others
        for row, pile in section.piles.items()
        for tier in pile.keys() & other.piles.get(row, {}).keys()
    }


def _fit(
    section: Section, row: int, others: list[Pile], priority: Callable[[int], Priority]
) -> None:
    """A row with several lengths: whatever lies under or directly on another length stays put."""
    pile = section.piles[row]
    if not (foreign := {tier for other in others for tier in other}):
        return
    top = max(pile)
    for tier in foreign.intersection(range(top)):  # shown beneath, since they must not be blocked
        pile[tier] = min((other[tier] for other in others if tier in other), key=priority)
    section.held[row] = min(max(foreign) + 2, top + 1)
    if max(foreign) > top:
        section.limits[row] = top + 1


def _give_empty_rows(
    rivals: dict[Section, list[Section]], priority: Callable[[int], Priority]
) -> None:
    """Row by row, the section with the most left to sort chooses first."""
    need = {section: _disorder(section, priority) for section in rivals}
    users = {section: set(section.piles) for section in rivals}
    for row in sorted({row for section in rivals for row in section.rows}):
        for section in sorted(rivals, key=lambda section: -need[section]):
            if row in section.piles or row not in section.rows:
                continue
            if any(row in users.get(other, other.piles) for other in rivals[section]):
                section.limits[row] = 0
            else:
                users[section].add(row)
                need[section] -= _ROW_SERVES


def _disorder(section: Section, priority: Callable[[int], Priority]) -> float:
    """A sorted section needs no row, and one with few rows needs them most."""
    stacks = [[priority(pile[tier]) for tier in sorted(pile)] for pile in section.piles.values()]
    rises = sum(low < high for stack in stacks for low, high in pairwise(stack))  # type: ignore[operator]
    return rises + _ROW_SERVES * max(0, 3 - len(stacks)) if rises else -float("inf")
