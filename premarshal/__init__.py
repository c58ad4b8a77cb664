"""Plan the fewest crane moves to sort a container bay.

The names below, `premarshal.paper`, `premarshal.plot` and the command are the public interface.
Everything else may change from one release to the next.
"""

from premarshal import _early  # noqa: F401

# isort: split
from importlib import import_module
from typing import TYPE_CHECKING

from premarshal import _moved  # noqa: F401
from premarshal._version import __version__ as __version__
from premarshal.formats.reading import read, read_all
from premarshal.generate import generate, generate_paper
from premarshal.model.aim import Aim, Objective
from premarshal.model.bay import Bay, Move
from premarshal.model.checker import check
from premarshal.model.crane import Crane
from premarshal.model.errors import DataError, FileError, InputError, OptionError
from premarshal.model.instance import Instance
from premarshal.model.night import Duty
from premarshal.model.notes import Note
from premarshal.model.result import Result, Statistics, Status, StopReason
from premarshal.model.shift import Shift
from premarshal.orders.results import read_results
from premarshal.report.writing import to_records, write
from premarshal.settings import read_settings
from premarshal.settings.cranes import read_crane
from premarshal.solve import solve
from premarshal.solving.settings import Method
from premarshal.yard.many import solve_many
from premarshal.yard.shift import plan_shift

if TYPE_CHECKING:
    from premarshal import paper as paper
    from premarshal.equivalence.suite import verify
    from premarshal.orders.progress import BayProgress, progress
    from premarshal.paper.bounds import lower_bounds
else:

    def __getattr__(name: str) -> object:
        """These need numpy, HiGHS or the readers, which a caller of `solve` may never load."""
        if name == "paper":
            return import_module("premarshal.paper")
        homes = {"lower_bounds": "paper.bounds", "verify": "equivalence.suite"}
        homes |= dict.fromkeys(["progress", "BayProgress"], "orders.progress")
        if name not in homes:
            raise AttributeError(f"module 'premarshal' has no attribute {name!r}")
        return getattr(import_module(f"premarshal.{homes[name]}"), name)


__all__ = [
    "Aim",
    "Bay",
    "BayProgress",
    "Crane",
    "DataError",
    "Duty",
    "FileError",
    "InputError",
    "Instance",
    "Method",
    "Move",
    "Note",
    "Objective",
    "OptionError",
    "Result",
    "Shift",
    "Statistics",
    "Status",
    "StopReason",
    "check",
    "generate",
    "generate_paper",
    "lower_bounds",
    "plan_shift",
    "progress",
    "read",
    "read_all",
    "read_crane",
    "read_results",
    "read_settings",
    "solve",
    "solve_many",
    "to_records",
    "verify",
    "write",
]
