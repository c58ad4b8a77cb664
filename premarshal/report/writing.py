"""Save results in the form that a file's name asks for."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from premarshal.model.bay import Bay, require_matching
from premarshal.model.checker import first_fault
from premarshal.model.errors import InputError
from premarshal.model.instance import Instance, PathLike, as_instance
from premarshal.model.result import Result
from premarshal.report.files import is_stream, require_writable, write_atomically
from premarshal.report.page import page
from premarshal.report.text import work_orders
from premarshal.report.work_order import Solved, csv_table, json_document, json_lines

_WRITERS: dict[str, Callable[[Solved], Iterator[str]]] = {
    ".txt": work_orders,
    ".csv": csv_table,
    ".json": json_document,
    ".jsonl": json_lines,
    ".html": page,
}


def write(
    path: PathLike,
    bays: Bay | Instance | Iterable[Bay | Instance],
    results: Result | Iterable[Result],
) -> None:
    """Save a work order (.txt, .csv, .json or .jsonl) or the replay page (.html), atomically.

    Takes one bay and its result, or as many results as bays. For a plan with a target, pass an
    `Instance` that holds the target.
    """
    require_known(path)
    items: Sequence[Bay | Instance] = [bays] if isinstance(bays, Bay | Instance) else list(bays)
    outcomes = [results] if isinstance(results, Result) else list(results)
    if len(items) != len(outcomes):
        raise InputError(f"{path}: {len(items)} bay(s), but {len(outcomes)} result(s)")
    instances = [as_instance(item, f"bay {n}") for n, item in enumerate(items, 1)]
    for instance, result in zip(instances, outcomes):
        require_matching(instance.bay, instance.target)
        if result.moves and (fault := first_fault(instance, result.moves, result._aim)):
            raise InputError(f"{path}: the plan for {instance.name} does not fit it: {fault}")
    write_atomically(
        path, _WRITERS.get(Path(path).suffix.lower(), work_orders)(list(zip(instances, outcomes)))
    )


def require_known(path: PathLike) -> None:
    """Refuse a file that `write` could not write."""
    if Path(path).suffix.lower() not in _WRITERS and not is_stream(path):
        raise InputError(f"{path}: the name must end in one of {', '.join(_WRITERS)}")
    require_writable(path)
