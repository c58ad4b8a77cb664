"""Our own format: a JSON object for each bay, alone, in a list, or one a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from premarshal._errors import InputError
from premarshal._instance import Instance
from premarshal.bay import rules_of
from premarshal.formats.draft import Draft, Reading
from premarshal.formats.values import Priority, whole

MAX_DEPTH = 20

_BRACKET = re.compile(r'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"?|[][{}]')
_BLANKS = re.compile(r"(?:\s|^(?:#|//).*)*+", re.MULTILINE)


def looks_like_json(text: str) -> bool:
    return bool(re.match(r"\{|\[\s*[][{]", text[_skip(text, 0) :][:1000]))


def _skip(text: str, position: int) -> int:
    match = _BLANKS.match(text, position)
    assert match is not None
    return match.end()


def documents(text: str) -> Iterator[tuple[str, Any]]:
    """Each top-level value with its place. A broken line of JSON Lines gives its `InputError`."""
    decoder = json.JSONDecoder(object_pairs_hook=_object)
    position, line = 0, 1
    while (start := _skip(text, position)) < len(text):
        line += text.count("\n", position, start)
        try:
            _require_shallow(text, start)
            value, position = decoder.raw_decode(text, start)
        except ValueError as error:
            following = text.find("\n{", start)
            position = len(text) if following < 0 else following
            fault = f"line {line}: {error}"
            if isinstance(error, json.JSONDecodeError):
                at = f"line {error.lineno}, column {error.colno}"
                fault = f"{at if error.pos < position else f'line {line}'}: not JSON: {error.msg}"
            value = InputError(fault)
        yield f"line {line}", value
        line += text.count("\n", start, position)


def _require_shallow(text: str, start: int) -> None:
    depth = 0
    for match in _BRACKET.finditer(text, start):
        depth += (match[0] in "[{") - (match[0] in "]}")
        if depth > MAX_DEPTH:
            raise InputError(f"nested deeper than the limit of {MAX_DEPTH} levels")
        if depth <= 0 or (match[0] == "}" and text.startswith("\n{", match.end())):
            return  # the value ends here, or is broken here


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Keys count in any letter case, but the exact spelling wins."""
    record = dict(pairs)
    if len(record) < len(pairs):
        keys = [key for key, _ in pairs]
        raise InputError(f"the key {max(keys, key=keys.count)!r:.40} is given twice")
    return {key.strip().lower(): value for key, value in pairs} | record


def read_json(text: str) -> Reading:
    entries: list[tuple[str, Any]] = []
    for place, value in documents(text):
        if isinstance(value, list) and all(isinstance(item, dict) for item in value):
            entries += [(f"{place}, bay {n}", item) for n, item in enumerate(value, 1)]
        else:
            entries.append((place, value))
    reading: Reading = []
    for place, value in entries:
        try:
            reading.append(value if isinstance(value, InputError) else _draft(value, place))
        except InputError as error:
            reading.append(InputError(f"{place}: {error}"))
    return reading


def _draft(record: Any, place: str) -> Draft:
    if not isinstance(record, dict) or "stacks" not in record:
        raise InputError('a bay is an object with "height" and "stacks", and this has no "stacks"')
    name, height, target = record.get("name"), record.get("height"), record.get("target")
    return Draft(
        _layout(record["stacks"], "stacks"),
        name="" if name is None else str(name),
        place=place,
        height=None if height is None else integer(height, '"height"'),
        target=None if target is None else Draft(_layout(target, "target")),
    )


def _layout(value: Any, key: str) -> list[list[Priority]]:
    if not isinstance(value, list) or not all(isinstance(stack, list) for stack in value):
        raise InputError(f'"{key}" must be a list of stacks, each a list of priorities')
    return [
        [integer(p, f'a priority in stack {n} of "{key}"') for p in stack]
        for n, stack in enumerate(value, 1)
    ]


def integer(value: Any, what: str) -> int:
    """3, 3.0 and "3" are all 3."""
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if isinstance(value, str) and (number := whole(value.strip())) is not None:
        return number
    raise InputError(f"{what} must be a whole number, not {json.dumps(value):.40}")


def json_line(instance: Instance) -> str:
    """A bay in this format."""
    record = {"name": instance.name, "height": instance.bay.height, "stacks": instance.bay.stacks}
    record |= rules_of(instance.bay)
    if instance.target is not None:
        record["target"] = instance.target.stacks
    return json.dumps(record, separators=(",", ":")) + "\n"
