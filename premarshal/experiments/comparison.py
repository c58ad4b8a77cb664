"""Configuration against Priority Stacking on the same bays (promised in the paper's section 7)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean, geometric_mean

from premarshal.experiments.markdown import markdown
from premarshal.model.bay import Bay
from premarshal.model.instance import Instance
from premarshal.model.result import Result, StopReason
from premarshal.solving.solvability import why_infeasible

Runner = Callable[[Sequence[Instance], str, float], list[Result]]

_TARGET_SECONDS = 60.0  # for finding the optimal lay-outs


def comparison(bays: Sequence[Instance], run: Runner, limit: float) -> str:
    """Each bay without a target, and with two.

    The *optimal* target is the lay-out in which an optimal plan leaves the bay, so the optima
    agree. The *dealt* one is sorted too, but is chosen without a look at the bay.
    """
    solved = [(bay, r) for bay, r in zip(bays, run(bays, "auto", _TARGET_SECONDS)) if r.gap == 0]
    solved = [(bay, r) for bay, r in solved if why_infeasible(_dealt(bay)) is None]
    problems = {
        "none": [bay for bay, _ in solved],
        "optimal": [replace(bay, target=result.final) for bay, result in solved],
        "dealt": [_dealt(bay) for bay, _ in solved],
    }
    rows = []
    for method in ("paper", "branch-and-price", "auto"):
        results = {name: run(instances, method, limit) for name, instances in problems.items()}
        for name, own in results.items():
            for (bay, best), result in zip(solved, own):
                too_high = name != "dealt" and result.lower_bound > best.lower_bound
                if too_high or len(result.moves or best.moves or ()) < best.lower_bound:
                    raise RuntimeError(f"internal error: the methods disagree on {bay.name}")
            ratio = geometric_mean(a.seconds / b.seconds for a, b in zip(results["none"], own))
            first, last = (method, "") if name == "none" else ("", f"{ratio:.2f}")
            rows.append([first, name, *_figures(own), last])
    header = ["method", "target", "solved", "within 1 s", "mean seconds", "mean nodes", "speed-up"]
    return (
        f"{len(solved)} bays at {limit:g} s each. The speed-up is the geometric mean, over the "
        f"bays, of the time without a target over the time with one.\n\n{markdown(header, rows)}"
    )


def _dealt(instance: Instance) -> Instance:
    """With the target that comes of dealing the containers round the stacks, the latest first."""
    bay = instance.bay
    latest_first = sorted((p for stack in bay.stacks for p in stack), reverse=True)
    stacks = [latest_first[s :: len(bay.stacks)] for s in range(len(bay.stacks))]
    return replace(instance, target=Bay(stacks, bay.height))


def _figures(results: list[Result]) -> list[object]:
    solved = [result for result in results if result.stop_reason is StopReason.PROVED]
    nodes = [result.statistics.nodes for result in results if result.statistics]
    return [
        len(solved),
        sum(result.seconds <= 1 for result in solved),
        f"{fmean(result.seconds for result in results):.3f}",
        f"{fmean(nodes):.1f}" if nodes else "-",
    ]
