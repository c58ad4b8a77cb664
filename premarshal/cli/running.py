"""Solve a command's bays, with live progress, and on a cluster if one is named."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from premarshal.cli.display import progress
from premarshal.model.aim import Aim
from premarshal.model.costs import CraneTime
from premarshal.model.goals import MostAccessible
from premarshal.model.instance import Instance
from premarshal.model.result import Result, Status
from premarshal.solve import open_record, work_on
from premarshal.solving.settings import Settings
from premarshal.yard.many import BatchOptions, solve_yard, total_seconds


class YardProgress:
    """How many bays are planned and proved, so that a user can see when to stop."""

    def __init__(self, bays: int) -> None:
        self._bays, self._latest = bays, dict[int, tuple[int, int, int]]()
        self._sums = [0, 0, 0]

    def update(self, index: int, result: Result) -> str:
        settled = result.status in (Status.OPTIMAL, Status.INFEASIBLE)
        gap, unit = _gap(result)
        now = int(result.moves is not None), int(settled), gap
        before, self._latest[index] = self._latest.get(index, (0, 0, 0)), now
        self._sums = [s + a - b for s, a, b in zip(self._sums, now, before)]
        planned, proved, gap = self._sums
        return f"{planned} of {self._bays} planned, {proved} proved, total gap {gap} {unit}"


def _gap(result: Result) -> tuple[int, str]:
    """The optimality gap of what the aim puts first, and its unit."""
    planned = result.moves is not None
    if isinstance(result.aim.goal, MostAccessible):
        return planned * ((result.accessible_bound or 0) - (result.accessible or 0)), "containers"
    if isinstance(result.aim.cost, CraneTime):
        return planned * round((result.crane_seconds or 0) - (result.crane_seconds_bound or 0)), "s"
    return result.gap or 0, "moves"


def solve_all(
    instances: Sequence[Instance],
    aim: Aim,
    settings: Settings,
    batch: BatchOptions,
    scheduler: str | None,
    on_fault: Callable[[str], object],
    in_order: Callable[[Instance, Result], object] = lambda *_: None,
) -> list[Result]:
    """`in_order` gets each result as soon as it and all those before it are there."""
    if len(instances) == 1 and scheduler is None and batch.journal is None:
        in_order(instances[0], result := _solve_one(instances[0], aim, settings, batch))
        return [result]
    so_far, waiting, reported = YardProgress(len(instances)), dict[int, Result](), 0
    with on_cluster(scheduler, batch) as batch, progress(len(instances)) as show:

        def heard(index: int, result: Result, last: bool) -> None:
            nonlocal reported
            if last:
                waiting[index] = result
            while reported in waiting:
                in_order(instances[reported], waiting.pop(reported))
                reported += 1
            show(reported + len(waiting), so_far.update(index, result))

        return solve_yard(instances, aim, settings, batch, heard, on_fault)


def _solve_one(instance: Instance, aim: Aim, settings: Settings, batch: BatchOptions) -> Result:
    total = total_seconds(batch.total_time_limit)
    settings = replace(settings, time_limit=min(total, total_seconds(settings.time_limit)))
    with progress(1) as show:

        def improved(result: Result) -> None:
            moves, gap = len(result.moves or ()), " ".join(map(str, _gap(result)))
            show(0, f"{instance.name}: {moves} moves, bound {result.lower_bound}, gap {gap}")

        record = open_record(instance, aim.resolved_for(instance), settings, batch.stop, improved)
        return work_on(record, settings)


@contextmanager
def on_cluster(address: str | None, batch: BatchOptions) -> Iterator[BatchOptions]:
    """The options with a Dask cluster as their executor, if one is named."""
    if address is None:
        yield batch
        return
    from premarshal.yard.cluster import connected

    with connected(address) as executor:
        yield batch._replace(executor=executor)
