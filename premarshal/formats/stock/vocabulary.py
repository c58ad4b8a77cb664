"""The ways to look a column's name up in vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from premarshal.values.words import plain, spaced

WORDS = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))
FIELDS = tuple(WORDS["fields"])
_DEPARTURE, _DEADLINE, _SEQUENCE, _ORDER = 2, 3, 4, 5  # ranks among the priority's names
DATED, VAGUE = (_DEPARTURE, _DEADLINE), (_SEQUENCE, _ORDER)

_NO_RULES = ("length", "height", "status", "class", "remarks", "cargo")
RULES = tuple(t for t in WORDS["topics"] if t not in _NO_RULES and not t.startswith("not-"))
"""The topics that make a column a rule. Each has an opposite, which begins with not-."""

_RANKS = {
    name: (field, rank)
    for field, ranks in WORDS["fields"].items()
    for rank, names in enumerate(ranks)
    for name in names.split()
}
_OF_THE_CONTAINER = ("length", "height", "type", "status")
_AFFIXES = re.compile(
    r"^(is|has|on|customs|line|non)|(flag|code|class|status|ind|type|no|nr|number|yn|reason|s)$"
)
CONTAINER_NUMBER = re.compile(r"[A-Z]{4}[ -]?\d{6}[ /-]?\d?", re.I)  # by ISO 6346
_ACCENTS = re.compile("[\u0300-\u036f]")


def any_of(entries: str) -> str:
    """One of the vocabulary's lists as a regular expression."""
    return f"(?:{'|'.join(entries.split()).replace('_', ' ')})"


@cache
def known(section: str, key: str) -> re.Pattern[str]:
    return re.compile(any_of(WORDS[section][key]))


def simplified(text: str) -> str:
    """A text as the vocabulary spells: lower case, no accents, and spaces for all marks."""
    if text.isascii() and text.isalnum():
        return text.lower()
    if not text.isascii():
        bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).replace("ı", "i")
        text = unicodedata.normalize("NFC", bare)  # which puts Korean together again
    return spaced(text)


def words_of(name: str, brackets: bool = False) -> list[str]:
    """A column's name word by word; with `brackets`, also a remark in those."""
    name = name[:100] if brackets else re.sub(r"[(\[].*", "", name[:100])
    name = re.sub(r"\b(\w)\.(?=\w\b)", r"\1", name)  # P.O.W. is one word
    return simplified(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).split()


def has_word(name: str, key: str) -> bool:
    """Whether a name, or one of its words, is in a list under [names]."""
    words = words_of(name, brackets=True)
    return any(map(known("names", key).fullmatch, ["".join(words), *words]))


def is_past(name: str) -> bool:
    """Whether a column's dates say when a container came, and not when it leaves."""
    return bool(known("names", "past").search(" ".join(words_of(name))))


def names_dates(name: str) -> bool:
    """Whether plain numbers under this name are likely to be dates."""
    return bool(known("names", "dates").search(plain(name)))


def tells_overheight(name: str) -> bool:
    """Whether a column of this name would show cargo that sticks out above. Overwidth would not."""
    words = "".join(words_of(name))
    return bool(known("names", "overheight").search(words)) and not known("names", "sides").search(
        words
    )


def field_of(name: str) -> tuple[str, float] | None:
    """The field and rank. "Container No.", "Current bay" and "Vessel ETD (UTC)" all have one."""

    def listed(bare: str) -> tuple[str, int] | None:
        return _RANKS.get(bare) or _RANKS.get(re.sub(r"(number|nbr|num|no|nr|id)$", "", bare))

    words = words_of(name)
    if found := listed(bare := "".join(words)) or listed(bare.removeprefix("yard")):
        return found
    for start in range(1, len(words)):
        if found := listed("".join(words[start:])):
            field, rank = found
            here = field != "container" and all(
                map(known("names", "here").fullmatch, words[:start])
            )
            if here or (field == "priority" and rank < _ORDER and not is_past(name)):
                return field, max(rank, _DEADLINE) if field == "priority" else rank + 0.5
    return None


@lru_cache(maxsize=4096)
def topic_of(name: str) -> str:
    """What a column is about: "information", a key under [topics], or "" if we do not know.

    A name of which we know only a part, such as Operator remarks or Vessel action, is "remarks".
    """
    if _is_information(words := words_of(name, brackets=True)):
        return "information"
    topic = _topic_in(known("names", "false-topics").sub("", " ".join(words)).split())
    if not topic and _is_information(words_of(name)):
        return "information"
    return topic or ("remarks" if has_word(name, "information") else "")


def _is_information(words: list[str]) -> bool:
    main, other = (known("names", key).pattern for key in ("information", "besides"))
    pattern = rf"(?!no|actual(departure|pickup)){other}{{,3}}{main}(?:{main}|{other}){{,5}}"
    return bool(re.fullmatch(pattern, "".join(words)))


def _topic_in(words: list[str]) -> str:
    """A known name matches up to three words in a row. Non-hazardous is not-dangerous."""
    runs = [
        (n, size, "".join(words[n : n + size])) for size in (3, 2, 1) for n in range(len(words))
    ]
    for topic, names in WORDS["topics"].items():
        for (start, size, run), name in ((r, name) for r in runs for name in names.split()):
            begins = len(name) > 4 and size == 1 and run.removeprefix("non").startswith(name)
            if not (begins or name in (run, _AFFIXES.sub("", run))):
                continue
            if topic in _OF_THE_CONTAINER and not all(map(_is_own_word, words)):
                return "remarks"
            denied = words[start - 1 : start] in (["no"], ["non"], ["not"])
            if topic not in _NO_RULES and (denied or run.startswith(f"non{name}")):
                return topic.removeprefix("not-") if topic.startswith("not-") else f"not-{topic}"
            return str(topic)
    return ""


def _is_own_word(word: str) -> bool:
    entries = [WORDS["names"]["own"], *(WORDS["topics"][topic] for topic in _OF_THE_CONTAINER)]
    return bool(re.fullmatch(f"{any_of(' '.join(entries))}+", word))
