"""The keyed format: `Tiers: 4`, `Stacks: 3`, and a line `Stack 1: 5 3 1` for each stack."""

import re

from premarshal.formats.draft import Draft
from premarshal.formats.layouts.counted import require_count
from premarshal.formats.source import Row, require_whole
from premarshal.model.errors import DataError, Place
from premarshal.values.words import label, label_key

_STACK = re.compile(r"stack\s*([\w.]+)\s*:(.*)", re.IGNORECASE)
_SETTING = re.compile(r"(tiers|height|stacks|width|containers)\s*:(.*)", re.IGNORECASE)
_LIKE_A_STACK = re.compile(r"[^\W\d]+ ?\d+ ?[:=]( ?\d+[ ,;]*+)+")
_SYNONYMS = {"height": "tiers", "width": "stacks"}


def looks_keyed(rows: list[Row]) -> bool:
    lines = (" ".join(row.cells).strip() for row in rows[:200])
    return any(_STACK.match(line) and not _SETTING.match(line) for line in lines)


def read_keyed(rows: list[Row]) -> Draft:
    draft = Draft([])
    settings: dict[str, tuple[int, Place]] = {}
    for row in rows:
        line = " ".join(row.cells).strip()
        if match := _SETTING.match(line):
            key = _SYNONYMS.get(match[1].lower(), match[1].lower())
            value = require_whole(match[2].strip(" ,;"), match[1], row.place)
            if settings.setdefault(key, (value, row.place))[0] != value:
                raise DataError(f"{match[1]} disagrees with {settings[key][1]}", at=row.place)
        elif match := _STACK.match(line):
            if label_key(match[1]) in map(label_key, draft.rows):
                raise DataError(f"stack {match[1]} is listed twice", at=row.place)
            cells = re.findall(r"[^\s,;]+", re.sub(r",0+(?=\s|$)(?=.*\d\s)", "", match[2]))
            draft.stacks.append([require_whole(cell, "a priority", row.place) for cell in cells])
            draft.rows.append(label(match[1]))
            draft.top_places.append(row.place)
        elif _LIKE_A_STACK.fullmatch(line) or (
            draft.stacks and re.match(r"stack|[-+\d]", line, re.IGNORECASE)
        ):
            raise DataError(f"expected a line like 'Stack 1: 5 3', not {line!r:.40}", at=row.place)
    if not draft.stacks:
        raise DataError("there is no line like 'Stack 1: 5 3 1'")
    for key, found in (("stacks", len(draft.stacks)), ("containers", sum(map(len, draft.stacks)))):
        if key in settings:
            require_count(settings[key][0], found, key, settings[key][1])
    draft.height = settings["tiers"][0] if "tiers" in settings else None
    return draft
