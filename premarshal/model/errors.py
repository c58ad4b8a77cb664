"""The one exception that callers are meant to catch.

Messages are written with the command's flags. On their way out of a public function, those turn
into Python's keywords.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager

_LINE = re.compile(r"(?:(?:sheet|bay) .*?: )*?(?:line|row|record|item) (\d+)[:,]")

_PLURALS = {"row_height", "hold", "size_code", "buffer", "column", "ignore_column"}
_VALUE = (
    r"'[^']*'|[\w-]+=[^\s;]*[^\s;,.]|\w+(?:,\w+)+|(?:\d+|[HN]|dmy|mdy|ymd|grid|counted|between|"
    r"first|last|own)\b|[.,](?= or|$)"
)
_FLAG = re.compile(rf"(?<!\w)'[^']*'|(?<![^\s(])--([a-z][a-z-]+)(?: ({_VALUE}))?(:?)")


class InputError(ValueError):
    """A bay, file or option that cannot be used. The message says where and why.

    `file`, `bay` and `line` say where too, and are None if that is not known. The line counts from
    1. In a workbook it is the row, and in a DataFrame or a list the record.
    """

    file: str | None = None
    bay: str | None = None
    line: int | None = None


def located(cause: InputError, *places: str, file: str = "", bay: str = "") -> InputError:
    """The same error with places before its message. Readers begin a message with its line."""
    error = InputError(": ".join(filter(None, [*places, str(cause)])))
    found = _LINE.match(str(cause)) or _LINE.match(f"{places[-1]}:" if places else "")
    error.file, error.bay = file or cause.file, bay or cause.bay
    error.line = cause.line or (int(found[1]) if found else None)
    return error


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Name this file in any `InputError` that is raised within."""
    try:
        yield
    except InputError as error:
        raise located(error, name, file=name) from None


def in_keywords(error: InputError) -> InputError:
    """The same error for a caller in Python: `--height 5` becomes `height=5`."""
    text = re.sub(r"\} columns=\{", ", ", _FLAG.sub(_keyword, str(error)))
    error.args = (text,)
    return error


@contextmanager
def raising_in_keywords() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        in_keywords(error)
        raise


def _keyword(found: re.Match[str]) -> str:
    flag, value, colon = found.groups()
    if flag is None:  # the user's own text, in quotes
        return found[0]
    name = flag.replace("-", "_")
    name += "s" * (name in _PLURALS)
    if value is None:
        return name + (colon or "=")
    key, paired, rest = value.strip("'").partition("=")
    if paired and name != "slot_code":
        return f"{name}={{{key!r}: {_literal(rest)}}}{colon}"
    return f"{name}={_literal(key + paired + rest)}{colon}"


def _literal(text: str) -> str:
    return text if text.isdigit() or text in ("H", "N", "FEET") else repr(text)
