"""The method `paper`, with either order of children, beside `paper` in another checkout."""

import os
import subprocess
import sys
from itertools import product
from math import inf
from pathlib import Path
from statistics import geometric_mean

import premarshal as pm
from benchmarks import suites
from premarshal import paper
from premarshal.experiments.markdown import markdown

_BATCH = 20  # bays in a turn; after a turn of one, the next solver would find the caches cold
_ORDERS = {
    "Nothing first": None,
    "Add first": [paper.Action.ADD, paper.Action.REMOVE, paper.Action.NOTHING],
}
# Answers each line, a bay's number, with the seconds that its proof took.
_OTHER = """
import sys, premarshal as pm
bays = pm.read_all(sys.argv[1])
for line in sys.stdin:
    result = pm.solve(bays[int(line)], method="paper", time_limit=float(sys.argv[2]))
    print(result.seconds if result.stop_reason == "proved" else "inf", flush=True)
"""


def main() -> None:
    parser = suites.parser(__doc__, public=False)
    parser.add_argument("checkout", type=Path, help="a checkout of the release to compare with")
    parser.add_argument("--time-limit", type=float, default=1)
    parser.add_argument("--every", type=int, default=1, help="take every n-th bay")
    arguments = parser.parse_args()
    limit, cases = arguments.time_limit, suites.own("paper")
    seconds: dict[str, list[float]] = {name: [] for name in ("the other checkout", *_ORDERS)}
    with subprocess.Popen(
        [sys.executable, "-c", _OTHER, suites.DATA.resolve() / "paper.jsonl", str(limit)],
        cwd=arguments.checkout,
        env=os.environ | {"PYTHONPATH": "."},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as other:
        assert other.stdin is not None
        assert other.stdout is not None
        numbers = [0, *range(0, len(cases), arguments.every)]  # the first pays for the imports
        for batch in (numbers[n : n + _BATCH] for n in range(0, len(numbers), _BATCH)):
            print(*batch, sep="\n", file=other.stdin, flush=True)
            seconds["the other checkout"] += [float(other.stdout.readline()) for _ in batch]
            for (name, order), number in product(_ORDERS.items(), batch):
                result = paper.solve(cases[number].bay, explore=order, time_limit=limit)
                suites.verify(cases[number], result)
                proved = result.stop_reason is pm.StopReason.PROVED
                seconds[name].append(result.seconds if proved else inf)
    theirs = seconds["the other checkout"][1:]
    rows = [[name, *_figures(theirs, ours[1:])] for name, ours in seconds.items()]
    header = ["paper", f"solved in {limit:g} s", "by both", "in total", "geometric mean"]
    print(f"{len(theirs)} bays. The speed-ups are over those that both solve.\n")
    print(markdown(header, rows), suites.machine(), sep="\n\n")


def _figures(theirs: list[float], ours: list[float]) -> list[object]:
    both = [pair for pair in zip(theirs, ours) if max(pair) < inf]
    total = sum(old for old, _ in both) / sum(new for _, new in both)
    mean = geometric_mean(old / new for old, new in both)
    return [sum(each < inf for each in ours), len(both), f"{total:.2f}", f"{mean:.2f}"]


if __name__ == "__main__":
    main()
