"""The counted format: `stacks [tiers] containers`, then each stack's size and priorities."""

from premarshal.formats.draft import Draft
from premarshal.formats.source import Row
from premarshal.formats.words import Priority, require_whole, whole
from premarshal.model.errors import InputError


def numeric_rows(rows: list[Row]) -> list[Row]:
    """Without comments, and without any title above the first line of numbers."""
    rows = [row for row in rows if not row.is_comment]
    rows = [row._replace(cells=" ".join(row.cells).split()) for row in rows]
    numeric = (n for n, row in enumerate(rows) if whole(row.cells[0]) is not None)
    return rows[next((n for n in numeric if whole(rows[n].cells[-1]) is not None), len(rows)) :]


def looks_counted(rows: list[Row]) -> bool:
    """By shape alone: a short head, above lines of other lengths that mostly state their own."""
    head, *body = [row.cells for row in numeric_rows(rows)] or [[]]
    sized = sum(whole(cells[0]) == len(cells) - 1 for cells in body)
    uneven = any(len(cells) != len(head) for cells in body)
    if len(head) == 3:  # a grid of three stacks starts so too
        return uneven and sized == len(body) == whole(head[0])
    return len(head) == 2 and uneven and 2 * sized >= len(body)


def read_counted(rows: list[Row]) -> Draft:
    rows = numeric_rows(rows)
    if not rows or len(rows[0].cells) not in (2, 3):
        place = rows[0].place if rows else "line 1"
        raise InputError(
            f"{place}: a counted file starts with its numbers of stacks and containers"
        )
    head, *body = rows
    count, *tiers, total = (require_whole(cell, "a count", head.place) for cell in head.cells)
    stacks: list[list[Priority]] = []
    for row in body:
        size, *stack = (require_whole(cell, "a priority", row.place) for cell in row.cells)
        if size != len(stack):
            raise InputError(
                f"{row.place}: the stack's size is given as {size}, "
                f"but {len(stack)} priorities follow"
            )
        stacks.append([*stack])
    require_count(count, len(stacks), "stacks", head.place)
    require_count(total, sum(map(len, stacks)), "containers", head.place)
    return Draft(stacks, height=tiers[0] if tiers else None, top_places=[row.place for row in body])


def require_count(stated: int, found: int, what: str, place: str) -> None:
    if stated != found:
        raise InputError(f"{place}: the file announces {stated} {what}, but lists {found}")
