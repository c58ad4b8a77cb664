"""`--settings FILE`: a TOML file whose keys are the long options, as click's defaults."""

import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import click

from premarshal.formats.source import decode, read_bytes
from premarshal.model.errors import InputError, in_file

_BESIDE_THE_FILE = ("crane", "target")


def defaults_from(path: Path, commands: Iterable[click.Command]) -> dict[str, Any]:
    """The file's values by parameter, checked. One file serves all commands that take it."""
    options = {
        flag[2:]: option
        for command in commands
        if any("--settings" in option.opts for option in command.params)
        for option in command.params
        for flag in option.opts
        if flag.startswith("--") and flag != "--settings"
    }
    with in_file(str(path)):
        defaults: dict[str, Any] = {}
        for key, value in _table(path).items():
            option = _option(key, options)
            if (name := str(option.name)) in defaults:
                raise InputError(f"{key!r} is given twice")
            defaults[name] = _converted(key, value, option)
    for name in defaults.keys() & _BESIDE_THE_FILE:
        if (beside := path.parent / defaults[name]).exists():
            defaults[name] = beside
    return defaults


def _table(path: Path) -> dict[str, Any]:
    content = read_bytes(path)
    try:
        return tomllib.loads(
            decode(content, None, "save it as UTF-8")[0] if content.strip() else ""
        )
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f'not TOML: {error}; write lines like height = 5 or rows = "A-F"'
        ) from None


def _option(key: str, options: dict[str, click.Parameter]) -> click.Parameter:
    if (flag := key.lower().lstrip("-").replace("_", "-")) in options:
        return options[flag]
    nearest = get_close_matches(flag, options, 1, cutoff=0)[0]
    raise InputError(f"there is no setting {key!r:.40}; did you mean {nearest!r}?")


def _converted(key: str, value: Any, option: click.Parameter) -> Any:
    """As if it had been typed. A table stands for NAME=VALUE pairs."""
    if isinstance(value, dict) and option.multiple and "=" in (option.metavar or ""):
        commas = (option.metavar or "").count(",")  # such a value is a list itself
        value = [
            f"{name}={item}"
            for name, items in value.items()
            for item in ([",".join(map(str, _items(items)))] if commas else _items(items))
        ]
    if isinstance(value, list) and not option.multiple:
        raise InputError(f"{key} takes one value, not a list")
    if any(isinstance(item, dict | list) for item in _items(value)):
        raise InputError(f"{key} takes plain values, not a table or a list of lists")
    try:
        values = [option.type.convert(str(item), None, None) for item in _items(value)]
    except click.BadParameter as error:
        raise InputError(f"{key}: {error.message}") from None
    return values if option.multiple else values[0]


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
