"""Fast branch and price: its optima, its speed, and how often it needs no LP."""

from pathlib import Path

import premarshal as pm
from benchmarks import suites
from premarshal.experiments.markdown import markdown


def main() -> None:
    parser = suites.parser(__doc__)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--journal", type=Path, help="results are kept here, and reused")
    arguments = parser.parse_args()
    limit, rows = arguments.time_limit, []
    for name, cases in (
        ("paper.jsonl", suites.own("paper")),
        ("configuration.jsonl", suites.own("configuration")),
        ("bz/", suites.public(arguments.data, suites.is_bz)),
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
    print(suites.machine())


if __name__ == "__main__":
    main()
