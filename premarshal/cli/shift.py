"""`premarshal shift`: the best use of the cranes' hours across a yard."""

import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from premarshal.cli import options as flags
from premarshal.cli.display import progress, stop_on_signals, warn_last
from premarshal.cli.inputs import expanded, opened, read_inputs
from premarshal.cli.running import on_cluster
from premarshal.model.errors import OptionError
from premarshal.model.shift import Shift
from premarshal.options.table import seconds_in
from premarshal.solving.settings import Settings
from premarshal.yard.many import BatchOptions
from premarshal.yard.shift import doubts_on, night_of, plan_yard


@click.command()
@flags.files
@flags.option("hours", required=True)
@flags.options("cranes", "assign", "until", "max_step", "start", "setup_seconds", "crane")
@click.option(
    "--continue",
    "earlier",
    type=flags.PATH,
    metavar="ORDER",
    help="Keep this order's open moves where they can be kept, and its terms but for the hours.",
)
@flags.option("time_limit", default=10.0, help="Seconds to plan for; inf runs to the proof.")
@flags.output
@flags.reading
@flags.options("workers", "scheduler")
@flags.option("memory_limit", help="Megabytes for all searches together.")
def shift(
    files: Sequence[Path],
    target: Path | None,
    hours: float,
    earlier: Path | None,
    time_limit: float,
    memory_limit: float,
    workers: int | None,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Choose the bays and the moves that save the most rehandles in a shift.

    Ctrl-C and SIGTERM save the best shift so far.
    """
    # `premarshal --help` need not load the readers.
    from premarshal.cli.saving import Output
    from premarshal.orders.plans import read_order

    if target is not None:
        raise OptionError("--target: a shift chooses the lay-outs itself; solve plans for a target")
    started, paths = time.perf_counter(), expanded(files)
    output = Output(options, [*paths, earlier])
    reading = flags.take_read_options(options)
    saved = read_order(opened(earlier), None) if earlier else None
    for doubt in doubts_on(saved) if saved else ():
        warn_last(f"warning: {doubt}")
    night = night_of(seconds_in(hours), flags.take_terms(options), saved)
    settings = Settings("auto", time_limit, memory_limit)
    instances, bad_input = read_inputs(
        paths, None, reading, inherited=saved.night if saved else None
    )
    if not instances:
        sys.exit(2)
    output.require_fitting(instances, night)
    left = time_limit - (time.perf_counter() - started)
    settings = replace(settings, time_limit=max(left, time_limit / 2))  # even after a slow reading
    with stop_on_signals() as stop:
        with (
            on_cluster(scheduler, BatchOptions(workers, stop=stop)) as batch,
            progress(1) as show,
        ):
            best = plan_yard(
                instances, night, saved, settings, batch, lambda now: show(0, _standing(now))
            )
        output.deliver(output.order(instances, best), best._night or night)
    sys.exit(2 if bad_input or output.faults else 0)


def _standing(now: Shift) -> str:
    saved, most = (now.rehandles_before - left for left in (now.rehandles, now.rehandles_bound))
    return f"{saved} rehandles saved, of at most {most}"
