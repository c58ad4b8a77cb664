"""`premarshal solve`: from files of bays to work orders."""

import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from premarshal.cli import options as flags
from premarshal.cli.display import print_error, print_stderr, stop_on_signals
from premarshal.cli.inputs import expanded, read_inputs
from premarshal.cli.running import solve_all
from premarshal.model.aim import Aim
from premarshal.model.errors import InputError
from premarshal.model.instance import Instance
from premarshal.solve import require_solvable_by
from premarshal.solving.settings import Settings
from premarshal.yard.many import BatchOptions, total_seconds


@click.command()
@flags.files
@flags.options("method", "time_limit", "total_time_limit")
@flags.output
@flags.aim
@flags.reading
@flags.options("journal", "workers", "scheduler", "threads", "memory_limit", "seed", "lp_solver")
def solve(
    files: Sequence[Path],
    target: Path | None,
    journal: Path | None,
    workers: int | None,
    scheduler: str | None,
    total_time_limit: float | None,
    **options: Any,
) -> None:
    """Plan the fewest moves for every bay in the files and folders.

    Ctrl-C and SIGTERM save the best plans so far.
    """
    # `premarshal --help` need not load these.
    from premarshal.cli.saving import Output, is_unfinished
    from premarshal.yard.journal import discard

    started, paths = time.perf_counter(), expanded(files)
    output = Output(options, [*paths, target, journal])
    reading, aim = flags.take_read_options(options), flags.take_aim(options)
    settings, total = Settings(**options), total_seconds(total_time_limit)
    settings.require_able(aim)
    instances, bad_input = read_inputs(paths, target, reading)
    aim = aim.among(instances) if instances else aim
    usable = _usable(instances, aim, settings)
    bad_input, instances = bad_input + len(instances) - len(usable), usable
    if not instances:
        sys.exit(2)
    output.require_fitting(instances, None)
    scratch = output.scratch_journal() if journal is None and len(instances) > 1 else None
    with stop_on_signals() as stop:
        left = max(0.0, total - (reading_took := time.perf_counter() - started))
        left -= min(left * 0.7, output.seconds_to_keep(reading_took))
        batch = BatchOptions(workers, None, journal or scratch, stop, left)
        results = solve_all(instances, aim, settings, batch, scheduler, output.fault, output.stream)
        output.deliver(output.order(instances, results), aim)
    faults = output.faults
    if scratch is not None and not (is_unfinished(results) or bad_input or faults):
        discard(scratch)
    elif scratch is not None and scratch.exists():
        print_stderr(f"{scratch} keeps the plans; the same command goes on from there")
    sys.exit(2 if bad_input or faults else int(any(result.moves is None for result in results)))


def _usable(instances: list[Instance], aim: Aim, settings: Settings) -> list[Instance]:
    """A bay that the options do not fit is bad input, and costs no other."""
    usable, refused = [], []
    for each in instances:
        try:
            require_solvable_by(settings, each, aim.resolved_for(each))
            usable.append(each)
        except InputError as error:
            print_error(error.located(f"bay {each.name}"))
            refused.append((each.name, error.for_command()))
    if usable and refused:
        own = usable[0]._left_out
        usable[0] = replace(usable[0], _left_out=own._replace(refused=(*own.refused, *refused)))
    return usable
