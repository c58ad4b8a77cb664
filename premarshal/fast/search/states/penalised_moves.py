"""The search space of a shift: a plan may stop anywhere, and pays for what it leaves in the way."""

import numpy as np

from premarshal.fast.search.states.batch import Array, Batch
from premarshal.fast.search.states.penalty_bound import PenaltyBound
from premarshal.fast.search.states.supply import row_sum
from premarshal.fast.search.states.timed_moves import TimedSpace
from premarshal.solving.ending import Ending
from premarshal.solving.move_costs import CraneTimes
from premarshal.solving.problem import Problem
from premarshal.solving.rehandles import Due, Penalties


class PenalisedSpace(TimedSpace):
    """A state's `cost` is its crane time, which may not pass `most_time`.

    An allowance is for that time plus the penalties, and `extra` holds the bound on the rest of it.
    No state is finished: the walk is to look at them all.
    """

    def __init__(
        self,
        problem: Problem,
        times: CraneTimes,
        due: Due,
        penalties: Penalties,
        ending: Ending,
        most_time: int,
    ) -> None:
        super().__init__(
            problem, times, lambda table: PenaltyBound(table, times, due, penalties, ending)
        )
        self._most_time, self._limits = most_time, np.array(ending.limits, int).reshape(-1, 4).T

    def blocking(self, batch: Batch) -> Array:
        """Axes: (state, the two fields of `Blocking`)."""
        return row_sum(self.table.columns["blocking"], batch.cells[:-1])

    def may_stop(self, batch: Batch) -> Array:
        """Which states keep the limits of the `Ending`."""
        sizes = self.table.size.take(batch.cells)
        sizes[-1] = 0  # in the place of the crane's cell
        one, other, least, most = self._limits
        apart = sizes[one] - sizes[other]
        kept: Array = ((least[:, None] <= apart) & (apart <= most[:, None])).all(axis=0)
        return kept

    def bounded(self, batch: Batch, allowance: int) -> Batch:
        batch = batch._replace(extra=self._to_come(batch))
        fits = (batch.cost + batch.extra <= allowance) & (batch.cost <= self._most_time)
        return batch.take(fits.nonzero()[0])

    def finished(self, batch: Batch, depth: int) -> Array:
        return np.zeros(batch.size, bool)
