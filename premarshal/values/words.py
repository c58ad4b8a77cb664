"""Whole numbers and labels as people write them."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

_UNKNOWN = {"", "na", "tba", "tbd", "tbc", "tbn", "none", "null", "nan", "nat", "unknown"}
_YES = {"y", "yes", "true", "t", "x", "1", "j", "ja", "wahr", "oui", "si", "sí", "sim", "✓", "✔"}
_YES |= {"sì", "evet", "tak", "да", "是", "有"}
_NO = {"n", "no", "false", "f", "0", "nein", "nee", "falsch", "non", "não"}
_NO |= {"hayır", "hayir", "nie", "нет", "否", "无", "無"}
# Three zeros after the mark might be a thousand, so "1.000" is not taken for 1.
_WHOLE = re.compile(r"([-+]?\d{1,200})(?:[.,](?:0{0,2}|0{4,}))?", re.ASCII)
_EXPONENT = re.compile(r"-?\d(\.\d+)?[eE]\+\d\d?", re.ASCII)


@lru_cache(maxsize=4096)
def whole(text: str) -> int | None:
    """3, 03, +3, 3.0 and 3E+00 are all 3."""
    text = unicodedata.normalize("NFKC", text[:300]).replace("\u2212", "-")
    if match := _WHOLE.fullmatch(text):
        return int(match[1])
    if _EXPONENT.fullmatch(text) and (value := Decimal(text)) == int(value):
        return int(value)
    return None


@lru_cache(maxsize=4096)
def label_key(text: str) -> tuple[int, int, str]:
    """What makes two labels the same, and their order: numbers first, then text in any case."""
    value = whole(text)
    return (1, len(text), text.upper()) if value is None else (0, value, "")


def label(text: str) -> str:
    """A label as it is shown: as in the file, but 3.0 as 3."""
    return text if text.isdigit() or whole(text) is None else str(whole(text))


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A name in lower case, without spaces or marks."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name[:200]).casefold())


@lru_cache(maxsize=256)
def counting_from(first: str, count: int, step: int = 1) -> tuple[str, ...]:
    """01, 02, 03 or A, B, C."""
    if (start := whole(first)) is not None:
        return tuple(str(start + n * step).zfill(len(first)) for n in range(count))
    return tuple(chr(ord(first) + n) for n in range(count))


def some(items: Sequence[object], most: int = 8) -> str:
    """A list for a message, cut short if it is long."""
    shown = ", ".join(f"{item!s:.40}" for item in items[:most])
    return shown + (f" and {len(items) - most} more" if len(items) > most else "")


def is_unknown(text: str) -> bool:
    """A blank, a dash, N/A, TBA and the like."""
    return (
        len(text) < 9 and not text[-1:].isdigit() and plain(text) in _UNKNOWN and "##" not in text
    )


def folded(text: str) -> str:
    """A word or phrase without its letter case and its extra spaces."""
    return " ".join(text.casefold().split())


def spaced(text: str) -> str:
    """A text in lower case, with one space wherever it has spaces or marks."""
    return " ".join(re.sub(r"[\W_]", " ", text.casefold()).split())


def answer(text: str) -> bool | None:
    """True for Y, Yes, X, 1 and the like, False for their opposites, and else None."""
    word = text.casefold().removesuffix(".0")
    return True if word in _YES else False if word in _NO else None
