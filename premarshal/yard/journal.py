"""Finished results on disk, a line each, so that a killed run can resume (docs/formats.md)."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from premarshal._errors import InputError
from premarshal._files import PathLike
from premarshal._instance import Instance
from premarshal._replay import check
from premarshal.bay import Move, rules_of
from premarshal.result import Result, Statistics, Status, StopReason

_HEADER = {"format": "premarshal-journal", "version": 1}
_DECISIVE_OPTIONS = ("method", "time_limit", "seed", "lp_solver")


class Journal:
    """An append-only file of results, keyed by the bay and the options that shaped them."""

    def __init__(self, path: PathLike, options: dict[str, Any]) -> None:
        self._path = Path(path)
        self._options = [options[name] for name in _DECISIVE_OPTIONS]
        self._lines: dict[str, bytes] = {}
        try:
            content = self._path.read_bytes() if self._path.exists() else b""
            self._load(content)
            self._file = self._path.open("ab")
            if not content:
                self._append(_HEADER)
            elif not content.endswith(b"\n"):
                self._file.write(b"\n")  # close the line that a kill tore
        except OSError as error:
            raise InputError(f"{path}: cannot keep the journal: {error.strerror}") from None

    def find(self, instance: Instance) -> Result | None:
        """The saved result, if there is one and its plan still replays."""
        try:
            record = json.loads(self._lines[self._key(instance)])
            result = Result(
                Status(record["status"]),
                None if record["moves"] is None else tuple(Move(*m) for m in record["moves"]),
                record["lower_bound"],
                record["seconds"],
                StopReason(record["stop_reason"]),
                record["message"],
                record["statistics"] and Statistics(**record["statistics"]),
            )
            if result.moves is None or not check(
                instance.bay, result.moves, target=instance.target
            ):
                return result
        except (KeyError, TypeError, ValueError):
            pass  # missing or damaged: the bay is solved again
        return None

    def record(self, instance: Instance, result: Result) -> None:
        """Save a result, unless a second try could do better."""
        if result.stop_reason not in (StopReason.INTERRUPTED, StopReason.ERROR):
            statistics = result.statistics and asdict(result.statistics)
            fields = vars(result) | {"statistics": statistics}
            self._append({"key": self._key(instance), "name": instance.name, **fields})

    def close(self) -> None:
        self._file.close()

    def _load(self, content: bytes) -> None:
        for number, line in enumerate(content.splitlines()):
            try:
                record = json.loads(line)
            except (ValueError, RecursionError):
                record = None
            if number == 0 and record != _HEADER:
                raise InputError(
                    f"{self._path}, line 1: not a journal of version {_HEADER['version']}; "
                    "the file is left as it is, so name another"
                )
            if isinstance(record, dict) and isinstance(record.get("key"), str):
                self._lines[record["key"]] = line

    def _key(self, instance: Instance) -> str:
        target = instance.target and instance.target.stacks
        method, limit, *rest = self._options
        limit = None if limit is None else float(limit)
        content = [instance.bay.stacks, instance.bay.height, target, method, limit, *rest]
        if rules := rules_of(instance.bay):  # a plain bay keeps the key of release 0.1.0
            content.append(rules)
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:32]

    def _append(self, record: dict[str, Any]) -> None:
        self._file.write(json.dumps(record, separators=(",", ":")).encode() + b"\n")
        self._file.flush()
