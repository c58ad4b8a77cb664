"""From a settings file to keywords."""

from difflib import get_close_matches
from pathlib import Path
from typing import Any

from premarshal.formats.source import read_text, read_toml
from premarshal.model.errors import OptionError, in_file
from premarshal.options.reading import Option, require_fitting
from premarshal.options.table import BESIDE_THE_FILE, OPTIONS, VERSION
from premarshal.values.words import answer

_KEYWORDS = {option.flag[2:]: keyword for keyword, option in OPTIONS.items()}
_SWITCHES = {"on": True, "off": False}


def load(path: Path) -> dict[str, Any]:
    """The file's values by keyword, checked. One file serves all commands that take it."""
    found: dict[str, Any] = {}
    with in_file(str(path)):
        table = read_toml(read_text(path))
        if (version := table.pop("version", VERSION)) != VERSION:
            raise OptionError(f"settings of version {version!r:.20} need a newer premarshal")
        for key, value in table.items():
            if (keyword := _keyword(key)) in found:
                raise OptionError(f"{key!r} is given twice")
            found[keyword] = _converted(key, value, OPTIONS[keyword])
            require_fitting(keyword, OPTIONS[keyword], found[keyword])
    for keyword in found.keys() & BESIDE_THE_FILE:
        if (beside := path.parent / found[keyword]).exists():
            found[keyword] = beside
    return found


def _keyword(key: str) -> str:
    if (flag := key.lower().lstrip("-").replace("_", "-")) in _KEYWORDS:
        return _KEYWORDS[flag]
    nearest = get_close_matches(flag[:100], _KEYWORDS, 1, cutoff=0)[0]
    raise OptionError(f"there is no setting {key!r:.40}; did you mean {nearest!r}?")


def _converted(key: str, value: Any, option: Option) -> Any:
    """As if it had been typed. A table stands for NAME=VALUE pairs."""
    paired = option.form in ("pairs", "lists")
    if isinstance(value, list) and option.form == "one":
        raise OptionError(f"{key} takes one value, not a list")
    lists = value if paired and isinstance(value, dict) else {"": value}
    lists = {name: own if isinstance(own, list) else [own] for name, own in lists.items()}
    if any(isinstance(item, dict | list) for items in lists.values() for item in items):
        raise OptionError(f"{key} takes plain values, not a table or a list of lists")
    if not paired:
        values = [_typed(key, str(item), option.type) for item in lists[""]]
        return values if option.form == "list" else values[0]
    if not isinstance(value, dict):
        return option.gathered(option.pair(str(item)) for item in lists[""]) or None
    pairs: list[tuple[str, Any]] = []
    for name, items in lists.items():
        texts = [item if item is True and option.adds else str(item) for item in items]
        if option.form == "lists" or len(texts) < 2 or option.type is int:
            pairs += [(name, text) for text in texts]
        else:  # one value that is a list itself: of words, of edges, or of columns
            pairs.append((name, ",".join(map(str, texts)) if "," in option.metavar else texts))
    return option.gathered(pairs) or None


def _typed(key: str, text: str, kind: type) -> Any:
    try:
        if kind is not bool:
            return kind(text)
        if (switch := _SWITCHES.get(text.lower(), answer(text))) is not None:
            return switch
    except ValueError:
        pass
    name = {int: "integer", bool: "boolean"}.get(kind, kind.__name__)
    raise OptionError(f"{key}: {text!r:.40} is not a valid {name}")
