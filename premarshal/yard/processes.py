"""loky's processes, with the `kill` that it falls back on without psutil and pgrep, but lacks."""

import os
import signal
from contextlib import suppress

from loky.backend.context import LokyContext
from loky.backend.process import LokyProcess


class _Process(LokyProcess):  # type: ignore[misc]
    def kill(self) -> None:
        with suppress(OSError):
            os.kill(self.pid, getattr(signal, "SIGKILL", signal.SIGTERM))


class Context(LokyContext):  # type: ignore[misc]
    Process = _Process
