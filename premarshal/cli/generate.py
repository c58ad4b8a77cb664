"""`premarshal generate`: random bays as JSON Lines."""

import sys
from typing import Any

import click

from premarshal.cli import options as flags
from premarshal.cli.display import write_stdout
from premarshal.formats.layouts.json_bays import json_line
from premarshal.generate import generate as generate_bays
from premarshal.generate import generate_paper
from premarshal.model.errors import OptionError


@click.command()
@click.option("--stacks", type=int, help="Stacks in a bay.")
@flags.option("height")
@click.option("--fill", type=float, help="The share of the slots in use; else 0.7.")
@click.option("--containers", type=int, help="Containers in a bay, instead of --fill.")
@click.option("--priorities", type=int, help="Different priorities; else all differ.")
@click.option("--target", is_flag=True, default=None, help="Give each bay a reachable target.")
@click.option("--count", type=int, help="Bays to make; else 1.")
@flags.option("seed")
@click.option("--paper", is_flag=True, help="The 960 bays of the paper's section 5.1.")
def generate(paper: bool, seed: int, **given: Any) -> None:
    """Write random bays to standard output, one JSON object a line."""
    shape = {name: value for name, value in given.items() if value is not None}
    if paper and shape:
        raise OptionError("--paper fixes the shapes of the bays; it goes with --seed alone")
    if not paper and not {"stacks", "height"} <= shape.keys():
        raise OptionError("give --stacks and --height, or --paper")
    make = generate_paper if paper else generate_bays
    sys.exit(0 if write_stdout(map(json_line, make(seed=seed, **shape))) else 2)
