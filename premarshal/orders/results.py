"""Results back from a JSON work order."""

import os
from pathlib import Path
from typing import IO, Any

from premarshal.formats.reading import name_of
from premarshal.formats.source import read_text
from premarshal.model.aim import Aim
from premarshal.model.bay import Bay, Move, whole_number
from premarshal.model.crane import Crane
from premarshal.model.errors import (
    DataError,
    Place,
    in_file,
)
from premarshal.model.instance import PathLike
from premarshal.model.result import Result, Statistics, Status, StopReason

_FIGURES = ("crane_seconds", "crane_seconds_bound", "accessible", "accessible_bound", "rehandles")


def read_results(path: PathLike | IO[Any]) -> list[Result]:
    """The results in a .json or .jsonl work order, or in the output of --json, in its order.

    What an older file does not hold, such as `final`, is None. Nothing is replayed: `check` does.
    """
    from premarshal.orders.plans import saved_records  # a caller of `solve` alone never pays

    with in_file(name_of(path)):
        if not (text := read_text(Path(path) if isinstance(path, str | os.PathLike) else path)):
            raise DataError("the file is empty")
        return [_result(place, record) for place, record in saved_records(text)]


def _result(place: Place, saved: dict[str, Any]) -> Result:
    try:
        moves = saved["moves"] and (
            Move(*(whole_number(m[k], k) for k in Move._fields)) for m in saved["moves"]
        )
        rules = {key: saved[key] for key in ("heights", "held", "buffers") if key in saved}
        options = saved.get("options", {})
        return Result(
            Status(saved["status"]),
            None if moves is None else tuple(moves),
            whole_number(saved["lower_bound"], "lower_bound"),
            float(saved["seconds"]),
            saved["stop_reason"] and StopReason(saved["stop_reason"]),
            str(saved.get("message", "")),
            Statistics(**saved["statistics"]) if "statistics" in saved else None,
            Bay(saved["final"], saved["height"], **rules) if saved.get("final") else None,
            _aim=Aim(**options | {"crane": Crane(**options.get("crane", {}))}),
            **{key: saved.get(key) for key in _FIGURES},
        )
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        cause = f"the key {error} is missing" if isinstance(error, KeyError) else error
        raise DataError(f"not a result in a work order: {cause}", at=place) from None
