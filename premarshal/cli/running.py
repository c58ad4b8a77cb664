"""Solve a command's bays, with progress, Ctrl-C, and a cluster if one is named."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from premarshal._errors import InputError
from premarshal._instance import Instance
from premarshal.cli.display import progress, stop_on_interrupt
from premarshal.result import Result
from premarshal.solve import solve
from premarshal.yard.many import solve_many

if TYPE_CHECKING:
    from concurrent.futures import Executor

_CONNECT_SECONDS = 10


def solve_all(
    instances: Sequence[Instance],
    options: dict[str, Any],
    workers: int | None,
    scheduler: str | None,
    journal: Path | None,
    in_order: Callable[[Instance, Result], object] = lambda *_: None,
) -> list[Result]:
    """`in_order` gets each result as soon as it and all those before it are there."""
    waiting: dict[int, Result] = {}
    reported = 0
    with (
        stop_on_interrupt() as stop,
        _cluster(scheduler) as executor,
        progress(len(instances)) as show,
    ):

        def arrived(index: int, result: Result) -> None:
            nonlocal reported
            waiting[index] = result
            while reported in waiting:
                in_order(instances[reported], waiting.pop(reported))
                reported += 1
            show(reported + len(waiting), "solving")

        if len(instances) == 1 and executor is None and journal is None:
            only = instances[0]

            def improved(result: Result) -> None:
                show(0, f"{only.name}: {len(result.moves or ())} moves, bound {result.lower_bound}")

            results = [solve(only.bay, target=only.target, progress=improved, stop=stop, **options)]
        else:
            results = solve_many(
                instances,
                workers=workers,
                executor=executor,
                journal=journal,
                on_result=arrived,
                stop=stop,
                **options,
            )
    for instance, result in list(zip(instances, results))[reported:]:
        in_order(instance, result)
    return results


@contextmanager
def _cluster(address: str | None) -> Iterator["Executor | None"]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs the extra `cluster` (pip install distributed)"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
