"""Our own format: a JSON object for each bay, alone, in a list, or one a line."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from numbers import Integral
from typing import Any

from premarshal.formats.draft import Draft, Reading
from premarshal.formats.source import MAX_BAYS, MAX_COLUMNS
from premarshal.model.bay import require_supported, rules_of
from premarshal.model.errors import DataError, InputError, Place
from premarshal.model.instance import Instance
from premarshal.values.notation import Value
from premarshal.values.words import whole

MAX_DEPTH = 20
MAX_LISTS = 2_500_000  # and objects
MAX_VALUES = 8_000_000  # and keys

_MAX_FAULTS = 100
_BRACKET = re.compile(r'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"?|[][{}]')
_BLANKS = re.compile(r"(?:\s|^(?:#|//).*)*+", re.MULTILINE)


def looks_like_json(text: str) -> bool:
    return bool(re.match(r"\{|\[\s*[][{]", text[_skip(text, 0) :][:1000]))


def _skip(text: str, position: int) -> int:
    match = _BLANKS.match(text, position)
    assert match is not None
    return match.end()


def documents(text: str) -> Iterator[tuple[Place, Any]]:
    """Each top-level value with its place. A broken line of JSON Lines gives its `InputError`."""
    for what, marks, limit in (
        ("lists", ("[", "{"), MAX_LISTS),
        ("values", (",", '":'), MAX_VALUES),
    ):
        if sum(map(text.count, marks)) > limit:
            raise DataError(f"over the limit of {limit:,} JSON {what}; split the file")
    decoder = json.JSONDecoder(object_pairs_hook=_object)
    position, line, faults = 0, 1, 0
    while (start := _skip(text, position)) < len(text):
        line += text.count("\n", position, start)
        try:
            value, position = _decoded(decoder, text, start)
        except ValueError as error:
            if (faults := faults + 1) > _MAX_FAULTS:
                raise DataError(
                    f"over {_MAX_FAULTS} lines are not JSON", at=Place("line", line)
                ) from None
            following = text.find("\n{", start)
            position = len(text) if following < 0 else following
            cause, at = str(error), Place("line", line)
            if isinstance(error, json.JSONDecodeError):
                cause = f"not JSON: {error.msg}"
                if error.pos < position:
                    at = Place("line", error.lineno, f"column {error.colno}")
            value = DataError(cause, at=at)
        yield Place("line", line), value
        line += text.count("\n", start, position)


def _decoded(decoder: json.JSONDecoder, text: str, start: int) -> tuple[Any, int]:
    """A value that ends on its own line is decoded from that, so an error costs only the line."""
    end = text.find("\n", start, start + 100_000)
    if end > 0 and text.count("[", start, end) + text.count("{", start, end) < 500:
        with suppress(ValueError):
            value, length = decoder.raw_decode(text[start:end])
            return value, start + length
    _require_shallow(text, start)
    return decoder.raw_decode(text, start)


def _require_shallow(text: str, start: int) -> None:
    depth = 0
    for match in _BRACKET.finditer(text, start):
        depth += (match[0] in "[{") - (match[0] in "]}")
        if depth > MAX_DEPTH:
            raise DataError(f"nested deeper than the limit of {MAX_DEPTH} levels")
        if depth <= 0 or (match[0] == "}" and text.startswith("\n{", match.end())):
            return  # the value ends here, or is broken here


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > MAX_COLUMNS:
        raise DataError(f"an object has over the limit of {MAX_COLUMNS} keys")
    record = dict(pairs)
    if len(record) < len(pairs):
        keys = [key for key, _ in pairs]
        raise DataError(f"the key {max(keys, key=keys.count)!r:.40} is given twice")
    return record


def any_case(record: dict[Any, Any]) -> dict[str, Any]:
    """Keys count in any letter case, but the exact spelling wins."""
    return {str(key).strip().lower(): value for key, value in record.items()} | record


def entries(text: str) -> list[tuple[Place, Any]]:
    """Each object with its place, whether they stand alone, in a list or one a line."""
    found: list[tuple[Place, Any]] = []
    for place, value in documents(text):
        if isinstance(value, list) and all(isinstance(item, dict) for item in value):
            found += [(place.within(f"bay {n}"), item) for n, item in enumerate(value, 1)]
        else:
            found.append((place, value))
    return found


def is_bay(value: Any) -> bool:
    return isinstance(value, dict) and any(str(key).strip().lower() == "stacks" for key in value)


def read_json(objects: list[tuple[Place, Any]]) -> Reading:
    if len(objects) > MAX_BAYS:
        raise DataError(f"over the limit of {MAX_BAYS:,} bays; split the file")
    drafts: list[Draft | InputError] = []
    for place, value in objects:
        try:
            drafts.append(value if isinstance(value, InputError) else _draft(value, place))
        except InputError as error:
            drafts.append(error.located(place))
    return Reading(drafts, [])


def _draft(value: Any, place: Place) -> Draft:
    if not is_bay(value):
        raise DataError('a bay is an object with "height" and "stacks", and this has no "stacks"')
    record = any_case(value)
    name, height, target = record.get("name"), record.get("height"), record.get("target")
    stacks = _layout(record["stacks"], "stacks")
    heights, held, buffers = (
        _rule(record, key, len(stacks)) for key in ("heights", "held", "buffers")
    )
    draft = Draft(
        stacks,
        name="" if name is None else str(name),
        place=place,
        height=None if height is None else integer(height, '"height"'),
        target=None if target is None else Draft(_layout(target, "target")),
        limits=[*heights] or None,
        held=held or None,
        buffers=buffers,
    )
    if draft.height is not None and max(heights, default=0) > draft.height:
        raise DataError(f'"heights" has {max(heights)}, but the "height" is {draft.height}')
    return draft


def _rule(record: dict[str, Any], key: str, stacks: int) -> list[int]:
    if (value := record.get(key)) is None:
        return []
    if not isinstance(value, list | tuple) or (key != "buffers" and len(value) != stacks):
        what = (
            "the indices of stacks" if key == "buffers" else f"{stacks} numbers, one for each stack"
        )
        raise DataError(f'"{key}" must be a list of {what}')
    numbers = [integer(item, f'each of "{key}"') for item in value]
    if key == "buffers" and not all(0 <= index < stacks for index in numbers):
        raise DataError(f'"buffers" must be indices of stacks, from 0 to {stacks - 1}')
    return numbers


def _layout(value: Any, key: str) -> list[list[Value]]:
    if not isinstance(value, list | tuple) or not all(isinstance(s, list | tuple) for s in value):
        raise DataError(f'"{key}" must be a list of stacks, each a list of priorities')
    require_supported(len(value), max(map(len, value), default=0))
    return [
        list(stack)
        if set(map(type, stack)) <= {int}
        else [integer(p, f'a priority in stack {n} of "{key}"') for p in stack]
        for n, stack in enumerate(value, 1)
    ]


def integer(value: Any, what: str, place: Place | None = None) -> int:
    """3, 3.0 and "3" are all 3."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if isinstance(value, str) and (number := whole(value.strip())) is not None:
        return number
    raise DataError(
        f"{what} must be a whole number, not {json.dumps(value, default=str):.40}", at=place
    )


def json_line(instance: Instance) -> str:
    """A bay in this format."""
    record = {"name": instance.name, "height": instance.bay.height, "stacks": instance.bay.stacks}
    record |= rules_of(instance.bay)
    if instance.target is not None:
        record["target"] = instance.target.stacks
    return json.dumps(record, separators=(",", ":")) + "\n"
