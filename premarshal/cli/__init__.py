"""The `premarshal` command."""

import io
import os
import sys

import click

from premarshal import _early
from premarshal._version import __version__
from premarshal.cli.check import check
from premarshal.cli.display import print_error
from premarshal.cli.experiments import experiments
from premarshal.cli.generate import generate
from premarshal.cli.progress import progress
from premarshal.cli.shift import shift
from premarshal.cli.show import show
from premarshal.cli.solve import solve
from premarshal.cli.verify import verify
from premarshal.model.errors import InputError

COMMANDS = [solve, shift, progress, show, check, generate, verify, experiments]

_app = click.Group(
    commands=COMMANDS,
    help="Plan the fewest crane moves to sort a container bay.",
    context_settings={"show_default": True, "help_option_names": ["-h", "--help"]},
)
click.version_option(__version__)(_app)


def main() -> None:
    """Exit with 0 if every bay has a plan, 1 if some bay has none, and 2 on bad input or usage."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads only slow the start
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _early.loaded()
        _app(prog_name="premarshal")
    except InputError as error:
        print_error(error)
        sys.exit(2)
