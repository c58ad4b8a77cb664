"""One turn of one bay as a unit of work, whose failure costs no other."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar

from premarshal.model.aim import Aim
from premarshal.model.bay import Bay, require_supported
from premarshal.model.errors import DataError, InputError
from premarshal.model.instance import Instance, with_target
from premarshal.model.result import Result, Status, StopReason
from premarshal.solve import open_record, work_on
from premarshal.solving.rehandles import Penalties
from premarshal.solving.run import Limits, Signal, Stopped
from premarshal.solving.settings import Settings

if TYPE_CHECKING:
    from premarshal.fast.search.schedule.curve import Curve

_Outcome = TypeVar("_Outcome", covariant=True)
Progress = Callable[[Result], object]


class Job(Protocol[_Outcome]):
    """What a worker is handed. It has its own seconds and no deadline, as clocks can differ."""

    def run(self, stop: Signal | None, progress: Progress | None) -> _Outcome: ...


class SolveJob(NamedTuple):
    """A turn of `solve`, which goes on from the earlier turn. It ends after its seconds or work."""

    instance: Instance
    aim: Aim
    settings: Settings
    earlier: Result | None
    seconds: float
    work: float = math.inf

    def run(self, stop: Signal | None, progress: Progress | None) -> Result:
        record = open_record(self.instance, self.aim, self.settings, stop)
        record.limits.time_limit = max(0.0, self.seconds)
        if self.earlier is not None:
            record.resume(self.earlier)
        record.progress = progress if self.work == math.inf else None  # a quick turn ends soon
        return work_on(record, self.settings, self.work)


class CurveJob(NamedTuple):
    """A turn of a bay in a shift. If it is stopped, the curve keeps what it has gained by then."""

    curve: "Curve"
    penalties: Penalties
    margin: int
    seconds: float
    memory: int

    def run(self, stop: Signal | None, progress: Progress | None) -> "Curve":
        with suppress(Stopped):
            curve = self.curve.copy()  # a thread must not change what the caller is reading
            curve.improve(self.penalties, self.margin, Limits(self.seconds, self.memory, stop=stop))
        return curve


def attempt(
    job: Job[_Outcome], stop: Signal | None = None, progress: Progress | None = None
) -> _Outcome | str:
    """What the job gives, or else why it failed."""
    try:
        return job.run(stop, progress)
    except InputError as error:
        return str(error)
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def failure(message: str) -> Result:
    return Result(Status.UNKNOWN, None, 0, 0.0, StopReason.ERROR, message)


def with_aims(
    bays: Iterable[Bay | Instance], aim: Aim
) -> tuple[dict[int, tuple[Instance, Aim]], dict[int, Result]]:
    """By their index: the good bays, each with the aim in its own terms, and the bad ones.

    An aim that fits none of the bays is the caller's fault and not theirs, so it is raised.
    """
    good, bad, misfits, bays = {}, {}, list[InputError](), list(bays)
    aim = aim.among([each for each in bays if isinstance(each, Instance)])
    for index, item in enumerate(bays):
        instance = None
        try:
            instance = _checked(item)
            good[index] = instance, aim.resolved_for(instance)
        except InputError as error:
            bad[index] = failure(error.for_command())
            misfits += [] if instance is None else [error]
    if misfits and not good:
        raise misfits[0]
    return good, bad


def _checked(item: Bay | Instance) -> Instance:
    if not isinstance(item, Bay | Instance):
        raise DataError(f"not a Bay or an Instance: {item!r:.40}")
    instance = with_target(item, None)
    require_supported(len(instance.bay.stacks), instance.bay.height)
    return instance
