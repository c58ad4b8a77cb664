"""Save a run's results so that nothing is lost: no input, no better work order, no plan."""

import os
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count, product
from pathlib import Path
from typing import Any

from premarshal.cli.display import floods_terminal, print_stderr, shares_screen, write_stdout
from premarshal.model.aim import Aim
from premarshal.model.errors import InputError, OptionError
from premarshal.model.instance import Instance
from premarshal.model.night import Night
from premarshal.model.quiet import without_collection
from premarshal.model.result import Result, Status
from premarshal.model.shift import Shift
from premarshal.orders.comparing import is_worth_keeping
from premarshal.report import text
from premarshal.report.files import require_writable
from premarshal.report.totals import Layout, WorkOrder
from premarshal.report.work_order import json_lines
from premarshal.report.writing import require_known, require_layout, save
from premarshal.values.words import some
from premarshal.yard.journal import require_journal

_WRITING_COST = 4  # writing the plans of many bays takes about so many times as long as reading
_STARVED_SECONDS = 0.1  # a bay that had less time than this has had no real search


class Output:
    """Where a command's results go: files and standard output. `faults` counts what has failed."""

    def __init__(self, parameters: dict[str, Any], inputs: Sequence[Path | None]) -> None:
        """Take the output options from a command's parameters, and check them before any work.

        An input is protected under any of its names.
        """
        self._json, self._detail = parameters.pop("json"), parameters.pop("detail")
        self._files: Sequence[Path] = parameters.pop("outputs")
        columns = [name for text in parameters.pop("output_columns") for name in text.split(",")]
        self._layout = Layout.of(columns, parameters.pop("summary_by"))
        self.faults, self._streamed = 0, False
        taken = {_identity(path) for path in (*inputs, parameters["crane"]) if path}
        for path in self._files:
            require_known(path)
            if _identity(path) in taken:
                raise OptionError(
                    f"{path}: it is also an input, which would be lost; save elsewhere"
                )

    def order(self, instances: Sequence[Instance], results: Sequence[Result] | Shift) -> WorkOrder:
        return WorkOrder(instances, results, self._layout)

    def require_fitting(self, instances: Sequence[Instance], night: Night | None) -> None:
        """Find out before the work whether the bays have the columns that the output names."""
        if any(self._layout):
            none = [Result(Status.UNKNOWN, None, 0, 0.0)] * len(instances)
            require_layout(self.order(instances, Shift(none, 0, 0, 0, 0, 0, _night=night)))

    def fault(self, cause: str) -> None:
        self.faults += 1
        print_stderr(f"error: {cause}")

    def seconds_to_keep(self, reading_took: float) -> float:
        """What to leave of a total time limit for the output, beyond half a second."""
        in_full = self._json or self._detail or not (self._files or sys.stdout.isatty())
        return max(0.0, reading_took * (2 + _WRITING_COST * (len(self._files) + in_full)) - 0.5)

    def scratch_journal(self) -> Path | None:
        """A journal beside the first output that has room for one. It lasts until all is saved."""
        for output, ending in product(self._files, (".journal", ".2.journal")):
            with suppress(InputError):
                if output.absolute().parent != Path("/dev"):
                    require_writable(path := output.with_name(output.name + ending))
                    require_journal(path)
                    return path
        return None

    def stream(self, instance: Instance, result: Result) -> None:
        """Under --json, print a bay's result as soon as it is there."""
        if self._json:
            order = WorkOrder([instance], [result])
            self.faults += not write_stdout(json_lines(order, first=not self._streamed))
            self._streamed = True

    @without_collection()
    def deliver(self, order: WorkOrder, aim: Aim | Night) -> None:
        """Report the bays that failed, save the files, and print. One failure costs no other."""
        failed: dict[str, list[str]] = {}
        for entry in (entry for entry in order.yard if entry.result.stop_reason == "error"):
            failed.setdefault(entry.result.message, []).append(entry.instance.name)
        for cause, names in failed.items():
            self.fault(f"bay {some(names, 4)}: {cause}")
        for path in self._files:
            self._save(path, order, aim)
        if not self._json:
            self.faults += not write_stdout(self._text(order))
        elif order.shift:  # whose bays could not be streamed
            self.faults += not write_stdout(json_lines(order))

    def _save(self, wanted: Path, order: WorkOrder, aim: Aim | Night) -> None:
        """A run that was cut short replaces nothing better."""
        path, cut_short = wanted, was_cut_short(order)
        for number in count(1):
            if not (cut_short and path.is_file() and is_worth_keeping(path, order, aim)):
                break
            path = wanted.with_suffix(f".partial{f'-{number}' * (number > 1)}{wanted.suffix}")
        try:
            save(path, order)
        except InputError as error:
            self.fault(str(error))
            return
        if path != wanted:
            print_stderr(
                f"the run was cut short, so {wanted} is kept, as it is better or unreadable; "
                f"the plans so far are in {path}"
            )

    def _text(self, order: WorkOrder) -> Iterator[str]:
        """Many bays need only the summary on a terminal, or if their moves are in a file."""
        many = order.is_of_many
        quiet = bool(self._files) or floods_terminal(len(order.yard))
        in_full = self._detail or not (many and quiet) or bool(self._files and self.faults)
        yield text.headline(order)
        if in_full:
            yield from text.bay_orders(order, with_notes=not shares_screen())
        if many:
            yield "\n" * in_full + text.summary(order, on_screen=sys.stdout.isatty())
        if not (in_full or self._files):
            yield "For the moves, add --detail, or save them with -o order.csv or -o plan.html.\n"


def was_cut_short(order: WorkOrder) -> bool:
    """Whether a signal or a failure ended the run, or its time ran out before it could do its work.

    A shift's results have no seconds of their own, so one that its time limit ended always counts.
    """
    results = [entry.result for entry in order.yard]
    starved = (r.stop_reason == "time limit" and r.seconds < _STARVED_SECONDS for r in results)
    return is_unfinished(results) or any(starved)


def is_unfinished(results: Sequence[Result]) -> bool:
    """Whether running the same command again could do more."""
    return any(r.stop_reason in ("interrupted", "error") or r.status == "unknown" for r in results)


def _identity(path: Path) -> object:
    with suppress(OSError):
        status = os.fstat(0) if str(path) == "-" else path.stat()
        if not stat.S_ISREG(status.st_mode):
            return object()
        if status.st_ino:  # some drives give every file the number 0
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))
