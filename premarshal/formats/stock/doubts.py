"""Signs that a list's bays are not as separate as they look."""

import re
from collections.abc import Iterable

from premarshal._errors import InputError
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.places import Places, Site
from premarshal.formats.words import some, whole

_CONTAINER_NUMBER = re.compile(r"[A-Z]{4} ?\d{6}[ -]?\d?")


def repeated_numbers(
    table: Table, places: Places, numbers: list[str], lengths: list[int | None] | None
) -> None:
    """A long container that is listed in both its 20 ft bays would be planned twice."""
    first: dict[str, tuple[Site, int]] = {}
    repeats = []
    for site, members in places.bays.items() if len(set(numbers)) < len(numbers) else ():
        for record in (r for r in members if _CONTAINER_NUMBER.fullmatch(numbers[r])):
            home, other = first.setdefault(numbers[record], (site, record))
            if home != site:
                here, there = table.place(record), table.place(other)
                repeat = f"{here}: {numbers[record]} is also listed in {there}"
                if lengths and (lengths[record] or 0) > 20:
                    raise InputError(f"{repeat}; list a long container once, in its even bay")
                repeats.append(repeat)
    if repeats:
        table.notes.append(f"warning: {len(repeats)} container(s) stand in two bays; {repeats[0]}")


def paired_bays(table: Table, blocks: Iterable[list[Site]]) -> None:
    """For a list without lengths: even bays beside odd ones usually hold 40 ft containers."""
    pairs = []
    for sites in blocks:
        numbered = {whole(site.bay): site for site in sites}
        beside = [
            (s, numbered[n + 1]) for n, s in numbered.items() if n is not None and n + 1 in numbered
        ]
        pairs += [f"{one.block} {one.bay} and {other.bay}".strip() for one, other in beside[:1]]
    if pairs:
        table.notes.append(
            f"warning: even and odd bays lie side by side ({some(pairs, 3)}), and no column "
            "gives lengths. If 40 ft containers cover the bays beside them, these plans are "
            "not safe; pass --column length=NAME"
        )
