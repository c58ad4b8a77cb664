"""What the cells of one column say about special containers.

A *sign* is one such statement, such as "hold" or "empty". `marks.py` weighs the signs of all
columns against each other.
"""

import re
from collections import Counter

from premarshal.formats.stock.known import Topic
from premarshal.formats.words import answer, spaced

_KINDS = ("hold", "reefer", "dangerous", "out-of-gauge")

# Words that are a sign anywhere in a cell, unless they are denied there.
_WORDS = {
    "hold": r"holds?|held|onhold|hld|blocked|stop(ped)?|locked|detained|seized|quarantined?|"
    r"embargo|exam|uncleared|unreleased|not (yet )?(released|cleared)|(do not|don t|dont|no) "
    r"(move|touch|shift)|(zoll)?sperre|gesperrt|bloqueado|bloqu[eé]|geblokkeerd",
    "reefer": r"reefers?|refrigerated|rf|plugged|frozen|chilled|k[uü]e?hl\w*",
    "dangerous": r"imdg|imo( class)? ?\d(?!\d)|haz|hazmat|hazardous|dg|dgr|dangerous|un ?\d{4}|"
    r"flammable|explosives?|corrosive|radioactive|toxic|gefahrgut",
    "out-of-gauge": r"oog|out of gauge|over ?(height|high|width|wide|length|sized?|dim\w*)|"
    r"(do not|don t|dont|no) (over ?)?(stack|stow)(ing)?|(non|not|un) ?stackable|"
    r"top (stow|tier|load)? ?only|top stow|nothing on top",
}
_ANY_WORD = "|".join(_WORDS.values())
_SAID = {sign: re.compile(rf"\b({words})\b") for sign, words in _WORDS.items()}
_DENIED = re.compile(
    rf"\b(no|non|not|without) ?((on|a|customs|line) )?({_ANY_WORD})\b|"
    rf"\b({_ANY_WORD}) (is |was )?(released|lifted|removed|cleared|cancell?ed)\b"
)

# Whole cells. A sign that frees a container must not rest on a word in a sentence.
_CELLS = {
    "empty": r"empty|mty|leer|empty reefer|reefer empty",
    "off": r"nor|unplugged|disconnected|not (plugged( in)?|running)|(power|reefer) off|"
    r"no[nt] ?operating( reefer)?",
}
_IS = {sign: re.compile(cells) for sign, cells in _CELLS.items()}
_LEFT = re.compile(
    r"(s\d\d )?(departed|gone|left (the )?(yard|terminal)|gated? ?out|out ?gated?|picked up|"
    r"shipped|sailed|on ?board|loaded on(to)? \w+|not in yard|ausgeliefert|abgeholt)"
)
_PERHAPS_LEFT = re.compile(r"(s\d\d )?(loaded|delivered|out|left|dispatched)")
_HINT = re.compile(rf"\b({_ANY_WORD}|{_LEFT.pattern}|{_PERHAPS_LEFT.pattern})\b")
_IN_YARD = re.compile(r"(s\d\d )?((in|on) ?)?(yard|stock|stack(ed)?|site|terminal|grounded)")
_FREE = re.compile(r"ok|free|released?|clear(ed)?|lifted|available|normal|ready|good|inactive")
_FILL = {"e", "f", "l", "mt", "mty", "empty", "full", "laden", "loaded", "fcl", "lcl"}
_USUAL = re.compile(
    r"[eift]|in|im(p|port)?|ex(p|port)?|trans\w*|ts|storage|domestic|booked|received|discharged|"
    r"gated? ?in|arrived|stored|damaged|sound|dry|general|in gauge|ambient|off|dv|gp|dc|hc|active"
)

# Size-type codes: ISO 6346 (22R1, and 2232 before 1995), and those of the trade (40RH, R5).
_CODES = {
    "reefer": r"[1-49lm][0-9c-f](r\w|h[0-2r]|3\d)|(\d\d ?(ft )?)?(h[cq] ?)?(r[fhetsq]|hr|ref|reef)"
    r"[hc]?( ?\d\d)?|r[2-7]",
    "open": r"[1-49lm][0-9c-f]([pu]\w|[56]\d)|(\d\d ?(ft )?)?(fr|fl|pf|ot|ut|flat ?(rack)?|"
    r"platform|open ?top)( ?\d\d)?|[fo][2-7]",
    "off": r"(\d\d ?)?nor",
}
_CODED = {sign: re.compile(codes) for sign, codes in _CODES.items()}


def signs_in(cells: Counter[str], topic: Topic, coded: bool) -> dict[str, set[str]]:
    """For each value of a column its signs. `coded` says that it may hold size-type codes."""
    if topic.name in ("party", "vessel", "quantity", "sequence"):
        return {}
    many = len(cells) > 100 and topic.name in ("", "date", "remark", "harmless") and not coded
    if many and not _HINT.search(spaced(" ".join(cells))):  # saves a look at each value
        return {}
    texts = {cell: spaced(cell) for cell in cells}
    signs = {cell: _said(text, coded) for cell, text in texts.items()}
    for found in (_by_topic(cells, topic), _by_company(texts, topic, signs)):
        for cell, sign in found.items():
            signs[cell].add(sign)
    return signs


def _undenied(text: str) -> str:
    """The words of a cell without those like "no hold" and "hold released"."""
    return _DENIED.sub(" ", text).strip()


def _said(text: str, coded: bool) -> set[str]:
    """The signs that a cell gives by itself."""
    rest = _undenied(text)
    signs = {sign for sign, words in _SAID.items() if words.search(rest)}
    for patterns in (_IS, _CODED) if coded else (_IS,):
        signs |= {sign for sign, pattern in patterns.items() if pattern.fullmatch(text)}
    return signs


def _is_clear(cell: str, topic: str = "hold") -> bool:
    """Whether a cell denies its column's topic: no, a blank, 0 cm, "released" or "no hold"."""
    text = spaced(cell)
    if answer(cell) is not None:
        return not answer(cell)
    return bool(
        re.fullmatch(r"[-–—./ ]*|(?i:n/?a|null|nan|none|nil)", cell)
        or re.fullmatch(r"[0 ]+(cm|mm|m|in)?|dry|general|ambient|off|in gauge|ig|nh", text)
        or (topic in ("hold", "out-of-gauge") and _FREE.fullmatch(text))
        or (text and not _undenied(text))
    )


def _by_topic(cells: Counter[str], topic: Topic) -> dict[str, str]:
    """The signs that follow from the column's name. A value that we do not know counts as yes."""
    name, inverted = topic
    yes, no = ([cell for cell in cells if answer(cell) is value] for value in (True, False))
    filled = [cell for cell in cells if not _is_clear(cell, name)]
    if name in ("empty", "off") or (name == "departed" and (inverted or yes)):
        return dict.fromkeys(no if inverted else yes, name)
    if inverted:  # under Released, all but a yes is a no; a blank too, unless noes are spelt out
        good = {cell for cell in cells if answer(cell) or _FREE.fullmatch(spaced(cell))}
        others = [cell for cell in cells if good and cell not in good and (cell or not no)]
        return dict.fromkeys(no + others, name) if name in _KINDS else {}
    if name == "departed":  # a time of leaving may be a fact or a plan; if all have one, a plan
        return dict.fromkeys(filled if len(filled) < len(cells) else (), "unsure")
    if name == "temperature":  # 0 degrees is a set point, unless it fills the unused cells
        filler = "" not in cells and cells.most_common(1)[0][0]
        filled += [c for c in cells if re.fullmatch(r"[-+]?0[0.,]*", c) and c != filler]
    if name in ("reefer", "power", "temperature"):
        off = [c for c in cells if spaced(c) == "off" or _IS["off"].fullmatch(spaced(c))]
        signs = dict.fromkeys(filled, "live" if name == "power" else "reefer")
        return signs | dict.fromkeys(off + no * (name == "power"), "off")
    if name in _KINDS:  # seven digits under IMO are a ship's number
        return {c: name for c in filled if not (name == "dangerous" and re.fullmatch(r"\d{7}", c))}
    if name in ("", "status", "remark") and set(cells) - {""} == {*yes, *no} and len(cells) > 1:
        return _rarer_answer(cells, yes)
    if name == "remark" and "" in cells and all(re.fullmatch(r"\d(\.\d)?", c) for c in filled):
        return dict.fromkeys(filled, "dangerous")  # a Class with the numbers of the IMDG code
    return {}


def _rarer_answer(cells: Counter[str], yes: list[str]) -> dict[str, str]:
    """A column of yes and no under a name that we do not know marks some exception."""
    if not yes or all(cell[:1].isdigit() for cell in yes):
        return {}
    rare = yes if 2 * sum(cells[cell] for cell in yes) <= cells.total() else set(cells) - set(yes)
    return dict.fromkeys(rare, "unclear")


def _by_company(texts: dict[str, str], topic: Topic, signs: dict[str, set[str]]) -> dict[str, str]:
    """The signs of words whose meaning depends on the column's other values.

    E is empty beside F, but an export beside I. LOADED has left beside IN YARD, but is full
    beside EMPTY. A status that we do not know is a doubt beside those that mean "as usual".
    """
    values = set(texts.values()) - {""}
    if values <= _FILL and (topic.name == "empty" or values - {"e", "mt"}):
        return {cell: "empty" for cell, text in texts.items() if text in ("e", "mt")}
    in_yard = any(map(_IN_YARD.fullmatch, values))
    usual = in_yard or "" in texts or any(map(_FREE.fullmatch, values))
    status, found = topic.name == "status", {}
    for cell, text in texts.items():
        if _LEFT.fullmatch(text):  # in another column, it may be the truck that has left
            found[cell] = "departed" if status or in_yard else "unsure"
        elif _PERHAPS_LEFT.fullmatch(text):
            if (status or in_yard) and len(texts) > 1 and not {"empty", "mty"} & values:
                found[cell] = "departed" if in_yard else "unsure"
        elif status and usual and not signs[cell] and not _is_usual(cell, text):
            found[cell] = "unsure" if in_yard else "unclear"
    return found


def _is_usual(cell: str, text: str) -> bool:
    known = _IN_YARD.fullmatch(text) or _USUAL.fullmatch(text) or text in _FILL
    return bool(known) or _is_clear(cell) or answer(cell) is not None
