"""The labels of rows, including those that no container shows."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from premarshal.model.bay import MAX_STACKS, whole_number
from premarshal.model.errors import OptionError, Question
from premarshal.model.instance import natural_key
from premarshal.options.reading import use
from premarshal.values.words import counting_from, is_unknown, label, label_key, some, whole


def block_rows(seen: Counter[str], stated: int | str | Sequence[str] | None) -> list[str]:
    """The rows of a block, from how often each is named in it, or from the option --rows."""
    names = [label(row) for row in seen if row]
    if stated is None:
        return _assumed(seen, names)
    rows = _stated(stated)
    if _is_count(stated) and names:  # count in the file's own way: from 0, 01 or A
        lowest = min(names, key=label_key)
        if len(lowest) == 1 and lowest.isalpha():
            return list(counting_from("A" if lowest.isupper() else "a", len(rows)))
        first = "1" if lowest.strip("0") else "0"
        return list(counting_from(first.zfill(len(lowest) * lowest.startswith("0")), len(rows)))
    spelling = {label_key(row): row for row in names}
    return [spelling.get(label_key(row), row) for row in rows]


def _assumed(seen: Counter[str], names: list[str]) -> list[str]:
    """Any name that is used consistently is a row. A lone odd one would invent a stack."""
    names = [name for name in names if name[0] != "#" and (len(name) < 3 or not is_unknown(name))]
    if 2 * sum(len(name) < 4 for name in names) > len(names):
        names = [name for name in names if len(name) < 5 or seen[name] > 1]
    long = [name for name in names if not _is_short(name) and not is_unknown(name)]
    if 2 * len(long) < len(names):
        long = [name for name in long if seen[name] > 1]
    return _with_gaps(names) + sorted({label_key(n): n for n in long}.values(), key=natural_key)


def own_rows(rows: list[str], used: set[int], complete: bool) -> list[int]:
    """Which of its block's assumed rows a bay has: its own, and the short ones before its last."""
    last = max((s for s in used if _is_short(rows[s])), default=-1)
    return sorted(used if complete else used.union(range(last)))


def require_one_bay(rows: list[str]) -> None:
    """Stack names like A-01-3 and A-03-3 say their bays too."""
    codes = [re.fullmatch(r"(.*\d)[-./ _]+\d+", row) for row in rows]
    if all(codes) and len({code[1] for code in codes if code}) > 1:
        raise Question(
            f"the stacks {some(rows)} seem to lie in several bays. If so, pass "
            f"{use('columns', {'slot': 'NAME'})} and {use('slot_code', 'block,bay,row')}; if not, "
            f"list them in {use('rows')}"
        )


def _stated(rows: int | str | Sequence[str]) -> list[str]:
    """The option --rows: a count such as 6, or labels and ranges such as 1-9,A."""
    if isinstance(rows, str) and rows.strip().isdecimal() and len(rows) < 9:
        rows = int(rows)
    if isinstance(rows, str):
        labels = [label for part in rows.split(",") for label in _expanded(part.strip())]
    elif isinstance(rows, Sequence):
        labels = [str(row) for row in rows]
    else:
        labels = _expanded(f"1-{whole_number(rows, 'rows')}")
    if not labels or not all(labels) or len(set(map(label_key, labels))) < len(labels):
        raise OptionError(
            f"{use('rows')} must name each row once, as in 6, A-F or 1-9,A, not {rows!r}"
        )
    return labels


def _is_count(rows: int | str | Sequence[str]) -> bool:
    return rows.strip().isdecimal() if isinstance(rows, str) else not isinstance(rows, Sequence)


def _expanded(part: str) -> list[str]:
    if match := re.fullmatch(r"(\d{1,9}) *- *(\d{1,9})", part):
        count = int(match[2]) - int(match[1]) + 1
    elif match := re.fullmatch(r"([A-Za-z]) *- *([A-Za-z])", part):
        count = ord(match[2].upper()) - ord(match[1].upper()) + 1
    else:
        return [part]
    if not 1 <= count <= MAX_STACKS:
        raise OptionError(f"{use('rows', part)}: a bay has 1 to {MAX_STACKS} rows, not {count}")
    return list(counting_from(match[1], count))


def _is_short(text: str) -> bool:
    """Labels such as 3, 03, C or R03, which all bays of a block are taken to share."""
    return whole(text) is not None or bool(
        re.fullmatch(r"[^\W\d]{1,2}|[^\W\d]{0,5}[ -]?\d+[A-Za-z]?", text)
    )


def _with_gaps(seen: Iterable[str]) -> list[str]:
    """The rows that a block has shown, and the numbers between them.

    Three or more numbers at a common step (2, 4, 8) are taken to go by that step.
    """
    rows = {label_key(row): row for row in seen if _is_short(row)}
    numbers = sorted(value for kind, value, _ in rows if kind == 0)
    if numbers:
        step = math.gcd(*(n - numbers[0] for n in numbers)) if len(numbers) > 2 else 1
        if (numbers[-1] - numbers[0]) // step < MAX_STACKS:
            width = len(rows[0, numbers[0], ""])
            for number in range(numbers[0], numbers[-1], step):
                rows.setdefault((0, number, ""), str(number).zfill(width))
    return [rows[key] for key in sorted(rows)]
