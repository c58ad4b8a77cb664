"""Results as a file or as records."""

import io
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, date, datetime
from pathlib import Path
from typing import IO, Any, Literal, cast

from premarshal.model.bay import Bay, require_matching
from premarshal.model.errors import OptionError, in_file
from premarshal.model.instance import Instance, PathLike, cells_by_slot, numbered
from premarshal.model.result import Result
from premarshal.model.shift import Shift
from premarshal.report.files import is_stream, require_writable, write_atomically
from premarshal.report.job_list import bay_rows, chosen_columns, csv_table, table_rows
from premarshal.report.page import page
from premarshal.report.text import work_orders
from premarshal.report.totals import Layout, WorkOrder
from premarshal.report.work_order import json_document, json_lines

Bays = Bay | Instance | Iterable[Bay | Instance]
Columns = Iterable[str] | Mapping[str, str]
Results = Result | Iterable[Result] | Shift

_WRITERS: dict[str, Callable[[WorkOrder], Iterator[str]]] = {
    ".txt": work_orders,
    ".csv": csv_table,
    ".json": json_document,
    ".jsonl": json_lines,
    ".html": page,
}


def write(
    path: PathLike | IO[Any],
    bays: Bays,
    results: Results,
    *,
    format: str | None = None,
    columns: Columns | None = None,
    summary_by: str | None = None,
) -> None:
    """Save a work order (txt, csv, json or jsonl) or the page (html).

    Takes one bay and its result, as many results as bays, or the bays and their `Shift`. For a plan
    with a target, pass an `Instance` that holds the target.

    Args:
        path: a file's name, which is then replaced atomically; or an open file, which is left open.
        format: one of those five; by default the ending of the file's name.
        columns: those of the CSV, which may be ours or the stock list's: a list of their names, or
            a dict that gives each its header.
        summary_by: a column of the stock list, by which the savings are split.
    """
    file = None if isinstance(path, str | os.PathLike) else path
    name = str(path if file is None else getattr(file, "name", "<file>"))
    ending = Path(name).suffix.lower() if format is None else f".{str(format).lower().lstrip('.')}"
    with in_file(name):
        if ending not in _WRITERS and (file, format) != (None, None):
            raise OptionError(f"format= must be one of {', '.join(e[1:] for e in _WRITERS)}")
        order = _checked(bays, results, Layout.of(columns, summary_by))
    if file is None:
        save(cast(PathLike, path), order, format and ending)
    elif isinstance(file, io.RawIOBase | io.BufferedIOBase) or "b" in str(
        getattr(file, "mode", "")
    ):
        file.writelines(piece.encode(errors="replace") for piece in _WRITERS[ending](order))
    else:  # its owner has chosen the encoding, and with it any byte-order mark
        file.writelines(piece for piece in _WRITERS[ending](order) if piece != "\ufeff")


def to_records(
    bays: Bays,
    results: Results,
    *,
    per: Literal["move", "bay"] = "move",
    columns: Columns | None = None,
) -> list[dict[str, Any]]:
    """The lines of the CSV work order as dicts, for `pandas.DataFrame` and the like.

    It takes what `write` takes. Counts and seconds are numbers, and an empty cell is None. Labels
    and priorities are whole numbers if all in their column are, and else the file's text.
    Priorities are dates if all were read as dates from a DataFrame or a workbook.

    With `per="bay"` there is a line for each bay instead, with its status, bound, gap and stop
    reason, also for the bays that a shift leaves alone.
    """
    if per not in ("move", "bay"):
        raise OptionError(f"per= must be 'move' or 'bay', not {per!r:.40}")
    order = _checked(bays, results, Layout.of(columns, None))
    if per == "bay":
        return list(bay_rows(order))
    records, chosen = list(table_rows(order)), chosen_columns(order)
    for alike in (
        ["priority"],
        ["from_row", "to_row"],
        ["from_tier", "to_tier"],
        ["crane"],
        ["block"],
    ):
        names = [header for header, own in chosen.items() if own in alike]
        cells = [(record, name) for record in records for name in names if record[name]]
        for (record, name), value in zip(cells, _of_one_type([r[name] for r, name in cells])):
            record[name] = value
    return records


def _of_one_type(texts: list[str]) -> list[Any]:
    """A data frame's column holds numbers, days, moments of one zone or text, but no mixture."""
    if all(re.fullmatch(r"0|-?[1-9][0-9]{,17}", text) for text in texts):
        return list(map(int, texts))
    values: list[Any] = [getattr(text, "value", None) for text in texts]
    kinds = {(type(value), getattr(value, "tzinfo", None)) for value in values}
    if all(isinstance(value, date) for value in values):
        if len(kinds) == 1:
            return values
        if all(zone for _, zone in kinds):  # as across a change to summer time
            return [value.astimezone(UTC) for value in values]
        if not any(zone for _, zone in kinds):
            return [datetime.fromisoformat(value.isoformat()) for value in values]
    return list(map(str, texts))


def save(path: PathLike, order: WorkOrder, ending: str | None = None) -> None:
    """As `write`, for plans that are known to fit. A FIFO or a device gets text by default."""
    if ending is None:
        require_known(path)
    write_atomically(path, _WRITERS.get(ending or Path(path).suffix.lower(), work_orders)(order))


def require_known(path: PathLike) -> None:
    """Refuse a file that `write` could not write."""
    if Path(path).suffix.lower() not in _WRITERS and not is_stream(path):
        raise OptionError(f"{path}: the name must end in one of {', '.join(_WRITERS)}")
    require_writable(path)


def require_layout(order: WorkOrder) -> None:
    """Refuse a column that the bays do not have."""
    chosen_columns(order)
    for entry in order.yard if order.layout.summary_by is not None else ():
        cells_by_slot(entry.instance, order.layout.summary_by or "", "summary_by")


def _checked(bays: Bays, results: Results, layout: Layout) -> WorkOrder:
    """The work order, if every plan fits its bay and all fit their shift."""
    items: Sequence[Bay | Instance] = [bays] if isinstance(bays, Bay | Instance) else list(bays)
    given = results.results if isinstance(results, Shift) else results
    outcomes = [given] if isinstance(given, Result) else list(given)
    if len(items) != len(outcomes):
        raise OptionError(f"{len(items)} bay(s), but {len(outcomes)} result(s)")
    for item in (item for item in items if not isinstance(item, Bay | Instance)):
        raise OptionError(f"not a Bay or an Instance: {item!r:.40}")
    instances = numbered(items)
    order = WorkOrder(instances, results if isinstance(results, Shift) else outcomes, layout)
    require_layout(order)
    for entry in order.yard:
        require_matching(entry.instance.bay, entry.instance.target)
        if entry.result.moves and (fault := entry.fault):
            raise OptionError(f"the plan for {entry.instance.name} does not fit it: {fault}")
    names = [entry.instance.name for entry in order.yard]
    if order.night and (fault := order.night.fault_of(order.visits, names, in_order=False)):
        raise OptionError(f"the plans do not fit in one shift: {fault}")
    return order
