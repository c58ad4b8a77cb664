"""Fast branch and price: its optima, its speed, and its lead over the reference layer."""

import random
from pathlib import Path
from statistics import geometric_mean

import premarshal as pm
from benchmarks import suites
from premarshal.experiments.markdown import markdown

_SAMPLE = 8
_REFERENCE_LIMIT = 8  # seconds; a reference run that is cut short counts as this long


def main() -> None:
    parser = suites.parser(__doc__)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--short-limit", type=float, default=1, help="for the other two sets")
    parser.add_argument("--journal", type=Path, help="results are kept here, and reused")
    arguments = parser.parse_args()
    paper, rows = suites.own("paper"), []
    for name, cases, limit in (
        ("paper.jsonl", paper, arguments.time_limit),
        ("configuration.jsonl", suites.own("configuration"), arguments.short_limit),
        ("bz/", suites.public(arguments.data, suites.is_bz), arguments.short_limit),
    ):
        bays = [pm.Instance(case.name, case.bay, case.target) for case in cases]
        results = pm.solve_many(
            bays, method="branch-and-price", time_limit=limit, workers=1, journal=arguments.journal
        )
        for case, result in zip(cases, results):
            suites.verify(case, result)
        proved = [result for result in results if result.stop_reason == "proved"]
        without_lp = sum(not (result.statistics and result.statistics.nodes) for result in proved)
        quick = sum(result.seconds <= 1 for result in proved)
        rows.append([name, len(cases), f"{limit:g}", len(proved), quick, without_lp])
    print(markdown(["bays", "count", "limit s", "proved", "within 1 s", "with no LP"], rows))
    print(f"\nNo optimum or bound was wrong. Peak memory: {suites.peak_megabytes():.0f} MB.\n")
    print(_against_reference(paper))
    print(suites.machine())


def _against_reference(cases: list[suites.Case]) -> str:
    """Random bays, until enough of them have taken the reference over a second."""
    rows, ratios = [], []
    for case in random.Random(0).sample(cases, len(cases)):
        slow = suites.answer(case, _REFERENCE_LIMIT, method="reference").seconds
        if slow > 1:
            fast = suites.answer(case, 60, method="branch-and-price").seconds
            ratios.append(slow / fast)
            rows.append([case.name, f"{slow:.3f}", f"{fast:.3f}"])
            if len(rows) == _SAMPLE:
                break
    table = markdown(["bay", "reference, s", "branch-and-price, s"], rows)
    return f"{table}\n\nSpeed-up in the geometric mean: {geometric_mean(ratios):.0f} times."


if __name__ == "__main__":
    main()
