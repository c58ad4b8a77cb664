"""Which of a column's values is the usual one, so that any other is an exception."""

import re
from collections import Counter
from collections.abc import Collection, Mapping

from premarshal.formats.stock.infer.signs import is_a, is_nothing, shapes_of, signs_in
from premarshal.formats.stock.vocabulary import simplified
from premarshal.values.moments import take_apart
from premarshal.values.words import answer, is_unknown, label

_USUAL = 2 / 3  # of the lines
_USUAL_BLANK = 1 / 4
_NEARLY_ALL = 0.9
_MANY_VALUES = 12

_BLANK, _YES, _NO = "", "(yes)", "(no)"
_NO_DATE = re.compile(r"(?<!\d)(1899|1900|1970|9999|0001|0000)[-/.]\d|\d[-/.](1899|1900|1970|9999)")


def value_key(cell: str) -> str:
    """What two spellings of one value share."""
    if len(cell) > 5 and cell[0].isalpha():  # most are so plainly none of the following
        return simplified(cell)
    if is_nothing(cell) or _NO_DATE.search(cell):
        return _BLANK
    return simplified(label(cell)) or cell


def own_values(cells: Counter[str]) -> str:
    """The reason why a column is information, if nearly every line has a datum of its own."""
    if len(cells) > 1 and all(map(_is_port, cells)):
        return "every line has the code of a port"
    shapes, enough = Counter[str](), _NEARLY_ALL * cells.total()
    for shape, count in zip(shapes_of(cells), cells.values()):
        shapes[shape] += count
    if len(cells) < 2 or not (data := [shape for shape in shapes if "0" in shape]):
        return ""
    ((commonest, most),) = cells.most_common(1)
    dates = {s for s in data[:200] if not s.isdigit() and (p := take_apart(s)) and len(p.day) != 1}
    if sum(shapes[shape] for shape in dates) >= enough and not _NO_DATE.search(commonest):
        return "nearly every line has a date"
    codes = sum(shapes[s] for s in data if s in dates or not re.search(r"\b[^\W\d]{5,}\b", s))
    varied = most < _USUAL * cells.total() and len(cells) >= min(_MANY_VALUES, cells.total() / 2)
    return "nearly every line has a measure or an identifier" * (varied and codes >= enough)


def _is_port(cell: str) -> bool:
    return cell.isupper() and is_a("port", cell.lower())


def words_among(cells: Collection[str]) -> list[str]:
    """In a column of dates, measures or identifiers, the cells with words that we cannot read."""
    bare = [cell for cell, shape in zip(cells, shapes_of(cells)) if "0" not in shape]
    found = signs_in(
        Counter(c for c in bare if value_key(c) and not (is_unknown(c) or _is_port(c))), ""
    )
    return [cell for cell, signs in found.items() if not signs or signs & {"unsure"}]


def judge(cells: Mapping[str, int], unread: list[str], topic: str) -> tuple[list[str], list[str]]:
    """Of the values that we cannot read, the usual and the unexplained. The rest are exceptions."""
    keys, counts = {value: value_key(value) for value in unread}, Counter[str]()
    for said, key in ((True, _YES), (False, _NO)):  # Y is Yes; but beside Y, a T is something else
        answers = sorted((v for v in unread if answer(v) is said), key=cells.__getitem__)
        alike = (v for v in answers if v[0].lower() in (answers[-1][0].lower(), "0"))
        keys |= dict.fromkeys(alike, key)
    for value, key in keys.items():
        counts[key] += cells[value]
    read = {value: count for value, count in cells.items() if value not in keys}
    usual, unexplained = _judged(counts, read, topic == "status")
    return [v for v in keys if keys[v] in usual], [v for v in keys if keys[v] in unexplained]


def _judged(
    counts: Counter[str], read: dict[str, int], is_status: bool
) -> tuple[set[str], set[str]]:
    """The same for keys, by the lines that each has. `read` has those of the other values."""
    every, lines = set(counts), counts.total() + sum(read.values())
    nothing = {_BLANK, _NO} if counts[_NO] >= counts[_BLANK] else {_BLANK}  # a rare no is a mark
    blanks = sum(counts.pop(key, 0) for key in nothing)
    top, most = counts.most_common(1)[0] if counts else (_BLANK, 0)
    many_blanks = blanks >= _USUAL_BLANK * lines or (is_status and blanks > 0)

    words = {value: simplified(value) for value in read}
    fine = sum(read[v] for v in read if is_a("in-yard", words[v]) or is_a("free", words[v]))
    if fine and (is_status or fine >= _USUAL_BLANK * lines):  # any other value says otherwise
        return nothing if blanks >= fine else set(), set()
    if not read and set(counts) <= {_YES, _NO}:  # the rarer answer is the exception
        return nothing if blanks >= most else {top}, set()
    if most >= _USUAL * lines and not (is_status and blanks):
        return (nothing, {top}) if many_blanks else ({top}, set())
    if many_blanks or not counts or sum(read.values()) >= _USUAL * lines:
        return nothing, set()
    return set(), every
