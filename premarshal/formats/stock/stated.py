"""Which cells an option such as --hold Customs=HOLD names. It must never miss in silence."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher

from premarshal.formats.words import answer, label_key, plain, spaced

_LIST = re.compile(r"[,;|/+&\n]")
_DENIAL = re.compile(r"\bno[nt]? \w+|\w+(?<!\bnot)(?<!\byet) (released|lifted|removed)\b")
_ALIKE = 0.75  # two letters swapped in a word of four


def matching(wanted: str, cells: Collection[str]) -> set[str]:
    """The cells that mean `wanted`. Either may be a list, and any one item in common counts.

    Leaving a container alone is always safe, so a near miss counts as well.
    """
    found = {cell for cell in cells if label_key(cell) == label_key(wanted)}
    dated = re.search(r"\d/\d", wanted)
    for item in [wanted] if dated else filter(plain, map(str.strip, _LIST.split(wanted))):
        same = {cell for cell in cells if _has(cell, item)}
        found |= same | _near(item, [cell for cell in cells if cell not in same], bool(same))
    return found


def _has(cell: str, item: str) -> bool:
    """Yes is Y, and CUSTOMS HOLD has HOLD; but NO HOLD has not, and 5.1 has no 1."""
    for part in map(str.strip, [cell, *_LIST.split(cell)]):
        if plain(part) == plain(item) or label_key(part) == label_key(item):
            return True
        if answer(item) is not None and answer(part) is answer(item):
            return True
    words = re.escape(spaced(item))
    inside = re.search(rf"\b{words}\b", _DENIAL.sub("", spaced(cell)))
    return len(words) > 1 and words[0].isalpha() and bool(inside)


def _near(item: str, cells: list[str], found: bool) -> set[str]:
    """Misspelt words; and if nothing else was `found`, short forms and one mistyped number."""
    word, matcher = plain(item), SequenceMatcher(b=plain(item))

    def alike(other: str, least: float) -> bool:
        matcher.set_seq1(other)
        opposite = re.fullmatch(rf"(un|no[nt]?)({word}|{other})", max(word, other, key=len))
        return matcher.quick_ratio() >= least and matcher.ratio() >= least and not opposite

    if not word.isalpha():
        close = {cell for cell in cells if not found and len(word) > 7 and alike(plain(cell), 0.9)}
        return close if len(close) == 1 else set()
    return {
        cell
        for cell in cells
        for other in filter(str.isalpha, [plain(cell), *_DENIAL.sub("", spaced(cell)).split()[:20]])
        if (len(word) > 2 and other != word and alike(other, _ALIKE))
        or (
            not found
            and other == plain(cell)
            and answer(cell) is not False
            and (other.startswith(word) or word.startswith(other))
        )
    }
