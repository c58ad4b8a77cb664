"""The worker processes leave Ctrl-C and SIGTERM to their parent."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import os, signal
from premarshal.yard.pool import Link, LocalPool

endings = signal.SIGINT, signal.SIGTERM
for number in endings:
    signal.signal(number, lambda *_: None)
pool = LocalPool(1, Link("run"))
future = pool.submit(lambda job: job + 1, 41)
for number in endings:
    os.killpg(0, number)
print(future.result())
pool.close()
"""


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_the_first_worker_of_a_program_survives_signals_while_it_starts():
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, start_new_session=True
    )
    assert (done.stdout, done.stderr) == ("42\n", "")
