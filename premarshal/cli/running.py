"""Solve a command's bays, with live progress, and on a cluster if one is named."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from premarshal.cli.display import progress
from premarshal.model.aim import Aim
from premarshal.model.costs import CraneTime
from premarshal.model.errors import OptionError
from premarshal.model.goals import MostAccessible
from premarshal.model.instance import Instance
from premarshal.model.result import Result, Status
from premarshal.solve import open_record, work_on
from premarshal.solving.run import Signal
from premarshal.solving.settings import Settings
from premarshal.yard.many import BatchOptions, solve_yard, total_seconds

_CONNECT_SECONDS = 10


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
    with on_cluster(scheduler, batch, on_fault) as batch, progress(len(instances)) as show:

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


class _StopOrLoss:
    """Dask's futures never end once its scheduler is gone, so that must stop the run."""

    def __init__(self, stop: Signal | None, client: Any) -> None:
        self._stop, self._client, self.lost = stop, client, False

    def is_set(self) -> bool:
        self.lost = self.lost or self._client.status != "running"
        return self.lost or (self._stop is not None and self._stop.is_set())


def _silence(*packages: str) -> None:
    """They log a lost scheduler as tracebacks. Dask gives some inner loggers their own levels."""
    for name in (*packages, *logging.root.manager.loggerDict):
        if name.partition(".")[0] in packages:
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)


@contextmanager
def on_cluster(
    address: str | None, batch: BatchOptions, on_fault: Callable[[str], object]
) -> Iterator[BatchOptions]:
    """The options with a Dask cluster as their executor, if one is named."""
    if address is None:
        yield batch
        return
    try:
        from distributed import Client
    except ImportError:
        raise OptionError(
            "--scheduler needs the extra `cluster` (pip install distributed)"
        ) from None
    _silence("distributed", "tornado", "asyncio", "concurrent")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        workers = batch.workers or sum(client.nthreads().values()) or None
    except (OSError, ValueError) as error:
        raise OptionError(f"--scheduler: no Dask scheduler answers at {address}: {error}") from None
    stop = _StopOrLoss(batch.stop, client)
    try:
        yield batch._replace(workers=workers, executor=client.get_executor(pure=False), stop=stop)
    finally:
        if stop.lost:
            on_fault(f"the Dask scheduler at {address} was lost; the best plans so far are kept")
        with suppress(OSError, TimeoutError):
            client.close(timeout=2)
