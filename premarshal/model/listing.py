"""What a file says beyond its lay-outs: a stock list's cells, and which bays are left out."""

from collections.abc import Sequence
from typing import NamedTuple

from premarshal.values.words import plain

RULES = ("holds", "no_stack", "row_heights")
"""The options for reading that it is not safe to lose unawares."""

Rule = tuple[str, str, str]
"""One of those keywords, with a name and its value."""


class Listing(NamedTuple):
    """A bay's lines of a stock list."""

    block: str
    slot: str  # how the list spells a slot: a format with the fields `row` and `tier`
    columns: tuple[str, ...]
    cells: tuple[tuple[tuple[str, ...], ...], ...]  # by stack, tier and column


class LeftOut(NamedTuple):
    """What was not read of the files from which a bay comes."""

    refused: tuple[tuple[str, str], ...] = ()  # each bay's or file's name, and the fault in it
    skipped: tuple[str, ...] = ()  # the bays that `skip_bays` names
    bays: tuple[str, ...] = ()  # the patterns of that option
    skip_bays: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()  # which leave containers and slots alone


def column_named(name: str, columns: Sequence[str]) -> int | None:
    """Letter case and punctuation count only where two names differ in nothing else."""
    alike = (n for n, column in enumerate(columns) if plain(column) == plain(name) != "")
    return columns.index(name) if name in columns else next(alike, None)
