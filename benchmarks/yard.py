"""The whole command, from a yard's CSV to a work order, and its start-up on a small bay."""

import argparse
import contextlib
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import premarshal as pm
from benchmarks import suites
from premarshal.experiments.markdown import markdown
from premarshal.formats.layouts.json_bays import json_line

_COMMAND = [sys.executable, "-m", "premarshal", "solve"]


def write_yard(path: Path, bays: int) -> None:
    """6 to 10 stacks, height 5, 70% full, 8 priorities. An empty stack gets a line of its own."""
    rng, lines = random.Random(0), ["Container No,Block,Bay,Row,Tier,Priority"]
    for number in range(bays):
        (instance,) = pm.generate(stacks=rng.randint(6, 10), height=5, priorities=8, seed=number)
        place = f"B{number // 50 + 1},{number % 50 + 1}"
        for row, stack in enumerate(instance.bay.stacks, 1):
            for tier, priority in enumerate(stack, 1):
                lines.append(f"DEMU{len(lines):07},{place},{row},{tier},{priority}")
            if not stack:
                lines.append(f",{place},{row},,")
    path.write_text("\n".join(lines) + "\n")


def _mixed_yard(folder: Path) -> str:
    """45 bays, the first six hard. A total limit of 3 s shows what is in hand by then."""
    hard = pm.generate(stacks=6, height=8, containers=36, count=6)
    bays, order = folder / "mixed.jsonl", folder / "mixed.json"
    bays.write_text(
        "".join(map(json_line, hard + pm.generate(stacks=8, height=5, priorities=8, count=39)))
    )
    rows = []
    for limit in (1, 3, 10):
        seconds, _ = _timed(
            [bays, "--total-time-limit", limit, "-o", order], folder / "log.txt", False
        )
        results = pm.read_results(order)
        plans = [result for result in results if result.moves is not None]
        moves, gap = sum(len(r.moves or ()) for r in plans), sum(r.gap or 0 for r in plans)
        rows.append(
            [limit, f"{seconds:.1f}", len(plans), sum(not r.gap for r in plans), moves, gap]
        )
    return markdown(["total limit, s", "took, s", "plans", "proved", "moves", "gap"], rows)


def _timed(arguments: list[object], output: Path, watch: bool = True) -> tuple[float, float]:
    """Seconds, and the peak megabytes of the command together with its workers."""
    started, peak = time.perf_counter(), 0
    with output.open("w") as file:
        process = psutil.Popen(
            [*_COMMAND, *map(str, arguments)], stdout=file, stderr=subprocess.DEVNULL
        )
        while watch and process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children()]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
        if code := process.wait():
            raise SystemExit(f"the command ended with status {code}")
    return time.perf_counter() - started, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", type=int, default=10_000, help="bays in the large yard, or 0")
    large, rows = parser.parse_args().large, []
    with tempfile.TemporaryDirectory() as name:
        yard, order, log = (Path(name, file) for file in ("yard.csv", "order.csv", "log.txt"))
        for bays, workers in [(1000, 1), (1000, 2), *([(large, 2)] if large else [])]:
            write_yard(yard, bays)
            seconds, peak = _timed([yard, "--height", 5, "--workers", workers, "-o", order], log)
            totals = next(line for line in log.read_text().splitlines() if line.endswith("moves"))
            rows.append([bays, workers, f"{seconds:.1f}", f"{peak:.0f}", totals.split(": ")[1]])
        print(markdown(["bays", "workers", "seconds", "MB in all", "outcome"], rows))
        print(f"\n{_mixed_yard(Path(name))}")
        example = Path(__file__).parent.parent / "examples" / "bay.json"
        starts = [_timed([example], log, watch=False)[0] for _ in range(11)]
    print(f"\nA small bay, as a whole process: {statistics.median(starts):.2f} s (median of 11).")
    print(suites.machine())


if __name__ == "__main__":
    main()
