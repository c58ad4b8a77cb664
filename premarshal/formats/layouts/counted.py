"""The counted format: `stacks [tiers] containers`, then each stack's size and priorities."""

from itertools import dropwhile

from premarshal.formats.draft import Draft
from premarshal.formats.source import Row, is_full_of_numbers, require_whole
from premarshal.model.errors import DataError, Place
from premarshal.values.notation import Value
from premarshal.values.words import whole


def numeric_rows(rows: list[Row]) -> list[Row]:
    """Without comments, and without any title above the first line of numbers."""
    rows = [row for row in rows if not row.is_comment]
    rows = [row._replace(cells=" ".join(row.cells).split()) for row in rows]
    return list(dropwhile(_is_title, rows))


def _is_title(row: Row) -> bool:
    return None in (whole(row.cells[0]), whole(row.cells[-1])) and not is_full_of_numbers(row)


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
        place = rows[0].place if rows else Place("line", 1)
        raise DataError("a counted file starts with its numbers of stacks and containers", at=place)
    head, *body = rows
    count, *tiers, total = (require_whole(cell, "a count", head.place) for cell in head.cells)
    stacks: list[list[Value]] = []
    for row in body:
        size, *stack = (require_whole(cell, "a priority", row.place) for cell in row.cells)
        if size != len(stack):
            raise DataError(
                f"the stack's size is given as {size}, but {len(stack)} priorities follow",
                at=row.place,
            )
        stacks.append([*stack])
    require_count(count, len(stacks), "stacks", head.place)
    require_count(total, sum(map(len, stacks)), "containers", head.place)
    return Draft(stacks, height=tiers[0] if tiers else None, top_places=[row.place for row in body])


def require_count(stated: int, found: int, what: str, place: Place) -> None:
    if stated != found:
        raise DataError(f"the file announces {stated} {what}, but lists {found}", at=place)
