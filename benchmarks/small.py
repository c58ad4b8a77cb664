"""The default method on the small bays: every verdict, and the time against `pmp` if given."""

import time
from pathlib import Path

import premarshal as pm
from benchmarks import peers, suites
from premarshal.experiments.markdown import markdown


def main() -> None:
    parser = suites.parser(__doc__)
    parser.add_argument("--pmp", type=Path, help="the peer's binary")
    arguments = parser.parse_args()
    data, rows = arguments.data, []
    groups = {
        "paper.jsonl and bz/": suites.own("paper") + suites.public(data, suites.is_bz),
        "tight.jsonl": suites.own("tight"),
        "configuration.jsonl": suites.own("configuration"),
    }
    for name, cases in groups.items():
        ours, theirs = [], []
        for case in cases:  # by turns, so that both meet the same noise
            ours.append(suites.answer(case, 10))
            if arguments.pmp and name.startswith("paper"):
                theirs.append(peers.pmp(arguments.pmp, case.bay, 10))
                peers.require_consistent(case.name, ours[-1], theirs[-1])
        for solver, answers in (("premarshal", ours), ("pmp", theirs)):
            if seconds := [each.seconds for each in answers]:
                settled = sum(a.proved or c.least == float("inf") for a, c in zip(answers, cases))
                figures = f"{sum(seconds):.2f}", f"{max(seconds):.2f}"
                rows.append([name, solver, f"{settled} of {len(cases)}", *figures])
    print(markdown(["bays", "solver", "proved", "total s", "slowest s"], rows))

    full = [pm.read(path) for path in sorted(data.glob("emm/*_p1/*"))]
    started = time.perf_counter()
    statuses = [pm.solve(bay).status for bay in full]
    print(f"\n{len(full)} full EMM bays in {time.perf_counter() - started:.3f} s:", end=" ")
    print(", ".join(f"{statuses.count(status)} {status}" for status in sorted(set(statuses))))
    tall = pm.read(data / "tall" / "jin-yu.txt", height=16)
    print(f"jin-yu.txt: {pm.solve(tall)}")
    print(suites.machine())


if __name__ == "__main__":
    main()
