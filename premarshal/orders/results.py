"""Results back from a JSON work order."""

import os
from pathlib import Path
from typing import IO, Any

from premarshal.formats.reading import name_of
from premarshal.formats.source import read_text
from premarshal.model.aim import Aim
from premarshal.model.bay import Bay
from premarshal.model.crane import Crane
from premarshal.model.errors import DataError, Place, in_file
from premarshal.model.instance import PathLike
from premarshal.model.result import Result, decoded


def read_results(path: PathLike | IO[Any]) -> list[Result]:
    """The results in a .json or .jsonl work order, or in the output of --json, in its order.

    What an older file does not hold, such as `final`, is None. Nothing is replayed: `check` does.
    """
    from premarshal.orders.plans import saved_records  # a caller of `solve` alone never pays

    with in_file(name_of(path)):
        if not (text := read_text(Path(path) if isinstance(path, str | os.PathLike) else path)):
            raise DataError("the file is empty")
        return [_result(place, record) for place, record in saved_records(text, [])]


def _result(place: Place, saved: dict[str, Any]) -> Result:
    try:
        options = saved.get("options", {})
        target = Bay(saved["target"], saved["height"]) if saved.get("target") else None
        aim = Aim(**options | {"crane": Crane(**options.get("crane", {})), "target": target})
        return decoded(saved, aim)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        cause = f"the key {error} is missing" if isinstance(error, KeyError) else error
        raise DataError(f"not a result in a work order: {cause}", at=place) from None
