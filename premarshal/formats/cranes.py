"""A crane's figures from a JSON or TOML file."""

import json
from dataclasses import fields
from pathlib import Path

from premarshal.formats.source import decode, read_bytes
from premarshal.model.crane import Crane
from premarshal.model.errors import InputError, located
from premarshal.model.instance import PathLike


def read_crane(path: PathLike) -> Crane:
    """A crane from a JSON or TOML file, as the command's --crane takes it.

    The keys are the fields of `Crane`, alone or in a table named crane. Any may be left out.
    """
    import tomllib  # here, so that a caller of `solve` alone never pays

    try:
        text, _ = decode(read_bytes(Path(path)), None, "save it as UTF-8")
        figures = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
        if [*figures] == ["crane"] and isinstance(figures["crane"], dict):
            figures = figures["crane"]
        known = [field.name for field in fields(Crane)]
        for key in figures.keys() - known:
            raise InputError(f"a crane has no {key!r:.40}, only {', '.join(known)}")
        return Crane(**figures)
    except InputError as error:
        raise located(error, str(path), file=str(path)) from None
    except (ValueError, RecursionError) as error:
        cause = InputError(f"not a crane in JSON or TOML: {error}")
        raise located(cause, str(path), file=str(path)) from None
