"""Signs that a list's bays are not as separate as they look."""

import re
from collections.abc import Mapping

from premarshal.formats.stock.numbering import Position
from premarshal.formats.stock.places import Site
from premarshal.formats.words import is_unknown, some

_CONTAINER_NUMBER = re.compile(r"[A-Z]{4}\d{6,7}")
_PUNCTUATION = str.maketrans("", "", " -/.")


def repeated_numbers(bays: Mapping[Site, list[int]], numbers: list[str]) -> dict[int, int]:
    """For each record whose container is listed twice, the other record.

    Across bays both records are named, as either may be wrong. Short ids that many bays repeat
    only count within their bay.
    """
    first: dict[str, tuple[Site, int]] = {}
    twins: dict[int, int] = {}
    across: list[tuple[str, int, int]] = []
    for site, members in bays.items() if numbers else ():
        own: dict[str, int] = {}
        for record in (r for r in members if not is_unknown(numbers[r])):
            number = numbers[record].upper()
            number = number if number.isalnum() else number.translate(_PUNCTUATION)
            key = number if _CONTAINER_NUMBER.fullmatch(number) else numbers[record]
            home, other = first.setdefault(key, (site, record))
            if own.setdefault(key, record) != record:
                twins[record] = own[key]
            elif home != site:
                across.append((key, record, other))
    for key, record, other in across:
        if _CONTAINER_NUMBER.fullmatch(key) or (4 * len(across) < len(first) and not key.isdigit()):
            twins |= {record: other, other: record}
    return twins


def neighbours(block: str, where: Mapping[str, Position]) -> list[str]:
    """The first two bays of a block whose numbers follow each other, if any do."""
    label = {(series, number): bay for bay, (series, number, _) in where.items()}
    return [
        f"{block} {bay} and {label[series, number + 1]}".strip()
        for (series, number), bay in label.items()
        if series is not None and number is not None and (series, number + 1) in label
    ][:1]


def unknown_lengths(pairs: list[str]) -> str:
    """The warning for a list without lengths: even bays beside odd ones usually hold 40s."""
    return (
        f"warning: even and odd bays lie side by side ({some(pairs, 3)}), and no column gives "
        "lengths. If 40 ft containers cover the bays beside them, these plans are not safe; pass "
        "--column length=NAME, or --long-bays between or own"
    )
