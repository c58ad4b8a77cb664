"""`premarshal experiments`: the paper's section 5, rerun."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import cast

import click

from premarshal.cli import options as flags
from premarshal.cli.display import print_stderr, stop_on_signals, write_stdout
from premarshal.cli.running import solve_all
from premarshal.generate import generate_paper
from premarshal.model.aim import SORT
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance
from premarshal.model.result import Result, StopReason
from premarshal.solving.settings import Method, Settings
from premarshal.solving.steering import PAPER_ORDER, Steering
from premarshal.yard.many import BatchOptions


@click.command()
@click.option("--compare", is_flag=True, help="Compare Configuration with Priority Stacking.")
@click.option(
    "--explore",
    default="nothing,remove,add",
    help="The order in which the method paper tries a node's children; the default is the paper's.",
)
@flags.option("time_limit")
@flags.option("seed")
@click.option("--per-class", default=20, type=click.IntRange(1, 20), help="Bays of each class.")
@click.option(
    "--journal",
    default="experiments.journal",
    type=flags.PATH,
    help="Results are kept here, and a second run resumes from it.",
)
@flags.option("workers")
@flags.option("scheduler")
def experiments(
    compare: bool,
    explore: str,
    time_limit: float,
    seed: int,
    per_class: int,
    journal: Path,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Rerun the paper's experiments, and print its tables with our figures, as Markdown."""
    from premarshal.experiments.comparison import comparison
    from premarshal.experiments.tables import paper_tables

    order = tuple(word.strip().upper() for word in explore.split(","))
    if sorted(order) != sorted(PAPER_ORDER):
        raise OptionError(f"--explore must list add, remove and nothing once each, not {explore!r}")

    def run(bays: Sequence[Instance], method: str, limit: float = time_limit) -> list[Result]:
        steering = Steering(order if method == "paper" else PAPER_ORDER)
        settings = Settings(cast(Method, method), limit, steering=steering)
        with stop_on_signals() as stop:
            batch = BatchOptions(workers, None, journal, stop)
            results = solve_all(bays, SORT, settings, batch, scheduler, print_stderr)
        if any(result.stop_reason is StopReason.INTERRUPTED for result in results):
            print(f"stopped; the same command resumes from {journal}", file=sys.stderr)
            sys.exit(1)
        return results

    bays = [bay for bay in generate_paper(seed=seed) if int(bay.name[-2:]) <= per_class]
    tables = (
        comparison(bays, run, time_limit)
        if compare
        else paper_tables(bays, run(bays, "paper"), time_limit)
    )
    heading = f"Children are tried in the order {', '.join(order).title()}.\n\n"
    sys.exit(0 if write_stdout([heading, tables, "\n"]) else 2)
