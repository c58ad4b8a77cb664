"""While the command loads, Ctrl-C ends it as it ends any program, with no traceback.

The package is imported before the command's own code runs, so this must be its first import. It
does nothing in any other program.
"""

import os
import signal
import sys

_program = sys.orig_argv[-len(sys.argv) :][:1]  # the script, or the module after -m
_IS_COMMAND = [os.path.basename(name).removesuffix(".exe") for name in _program] == ["premarshal"]

if _quiet := _IS_COMMAND and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def loaded() -> None:
    """From now on, Ctrl-C raises `KeyboardInterrupt` again."""
    if _quiet:
        signal.signal(signal.SIGINT, signal.default_int_handler)
