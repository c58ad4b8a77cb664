"""The errors that callers are meant to catch, and the places and options that they name."""

import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple, Self

_MARK = "\ufdd0"  # Unicode keeps this code for a program's own use, so no text has it
_MENTION = re.compile(_MARK.join(["", r"(\w+)", "(.*?)", "(.*?)", ""]), re.DOTALL)
_PLACEHOLDERS = ("H", "N", "FEET")  # shown without quotes, as they stand for numbers


class Place(NamedTuple):
    """Where something stands in its source: "line 3", "row 3" of a sheet, or "record 3".

    A table in memory has no line for its header, which so has the number 0.
    """

    unit: str
    number: int
    detail: str = ""  # such as "column 'Hold'"

    def __str__(self) -> str:
        start = f"{self.unit} {self.number}" if self.number > 0 else "the header"
        return f"{start}, {self.detail}" if self.detail else start

    def within(self, detail: str) -> "Place":
        return self._replace(detail=", ".join(filter(None, [self.detail, detail])))


def mention(keyword: str, value: object = None, flag: str = "") -> str:
    """An option, to be put into the text of an `InputError` or a `Note`.

    It carries two spellings, such as `height=5` and `--height 5`, and they show the one that suits
    their reader. A dict is a flag for each of its NAME=VALUE pairs.
    """

    def literal(item: object) -> str:
        return str(item) if item in _PLACEHOLDERS else repr(item)

    flag = flag or f"--{keyword.replace('_', '-')}"
    if isinstance(value, Mapping):
        python = f"{{{', '.join(f'{key!r}: {literal(item)}' for key, item in value.items())}}}"
        typed = [f"{key}={item}" for key, item in value.items()]
    else:
        python, typed = ("", []) if value is None else (literal(value), [str(value)])
    command = " ".join(f"{flag} {shlex.quote(text)}" for text in typed) or flag
    return _MARK.join(["", keyword, python, command, ""])


def with_keywords(text: str) -> str:
    return _MENTION.sub(r"\1=\2", text)


def with_flags(text: str) -> str:
    return _MENTION.sub(r"\3", text)


def first_option(text: str) -> str | None:
    return found[1] if (found := _MENTION.search(text)) else None


class InputError(ValueError):
    """A bay, file or option that cannot be used. The message says where and why.

    Attributes:
        kind: "option", "data" or "file", by the subclass; or "question", for data that can be
            read in several ways, one of which an option chooses.
        severity: always "error"; a `Note` has the others.
        file, bay, line, column: the place, each None if it is not known. The line counts from 1.
            In a workbook it is the row, and in a DataFrame or a list the record.
        option: the keyword that would settle it, if any.
    """

    kind = "data"
    severity = "error"
    file: str | None = None
    bay: str | None = None
    line: int | None = None
    column: str | None = None
    option: str | None = None

    def __init__(
        self, text: object = "", *, at: Place | None = None, column: str | None = None
    ) -> None:
        self._text = f"{at}: {text}" if at else str(text)
        super().__init__(with_keywords(self._text))
        self.line = at.number if at and at.number > 0 else None
        self.column, self.option = column, first_option(self._text)

    def for_command(self) -> str:
        """The message with the command's flags in the place of Python's keywords."""
        return with_flags(self._text)

    def located(self, *places: str | Place | None, file: str = "", bay: str = "") -> Self:
        """A copy with these places before its message."""
        error = type(self)(": ".join(map(str, [*filter(None, places), self._text])))
        lines = [place.number for place in places if isinstance(place, Place) and place.number > 0]
        error.line = self.line or (lines[-1] if lines else None)
        error.file, error.bay, error.column = file or self.file, bay or self.bay, self.column
        return error


class OptionError(InputError):
    """An argument, option or setting that makes no sense, whatever the data."""

    kind = "option"


class DataError(InputError):
    """A bay, list or plan that is wrong, too large, or open to several readings."""


class Question(DataError):
    """Data that an option must say more about."""

    kind = "question"


class FileError(InputError):
    """A file that cannot be read or written."""

    kind = "file"


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Name this file in any `InputError` that is raised within."""
    try:
        yield
    except InputError as error:
        raise error.located(name, file=name) from None
