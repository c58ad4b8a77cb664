"""One turn of one bay as a unit of work, whose failure costs no other."""

import math
from typing import NamedTuple

from premarshal.model.aim import Aim
from premarshal.model.errors import InputError
from premarshal.model.instance import Instance
from premarshal.model.result import Result, Status, StopReason
from premarshal.solve import open_record, work_on
from premarshal.solving.run import Signal
from premarshal.solving.settings import Settings


class Job(NamedTuple):
    """A turn ends after its `seconds` or its `work`. It has no deadline, as clocks can differ."""

    instance: Instance
    aim: Aim
    settings: Settings
    earlier: Result | None
    seconds: float
    work: float = math.inf


def failure(message: str, reason: StopReason = StopReason.ERROR) -> Result:
    return Result(Status.UNKNOWN, None, 0, 0.0, reason, message)


def solve_job(job: Job, stop: Signal | None = None) -> Result:
    """Go on from the earlier turn's plan and bounds. A failure becomes the result."""
    try:
        record = open_record(job.instance, job.aim, job.settings, stop)
        record.limits.time_limit = max(0.0, job.seconds)
        if job.earlier is not None:
            record.resume(job.earlier)
        return work_on(record, job.settings, job.work)
    except InputError as error:
        return failure(str(error))
    except Exception as error:
        return failure(f"{type(error).__name__}: {error}")
