"""`premarshal show`: what was read, without solving."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from premarshal.cli import options as flags
from premarshal.cli.display import is_too_much, say, shares_screen
from premarshal.cli.inputs import expanded, read_inputs
from premarshal.report.text import inventory, pictures


@click.command()
@flags.files
@flags.detail
@flags.reading
def show(files: Sequence[Path], target: Path | None, detail: bool, **reading: Any) -> None:
    """Say how the files are read, and draw their bays."""
    options = flags.take_read_options(reading)
    instances, faults = read_inputs(expanded(files), target, options, any_height=True)
    if is_too_much(len(instances)) and not detail:
        said = say(
            [inventory(instances), "\nTo draw the bays, add --detail, or pick some with --bays.\n"]
        )
    else:
        said = say(pictures(instances, with_notes=not shares_screen()))
    sys.exit(0 if said and not faults else 2)
