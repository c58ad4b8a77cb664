"""Options that several commands share."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields
from decimal import Decimal
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar, cast, get_args

import click
from click.core import ParameterSource

from premarshal.cli.display import warn_last
from premarshal.formats.options import Format, LongBays, Options, ReadOptions, Special
from premarshal.formats.words import whole
from premarshal.model.aim import Aim, Objective, at_least
from premarshal.model.errors import InputError

_Command = TypeVar("_Command", bound=Callable[..., Any])

_RULES = {"holds": "--hold", "no_stack": "--no-stack", "row_heights": "--row-height"}

PATH = click.Path(path_type=Path)

files = click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)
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


def _use_settings(context: click.Context, _: object, path: Path | None) -> None:
    if path is not None:
        from premarshal.cli.settings import defaults_from

        group = cast(click.Group, context.find_root().command)
        context.default_map = defaults_from(path, group.commands.values())


_READING = (
    click.option(
        "--settings",
        type=PATH,
        is_eager=True,
        expose_value=False,
        callback=_use_settings,
        help="A TOML file of defaults, whose keys are these long options.",
    ),
    _repeated("--bays", "bays", "PATTERN", "Only the bays that are named like this, as in 'A-*'."),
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
    _repeated(
        "--order-by",
        "order_by",
        "COLUMN[:desc]",
        "The next column to order by; :desc lets the greatest leave first.",
    ),
    _repeated(
        "--priority-order",
        "priority_order",
        "[COLUMN=]A,B,C",
        "Rank words; the first leaves first.",
    ),
    _repeated(
        "--bands", "bands", "COLUMN=X,Y", "The edges of classes, within which the order is free."
    ),
    click.option("--decimal-mark", help="'.' or ',', for numbers like 1.234."),
    click.option("--encoding", help="The text's encoding, if it is not Unicode."),
    click.option("--sheet", help="The workbook's sheet to read."),
)


until = click.option(
    "--until", metavar="P", help="Only the priorities up to this one, or this date, are due."
)
crane = click.option("--crane", type=PATH, help="The crane's speeds and sizes, as JSON or TOML.")
setup_seconds = click.option(
    "--setup-seconds", type=float, show_default="60", help="In a shift, the time to begin in a bay."
)

_AIM = (
    until,
    click.option("--partial", is_flag=True, help="Make as many containers accessible as can be."),
    click.option("--max-moves", type=int, help="The same, within this many moves for each bay."),
    click.option(
        "--max-crane-seconds",
        type=float,
        help="The same, within this much crane time for each bay. To share one crane's time "
        "among all bays, use `premarshal shift`.",
    ),
    click.option("--objective", type=click.Choice(get_args(Objective)), default="moves"),
    crane,
)

detail = click.option("--detail", is_flag=True, help="Show every bay in full, also on a terminal.")

_OUTPUT = (
    detail,
    click.option("--json", is_flag=True, help="Print one JSON object a line."),
    click.option(
        "--output",
        "-o",
        "outputs",
        type=PATH,
        multiple=True,
        help="Save as .txt, .csv, .json, .jsonl or .html. Can be repeated.",
    ),
)


def _all_of(options: Sequence[Callable[[Any], Any]]) -> Callable[[_Command], _Command]:
    return lambda command: reduce(lambda made, option: option(made), reversed(options), command)


reading = _all_of(_READING)  # --target, and the options of `read_all`
aim = _all_of(_AIM)  # what a plan is to achieve
output = _all_of(_OUTPUT)  # for `saving.Output`


def take_aim(parameters: dict[str, Any]) -> Aim:
    """Remove the aim from a command's parameters, and check them."""
    given = {
        field.name: parameters.pop(field.name) for field in fields(Aim) if field.name in parameters
    }
    setup = given.pop("setup_seconds", None)
    if (hours := parameters.pop("hours", None)) is not None:
        setup = at_least(60 if setup is None else setup, 0, "--setup-seconds must be 0 or more")
        given |= {"shift_seconds": seconds_in(hours), "setup_seconds": setup}
    if given["crane"] is not None:
        from premarshal.formats.cranes import read_crane

        given["crane"] = read_crane(given["crane"])
    return Aim(**given)


def seconds_in(hours: float) -> float:
    """Exactly, so that 1.1 hours are 3960 s."""
    return float(3600 * Decimal(str(at_least(hours, 0, "--hours must be 0 or more"))))


def take_read_options(parameters: dict[str, Any]) -> Options:
    """Remove the keywords for `read_all` from a command's parameters, and check them once."""
    given = {key: parameters.pop(key) for key in ReadOptions.__annotations__}
    context = click.get_current_context()
    typed = {k for k in given if context.get_parameter_source(k) is ParameterSource.COMMANDLINE}
    for rivals in ({"height", "extra_tiers"}, {"date_order", "date_format"}):
        given |= dict.fromkeys(rivals - typed if rivals & typed else ())  # the command line wins
    for warning in _dropped(given, context.default_map or {}):
        warn_last(f"warning: {warning}")
    return Options(**reading_keywords(given))


def _dropped(given: dict[str, Any], settings: Mapping[str, Any]) -> Iterator[str]:
    """What the user has stated, and a later option has replaced."""
    for key, flag in _RULES.items():
        if lost := [rule for rule in settings.get(key, ()) if rule not in given[key]]:
            yield f"{flag} replaces the settings' {', '.join(lost)}; repeat what still holds"
    pairs = (text.partition("=") for text in given["columns"])
    names = [name for field, _, name in pairs if field.strip().lower() == "priority"]
    if len(set(names)) > 1:
        yield (
            f"--column priority= is given {len(names)} times, and only {names[-1]!r} counts; to "
            f"order by several columns, use {' '.join(f'--order-by {name!r}' for name in names)}"
        )


def reading_keywords(parameters: dict[str, Any]) -> dict[str, Any]:
    """The keywords for `read_all` among the parameters, with NAME=VALUE texts taken apart."""
    given = {k: v for k, v in parameters.items() if k in ReadOptions.__annotations__}
    parsed: dict[str, Any] = {
        "columns": dict(
            _pairs(given.get("columns", ()), "--column", "FIELD=NAME", "priority=Cutoff")
        ),
        "bands": dict(
            _pairs(given.get("bands", ()), "--bands", "COLUMN=X,Y", "Weight=10000,20000")
        ),
        "priority_order": dict(map(_named_words, given.get("priority_order", ()))),
    }
    for key, flag in (("holds", "--hold"), ("no_stack", "--no-stack")):
        parsed[key] = {}
        for column, value in _pairs(given.get(key, ()), flag, "COLUMN=VALUE", "Status=HOLD"):
            parsed[key].setdefault(column, []).append(value)
    for key, *usage in (
        ("row_heights", "--row-height", "ROW=N", "1=3"),
        ("size_codes", "--size-code", "CODE=FEET", "D2=20"),
    ):
        pairs = _pairs(given.get(key, ()), *usage)
        parsed[key] = {name: text if whole(text) is None else whole(text) for name, text in pairs}
    return given | {key: value or None for key, value in parsed.items() if key in given}


def _named_words(text: str) -> tuple[str, str]:
    """POD=RTM,HAM names its column. Other words are for the first one."""
    found = re.fullmatch(r"([^=,]+)=([^=]*)", text)
    return (found[1].strip(), found[2]) if found else ("", text)


def _pairs(texts: Sequence[str], flag: str, form: str, example: str) -> list[tuple[str, str]]:
    pairs = [text.partition("=") for text in texts]
    for text, (key, _, value) in zip(texts, pairs):
        if not key.strip() or not value.strip():
            raise InputError(f"{flag} takes {form}, as in {example}, not {text!r}")
    return [(key.strip(), value.strip()) for key, _, value in pairs]
