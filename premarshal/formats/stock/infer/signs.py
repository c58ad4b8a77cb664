"""What we can read in the values of one column: for each, its signs.

A *sign* is one statement about a container, such as "hold" or "empty". `ORDINARY` says that a value
is understood, and says nothing else. A value with no sign is one that we cannot read.
"""

import re
from collections import Counter
from collections.abc import Collection

from premarshal.formats.stock.vocabulary import RULES, WORDS, any_of, known, simplified
from premarshal.values.words import answer

ORDINARY = "ordinary"
PARTLY_READ = "partly read"  # a warning word, and more words that we do not know

_ANY_WARNING = any_of(" ".join(WORDS["warnings"].values()))
_WARNING = re.compile(rf"\b{_ANY_WARNING}\b")
_WARNINGS = {sign: re.compile(rf"\b{any_of(words)}\b") for sign, words in WORDS["warnings"].items()}
DENIED = re.compile(
    rf"\b(no|non|not|without) ?((on|a|customs|line) )?{_ANY_WARNING}\b|"
    rf"\b{_ANY_WARNING} (is |was )?(released|lifted|removed|cleared|cancell?ed)\b"
)
_ANY_TYPE = any_of(" ".join(WORDS["types"].values()))
_CLOSING = {"out-of-gauge", "exception"}  # no further word could ask for more than these do
_MANY = 1000  # values; so many are no codes whose digits matter
_STATE = re.compile(r"s\d\d ")
_ZEROS = str.maketrans("123456789", "0" * 9)


def is_a(key: str, text: str) -> bool:
    """Whether a whole cell is in a list under [values]. A state may have a number: S40 yard."""
    return bool(known("values", key).fullmatch(text[4:] if _STATE.match(text) else text))


def is_nothing(cell: str) -> bool:
    """A blank, a dash or N/A. A ? or a * may well be a mark."""
    return not cell.strip("-–—./ ") or is_a("blank", simplified(cell))


def shapes_of(cells: Collection[str]) -> list[str]:
    """The cells with 0 for every digit. Very many numbers or dates have only a few shapes."""
    shapes = "\0".join(cells).translate(_ZEROS).split("\0")
    return shapes if len(shapes) == len(cells) else [cell.translate(_ZEROS) for cell in cells]


def warnings_in(cells: Collection[str], are_names: bool) -> dict[str, set[str]]:
    """Only the warning words, for the values that have any. Names may contain the weak ones."""

    def found(shape: str) -> set[str]:
        text = simplified(shape)
        if are_names and " " in text:
            text = re.sub(rf"\b{known('values', 'weak').pattern}\b", "-", text)
        return _warnings(text)

    shapes = shapes_of(cells)
    signs = {shape: own for shape in set(shapes) if (own := found(shape))}
    return (
        {cell: set(signs[shape]) for cell, shape in zip(cells, shapes) if shape in signs}
        if signs
        else {}
    )


def _warnings(text: str) -> set[str]:
    if not _WARNING.search(text):
        return set()
    rest = DENIED.sub(" ", text)
    return {sign for sign, words in _WARNINGS.items() if words.search(rest)}


def signs_in(cells: Counter[str], topic: str) -> dict[str, set[str]]:
    """For each value of a column with this topic, its signs."""
    texts = {cell: simplified(cell) for cell in cells}
    shapes = (
        shapes_of(texts.values())
        if len(cells) > _MANY and topic not in ("class", "type")
        else texts.values()
    )
    read = {shape: _on_its_own(shape, topic) for shape in set(shapes)}
    signs = {cell: set(read[shape]) for cell, shape in zip(cells, shapes)}
    for found in (_by_rule(cells, topic), _beside_the_others(texts, topic)):
        for cell, sign in found.items():
            signs[cell] = signs[cell] - {PARTLY_READ} | {sign}
    return signs


def _on_its_own(text: str, topic: str) -> set[str]:
    signs = _warnings(text)
    of_type = _of_type(text) if topic == "type" else set()
    names_the_cargo = topic == "cargo" and "hold" not in signs  # as in PAINT UN1263
    if signs and not (signs & _CLOSING or of_type or names_the_cargo or is_read(text)):
        signs.add(PARTLY_READ)
    signs |= of_type | {sign for sign in ("empty", "off") if is_a(sign, text)}
    if text == "nor" and not topic:  # it may be Norway
        signs.discard("off")
    if topic == "status" and is_a("held-status", text):
        signs.add("hold")
    if topic == "class" and re.fullmatch(r"(class )?[1-9]( [1-6][a-s]?)?", text):
        signs.add("dangerous")
    lists = ["in-yard", "free", "cargo", *{topic} & {"status", "height"}]
    denial = _WARNING.search(text) and _is_filler(DENIED.sub(" ", text))
    return signs or ({ORDINARY} if denial or any(is_a(key, text) for key in lists) else set())


def is_read(text: str) -> bool:
    """Whether a text has nothing but warning words and what may stand beside them."""
    whole = is_a("empty", text) or is_a("off", text)
    return whole or _is_filler(_WARNING.sub(" ", DENIED.sub(" ", text)))


def _is_filler(text: str) -> bool:
    return all(is_a("filler", word) for word in text.split())


def _of_type(text: str) -> set[str]:
    """By ISO 6346 (22R1, P3, and 2232 before 1995), or in the trade's way (40OTHC, Flat rack)."""
    code = text.replace(" ", "")
    if re.fullmatch(r"[249][0-9][0-8]\d", code) and not code.startswith(("20", "40")):
        return {{"3": "reefer", "4": "reefer", "5": "open", "6": "open"}.get(code[2], ORDINARY)}
    code = re.sub(r"^[1-49lm][0-9c-f](?=[a-z][a-z0-9]$)", "", code)
    code = code if re.fullmatch(r"[a-z]\d", code) else re.sub(r"\d+m?", "", code)
    if len(code) <= 40 and (kinds := _kinds_in(code)):
        return kinds - {"dry", "size"} or {ORDINARY}
    if re.search("flat|platform|opentop|^[pu].$", code):
        return {"open"}
    return set() if code else {ORDINARY}


def _kinds_in(code: str) -> set[str]:
    """The kinds of type in a code that consists of known words alone."""
    others = f"{_ANY_TYPE}{{,5}}"
    return {
        k for k, own in WORDS["types"].items() if re.fullmatch(others + any_of(own) + others, code)
    }


def _is_clear(cell: str, topic: str) -> bool:
    """Whether a cell denies its column's topic: no, a blank, 0 cm, "released" or "no hold"."""
    text = simplified(cell)
    if answer(cell) is not None:
        return not answer(cell)
    frees = topic in ("hold", "out-of-gauge") and is_a("free", text)
    denial = bool(text) and not DENIED.sub(" ", text).strip()
    return is_nothing(cell) or is_a("no-rule", text) or frees or denial


def _by_rule(cells: Counter[str], topic: str) -> dict[str, str]:
    """The signs that follow from the column's name. A value that we do not know counts as yes."""
    rule, inverted = topic.removeprefix("not-"), topic.startswith("not-")
    if rule not in RULES or rule == "type":
        return {}
    yes, no = ([cell for cell in cells if answer(cell) is value] for value in (True, False))
    filled = [cell for cell in cells if not _is_clear(cell, rule)]
    signs = dict.fromkeys([*(cells.keys() - filled), *yes], ORDINARY)
    if rule in ("empty", "off") or (rule == "departed" and (inverted or yes)):
        return signs | dict.fromkeys(no if inverted else yes, rule)
    if inverted:  # under Released, all but a yes is a no; a blank too, unless noes are spelt out
        good = {cell for cell in cells if answer(cell) or is_a("free", simplified(cell))}
        if rule == "hold":  # the date or the number of a release
            good.update(cell for cell in filled if re.search(r"\d.*\d.*\d", cell))
        others = [cell for cell in cells if good and cell not in good and (cell or not no)]
        signs |= dict.fromkeys(good, ORDINARY)
        return signs | dict.fromkeys(no + others, rule if rule in _WARNINGS else ORDINARY)
    if rule == "departed":  # a time of leaving may be a fact or a plan
        return signs | dict.fromkeys(filled, "unsure")
    if rule == "temperature":  # 0 degrees is a set point, unless it may fill the unused cells
        zeros = [cell for cell in cells if re.fullmatch(r"[-+]?0[0.,]*", cell)]
        if (
            "" not in cells
            and (commonest := max(cells, key=cells.__getitem__, default="")) in zeros
        ):
            zeros.remove(commonest)
            del signs[commonest]  # which leaves it to be the usual value, or the user's word
        filled += zeros
    if rule in ("reefer", "power", "temperature"):
        off = [cell for cell in cells if simplified(cell) == "off" or is_a("off", simplified(cell))]
        signs |= dict.fromkeys(filled, "live" if rule == "power" else "reefer")
        return signs | dict.fromkeys(off + no * (rule == "power"), "off")
    ships = [c for c in filled if rule == "dangerous" and re.fullmatch(r"\d{7}", c)]  # under IMO
    return signs | dict.fromkeys(filled, rule) | dict.fromkeys(ships, ORDINARY)


def _beside_the_others(texts: dict[str, str], topic: str) -> dict[str, str]:
    """The signs of words whose meaning depends on the column's other values.

    E is empty beside F, but an export beside I. LOADED has left beside IN YARD, but is full
    beside EMPTY.
    """
    filled = {cell: text for cell, text in texts.items() if text}
    values = set(filled.values())
    if all(is_a("fill", text) for text in values) and (topic == "empty" or len(values) > 1):
        empty = ("e", "mt") if topic else ("mt",)  # under an unknown name, E and F may be gates
        return {cell: "empty" if text in empty else ORDINARY for cell, text in filled.items()}
    if len(values) > 1 and any(values <= set(each.split()) for each in WORDS["values"]["families"]):
        return dict.fromkeys(filled, ORDINARY)
    in_yard, status = any(is_a("in-yard", text) for text in values), topic == "status"
    found = {}
    for cell, text in filled.items():
        if text == "loaded" and {"empty", "mty"} & values and not in_yard:
            found[cell] = ORDINARY
        elif is_a("left", text):  # in another column, it may be the truck that has left
            found[cell] = "departed" if status else "unsure"
        elif is_a("perhaps-left", text) and (status or in_yard) and len(texts) > 1:
            found[cell] = "departed" if status and in_yard else "unsure"
    return found
