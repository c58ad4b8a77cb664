"""Plan the fewest crane moves to sort a container bay.

The names below, `premarshal.plot` and the command are the public interface. Everything else may
change from one release to the next.
"""

from premarshal._aim import Objective
from premarshal._errors import InputError
from premarshal._generate import generate, generate_paper
from premarshal._instance import Instance
from premarshal._replay import check
from premarshal._settings import Method
from premarshal.bay import Bay, Move
from premarshal.crane import Crane
from premarshal.formats.reading import read, read_all
from premarshal.formats.results import read_results
from premarshal.report.writing import write
from premarshal.result import Result, Statistics, Status, StopReason
from premarshal.solve import solve
from premarshal.yard.many import solve_many

__version__ = "0.2.0"

__all__ = [
    "Bay",
    "Crane",
    "InputError",
    "Instance",
    "Method",
    "Move",
    "Objective",
    "Result",
    "Statistics",
    "Status",
    "StopReason",
    "check",
    "generate",
    "generate_paper",
    "read",
    "read_all",
    "read_results",
    "solve",
    "solve_many",
    "write",
]
