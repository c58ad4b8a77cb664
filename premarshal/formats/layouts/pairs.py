"""The lay-out of Lee and Lee (2010), which holds several bays.

Its first line has a name, and the numbers of bays, stacks, tiers, containers and groups. Each other
line is a stack: its bay, its number, its size, and from the bottom a container and its priority.
"""

from premarshal.formats.draft import Draft, Reading
from premarshal.formats.layouts.counted import require_count
from premarshal.formats.source import MAX_BAYS, MAX_STACKS_IN_ALL, Row, require_whole
from premarshal.model.bay import require_supported
from premarshal.model.errors import DataError
from premarshal.values.notation import Value
from premarshal.values.words import whole


def _numbers(rows: list[Row]) -> list[Row]:
    return [row._replace(cells=" ".join(row.cells).split()) for row in rows if not row.is_comment]


def looks_paired(rows: list[Row]) -> bool:
    """A name and five numbers, above lines that mostly hold as many pairs as they say."""
    head, *body = [row.cells for row in _numbers(rows)] or [[]]
    sized = sum(len(cells) > 2 and whole(cells[2]) == (len(cells) - 3) / 2 for cells in body)
    named = len(head) > 5 and whole(head[0]) is None and None not in map(whole, head[-5:])
    return named and 2 * sized > len(body)


def read_pairs(rows: list[Row]) -> Reading:
    head, *body = _numbers(rows) or rows
    if len(head.cells) < 6:
        raise DataError(
            "expected a name, then bays, stacks, tiers, containers, groups", at=head.place
        )
    bays, width, height, total, _ = (
        require_whole(n, "a count", head.place) for n in head.cells[-5:]
    )
    require_supported(width, height)
    if bays > MAX_BAYS or bays * width > MAX_STACKS_IN_ALL:
        raise DataError(f"over the limit of {MAX_BAYS:,} bays; split the file", at=head.place)
    stacks: dict[tuple[int, int], list[int]] = {}
    for row in body:
        bay, stack, size, *pairs = [
            require_whole(n, "each entry", row.place) for n in row.cells
        ] + [-1] * (3 - len(row.cells))
        if len(pairs) != 2 * size:
            raise DataError("expected a bay, a stack, its size and so many pairs", at=row.place)
        if not (0 < bay <= bays and 0 < stack <= width) or (bay, stack) in stacks:
            cause = f"stack {stack} of bay {bay} is listed twice, or is not among those announced"
            raise DataError(cause, at=row.place)
        stacks[bay, stack] = pairs
    require_count(total, sum(map(len, stacks.values())) // 2, "containers", head.place)
    name, drafts = " ".join(head.cells[:-5]), []
    for bay in range(1, bays + 1):
        own = [stacks.get((bay, stack), []) for stack in range(1, width + 1)]
        numbers = [list(map(str, pairs[::2])) for pairs in own]
        layout: list[list[Value]] = [[*pairs[1::2]] for pairs in own]
        drafts.append(Draft(layout, f"{name}-{bay}", f"bay {bay}", height, containers=numbers))
    return Reading([*drafts], [])
