"""`premarshal solve`: from files of bays to work orders."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from premarshal._errors import InputError
from premarshal._instance import Instance
from premarshal.cli import options as flags
from premarshal.cli.inputs import expanded, read_inputs
from premarshal.cli.running import solve_all
from premarshal.report import text, work_order
from premarshal.report.writing import require_known, write
from premarshal.result import Result, StopReason
from premarshal.solve import METHODS, require_options


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=flags.PATH)
@click.option("--method", default="auto", help=f"One of {', '.join(METHODS)}.")
@flags.time_limit
@click.option("--json", is_flag=True, help="Print one JSON object a line.")
@click.option(
    "--output",
    "-o",
    "outputs",
    type=flags.PATH,
    multiple=True,
    help="Save as .txt, .csv, .json, .jsonl or .html. Can be repeated.",
)
@flags.reading
@click.option("--journal", type=flags.PATH, help="Keep results here as they come; resume from it.")
@flags.workers
@flags.scheduler
@click.option("--threads", default=1, help="Cores for each bay.")
@click.option("--memory-limit", default=2000.0, help="Megabytes for each bay.")
@flags.seed
@click.option("--lp-solver", help="For branch and price: any solver that cvxpy has.")
def solve(
    files: Sequence[Path],
    target: Path | None,
    json: bool,
    outputs: Sequence[Path],
    journal: Path | None,
    workers: int | None,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Plan the fewest moves for every bay in the files and folders.

    Ctrl-C gives the best plans so far.
    """
    reading = flags.take_read_options(options)
    require_options(**options)
    paths = expanded(files)
    _require_safe(outputs, [*paths, *filter(None, [target, journal])])
    instances, faults = read_inputs(paths, target, reading)
    if not instances:
        sys.exit(2)
    scratch = None  # a journal that lasts only until the output is whole
    if journal is None and outputs and len(instances) > 1:
        scratch = outputs[0].with_name(f"{outputs[0].name}.journal")

    def stream(instance: Instance, result: Result) -> None:
        if json:
            sys.stdout.writelines(work_order.json_lines([(instance, result)]))
            sys.stdout.flush()

    results = solve_all(instances, options, workers, scheduler, journal or scratch, stream)
    for path in outputs:
        write(path, instances, results)
    cut_short = any(r.stop_reason in (StopReason.INTERRUPTED, StopReason.ERROR) for r in results)
    if scratch is not None and not cut_short and not faults:
        scratch.unlink()
    if not json:
        _print(list(zip(instances, results)), saved=bool(outputs))
    sys.exit(2 if faults else int(any(result.moves is None for result in results)))


def _require_safe(outputs: Sequence[Path], inputs: list[Path]) -> None:
    for path in outputs:
        require_known(path)
        if path.resolve() in {each.resolve() for each in inputs}:
            raise InputError(f"{path}: it is also an input, which would be lost; save elsewhere")


def _print(solved: work_order.Solved, saved: bool) -> None:
    """Many bays whose moves are in a file need only the summary."""
    if len(solved) == 1 or not saved:
        sys.stdout.writelines(text.work_orders(solved))
    if len(solved) > 1:
        sys.stdout.write(("" if saved else "\n") + text.summary(solved))
