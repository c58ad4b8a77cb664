"""Configuration against Priority Stacking on the same bays (promised in the paper's section 7)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean, geometric_mean

from premarshal.experiments.markdown import markdown
from premarshal.model.instance import Instance
from premarshal.model.result import Result, StopReason

Runner = Callable[[Sequence[Instance], str, float], list[Result]]

_TARGET_SECONDS = 60.0  # for finding the optimal lay-outs


def comparison(bays: Sequence[Instance], run: Runner, limit: float) -> str:
    """Each bay's target is the lay-out in which an optimal plan leaves it, so the optima agree."""
    optimal = [(bay, r) for bay, r in zip(bays, run(bays, "auto", _TARGET_SECONDS)) if r.gap == 0]
    plain = [bay for bay, _ in optimal]
    targeted = [replace(bay, target=result.final) for bay, result in optimal]
    rows = []
    for method in ("paper", "branch-and-price", "auto"):
        priority, configuration = run(plain, method, limit), run(targeted, method, limit)
        for results in (priority, configuration):
            for (bay, best), result in zip(optimal, results):
                if (
                    not result.lower_bound
                    <= best.lower_bound
                    <= len(result.moves or best.moves or ())
                ):
                    raise RuntimeError(f"internal error: the methods disagree on {bay.name}")
        ratio = geometric_mean(a.seconds / b.seconds for a, b in zip(priority, configuration))
        rows.append([method, "Priority", *_figures(priority), ""])
        rows.append(["", "Configuration", *_figures(configuration), f"{ratio:.2f}"])
    header = ["method", "problem", "solved", "within 1 s", "mean seconds", "mean nodes", "speed-up"]
    return (
        f"{len(plain)} bays at {limit:g} s each. The speed-up is the geometric mean, over the "
        f"bays, of the time without a target over the time with one.\n\n{markdown(header, rows)}"
    )


def _figures(results: list[Result]) -> list[object]:
    solved = [result for result in results if result.stop_reason is StopReason.PROVED]
    nodes = [result.statistics.nodes for result in results if result.statistics]
    return [
        len(solved),
        sum(result.seconds <= 1 for result in solved),
        f"{fmean(result.seconds for result in results):.3f}",
        f"{fmean(nodes):.1f}" if nodes else "-",
    ]
