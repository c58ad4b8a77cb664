"""Containers of different lengths in one block: which rows each length may use in each bay.

A *section* is the containers of one length in one bay, and is planned as a bay of its own. Two
sections are *rivals* if they overlap under any numbering of the bays that the list leaves possible.
A row is open to one of two rivals at most, so their orders can be carried out in any sequence.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter

from premarshal.formats.stock.assemble.numbering import Numbering, Position, numberings
from premarshal.formats.stock.parse.containers import Container
from premarshal.formats.stock.parse.places import Site
from premarshal.model.errors import DataError, InputError, Place
from premarshal.options.reading import LongBays, use

_ROW_SERVES = 3  # about this many wrongly placed containers

Pile = dict[int, Container]
"""The containers in one row, by their tier counted from 0."""


@dataclass(eq=False)
class Section:
    """The containers of one length in one bay. Rows go by their position among the block's."""

    site: Site
    length: int | None
    long: bool  # whether it takes two 20 ft spaces, or may do so
    rows: list[int]
    piles: dict[int, Pile]
    fault: InputError | None = None
    limits: dict[int, int] = field(default_factory=dict)  # rows that it may not fill to the top
    held: dict[int, int] = field(default_factory=dict)
    shares: bool = False  # whether it has a rival
    doubted: list[int] = field(default_factory=list)  # rows that only some numberings take from it


Rivals = dict[Section, list[Section]]


def share_out(
    sections: list[Section],
    where: dict[str, Position],
    stated: LongBays | None,
    place: Callable[[Container], Place],
) -> list[LongBays]:
    """Settle the rows of one block's sections. Gives the numberings that were left possible."""
    readings = _possible(sections, where, stated)
    rivals = {s: [*dict.fromkeys(o for r in readings.values() for o in r[s])] for s in sections}
    for section, pair in _clashes(rivals).items():
        here, there = map(place, pair)
        section.fault = section.fault or DataError(
            f"the container shares its space with that of {there}, if a 40 ft bay is numbered as "
            f"with {use('long_bays', stated or 'between')}; mend the list, or pass the "
            f"{use('long_bays')} that this yard uses (between, first, last or own)",
            at=here,
        )
    faulty = {section for section in sections if section.fault}
    for section, others in rivals.items():
        section.shares = bool(others)
        for other in (other for other in others if other in faulty):
            section.fault = section.fault or DataError(
                f"it shares its space with bay {other.site.bay}, which has a fault"
            )
    sharing = {s: others for s, others in rivals.items() if others and not s.fault}
    original = {s: {row: dict(pile) for row, pile in s.piles.items()} for s in sections}
    for section, others in sharing.items():
        for row in section.piles:
            _fit(section, row, [original[other].get(row, {}) for other in others])
    users = _give_empty_rows(sharing)
    for section, others in sharing.items() if stated is None else ():
        sure = [o for o in others if all(o in reading[section] for reading in readings.values())]
        lost = section.limits.keys() | section.held.keys()
        section.doubted = sorted(lost.difference(*(users.get(o, o.piles) for o in sure)))
    return [*dict.fromkeys(numbering.name for numbering in readings)]


def _possible(
    sections: list[Section], where: dict[str, Position], stated: LongBays | None
) -> dict[Numbering, Rivals]:
    """The numberings under which no two containers stand in one space, with their rivals.

    A clash does not overrule the user. Nor does it overrule 40s in even bays between 20s in odd
    ones, where a wrong line is likelier than another numbering. Then the clash is a fault.
    """
    short, long = (
        [where[s.site.bay] for s in sections if s.piles and s.long is wanted]
        for wanted in (False, True)
    )
    every = {
        numbering: _rivals(sections, where, numbering)
        for numbering in numberings(short, long)
        if stated in (None, numbering.name)
    }
    clashes = {numbering: len(_clashes(rivals)) for numbering, rivals in every.items()}
    kept = [
        numbering
        for numbering in every
        if not clashes[numbering]
        and (stated or all((numbering.covers(p)[0] or 0) >= 0 for p in long))
    ]
    classic = {(p.number or 0) % 2 for p in short} == {1} and any(
        p.number is not None and p.number % 2 == 0 for p in long
    )
    if (sure := stated or ("between" if classic else None)) and all(n.name != sure for n in kept):
        kept.append(min((n for n in every if n.name == sure), key=clashes.__getitem__))
    return {numbering: every[numbering] for numbering in kept}


def _rivals(sections: list[Section], where: dict[str, Position], numbering: Numbering) -> Rivals:
    """For each section, those that it overlaps under one numbering."""

    def overlap(one: Section, other: Section) -> bool:
        """Of two that cover one number. 01A and 01B are two bays, but a 40 may cover both."""
        reaches = numbering.name != "own" and (one.long or other.long)
        return one is not other and (one.site == other.site or reaches)

    users = defaultdict[object, list[Section]](list)
    for section in sections:
        position = where[section.site.bay]
        for number in numbering.covers(position) if section.long else [position.number]:
            users[position.series, number].append(section)
    rivals: Rivals = {section: [] for section in sections}
    for group in users.values():
        for section in group:
            rivals[section] += [other for other in group if overlap(section, other)]
    return rivals


def _clashes(rivals: Rivals) -> dict[Section, tuple[Container, Container]]:
    """For each section that has one, a container and a rival's in the same space."""
    return {
        section: (pile[tier], other.piles[row][tier])
        for section, others in rivals.items()
        for other in others
        for row, pile in section.piles.items()
        for tier in pile.keys() & other.piles.get(row, {}).keys()
    }


def _fit(section: Section, row: int, others: list[Pile]) -> None:
    """A row with several lengths: whatever lies under or directly on another length stays put."""
    pile = section.piles[row]
    if not (foreign := {tier for other in others for tier in other}):
        return
    top = max(pile)
    for tier in foreign.intersection(range(top)):  # shown beneath, since they must not be blocked
        pile[tier] = min(
            (other[tier] for other in others if tier in other), key=attrgetter("priority")
        )
    section.held[row] = min(max(foreign) + 2, top + 1)
    if max(foreign) > top:
        section.limits[row] = top + 1


def _give_empty_rows(rivals: Rivals) -> dict[Section, set[int]]:
    """Row by row, the section with the most left to sort chooses first. Gives each one's rows."""
    need = {section: _disorder(section) for section in rivals}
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
    return users


def _disorder(section: Section) -> float:
    """A sorted section needs no row, and one with few rows needs them most."""
    stacks = [[pile[tier].priority for tier in sorted(pile)] for pile in section.piles.values()]
    rises = sum(low < high for stack in stacks for low, high in pairwise(stack))
    return rises + _ROW_SERVES * max(0, 3 - len(stacks)) if rises else -float("inf")
