"""`premarshal shift`: the best use of one crane's hours across a yard."""

import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from premarshal.cli import options as flags
from premarshal.cli.display import progress, stop_on_signals
from premarshal.cli.inputs import expanded, read_inputs
from premarshal.cli.running import on_cluster
from premarshal.model.errors import OptionError
from premarshal.model.shift import Shift
from premarshal.report.totals import WorkOrder
from premarshal.solving.settings import Settings
from premarshal.yard.many import BatchOptions
from premarshal.yard.shift import plan_yard


@click.command()
@flags.files
@flags.option("hours", required=True)
@flags.options("until", "setup_seconds", "crane")
@flags.option("time_limit", default=10.0, help="Seconds to plan for; inf runs to the proof.")
@flags.output
@flags.reading
@flags.options("workers", "scheduler")
@flags.option("memory_limit", help="Megabytes for all searches together.")
def shift(
    files: Sequence[Path],
    target: Path | None,
    time_limit: float,
    memory_limit: float,
    workers: int | None,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Choose the bays and the moves that save the most rehandles in one crane's shift.

    Ctrl-C and SIGTERM save the best shift so far.
    """
    from premarshal.cli.saving import Output  # `premarshal --help` need not load the readers

    if target is not None:
        raise OptionError("--target: a shift chooses the lay-outs itself; solve plans for a target")
    started, paths = time.perf_counter(), expanded(files)
    output = Output(options, paths)
    reading, aim = flags.take_read_options(options), flags.take_aim(options)
    settings = Settings("auto", time_limit, memory_limit)
    instances, bad_input = read_inputs(paths, None, reading)
    if not instances:
        sys.exit(2)
    left = time_limit - (time.perf_counter() - started)
    settings = replace(settings, time_limit=max(left, time_limit / 2))  # even after a slow reading
    with stop_on_signals() as stop:
        with (
            on_cluster(scheduler, BatchOptions(workers, stop=stop)) as batch,
            progress(1) as show,
        ):
            best = plan_yard(instances, aim, settings, batch, lambda now: show(0, _standing(now)))
        output.deliver(WorkOrder(instances, best), aim)
    sys.exit(2 if bad_input or output.faults else 0)


def _standing(now: Shift) -> str:
    saved, most = (now.rehandles_before - left for left in (now.rehandles, now.rehandles_bound))
    return f"{saved} rehandles saved, of at most {most}"
