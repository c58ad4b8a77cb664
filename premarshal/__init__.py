"""Plan the fewest crane moves to sort a container bay.

The names below, `premarshal.plot` and the command are the public interface. Everything else may
change from one release to the next.
"""

from premarshal import _moved  # noqa: F401
from premarshal._version import __version__ as __version__
from premarshal.formats.cranes import read_crane
from premarshal.formats.reading import read, read_all
from premarshal.formats.results import read_results
from premarshal.generate import generate, generate_paper
from premarshal.model.aim import Objective
from premarshal.model.bay import Bay, Move
from premarshal.model.checker import check
from premarshal.model.crane import Crane
from premarshal.model.errors import InputError
from premarshal.model.instance import Instance
from premarshal.model.result import Result, Statistics, Status, StopReason
from premarshal.model.shift import Shift
from premarshal.report.writing import to_records, write
from premarshal.settings import read_settings
from premarshal.solve import solve
from premarshal.solving.settings import Method
from premarshal.yard.many import solve_many
from premarshal.yard.shift import plan_shift

__all__ = [
    "Bay",
    "Crane",
    "InputError",
    "Instance",
    "Method",
    "Move",
    "Objective",
    "Result",
    "Shift",
    "Statistics",
    "Status",
    "StopReason",
    "check",
    "generate",
    "generate_paper",
    "plan_shift",
    "read",
    "read_all",
    "read_crane",
    "read_results",
    "read_settings",
    "solve",
    "solve_many",
    "to_records",
    "write",
]
