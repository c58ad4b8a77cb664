"""The held-out or the core suite at one core a bay, beside the peers whose binaries are given."""

import json
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean

from benchmarks import peers, suites
from benchmarks.peers import Answer
from benchmarks.suites import Case
from premarshal.experiments.markdown import markdown

_BEAM_WIDTH = 500  # about 10 s on the largest bays
_LARGE = 60  # containers
_Answers = dict[str, dict[str, Answer]]  # by solver, then by bay


def main() -> None:
    parser = suites.parser(__doc__)
    parser.add_argument("--suite", choices=("held-out", "core"), default="held-out")
    parser.add_argument("--pmp", type=Path, help="the exact peer's binary")
    parser.add_argument("--beam", type=Path, help="the beam-search peer's binary")
    parser.add_argument("--time-limit", type=int, default=10)
    parser.add_argument("--log", type=Path, help="answers are kept here, and reused")
    parser.add_argument("--plot", type=Path, help="draw the bays proved against time")
    arguments = parser.parse_args()
    wanted = suites.is_core if arguments.suite == "core" else suites.is_held_out
    cases, limit = suites.public(arguments.data, wanted), arguments.time_limit
    solvers: dict[str, Callable[[Case], Answer]] = {"ours": partial(suites.answer, limit=limit)}
    if arguments.pmp:
        solvers["pmp"] = lambda case: peers.pmp(arguments.pmp, case.bay, limit)
    if arguments.beam:
        solvers["beam"] = lambda case: peers.beam(arguments.beam, case.bay, _BEAM_WIDTH)
    answers = _collect(cases, solvers, arguments.log)
    print(f"{limit} s and one core a bay; {suites.machine()}.\n\n{_classes(cases, answers)}\n")
    ours = answers["ours"].values()
    print(f"- Plans: {sum(a.moves is not None for a in ours)} of {len(cases)}.", end=" ")
    print(f"The latest first plan came after {max(a.first or 0 for a in ours):.3f} s.")
    for family in ("cv", "bf"):
        early = fmean(a.early or 0 for name, a in answers["ours"].items() if name[:2] == family)
        print(f"- Mean moves on {family.upper()} after 1 s: {early:.2f}.")
    print(f"- The longest run took {max(a.seconds for a in ours):.2f} s.")
    if arguments.pmp:
        print(_against_pmp(answers["ours"], answers["pmp"]))
    if arguments.plot:
        _plot(answers, limit, arguments.plot)


def _collect(
    cases: list[Case], solvers: dict[str, Callable[[Case], Answer]], log: Path | None
) -> _Answers:
    """Solvers take turns bay by bay, so that they meet the same noise."""
    answers: _Answers = defaultdict(dict)
    for line in log.read_text().splitlines() if log and log.exists() else []:
        solver, name, figures = json.loads(line)
        answers[solver][name] = Answer(*figures)
    for case in cases:
        for solver, solve in solvers.items():
            wanted = solver != "beam" or _is_large(case)
            if wanted and case.name not in answers[solver]:
                answers[solver][case.name] = found = solve(case)
                if log:
                    with log.open("a") as file:
                        print(json.dumps([solver, case.name, found]), file=file)
        for peer in ("pmp", "beam"):
            if case.name in answers[peer]:
                peers.require_consistent(
                    case.name, answers["ours"][case.name], answers[peer][case.name]
                )
    return answers


def _is_large(case: Case) -> bool:
    """Large and crowded: elsewhere the peers' recorded plans are within a move of the bound."""
    containers = sum(map(len, case.bay.stacks))
    crowded = containers > 0.7 * len(case.bay.stacks) * case.bay.height
    return containers >= _LARGE and crowded and case.bay.height > 5


def _group(family: str, name: str) -> str:
    """CV by its fill, with each hard class alone; BF in fours, which share a shape and a fill."""
    if family == "cv":
        fill = int(name.partition("-")[0])
        return f"CV {name}" if fill > 5 else f"CV {fill}-x"
    first = (int(name[2:]) - 1) // 4 * 4 + 1
    return f"BF{first}–{first + 3}"


def _classes(cases: list[Case], answers: _Answers) -> str:
    groups: dict[str, list[Case]] = defaultdict(list)
    for case in cases:
        family, name, _ = case.name.split("/")
        groups[_group(family, name)].append(case)
    for family in ("cv", "bf"):
        groups[f"**all {family.upper()}**"] = [c for c in cases if c.name.startswith(family)]
    groups["**all**"] = cases
    rows = []
    for name, members in groups.items():
        ours, pmp, beam = (
            [answers[solver][c.name] for c in members if c.name in answers[solver]]
            for solver in ("ours", "pmp", "beam")
        )
        recorded = fmean(min(c.most, float(c.row["beam_moves"] or "inf")) for c in members)
        rerun = (
            f"{fmean(a.moves or 0 for a in beam):.2f} in {fmean(a.seconds for a in beam):.0f} s"
            if len(beam) == len(members)
            else ""
        )
        rows.append(
            [
                name,
                len(members),
                f"{fmean(a.moves or 0 for a in ours):.2f}",
                f"{recorded:.2f}" if recorded < float("inf") else "",
                rerun,
                f"{fmean(a.bound for a in ours):.2f}",
                f"{fmean(a.bound for a in pmp):.2f}" if pmp else "",
                sum(a.proved for a in ours),
                sum(a.proved for a in pmp) if pmp else "",
            ]
        )
    header = ["class", "bays", "moves", "better peer", "beam rerun", "bound", "pmp bound"]
    columns = zip([*header, "proved", "pmp proved"], *rows)
    names, *figures = zip(*(column for column in columns if any(x != "" for x in column[1:])))
    return markdown(names, figures)


def _against_pmp(ours: dict[str, Answer], pmp: dict[str, Answer]) -> str:
    slow = [name for name, a in pmp.items() if a.proved and a.seconds >= 1]
    ratio = geometric_mean([pmp[name].seconds / ours[name].seconds for name in slow] or [1])
    lead = [ours[name].root_bound - a.root_bound for name, a in pmp.items()]
    only_theirs = [name for name, a in pmp.items() if a.proved and not ours[name].proved]
    return (
        f"- On the {len(slow)} bays that pmp proves in 1 s or more, we are {ratio:.1f} times as "
        f"fast in the geometric mean, and prove {sum(ours[name].proved for name in slow)}.\n"
        f"- Before any search, our bound is above pmp's on {sum(x > 0 for x in lead)} bays and "
        f"below it on {sum(x < 0 for x in lead)}.\n"
        f"- Proved by pmp alone: {', '.join(only_theirs) or 'none'}."
    )


def _plot(answers: _Answers, limit: int, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    ax = figure.subplots()
    for solver, label, style in (("ours", "premarshal", "-"), ("pmp", "pmp", "--")):
        if times := sorted(a.seconds for a in answers[solver].values() if a.proved):
            counts = [*range(1, len(times) + 1), len(times)]
            ax.step([*times, limit], counts, style, where="post", label=f"{label}: {len(times)}")
    ax.set(xscale="log", xlim=(1e-3, limit), xlabel="seconds a bay", ylabel="bays proved")
    ax.grid(alpha=0.3)
    ax.legend(loc="upper left")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main()
