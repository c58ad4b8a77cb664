"""Reading a stock list: time and memory should grow with its lines, and no faster."""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from multiprocessing import get_context
from pathlib import Path

import premarshal as pm
from benchmarks import suites
from premarshal.experiments.markdown import markdown


def _run(lines: int) -> list[object]:
    """Bays of 20 containers, which leave in the quarter hours of a month."""
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "yard.csv")).open("w") as file:
            print("Container,Block,Bay,Row,Tier,ETD", file=file)
            for n in range(lines):
                moment = datetime(2027, 1, 10) + timedelta(minutes=15 * (n * 7919 % 2880))
                place = f"B{n // 1000},{n // 20 % 50 * 2 + 1},{n // 4 % 5 + 1},{n % 4 + 1}"
                print(f"DEMU{n:07},{place},{moment:%d/%m/%Y %H:%M}", file=file)
        started = time.perf_counter()
        bays = len(pm.read_all(path, height=5))
    return [lines, bays, f"{time.perf_counter() - started:.1f}", f"{suites.peak_megabytes():.0f}"]


def main() -> None:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = list(pool.map(_run, (50_000, 200_000, 400_000)))
    print(markdown(["lines", "bays", "seconds", "peak MB"], rows))
    print(suites.machine())


if __name__ == "__main__":
    main()
