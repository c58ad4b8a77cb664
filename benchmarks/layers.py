"""The fast layer against the reference, each cvxpy master against HiGHS, and a root's share."""

import time
from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import product
from statistics import geometric_mean, median

import numpy as np

import premarshal as pm
from benchmarks import suites
from premarshal import paper
from premarshal.experiments.markdown import markdown
from premarshal.fast.branch_and_price.columns import Duals
from premarshal.fast.branch_and_price.pricing import Pricing
from premarshal.paper.arguments import LayerName
from premarshal.reference.oracle import best_sequence
from premarshal.reference.problem import Problem as PaperProblem
from premarshal.solving.problem import Problem

_Work = Callable[[pm.Bay, int], object]  # on a bay, given its optimum
_REPEATS = 3


def main() -> None:
    parser = suites.parser(__doc__, public=False)
    parser.add_argument("--bays", type=int, default=12, help="how many to take for each table")
    parser.add_argument("--solvers", nargs="+", default=["HIGHS", "SCIPY", "CLARABEL"])
    arguments = parser.parse_args()

    def bays(fewest: int, most: int) -> list[suites.Case]:
        fitting = [case for case in suites.own("paper") if fewest <= case.most <= most]
        return fitting[:: max(1, len(fitting) // arguments.bays)][: arguments.bays]

    layers: tuple[LayerName, ...] = ("fast", "reference")
    works = {"a round of pricing": _price, "a root": _root, "a solve": _solve}
    rows = []
    for (name, work), size in product(works.items(), (bays(3, 6), bays(7, 9))):
        rows += _rows(name, size, {each: partial(work, layer=each) for each in layers})
    masters = {f"cvxpy with {name}": partial(_root, lp_solver=name) for name in arguments.solvers}
    rows += _rows("a root", bays(7, 9), {"HiGHS": _root, **masters})
    rows += _rows("the paper's method", bays(7, 9), {"its last root": _root, "whole": _solve})
    header = ["work", "optima", "by", "median ms", "times the first"]
    print(markdown(header, rows), suites.machine(), sep="\n\n")


def _rows(name: str, cases: list[suites.Case], rivals: Mapping[str, _Work]) -> list[list[object]]:
    """The rivals take turns. Each has its middle time on a bay; ratios are geometric means."""
    seconds: dict[str, list[float]] = {rival: [] for rival in rivals}
    for case in cases:
        turns = [[_timed(work, case) for work in rivals.values()] for _ in range(_REPEATS)]
        for rival, own in zip(rivals, zip(*turns)):
            seconds[rival].append(median(own))
    first, optima = next(iter(seconds.values())), sorted(int(case.most) for case in cases)
    return [
        [
            *((name, f"{optima[0]} to {optima[-1]}") if own is first else ("", "")),
            rival,
            f"{1000 * median(own):.1f}",
            f"{geometric_mean(a / b for a, b in zip(own, first)):.1f}",
        ]
        for rival, own in seconds.items()
    ]


def _timed(work: _Work, case: suites.Case) -> float:
    _root_duals(case.bay, int(case.most))
    started = time.perf_counter()
    work(case.bay, int(case.most))
    return time.perf_counter() - started


@cache
def _root_duals(bay: pm.Bay, optimum: int) -> paper.Duals:
    return paper.relax(bay, optimum).duals


def _price(bay: pm.Bay, optimum: int, layer: LayerName) -> None:
    """Every stack's best sequence. `paper.price` gives just one, so this goes beneath it."""
    duals, stacks = _root_duals(bay, optimum), range(len(bay.stacks))
    if layer == "reference":
        plain = PaperProblem.of(bay)
        for s in stacks:
            best_sequence(plain, s, duals, {})
    else:
        alpha = np.array([*duals.alpha.values()]).reshape(-1, optimum)
        pricing = Pricing(Problem.of(bay), Duals(alpha, np.array([*duals.beta.values()])), {})
        for s in stacks:
            pricing.column(s)


def _root(
    bay: pm.Bay, optimum: int, layer: LayerName = "fast", lp_solver: str | None = None
) -> None:
    paper.relax(bay, optimum, layer=layer, lp_solver=lp_solver, time_limit=None)


def _solve(bay: pm.Bay, optimum: int, layer: LayerName = "fast") -> None:
    assert paper.solve(bay, layer=layer, time_limit=None).lower_bound == optimum


if __name__ == "__main__":
    main()
