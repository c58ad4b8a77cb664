"""Settings files: TOML whose keys are the command's long options. Scripts read them too."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from premarshal.model.errors import in_file
from premarshal.model.instance import PathLike
from premarshal.options.reading import READING
from premarshal.options.table import cranes_of, seconds_in
from premarshal.settings.cranes import read_crane
from premarshal.settings.loading import load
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

    given = load(Path(path))
    reading = {key: given.pop(key) for key in [*given] if key in (*READING, "target")}
    with in_file(str(path)):
        given |= {"crane": read_crane(given["crane"])} if "crane" in given else {}
        given |= {"crane_seconds": seconds_in(given["hours"])} if "hours" in given else {}
        if "assign" in given:
            given["cranes"] = cranes_of(given.get("cranes"), given["assign"])

    def keywords(function: Callable[..., object]) -> dict[str, Any]:
        return {key: value for key, value in given.items() if key in signature(function).parameters}

    return SavedSettings(reading, keywords(solve_many), keywords(plan_shift))
