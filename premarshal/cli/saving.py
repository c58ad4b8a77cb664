"""Save a run's results so that nothing is lost: no input, no better work order, no plan."""

import json
import os
import re
import stat
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from premarshal.cli.display import tell
from premarshal.formats.plans import read_plans
from premarshal.model.errors import InputError
from premarshal.model.instance import Instance
from premarshal.model.result import Result
from premarshal.report.files import require_writable
from premarshal.report.writing import require_known, write


def require_safe(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    """Check each output before any work. An input is protected under any of its names."""
    taken = set(map(_identity, inputs))
    for path in outputs:
        require_known(path)
        if _identity(path) in taken:
            raise InputError(f"{path}: it is also an input, which would be lost; save elsewhere")


def _identity(path: Path) -> object:
    with suppress(OSError):
        status = os.fstat(0) if str(path) == "-" else path.stat()
        if not stat.S_ISREG(status.st_mode):
            return object()
        if status.st_ino:  # some drives give every file the number 0
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))


def scratch_journal(outputs: Sequence[Path]) -> Path | None:
    """A journal beside the first output that has room for one. It lasts until all is saved."""
    for output in outputs:
        with suppress(InputError):
            if output.absolute().parent != Path("/dev"):
                require_writable(path := output.with_name(f"{output.name}.journal"))
                return path
    return None


def save(
    outputs: Sequence[Path],
    instances: Sequence[Instance],
    results: Sequence[Result],
    cut_short: bool,
    on_fault: Callable[[str], object],
) -> None:
    """One output's failure costs no other. A run that was cut short replaces nothing better."""
    lengths = [len(result.moves) for result in results if result.moves is not None]
    for wanted in outputs:
        path = wanted
        for number in count(1):
            if not (cut_short and path.is_file()) or _is_no_better(path, lengths):
                break
            path = wanted.with_suffix(f".partial{f'-{number}' * (number > 1)}{wanted.suffix}")
        try:
            write(path, instances, results)
        except InputError as error:
            on_fault(str(error))
            continue
        if path != wanted:
            tell(f"the run was cut short, so {wanted} is kept, and the plans so far are in {path}")


def _is_no_better(path: Path, lengths: list[int]) -> bool:
    """Whether a saved work order has fewer plans, or as many and no fewer moves."""
    try:
        if path.suffix.lower() == ".html":
            (data,) = re.findall(r'type="application/json">(.*?)</script>', path.read_text("utf-8"))
            plans = [bay["moves"] for bay in json.loads(data)]
        else:
            plans = list(read_plans(path, None).values())
    except (OSError, ValueError, KeyError, TypeError):
        return False
    saved = [len(plan) for plan in plans if plan is not None]
    return (len(saved), -sum(saved)) <= (len(lengths), -sum(lengths))
