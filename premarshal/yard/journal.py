"""Results on disk, a line each, so that a killed run can resume (docs/formats.md)."""

import hashlib
import json
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO, Any

from premarshal.model.aim import Aim
from premarshal.model.bay import rules_of
from premarshal.model.errors import FileError
from premarshal.model.instance import Instance, PathLike
from premarshal.model.result import Result, Status, StopReason, decoded
from premarshal.solving.record import Record
from premarshal.solving.run import Limits
from premarshal.solving.settings import Settings
from premarshal.solving.solvability import why_infeasible
from premarshal.solving.steering import PAPER_ORDER

_HEADER = {"format": "premarshal-journal", "version": 1}
_HEADER_LINE = json.dumps(_HEADER, separators=(",", ":")).encode()
_FIELDS = ("status", "moves", "lower_bound", "seconds", "stop_reason", "message")
_BOUNDS = ("crane_seconds", "crane_seconds_bound", "accessible_bound")


class Journal:
    """An append-only file of results, keyed by the bay and the options that shaped them.

    A finished result stands under "key". One that a later run should go on from stands under
    "start", where release 0.1.0 does not look.
    """

    def __init__(
        self, path: PathLike, settings: Settings, on_fault: Callable[[str], object]
    ) -> None:
        self._path, self._settings, self._on_fault = Path(path), settings, on_fault
        self._lines: dict[str, bytes] = {}
        content = require_journal(self._path)
        try:
            self._file = self._path.open("ab")
        except OSError as error:
            raise FileError(f"{path}: cannot keep the journal: {error.strerror}") from None
        _lock(self._file, alone=False)
        self._load(content)
        if _HEADER_LINE.startswith(content):  # new, or cut inside its header
            self._append(_HEADER_LINE[len(content) :].decode())
        elif not content.endswith(b"\n"):
            self._append("")  # close the line that a kill tore

    def find(self, instance: Instance, aim: Aim) -> tuple[Result | None, bool]:
        """The saved result, if its plan still replays, and whether it is finished."""
        try:
            saved = json.loads(self._lines[self._key(instance, aim)])
            result = _restored(saved, instance, aim)
            cramped = saved.get("memory_limit", 0) < self._settings.memory_limit
        except (KeyError, TypeError, ValueError, RuntimeError):
            return None, False  # missing or damaged: the bay is solved again
        return result, "key" in saved and not (
            result.stop_reason is StopReason.MEMORY_LIMIT and cramped
        )

    def record(self, instance: Instance, aim: Aim, result: Result, finished: bool) -> None:
        if result.moves is not None or finished:
            line = {"key" if finished else "start": self._key(instance, aim), "name": instance.name}
            line |= {name: getattr(result, name) for name in (*_FIELDS, *_BOUNDS)}
            statistics = result.statistics and asdict(result.statistics)
            more = {"statistics": statistics, "memory_limit": min(self._settings.memory_limit, 1e9)}
            self._append(json.dumps(line | more, separators=(",", ":")))

    def close(self) -> None:
        with suppress(OSError):  # it was reported when the write failed
            self._file.close()

    def _load(self, content: bytes) -> None:
        for line in content.splitlines():
            record = _parsed(line)
            if isinstance(record, dict) and isinstance(
                key := record.get("key", record.get("start")), str
            ):
                self._lines[key] = line

    def _key(self, instance: Instance, aim: Aim) -> str:
        """Without rules and without an aim of its own, a bay has the key of release 0.1.0."""
        bay, target, s = instance.bay, instance.target and instance.target.stacks, self._settings
        content = [bay.stacks, bay.height, target, s.method, s.time_limit, s.seed, s.lp_solver]
        order = s.steering.explore != PAPER_ORDER and s.steering.explore
        extras = [extra for extra in (rules_of(bay), aim.stated(), order) if extra]
        return hashlib.sha256(json.dumps([*content, *extras]).encode()).hexdigest()[:32]

    def _append(self, line: str) -> None:
        """A full disk ends the journal, and not the run."""
        try:
            if not self._file.closed:
                self._file.write(line.encode() + b"\n")
                self._file.flush()
        except OSError as error:
            self.close()
            self._on_fault(f"{self._path}: cannot keep the journal: {error.strerror}")


def require_journal(path: Path) -> bytes:
    """The file's content, if it is a journal, the start of one, or not there yet."""
    try:
        content = path.read_bytes() if path.is_file() else b""
    except OSError as error:
        raise FileError(f"{path}: cannot keep the journal: {error.strerror}") from None
    if not _HEADER_LINE.startswith(content) and _parsed(content.partition(b"\n")[0]) != _HEADER:
        raise FileError(
            f"{path}, line 1: not a journal of version {_HEADER['version']}; "
            "the file is left as it is, so name another"
        )
    return content


def discard(path: Path) -> None:
    """Delete a journal, unless another run has it open. Windows refuses that by itself."""
    with suppress(OSError):
        if sys.platform == "win32":
            path.unlink()
        with path.open("rb") as file:
            if _lock(file, alone=True):
                path.unlink()


def _lock(file: IO[bytes], alone: bool) -> bool:
    """False if another process's lock is in the way. Some file systems have no locks."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
        except OSError as error:
            return not isinstance(error, BlockingIOError)
    return True


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def _restored(saved: dict[str, Any], instance: Instance, aim: Aim) -> Result:
    """The plan is replayed, and a reason for having none is worked out again."""
    result, record = decoded(saved, aim), Record(instance, aim, Limits())
    if result.status is Status.INFEASIBLE:
        if record.maximises_accessible or (reason := why_infeasible(instance, aim.until)) is None:
            raise ValueError
        return replace(result, message=reason)
    record.resume(result)
    again = record.result(result.stop_reason, result.message)
    if again.status is not result.status:
        raise ValueError
    return replace(
        again, seconds=result.seconds, statistics=result.statistics, lower_bound=result.lower_bound
    )
