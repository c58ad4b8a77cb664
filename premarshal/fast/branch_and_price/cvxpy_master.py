"""A master for any LP solver that cvxpy knows. cvxpy rebuilds the model at each solve."""

import math

import cvxpy as cp
import numpy as np
from scipy import sparse

from premarshal.fast.branch_and_price.columns import Rows, SparseColumns
from premarshal.fast.branch_and_price.master import Solution
from premarshal.fast.highs import own_threads
from premarshal.model.quiet import ignoring_warnings

_INACCURATE = "Solution may be inaccurate"  # such an optimum cannot prune wrongly
_TIME_OPTION = {
    "CLARABEL": "time_limit",
    "GUROBI": "TimeLimit",
    "HIGHS": "time_limit",
    "OSQP": "time_limit",
    "SCS": "time_limit_secs",
}


class CvxpyMaster:
    """See `Master`."""

    def __init__(self, solver: str) -> None:
        self._solver = solver.upper()
        self.reset(Rows(0, 0, 0))

    def reset(self, rows: Rows) -> None:
        self._rows = rows
        self._costs = np.zeros(0)
        self._matrix = sparse.csc_array((len(rows.right_hand_side()), 0))

    def add(self, block: SparseColumns) -> None:
        data = block.values, block.rows, np.append(block.starts, len(block.rows))
        columns = sparse.csc_array(data, shape=(self._matrix.shape[0], len(block.costs)))
        self._matrix = sparse.hstack([self._matrix, columns], format="csc")
        self._costs = np.append(self._costs, block.costs)

    def solve(self, seconds: float) -> Solution | str:
        in_c1, in_c2, in_c3 = self._rows.numbers()
        matrix = self._matrix.tocsr()
        added_less_removed, added, selected = matrix[in_c1], -matrix[in_c2], matrix[in_c3]
        x = cp.Variable(len(self._costs), nonneg=True)
        c1 = added_less_removed @ x >= 0  # for each label and time
        c2 = added @ x <= 1  # for each time
        c3 = selected @ x == 1  # for each stack
        problem = cp.Problem(cp.Minimize(self._costs @ x), [c1, c2, c3])
        options: dict[str, float] = {"threads": 1} if self._solver == "HIGHS" else {}
        if self._solver in _TIME_OPTION and math.isfinite(seconds):
            options[_TIME_OPTION[self._solver]] = max(seconds, 1e-3)
        try:
            with ignoring_warnings(_INACCURATE), own_threads():
                problem.solve(solver=self._solver, **options)
        except Exception as error:  # OSQP, for one, raises its own kinds, some without any text
            return f"{self._solver} raised {type(error).__name__} {error}".strip()
        if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
            return f"{self._solver} ended with the status {problem.status!r}"
        duals = np.empty(matrix.shape[0])
        duals[in_c1], duals[in_c2] = c1.dual_value, c2.dual_value  # α and β
        duals[in_c3] = -c3.dual_value  # γ: cvxpy gives an equality's multiplier the other sign
        return Solution(float(problem.value), x.value, duals)
