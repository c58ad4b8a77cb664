"""Run the two peers, each from a binary that the caller names."""

import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from premarshal import Bay
from premarshal.solving.problem import Problem


class Answer(NamedTuple):
    """What one solver reached on one bay. `first` is when it had its first plan, if known."""

    moves: int | None
    bound: int
    seconds: float
    first: float | None = None
    root_bound: int = 0  # before any search
    early: int | None = None  # the moves after one second

    @property
    def proved(self) -> bool:
        return self.moves == self.bound


def _run(bay: Bay, before: list[object], after: list[object]) -> tuple[str, float]:
    """Both peers read the counted format, and want priorities from 1."""
    stacks = Problem.of(bay).stacks
    rows = [(len(stacks), sum(map(len, stacks))), *((len(stack), *stack) for stack in stacks)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bay.dat")
        path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
        command = [str(part) for part in (*before, path, *after)]
        started = time.perf_counter()
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        return done.stdout, time.perf_counter() - started


def pmp(binary: Path, bay: Bay, limit: int) -> Answer:
    """Tanaka and Tierney's exact solver. Each "cub=" line starts a round at a proved bound."""
    output, seconds = _run(bay, [binary, "-s", "-t", limit, "-T", bay.height], [])

    def figures(name: str) -> list[int]:
        return [int(n) for n in re.findall(rf"\b{name}=(\d+)", output)]

    root = max(figures("lb"), default=0)
    if optimum := figures("opt"):
        return Answer(optimum[0], optimum[0], seconds, root_bound=root)
    moves = min(figures("ub") + figures("best"), default=None)
    return Answer(moves, max([root, *figures("cub")]), seconds, root_bound=root)


def beam(binary: Path, bay: Bay, width: int) -> Answer:
    """The beam search of rilianx/cpmp, with compound moves. It prints a count, and no plan."""
    output, seconds = _run(bay, [binary, bay.height], [0, 0, width, "--compound", 1])
    return Answer(int(output.split()[0]), 0, seconds)


def require_consistent(name: str, one: Answer, other: Answer) -> None:
    """Neither solver's bound may exceed the other's plan."""
    for a, b in ((one, other), (other, one)):
        if b.moves is not None and a.bound > b.moves:
            raise SystemExit(f"CONTRADICTION on {name}: {one} against {other}")
