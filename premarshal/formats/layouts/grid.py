"""A bay drawn as it stands: a column for each stack, the top tier first, 0 or blank for empty."""

import re
from collections import Counter

from premarshal.formats.draft import Draft
from premarshal.formats.source import Row, is_full_of_numbers, require_whole
from premarshal.model.errors import DataError
from premarshal.model.notes import Note
from premarshal.values.notation import Value
from premarshal.values.words import label, label_key, some, whole

_BLANK = ("", "-", ".")
_TIER = re.compile(r"(?:tier|level|t) ?(\d+)", re.IGNORECASE)
_CORNER = re.compile(r"(tier|level|stack|row)s?|.*[\\/].*", re.IGNORECASE)
_HEADING = re.compile("tier|level|stack|row|bay|block|total", re.IGNORECASE)
_BRACKETED = re.compile(r"(?m)^ *(?:(\d+):)?((?: *\[ *\d* *])+ *|(?<=:) *)$")
_RULE = re.compile(r"(?m)^ *-{3,} *\n([ \d]*)$")  # and the numbers of the stacks
_NAMED = re.compile(r"(?:stack|row) ?(\w+)", re.IGNORECASE)


def unbracketed(text: str) -> str:
    """A bay as Tanaka's solvers print it, "2:[ 5][  ][ 3]" above a rule, as an ordinary grid."""
    if len(text) > 100_000 or not (tiers := _BRACKETED.findall(text)):
        return text
    labels = rule[1].split() if (rule := _RULE.search(text)) else []
    width = max(len(labels), *(slots.count("[") for _, slots in tiers))

    def line(found: re.Match[str]) -> str:
        slots = re.findall(r"\[ *(\d*) *]", found[2].rstrip().replace("    ", "[]"))
        cells = [slot or "0" for slot in slots] + ["0"] * (width - len(slots))
        return " ".join([f"T{found[1]}"] * bool(found[1]) + cells)

    return _RULE.sub("", _BRACKETED.sub(line, text))


def looks_like_grid(rows: list[Row], aligned: bool) -> bool:
    """Most lines of numbers are equally long, or keep their columns."""
    widths = Counter(len(row.cells) for row in rows if _is_tier(row, -1))
    return bool(widths) and (aligned or 2 * max(widths.values()) >= widths.total())


def read_grid(rows: list[Row], aligned: bool) -> Draft:
    """`aligned` says that cells keep their columns even when some are blank, as in a sheet."""
    rows = _tiers_to_the_left([row for row in rows if not row.is_comment])
    inside = [n for n, row in enumerate(rows) if _is_tier(row, len(rows[len(rows) // 2].cells))]
    if not inside:
        raise DataError("no bay found: no line of priorities, and no header of a stock list")
    body = rows[inside[0] : inside[-1] + 1]
    around = [*rows[: inside[0]][-1:], *rows[inside[-1] + 1 :][:1]]
    if _has_numbered_edges(body):
        around, body = body[:1], body[1:]
    width = max(len(row.cells) for row in body)
    names = next((row for row in around if _names_stacks(row, width, aligned)), None)
    _require_nothing_lost(rows, body, aligned)
    margin = min(_first_filled(row) for row in [*body, *([names] if names else [])])
    tiers = _tier_column(body, margin, names)
    if tiers is not None:
        margin += 1
    for row in [] if aligned else body:
        if len(row.cells) != len(body[-1].cells):
            raise DataError(
                f"{len(row.cells)} numbers, but {body[-1].place} has "
                f"{len(body[-1].cells)}; a grid has 0 in every empty slot",
                at=row.place,
            )
    labels = (
        [] if names is None else names.cells[margin:] if aligned else names.cells[margin - width :]
    )
    width = max(width - margin, len(labels))
    slots = [row._replace(cells=(row.cells[margin:] + [""] * width)[:width]) for row in body]
    draft = Draft([_stack(slots, s) for s in range(width)])
    if len(labels) == width and all(labels):
        draft.rows = [label(m[1] if (m := _NAMED.fullmatch(text)) else text) for text in labels]
    blanks = any(not cell for row in slots for cell in row.cells)
    if tiers is not None:
        draft.height, draft.lowest_tier = len(body), tiers
    elif not blanks:  # blank tiers at the top cannot be seen, so blanks leave the height open
        draft.height = len(body)
    if blanks and names is None:
        text = f"assumed {width} stacks; a blank one at either edge cannot be seen"
        draft.notes.append(Note(text, "assumed", "caution"))
    return draft


def _require_nothing_lost(rows: list[Row], body: list[Row], aligned: bool) -> None:
    """Only titles, labels and totals may stand around a grid, and no line that may be a tier."""
    width = max(len(row.cells) for row in body)
    for row in rows:
        numbers = sum(bool(re.search(r"\d", cell)) for cell in row.cells)
        fits = len(row.cells) == width or (aligned and row.number > body[0].number)
        labels = are_stack_names(row.cells) or _HEADING.match(next(filter(None, row.cells)))
        if row not in body and ((numbers > 1 and fits) or is_full_of_numbers(row)) and not labels:
            raise DataError(
                f"{some(row.cells)} is no tier of priorities, and would be lost. A "
                "grid has a column for each stack and a whole number in each slot; a stock list "
                "has a header that names its columns",
                at=row.place,
            )


def _tiers_to_the_left(rows: list[Row]) -> list[Row]:
    """A last column of tier labels is moved to the front, or dropped if they stand there too."""
    width = max((len(row.cells) for row in rows if _is_tier(row, -1)), default=0)
    full = [row for row in rows if len(row.cells) == width]
    headed = [row for row in full if re.fullmatch("tiers?|levels?", row.cells[-1], re.I)]
    side = [row.cells[-1] for row in full if row not in headed]
    named = [match[1] for cell in side if (match := _TIER.fullmatch(cell))]
    short = [row for row in rows if len(row.cells) == width - 1 > 1 and are_stack_names(row.cells)]
    edge = [row for row in short if row in (rows[0], rows[-1]) and len(full) > 2]
    if not (headed or (len(named) == len(side) > 1) or (edge and _countdown(side))):
        return rows
    if headed and not _countdown(named or side):
        raise DataError("the tiers must count down to 1, the top tier first", at=headed[0].place)
    both = all(row.cells[0] == row.cells[-1] for row in full if row not in headed) and (
        named or any(_CORNER.fullmatch(row.cells[0] or "tier") for row in headed or edge)
    )
    return [
        row._replace(cells=["Tier", *row.cells[bool(both) : width - 1]])
        if row in (headed or edge)
        else row._replace(cells=[row.cells[-1], *row.cells[bool(both) : -1]])
        if row in full
        else row
        for row in rows
    ]


def are_stack_names(cells: list[str]) -> bool:
    """A run such as A, B, D or Row 1, Row 2, perhaps with a corner at either end."""
    names = [cell for cell in cells if cell and not _CORNER.fullmatch(cell)]
    parts = [re.fullmatch(r"(.*?)(\d+|(?<![A-Za-z])[A-Za-z])", name) for name in names]
    keys = [label_key(part[2]) for part in parts if part]
    alike = len({part[1].lower() for part in parts if part}) == 1 and len(set(keys)) == len(names)
    letters = any(kind for kind, _, _ in keys)
    return alike and (sorted(keys) in (keys, keys[::-1]) or not (letters or names[0].isdigit()))


def looks_like_records(rows: list[Row]) -> bool:
    """No slot is empty, and one column counts up the tiers of the places to its left."""
    lines = [[whole(cell) for cell in row.cells] for row in rows if _is_tier(row, -1)]
    if len(lines) < 4 or not all(all(line) and len(line) == len(lines[0]) for line in lines):
        return False
    for column in range(1, len(lines[0]) - 1):
        stacks: dict[object, set[int | None]] = {}
        for line in lines:
            stacks.setdefault(tuple(line[:column]), set()).add(line[column])
        grounded = all(tiers == set(range(1, len(tiers) + 1)) for tiers in stacks.values())
        if grounded and len(stacks) < sum(map(len, stacks.values())) == len(lines):
            return True
    return False


def _first_filled(row: Row) -> int:
    return next(n for n, cell in enumerate(row.cells) if cell)


def _is_tier(row: Row, usual_width: int) -> bool:
    """Mostly numbers, perhaps after a tier's label. A slip in one cell must not hide the line."""
    cells = [cell for cell in row.cells if cell]
    if _TIER.fullmatch(cells[0]):
        return True
    numbers = sum(cell in _BLANK or whole(cell.replace(".", "", 1)) is not None for cell in cells)
    return not _HEADING.match(cells[0]) and 2 * numbers + (len(row.cells) == usual_width) > len(
        cells
    )


def _countdown(cells: list[str]) -> bool:
    """4, 3, 2, 1 or 3, 2, 1, 0."""
    numbers = [whole(cell) for cell in reversed(cells)]
    return numbers in (list(range(len(cells))), list(range(1, len(cells) + 1)))


def _has_numbered_edges(body: list[Row]) -> bool:
    """A blank corner, 1, 2, 3 along the top, and tiers counting down the side."""
    corner = _first_filled(body[0]) - 1
    side = ["".join(row.cells[corner : corner + 1]) for row in body[1:]]
    top = body[0].cells[corner + 1 :]
    wide = all(len(row.cells) <= len(body[0].cells) for row in body)
    return (
        corner >= 0
        and len(side) > 1 < len(top)
        and wide
        and _countdown(side)
        and _countdown(top[::-1])
    )


def _names_stacks(row: Row, width: int, aligned: bool) -> bool:
    """A title has few cells. Split at blanks it has many, so there the cells must be short."""
    if aligned:
        return len(row.cells) >= width and sum(map(bool, row.cells)) > 1
    return len(row.cells) == width and all(len(cell) <= 3 for cell in row.cells[1:])


def _tier_column(body: list[Row], margin: int, names: Row | None) -> str | None:
    """The label of the ground tier, if the first column holds tier labels."""
    cells = ["".join(row.cells[margin : margin + 1]) for row in body]
    named = [match[1] for cell in cells if (match := _TIER.fullmatch(cell))]
    corner = "".join(names.cells[margin : margin + 1]) if names else None
    if len(named) < len(cells):
        if corner is None or not re.match(r"$|tier|level|.*[\\/]|(stack|row)s?$", corner, re.I):
            return None
        named = cells
    if not _countdown(named):
        raise DataError("the tiers must count down to 1, the top tier first", at=body[0].place)
    return label(named[-1])


def _stack(slots: list[Row], s: int) -> list[Value]:
    stack: list[Value] = []
    for tier, row in enumerate(reversed(slots)):
        cell = row.cells[s]
        if cell in _BLANK or not (priority := require_whole(cell, "a priority", row.place)):
            continue
        if tier > len(stack):
            raise DataError(
                f"the container in stack {s + 1} floats: the slot beneath is empty "
                "(a grid has the top tier first, and 0 means empty)",
                at=row.place,
            )
        stack.append(priority)
    return stack
