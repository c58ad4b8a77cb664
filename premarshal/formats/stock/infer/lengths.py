"""Which columns hold lengths, and the feet that their values stand for."""

import re
from collections import Counter
from collections.abc import Mapping

from premarshal.formats.stock.header import Header
from premarshal.formats.stock.schema import Lengths
from premarshal.formats.stock.table import Table
from premarshal.formats.stock.vocabulary import topic_of, words_of
from premarshal.model.errors import Question
from premarshal.options.reading import ReadOptions, use
from premarshal.values.words import is_unknown, plain, some, whole

_FEET = (10, 20, 30, 40, 45, 48, 53)
_ISO_FEET = {"1": 10, "2": 20, "3": 30, "4": 40, "L": 45, "9": 45, "M": 48}  # by the first sign
_ISO = re.compile(r"[1-49LM][0-9C-F][A-Z0-9][0-9]")  # 22G1, or as before 1995, 2210
_ISO_GROUP = re.compile(r"[24L][025](G[A-Z]|R[ABDEMSTWX]|U[A-DPTW]|P[A-FLSXY]|T[DGN]|VH|BU|HR)")
_ISO_SIZE = re.compile(r"(22|25|42|L5)[A-Z]{2}")  # which are no lengths in feet
_TRADE = re.compile(r"[A-Z _-]{0,12}(\d\d)(?:[A-Z '’\"/_.-]{0,30}|\D+[89]\D{0,3}6\D{0,20})")
_METRES = {6: 20, 12: 40, 13: 45}
_NO_LENGTHS = ("information", "height", "temperature", "out-of-gauge")
_CARRIER_CODE = re.compile(r"[DRFOT][24579]")  # D2, D5: each carrier has its own


def length_columns(
    table: Table, header: Header, options: ReadOptions, others: list[int]
) -> tuple[Lengths, ...]:
    """The stated ones; or else all that hold lengths, those named so first."""
    codes = {plain(str(code)): int(n) for code, n in (options.get("size_codes") or {}).items()}
    stated = header.stated.get("length")
    named = [column for _, column in header.candidates.get("length", []) if column in others]
    found, doubts = [], []
    for column in stated or dict.fromkeys(named + others):
        topic = "length" if stated else topic_of(table.name(column))
        if topic in _NO_LENGTHS:
            continue
        if len(cells := Counter(table.columns[column])) > 200 and topic not in ("length", "type"):
            continue
        feet = _feet_by_cell(cells, table.name(column), codes)
        if stated or _holds_lengths(feet, cells, topic):
            found.append(Lengths(column, feet))
        elif _looks_like_sizes(feet, topic) and column not in header.information:
            doubts.append((column, sorted(cell for cell in feet if not feet[cell])))
    if doubts and not found:
        column, unknown = doubts[0]
        raise Question(
            f"the column {table.name(column)!r} seems to hold sizes, but we do not know "
            f"{some(unknown)}. Give each length in feet, as in "
            f"{use('size_codes', {unknown[0]: 20})}; if they are no sizes, pass "
            f"{use('information', table.name(column))}",
            at=table.place(table.columns[column].index(unknown[0])),
            column=table.name(column),
        )
    return tuple(found)


def _holds_lengths(feet: Mapping[str, int | None], cells: Counter[str], topic: str) -> bool:
    """Under a name like Size most values must be lengths; under others, clearly so."""
    known = [cell for cell in feet if feet[cell]]
    if topic in ("length", "type"):
        return 2 * len(known) > len(feet)
    usual = [cell for cell in known if feet[cell] in (20, 40, 45)]
    if any(cell.isdigit() for cell in usual):  # a weight or a time can look like 20 or like 2210
        usual = [c for c in usual if re.fullmatch(r"\d\d|(22|42|45)[0-6][0-2]|.*\D.*", c)]
        enough = 10 * sum(cells[cell] for cell in usual) >= 9 * sum(cells[cell] for cell in feet)
        return bool(usual) and enough
    return 2 * sum(not re.fullmatch(r"[\d.,]+", cell) for cell in usual) > len(feet)


def _looks_like_sizes(feet: Mapping[str, int | None], topic: str) -> bool:
    """Whether unknown values may stand for different lengths."""
    coded = [cell for cell in feet if re.fullmatch(r"(?=.*\d)(?=.*[A-Z]).{2,8}", cell.upper())]
    if any(re.fullmatch(r"G\d", cell) for cell in feet):  # the types of ISO 6346, without a size
        return False
    if topic in ("length", "type"):
        return len(feet) > 1 and (topic == "length" or bool(coded) or any(feet.values()))
    digits = {cell[1] for cell in coded if _CARRIER_CODE.fullmatch(cell.upper())}
    return "2" in digits and len(digits) > 1 and all(map(_CARRIER_CODE.fullmatch, feet))


def _feet_by_cell(cells: Counter[str], name: str, codes: dict[str, int]) -> dict[str, int | None]:
    """45G1 is a high 40 ft container. So is 45GP among ISO codes, but 45HC is 45 ft long."""
    texts = {cell: cell.upper() for cell in cells if not is_unknown(cell)}
    iso = any(re.match(r"22|42|L5|45[A-Z]\d", text) for text in texts.values())
    teu = bool({"teu", "teus"} & set(words_of(name)))
    return {cell: codes.get(plain(cell)) or _feet(text, iso, teu) for cell, text in texts.items()}


def _feet(text: str, iso: bool, teu: bool) -> int | None:
    if teu and (feet := {"1": 20, "2": 40, "2.25": 45}.get(re.sub(r"[.,]0+$", "", text))):
        return feet
    if whole(text) in _FEET:
        return whole(text)
    if _ISO.fullmatch(text) or (iso and _ISO_GROUP.fullmatch(text)) or _ISO_SIZE.fullmatch(text):
        return _ISO_FEET[text[0]]
    if match := re.fullmatch(r"(6|1[23])(?:[.,]\d+ ?M?| ?M|[017]\d\d?)", text):  # also cm, mm
        return _METRES[int(match[1])]
    match = _TRADE.fullmatch(text)
    return int(match[1]) if match and int(match[1]) in _FEET else None
