"""The default master: one HiGHS model, which keeps its basis as columns arrive."""

import highspy
import numpy as np

from premarshal.fast.branch_and_price.columns import Rows, SparseColumns
from premarshal.fast.branch_and_price.master import Solution
from premarshal.fast.highs import new_highs, require_ok, run

_DUAL_SIMPLEX = 1  # no cost is negative, so a new model starts dual feasible
_PRIMAL_SIMPLEX = 4  # new columns leave the basis primal feasible


class HighsMaster:
    """See `Master`."""

    def __init__(self) -> None:
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0)  # every entry is ±1

    def reset(self, rows: Rows) -> None:
        lower = rows.right_hand_side()
        upper = lower.copy()
        upper[rows.stacks :] = highspy.kHighsInf
        empty = np.zeros(0, dtype=np.int32)
        self._highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        require_ok(self._highs.clearModel())
        require_ok(self._highs.addRows(len(lower), lower, upper, 0, empty, empty, np.zeros(0)))

    def add(self, block: SparseColumns) -> None:
        count = len(block.costs)
        bounds = np.zeros(count), np.full(count, highspy.kHighsInf)
        require_ok(self._highs.addCols(count, block.costs, *bounds, len(block.rows), *block[1:]))

    def solve(self, seconds: float) -> Solution | str:
        # HiGHS counts its limit over all the runs of one object.
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + max(seconds, 0.0))
        for _ in range(2):
            status = run(self._highs)
            self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
            if status == highspy.HighsModelStatus.kOptimal:
                solution = self._highs.getSolution()
                value = self._highs.getObjectiveValue()
                return Solution(value, np.array(solution.col_value), np.array(solution.row_dual))
            self._highs.clearSolver()  # a basis gone bad: try once more without it
        return f"HiGHS ended with the status {self._highs.modelStatusToString(status)!r}"
