"""Bays of a yard at its peak, with one stack's worth of free slots, against `pmp` if given."""

from collections import defaultdict
from pathlib import Path

from benchmarks import peers, suites
from benchmarks.peers import Answer
from premarshal.experiments.markdown import markdown


def main() -> None:
    parser = suites.parser(__doc__, public=False)
    parser.add_argument("--pmp", type=Path, help="the peer's binary")
    parser.add_argument("--time-limit", type=int, default=10)
    arguments = parser.parse_args()
    groups: dict[str, list[tuple[Answer, Answer]]] = defaultdict(list)
    for case in suites.own("crowded"):  # by turns, so that both meet the same noise
        ours = suites.answer(case, arguments.time_limit)
        pmp = Answer(case.row["pmp_moves"], case.row["pmp_lower"], 0)
        peers.require_consistent(case.name, ours, pmp)
        if arguments.pmp:
            pmp = peers.pmp(arguments.pmp, case.bay, arguments.time_limit)
            peers.require_consistent(case.name, ours, pmp)
        groups[f"{len(case.bay.stacks)} × {case.bay.height}"].append((ours, pmp))
    groups["**all**"] = [pair for pairs in groups.values() for pair in pairs]
    header = ["stacks × tiers", "bays", "moves", "bound", "pmp bound", "ours lower", "proved"]
    rows = [[name, *_sums(pairs)] for name, pairs in groups.items()]
    print(markdown([*header, "pmp proved", "pmp no plan"], rows))
    print(suites.machine() + ("" if arguments.pmp else "; pmp's figures are those in the file"))


def _sums(pairs: list[tuple[Answer, Answer]]) -> list[int]:
    figures = [
        (1, a.moves or 0, a.bound, b.bound, a.bound < b.bound, a.proved, b.proved, b.moves is None)
        for a, b in pairs
    ]
    return list(map(sum, zip(*figures)))


if __name__ == "__main__":
    main()
