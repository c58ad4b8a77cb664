"""Options that several commands share."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar, get_args

import click

from premarshal.formats.options import Format, LongBays, Options, ReadOptions, Special
from premarshal.formats.words import whole
from premarshal.model.aim import Aim, Objective
from premarshal.model.errors import InputError

_Command = TypeVar("_Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path)

height = click.option("--height", type=int, help="The most containers that a stack may hold.")
seed = click.option("--seed", default=0, help="The same seed gives the same outcome.")
time_limit = click.option(
    "--time-limit", default=60.0, help="Seconds for each bay; inf runs to the proof."
)
workers = click.option("--workers", type=click.IntRange(1), help="Processes; else one a core.")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster.")


def _repeated(
    flag: str, name: str, metavar: str, text: str, kind: type = str
) -> Callable[[Any], Any]:
    return click.option(
        flag, name, multiple=True, type=kind, metavar=metavar, help=f"{text} Can be repeated."
    )


_READING = (
    click.option("--target", type=PATH, help="A file with the lay-out to reach."),
    height,
    click.option("--extra-tiers", type=int, help="The height as tiers above the tallest stack."),
    click.option("--rows", help="A stock list's rows, empty or not: 6, A-F or 1-9,A."),
    _repeated("--row-height", "row_heights", "ROW=N", "A row's own height."),
    _repeated("--hold", "holds", "COLUMN=VALUE", "These containers, and those beneath, stay put."),
    _repeated("--no-stack", "no_stack", "COLUMN=VALUE", "These stay put, with nothing on top."),
    _repeated(
        "--ordinary",
        "ordinary",
        "KIND",
        f"Plan a kind that is left alone by default as any other: {', '.join(get_args(Special))}.",
    ),
    click.option(
        "--long-bays",
        type=click.Choice(get_args(LongBays)),
        help="A 40 ft container is listed between its two bays, in the first or the last of them, "
        "or in a bay of its own. Without this, orders are safe under each that fits the list.",
    ),
    _repeated("--size-code", "size_codes", "CODE=FEET", "The length that a code stands for."),
    _repeated("--buffer", "buffers", "N", "Add a buffer of N tiers after the last row.", int),
    click.option("--format", type=click.Choice(get_args(Format)), help="Else told by the content."),
    _repeated("--column", "columns", "FIELD=NAME", "Name a column, as in priority=Cutoff."),
    _repeated("--ignore-column", "ignore_columns", "NAME", "Take no notice of a column."),
    click.option(
        "--slot-code", help="A code's parts: block,bay,row,tier, or block=2,bay=2,row=1,tier=1."
    ),
    click.option("--date-order", help="dmy, mdy or ymd, for dates like 01/02/27."),
    click.option("--date-format", help="strptime codes, as in '%H%M %d%m%y'."),
    click.option("--priority-order", metavar="A,B,C", help="Rank words; the first leaves first."),
    click.option("--decimal-mark", help="'.' or ',', for numbers like 1.234."),
    click.option("--encoding", help="The text's encoding, if it is not Unicode."),
    click.option("--sheet", help="The workbook's sheet to read."),
)


_AIM = (
    click.option(
        "--until", metavar="P", help="Free only the priorities up to this one, or this date."
    ),
    click.option("--partial", is_flag=True, help="Make as many containers accessible as can be."),
    click.option("--max-moves", type=int, help="The same, within this many moves."),
    click.option("--max-crane-seconds", type=float, help="The same, within this much crane time."),
    click.option("--objective", type=click.Choice(get_args(Objective)), default="moves"),
    click.option("--crane", type=PATH, help="The crane's speeds and sizes, as JSON or TOML."),
)


def _all_of(options: Sequence[Callable[[Any], Any]]) -> Callable[[_Command], _Command]:
    return lambda command: reduce(lambda made, option: option(made), reversed(options), command)


reading = _all_of(_READING)  # --target, and the options of `read_all`
aim = _all_of(_AIM)  # what a plan is to achieve


def take_aim(parameters: dict[str, Any]) -> Aim:
    """Remove the aim from a command's parameters, and check them."""
    given = {
        field.name: parameters.pop(field.name) for field in fields(Aim) if field.name in parameters
    }
    if given["crane"] is not None:
        from premarshal.formats.cranes import read_crane

        given["crane"] = read_crane(given["crane"])
    return Aim(**given)


def take_read_options(parameters: dict[str, Any]) -> Options:
    """Remove the keywords for `read_all` from a command's parameters, and check them once."""
    options = {key: parameters.pop(key) for key in ReadOptions.__annotations__}
    parsed: dict[str, Any] = {
        "columns": dict(_pairs(options["columns"], "--column", "FIELD=NAME", "priority=Cutoff"))
    }
    for key, flag in (("holds", "--hold"), ("no_stack", "--no-stack")):
        parsed[key] = {}
        for column, value in _pairs(options[key], flag, "COLUMN=VALUE", "Status=HOLD"):
            parsed[key].setdefault(column, []).append(value)
    for key, *usage in (
        ("row_heights", "--row-height", "ROW=N", "1=3"),
        ("size_codes", "--size-code", "CODE=FEET", "D2=20"),
    ):
        pairs = _pairs(options[key], *usage)
        parsed[key] = {name: text if whole(text) is None else whole(text) for name, text in pairs}
    return Options(**options | {key: value or None for key, value in parsed.items()})


def _pairs(texts: Sequence[str], flag: str, form: str, example: str) -> list[tuple[str, str]]:
    pairs = [text.partition("=") for text in texts]
    for text, (key, _, value) in zip(texts, pairs):
        if not key.strip() or not value.strip():
            raise InputError(f"{flag} takes {form}, as in {example}, not {text!r}")
    return [(key.strip(), value.strip()) for key, _, value in pairs]
