"""Bays with rules: the known answers of the small ones, and proofs for those of yard size."""

from benchmarks import suites
from premarshal.experiments.markdown import markdown


def main() -> None:
    parser = suites.parser(__doc__, public=False)
    parser.add_argument("--time-limit", type=float, default=5)
    limit, rows = parser.parse_args().time_limit, []
    for name in ("rules", "rules-wide"):
        cases = suites.own(name)
        answers = [suites.answer(case, limit) for case in cases]
        plans = sum(answer.moves is not None for answer in answers)
        proved = sum(a.proved or case.least == float("inf") for a, case in zip(answers, cases))
        seconds = [answer.seconds for answer in answers]
        rows.append(
            [
                f"{name}.jsonl",
                len(cases),
                plans,
                proved,
                f"{sum(seconds):.2f}",
                f"{max(seconds):.2f}",
            ]
        )
    print(markdown(["bays", "count", "plans", "proved", "total s", "slowest s"], rows))
    print(suites.machine())


if __name__ == "__main__":
    main()
