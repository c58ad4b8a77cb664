"""The paper's two overview tables and four appendix tables, from our results."""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple

from premarshal.experiments import published
from premarshal.experiments.markdown import markdown
from premarshal.model.instance import Instance
from premarshal.model.result import Result, Statistics, StopReason
from premarshal.reference.bounds import mis_overlay
from premarshal.reference.problem import Problem


class _Trial(NamedTuple):
    instance: Instance
    result: Result
    counts: Statistics
    solved: bool  # the last tree gave a plan; a bound that meets the first plan is not enough

    @property
    def horizon(self) -> int:
        """The last T: the optimum if the bay was solved. A journal of 0.3.0 does not hold it."""
        return self.counts.own_lower_bound or self.result.lower_bound


_QUICK_SHARE = 680 / 960
_Figure = Callable[[Sequence[_Trial]], str]


def _mean(value: Callable[[_Trial], float], digits: int) -> _Figure:
    return lambda trials: f"{fmean(map(value, trials)):,.{digits}f}" if trials else "-"


def _most(value: Callable[[_Trial], int]) -> _Figure:
    return lambda trials: f"{max(map(value, trials)):,}" if trials else "-"


def _among(solved: bool, figure: _Figure) -> _Figure:
    return lambda trials: figure([trial for trial in trials if trial.solved == solved])


def _count(trials: Sequence[_Trial]) -> str:
    return str(len(trials))


def _gap(trials: Sequence[_Trial]) -> str:
    """The optimum over the root LP value of the last tree; known only for solved bays."""
    if not all(trial.solved for trial in trials):
        return "-"
    return _mean(lambda t: t.result.lower_bound / (t.counts.root_lp_value or 1), 2)(trials)


_OVERLAY = _mean(lambda t: 100 * mis_overlay(Problem.of(t.instance.bay)), 1)
_TREES = _mean(lambda t: t.counts.trees_solved, 2)
_KILLED = _mean(lambda t: t.counts.trees_killed, 2)
_MOVES = _mean(lambda t: t.horizon / sum(map(len, t.instance.bay.stacks)), 2)
_SECONDS = _mean(lambda t: t.result.seconds, 2)
_NODES = _mean(lambda t: t.counts.nodes, 1)
_HELD = _mean(lambda t: t.counts.max_nodes_held, 2)
_SEQUENCES = _mean(lambda t: t.counts.sequences_generated, 0)
_SEARCHED = _mean(lambda t: t.counts.trees_solved - t.counts.trees_killed, 2)
_OVERVIEW_ROWS = (
    *(_count, _OVERLAY, _gap, _TREES, _KILLED, _SEARCHED),
    *(_SECONDS, _NODES, _HELD, _SEQUENCES),
)
_APPENDIX: dict[str, tuple[str, dict[str, _Figure]]] = {
    "Table 4: quality": (
        published.QUALITY,
        {
            "instances": _count,
            "mis-overlay (%)": _OVERLAY,
            "solved": _among(True, _count),
            "integrality gap": _among(True, _gap),
        },
    ),
    "Table 5: trees, and moves a container": (
        published.PROCEDURE,
        {
            f"{group}: {name}": _among(group == "solved", figure)
            for group in ("solved", "unsolved")
            for name, figure in (("trees", _TREES), ("killed", _KILLED), ("moves", _MOVES))
        },
    ),
    "Table 6: seconds": (
        published.TIME,
        {
            "total": _SECONDS,
            "LP": _mean(lambda t: t.counts.lp_seconds, 2),
            "pricing": _mean(lambda t: t.counts.pricing_seconds, 2),
            "clearing": _mean(lambda t: t.counts.clearing_seconds, 2),
        },
    ),
    "Table 7: nodes and sequences": (
        published.MEMORY,
        {
            "nodes solved": _NODES,
            "held, mean": _HELD,
            "held, most": _most(lambda t: t.counts.max_nodes_held),
            "sequences, mean": _SEQUENCES,
            "sequences, most": _most(lambda t: t.counts.sequences_generated),
            "in memory": _most(lambda t: t.counts.max_sequences_held),
            "in the model": _most(lambda t: t.counts.max_sequences_in_model),
        },
    ),
}


def in_group(instance: Instance, group: str) -> bool:
    """Whether a bay named like p6-s5-h4-f70-01 is in a group named like "S 5"."""
    return group == "Total" or group.replace(" ", "").lower() in instance.name.split("-")


def paper_tables(instances: Sequence[Instance], results: Sequence[Result], limit: float) -> str:
    """Each cell gives our figure, and the published one in brackets."""
    trials = [
        _Trial(bay, r, r.statistics or Statistics(), r.stop_reason is StopReason.PROVED)
        for bay, r in zip(instances, results)
    ]
    solved, unsolved = ([t for t in trials if t.solved == flag] for flag in (True, False))
    outcomes = {"all": trials, "solved": solved, "unsolved": unsolved}
    spans = {"under 1 s": (0, 1), "1 s to 1 min": (1, 60), "over 1 min": (60, float("inf"))}
    times = {k: [t for t in solved if a <= t.result.seconds < b] for k, (a, b) in spans.items()}
    quickest = sorted(solved, key=lambda t: t.result.seconds)[: round(_QUICK_SHARE * len(trials))]
    parts = [
        f"Ours at {limit:g} s a bay, with the paper's at 3600 s in brackets.",
        "### Table 2: by outcome",
        _overview(published.OVERVIEW, outcomes),
        "### Table 3: by running time",
        _overview(published.BY_TIME, times | {"unsolved": unsolved}),
        "### Like with like: as many of our quickest bays as the paper solved within 1 s",
        _overview(published.BY_TIME, {"the quickest": quickest}),
    ]
    for title, (theirs, figures) in _APPENDIX.items():
        rows = []
        for group, cells in published.cells(theirs).items():
            members = [trial for trial in trials if in_group(trial.instance, group)]
            rows.append([group, *(f"{f(members)} ({c})" for f, c in zip(figures.values(), cells))])
        parts += [f"### {title}", markdown(["group", *figures], rows)]
    return "\n\n".join(parts)


def _overview(theirs: str, groups: dict[str, list[_Trial]]) -> str:
    rows = [
        [name, *(f"{figure(members)} ({cell})" for members, cell in zip(groups.values(), cells))]
        for (name, cells), figure in zip(published.cells(theirs).items(), _OVERVIEW_ROWS)
    ]
    return markdown(["statistic", *groups], rows)
