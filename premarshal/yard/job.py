"""One bay as a unit of work, whose failure costs no other."""

from typing import Any

from premarshal._errors import InputError
from premarshal._run import Signal
from premarshal.bay import Bay
from premarshal.result import Result, Status, StopReason
from premarshal.solve import solve

Job = tuple[Bay, Bay | None]


def failure(message: str, reason: StopReason = StopReason.ERROR) -> Result:
    return Result(Status.UNKNOWN, None, 0, 0.0, reason, message)


def solve_job(job: Job, options: dict[str, Any], stop: Signal | None = None) -> Result:
    """Solve one bay. A failure becomes its result."""
    try:
        return solve(job[0], target=job[1], stop=stop, **options)
    except InputError as error:
        return failure(str(error))
    except Exception as error:
        return failure(f"{type(error).__name__}: {error}")
