"""`premarshal show`: what was read, without solving."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from premarshal.cli import options as flags
from premarshal.cli.display import say
from premarshal.cli.inputs import expanded, read_inputs
from premarshal.report.text import pictures


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=flags.PATH)
@flags.reading
def show(files: Sequence[Path], target: Path | None, **reading: Any) -> None:
    """Say how the files are read, and draw their bays."""
    options = flags.take_read_options(reading)
    instances, faults = read_inputs(expanded(files), target, options, any_height=True)
    sys.exit(0 if say(pictures(instances)) and not faults else 2)
