"""`premarshal verify`: the fast layer against the reference layer."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from premarshal.cli import options as flags
from premarshal.cli.display import print_stderr, progress, write_stdout
from premarshal.cli.inputs import expanded, read_inputs
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance
from premarshal.report.text import printable


@click.command()
@click.argument("files", metavar="[FILE...]", nargs=-1, type=flags.PATH)
@flags.option("seed")
@click.option("--count", default=100, help="Without files: the number of random bays.")
@click.option("--containers", default=5, help="Without files: the containers in each.")
@click.option("--time-limit", default=20.0, help="The reference layer's seconds for each bay.")
@flags.reading
def verify(
    files: Sequence[Path],
    target: Path | None,
    seed: int,
    count: int,
    containers: int,
    time_limit: float,
    **reading: Any,
) -> None:
    """Compare the fast layer with the reference layer, on your bays or on random ones.

    The status is 1 if they disagree, and 2 on bad input. A bay that is too large for the
    reference is skipped.
    """
    from premarshal.equivalence import report, suite

    _require_one_source(bool(files), ["count", "containers"], ["target", *reading])
    if files:
        instances, faults = read_inputs(expanded(files), target, flags.take_read_options(reading))
    else:
        instances, faults = list(suite.random_bays(seed, count, containers)), 0
        print_stderr(f"comparing the layers on {count} random bay(s) of {containers} containers")
    with progress(len(instances)) as show:

        def each_bay() -> Iterator[Instance]:
            for done, instance in enumerate(instances):
                show(done, instance.name)
                yield instance

        found = suite.verify(each_bay(), seed, time_limit=time_limit)
    lines = [f"skipped {name}: {reason}" for name, reason in found.skips]
    lines += [line for each in found.mismatches for line in report.describe(each, each.command)]
    said = write_stdout(f"{printable(line)}\n" for line in [*lines, report.totals(found)])
    if not (found.passed or found.failed):
        print_stderr("warning: no bay was compared in full; without files, verify draws small ones")
    sys.exit(1 if found.mismatches else 2 if faults or not said else 0)


def _require_one_source(has_files: bool, for_random: list[str], for_files: list[str]) -> None:
    """An option that would be passed over is an error."""
    context = click.get_current_context()
    for option in context.command.params:
        typed = context.get_parameter_source(str(option.name)) is ParameterSource.COMMANDLINE
        if typed and option.name in (for_random if has_files else for_files):
            use = "is for random bays, and not for files" if has_files else "needs a file to read"
            raise OptionError(f"{option.opts[0]} {use}")
