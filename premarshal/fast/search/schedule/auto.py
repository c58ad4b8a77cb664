"""The default method for one problem, whatever its moves cost."""

from collections.abc import Iterator

from premarshal.fast.search.schedule import fewest
from premarshal.solving.move_costs import CraneTimes
from premarshal.solving.problem import Problem
from premarshal.solving.run import Run


def cheapest_plan(problem: Problem, run: Run) -> Iterator[int]:
    """Improve the plan and the bound of `run` until they meet. Yields the work done, in states."""
    if isinstance(run.costs, CraneTimes):
        from premarshal.fast.search.schedule.timed import least_time  # which imports numpy

        yield from least_time(problem, run.costs, run)
    else:
        fewest.start(problem, run)
        yield from fewest.search(problem, run)
