"""The command's settings file, for scripts."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from premarshal.model.errors import in_file
from premarshal.model.instance import PathLike
from premarshal.yard.many import solve_many
from premarshal.yard.shift import plan_shift


class SavedSettings(NamedTuple):
    """What a settings file states, as keywords for each function that it concerns."""

    reading: dict[str, Any]  # for `read_all`
    solving: dict[str, Any]  # for `solve_many`
    shift: dict[str, Any]  # for `plan_shift`


def read_settings(path: PathLike) -> SavedSettings:
    """Read the TOML file that the command takes as --settings. `hours` becomes `crane_seconds`."""
    from inspect import signature

    from premarshal.cli import COMMANDS, options  # which define the keys, and import click
    from premarshal.cli.settings import defaults_from
    from premarshal.formats.cranes import read_crane

    given = defaults_from(Path(path), COMMANDS)
    with in_file(str(path)):
        reading = options.reading_keywords(given)
        given |= {"crane": read_crane(given["crane"])} if "crane" in given else {}
        given |= {"crane_seconds": options.seconds_in(given["hours"])} if "hours" in given else {}

    def keywords(function: Callable[..., object]) -> dict[str, Any]:
        known = signature(function).parameters.keys() - reading.keys()
        return {key: value for key, value in given.items() if key in known}

    reading |= {"target": given["target"]} if "target" in given else {}
    return SavedSettings(reading, keywords(solve_many), keywords(plan_shift))
