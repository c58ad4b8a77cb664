"""A master for any LP solver that cvxpy knows. cvxpy rebuilds the model at each solve."""

import math
import warnings

import cvxpy as cp
import numpy as np
from scipy import sparse

from premarshal.fast.branch_and_price.columns import Block, Rows
from premarshal.fast.branch_and_price.master import Solution
from premarshal.fast.highs import own_threads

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

    def add(self, block: Block) -> None:
        data = block.values, block.rows, np.append(block.starts, len(block.rows))
        columns = sparse.csc_array(data, shape=(self._matrix.shape[0], len(block.costs)))
        self._matrix = sparse.hstack([self._matrix, columns], format="csc")
        self._costs = np.append(self._costs, block.costs)

    def solve(self, seconds: float) -> Solution | str:
        split, right = self._rows.stacks, self._rows.right_hand_side()
        weights = cp.Variable(len(self._costs), nonneg=True)
        one_each = self._matrix[:split] @ weights == right[:split]
        moves = self._matrix[split:] @ weights >= right[split:]
        problem = cp.Problem(cp.Minimize(self._costs @ weights), [moves, one_each])
        options: dict[str, float] = {"threads": 1} if self._solver == "HIGHS" else {}
        if self._solver in _TIME_OPTION and math.isfinite(seconds):
            options[_TIME_OPTION[self._solver]] = max(seconds, 1e-3)
        try:
            with warnings.catch_warnings(), own_threads():
                warnings.simplefilter("ignore")  # an inaccurate optimum cannot prune wrongly
                problem.solve(solver=self._solver, **options)
        except Exception as error:  # OSQP, for one, raises its own kinds, some without any text
            return f"{self._solver} raised {type(error).__name__} {error}".strip()
        if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
            return f"{self._solver} ended with the status {problem.status!r}"
        # cvxpy's multiplier of an equality has the opposite sign to the LP dual's.
        duals = np.concatenate([-np.atleast_1d(one_each.dual_value), moves.dual_value])
        return Solution(float(problem.value), weights.value, duals)
