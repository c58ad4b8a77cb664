"""What a reader says about a file that it could read."""

from typing import Literal, Self

from premarshal.model.errors import first_option, with_flags

Severity = Literal["info", "caution", "warning"]

DOUBTS = ("exceptions", "unexplained")
"""The kinds of note that say what a reader could not judge."""

LEADING = ("exceptions", "marked", "unexplained")
"""The kinds that are about a whole list's containers. They come first, in this order."""

# Releases up to 0.3.0 wrote plain texts, whose opening words told how much they matter.
_OPENINGS: dict[str, tuple[str, Severity]] = {
    "warning": ("other", "warning"),
    "found": ("marked", "caution"),
    "assumed": ("assumed", "caution"),
    "was given": ("shared rows", "caution"),
    "left alone": ("left alone", "caution"),
}


class Note(str):
    """A sentence about what was read or assumed. It is a `str`, and names options by their flags.

    Attributes:
        kind: what it is about, such as "columns", "exceptions" or "left alone"
            (docs/formats.md lists them).
        severity: "info" is for whoever made the order. A "caution" says what the order rests on,
            and is also for whoever carries it out. A "warning" says that it may not be safe.
        line, column: the first of each that it is about, or None.
        option: the keyword that would settle it, or None.
    """

    kind: str
    severity: Severity
    line: int | None
    column: str | None
    option: str | None

    def __new__(
        cls,
        text: str,
        kind: str = "other",
        severity: Severity = "info",
        *,
        line: int | None = None,
        column: str | None = None,
    ) -> Self:
        note = super().__new__(cls, "warning: " * (severity == "warning") + with_flags(text))
        note.kind, note.severity, note.line, note.column = kind, severity, line, column
        note.option = first_option(text)
        return note


def as_note(text: str) -> Note:
    """A plain text, from a caller or from an old pickle, as a note."""
    if isinstance(text, Note):
        return text
    note = Note(text)
    for opening, meaning in _OPENINGS.items():
        if note.startswith(opening):
            note.kind, note.severity = meaning
    return note
