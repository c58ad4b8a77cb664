"""The third step, for the length: find its column, and read it in feet."""

import re

from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.columns import Header
from premarshal.formats.words import is_unknown, plain, whole

_FEET = (10, 20, 30, 40, 45, 48, 53)
_ISO_FEET = {
    "1": 10,
    "2": 20,
    "3": 30,
    "4": 40,
    "L": 45,
    "9": 45,
    "M": 48,
}  # by ISO 6346's first sign
_ISO = re.compile(r"[1-49LM][0-9C-F][A-Z0-9][0-9]")  # 22G1, or as before 1995, 2210
_ISO_GROUP = re.compile(r"[24L][025](GP|RT|RE|RS|UT|UP|PF|PC|PL|TN|TD|VH|BU|HR)")
_TRADE = re.compile(
    r"(?:[A-Z]{2})? ?(\d\d) ?(?:'|’|FT\.?|FEET|FOOT)? ?(?:[-/ ]?[A-Z][A-Z ]*)?"
)  # 40HC, DV20
_METRES = {6: 20, 12: 40, 13: 45}


def read_lengths(table: Table, header: Header) -> list[int | None] | None:
    """For each record its length, or None where unreadable. Without a length column, None.

    A name such as Size or Type counts only if most cells are lengths. A column of size-type codes
    counts under any name.
    """
    named = [column for _, column in header.candidates.get("length", [])]
    coded = [
        c for c in table.unused() if c not in header.ignored and _holds_codes(table.columns[c])
    ]
    for column in header.best("length") if "length" in header.stated else named + coded:
        texts = {text for text in set(table.columns[column]) if not is_unknown(text)}
        iso = any(re.match("22|42|L5", text) for text in texts)
        teu = plain(table.name(column)) == "teu"
        feet = {text: _feet(text.upper(), iso, teu) for text in texts}
        if "length" in header.stated or 2 * sum(map(bool, feet.values())) > len(feet):
            return list(map(feet.get, table.use("length", column)))
    return None


def _holds_codes(cells: list[str]) -> bool:
    sample = set(cells[:200]) - {""}
    return bool(sample) and all(re.fullmatch(r"[24L][025][A-Z][A-Z0-9]", cell) for cell in sample)


def _feet(text: str, iso: bool, teu: bool) -> int | None:
    """45G1 is a high 40 ft container. So is 45GP among ISO codes, but 45HC is 45 ft long."""
    if teu:
        return {"1": 20, "2": 40, "2.25": 45}.get(text.removesuffix(".0"))
    if whole(text) in _FEET:
        return whole(text)
    if _ISO.fullmatch(text) or (iso and _ISO_GROUP.fullmatch(text)):
        return _ISO_FEET[text[0]]
    if match := re.fullmatch(r"(\d\d?)[.,]\d+ ?M?", text):
        return _METRES.get(int(match[1]))
    match = _TRADE.fullmatch(text)
    return int(match[1]) if match and int(match[1]) in _FEET else None
