"""What column generation needs from an LP solver."""

from typing import NamedTuple, Protocol

from premarshal.fast.branch_and_price.columns import Rows, SparseColumns
from premarshal.fast.highs import Floats


class Solution(NamedTuple):
    """An optimum. The duals of the `>=` rows are non-negative."""

    value: float
    weights: Floats
    duals: Floats


class Master(Protocol):
    """A restricted master problem that grows by columns."""

    def reset(self, rows: Rows) -> None:
        """Start a node: these rows, no columns."""

    def add(self, block: SparseColumns) -> None:
        """Append columns."""

    def solve(self, seconds: float) -> Solution | str:
        """Minimise, or say why the solver gave up."""
