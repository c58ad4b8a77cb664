"""A crane's figures from a JSON or TOML file."""

import json
from dataclasses import fields
from pathlib import Path

from premarshal.formats.source import read_text, read_toml
from premarshal.model.crane import Crane
from premarshal.model.errors import (
    DataError,
    OptionError,
    in_file,
)
from premarshal.model.instance import PathLike


def read_crane(path: PathLike) -> Crane:
    """A crane from a JSON or TOML file, as the command's --crane takes it.

    The keys are the fields of `Crane`, alone or in a table named crane. Any may be left out.
    """
    with in_file(str(path)):
        text = read_text(Path(path))
        try:
            figures = json.loads(text) if text.lstrip().startswith("{") else read_toml(text)
        except (ValueError, RecursionError) as error:
            raise DataError(f"not a crane in JSON or TOML: {error}") from None
        if [*figures] == ["crane"] and isinstance(figures["crane"], dict):
            figures = figures["crane"]
        known = [field.name for field in fields(Crane)]
        for key in figures.keys() - known:
            raise OptionError(f"a crane has no {key!r:.40}, only {', '.join(known)}")
        return Crane(**figures)
