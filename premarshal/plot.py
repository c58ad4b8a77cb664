"""matplotlib plots. Each draws on `ax`, or on a new figure, and returns the axes.

They need the extra `plots`.
"""

from collections.abc import Iterable
from functools import partial
from itertools import count
from statistics import fmean
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

from premarshal.model.bay import Bay, slots_of
from premarshal.model.crane import Crane
from premarshal.model.drawing import palette
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance, as_instance
from premarshal.model.result import Result
from premarshal.model.shift import Shift
from premarshal.paper import Node, Relaxation
from premarshal.solve import solve

__all__ = [
    "plot_accessible",
    "plot_bay",
    "plot_convergence",
    "plot_plan",
    "plot_progress",
    "plot_shift",
    "plot_tree",
]

_MARKS = {  # by a node's outcome: its marker and colour
    "branched": ("o", "#0072b2"),
    "pruned": ("X", "#d55e00"),
    "discarded": ("s", "#999999"),
    "integral": ("*", "#009e73"),
}
_BACKING = {"color": "white", "alpha": 0.8, "pad": 0}
_MOST_LABELLED_LEAVES = 24  # in a tree whose edges and nodes are written on


def _axes(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    if not isinstance(ax, Axes | None):
        raise OptionError(f"ax must be one matplotlib Axes to draw on, not {ax!r:.40}")
    return ax or plt.subplots(figsize=size)[1]


def plot_bay(bay: Bay | Instance, ax: Axes | None = None) -> Axes:
    """The bay from the side. Light leaves first, and a red corner marks the wrongly placed.

    Held containers are hatched, a buffer's slots dashed, and slots above a row's height crossed.
    """
    ax, instance = _axes(ax), as_instance(bay)
    stacks, height = instance.bay.stacks, instance.bay.height
    colours = palette([priority for stack in stacks for priority in stack])
    for x, stack in enumerate(slots_of(instance.bay, instance.target)):
        for y, (priority, kind) in enumerate(stack):
            box = partial(Rectangle, (x - 0.45, y - 0.45), 0.9, 0.9, gid=kind)
            if priority is not None:
                fill, ink = colours[priority]
                hatch = "//" if kind == "held" else None
                ax.add_patch(box(facecolor=fill, edgecolor=ink, linewidth=0, hatch=hatch))
                ax.text(
                    x, y, str(priority), color=ink, ha="center", va="center", bbox={"color": fill}
                )
            if kind == "wrong":
                corner = [(x - 0.45, y + 0.45), (x - 0.2, y + 0.45), (x - 0.45, y + 0.15)]
                ax.add_patch(Polygon(corner, facecolor="#d55e00", edgecolor="white"))
            elif kind == "buffer":
                ax.add_patch(box(fill=False, edgecolor="#0072b2", linestyle="--"))
            elif kind == "closed":
                ax.add_patch(box(fill=False, edgecolor="#ccc", linewidth=0, hatch="xx"))
    ax.set_xticks(range(len(stacks)), instance.rows, parse_math=False)
    ax.set_yticks(range(height), instance.tiers, parse_math=False)
    ax.set(xlim=(-0.5, len(stacks) - 0.5), ylim=(-0.5, height - 0.5), xlabel="row", ylabel="tier")
    return ax


def plot_plan(bay: Bay | Instance, result: Result, ax: Axes | None = None) -> Axes:
    """Each move as an arrow from row to row, the first at the top."""
    ax, instance = _axes(ax), as_instance(bay)
    colours = palette([priority for stack in instance.bay.stacks for priority in stack])
    moves = result.moves or ()
    for step, (source, destination, priority) in enumerate(moves, 1):
        arrow = {"facecolor": colours[priority][0], "edgecolor": "#333", "width": 4, "lw": 0.5}
        ax.annotate("", (destination, step), (source, step), arrowprops=arrow)
    ax.set_xticks(range(len(instance.rows)), instance.rows, parse_math=False)
    ax.locator_params(axis="y", integer=True)
    ax.set(xlim=(-0.5, len(instance.rows) - 0.5), ylim=(len(moves) + 1, 0))
    ax.set(xlabel="row", ylabel="move")
    return ax


def plot_progress(snapshots: Iterable[Result], ax: Axes | None = None) -> Axes:
    """The plan's length and the bound over time, from what a `progress` callback was given."""
    ax, history = _axes(ax), list(snapshots)
    plans = [(each.seconds, len(each.moves)) for each in history if each.moves is not None]
    bounds = [(each.seconds, each.lower_bound) for each in history]
    for name, points, style in (("plan", plans, "-"), ("lower bound", bounds, "--")):
        ax.step([t for t, _ in points], [n for _, n in points], style, where="post", label=name)
    ax.set(xlabel="seconds", ylabel="moves")
    ax.legend()
    return ax


def plot_accessible(
    bay: Bay | Instance,
    ax: Axes | None = None,
    *,
    crane_seconds: Iterable[float] | None = None,
    moves: Iterable[int] | None = None,
    crane: Crane | None = None,
    time_limit: float = 1.0,
) -> Axes:
    """Accessible containers against the budget: what do another five minutes buy?

    The budgets are `crane_seconds` or `moves`; by default every five minutes up to an hour, or
    until no more can be gained. Each is solved for `time_limit` seconds, from the plan before it.
    A dashed line shows the bound.
    """
    if crane_seconds is not None and moves is not None:
        raise OptionError("give the budgets as crane_seconds or as moves, not both")
    stated = crane_seconds if moves is None else moves
    keyword, unit = (
        ("max_crane_seconds", "crane seconds") if moves is None else ("max_moves", "moves")
    )
    budgets = sorted(range(0, 3601, 300) if stated is None else stated)
    most = solve(as_instance(bay).bay, partial=True, time_limit=0).accessible_bound
    results: list[Result] = []
    for budget in budgets:
        options: dict[str, Any] = {
            keyword: budget,
            "warm_start": results[-1].moves if results else None,
        }
        results.append(solve(bay, crane=crane, time_limit=time_limit, **options))
        if stated is None and results[-1].accessible == most:
            break
    ax, budgets = _axes(ax), budgets[: len(results)]
    ax.step(budgets, [r.accessible or 0 for r in results], "o-", where="post", label="accessible")
    ax.step(budgets, [r.accessible_bound or 0 for r in results], "--", where="post", label="bound")
    ax.locator_params(axis="y", integer=True)
    ax.set(xlabel=f"budget in {unit}", ylabel="accessible containers")
    ax.legend()
    return ax


def plot_shift(shift: Shift, ax: Axes | None = None) -> Axes:
    """Rehandles saved against hours: what would a shorter shift give?

    The line joins the best shifts found of each length, and ends at this one. A dashed line shows
    the most that any shift of this length could save.
    """
    ax = _axes(ax)
    hours, saved = [t / 3600 for t, _ in shift._curve], [n for _, n in shift._curve]
    ax.plot(hours, saved, "o-", markersize=3, label="saved")
    most = shift.rehandles_before - shift.rehandles_bound
    ax.axhline(most, linestyle="--", color="#777", label="bound")
    ax.locator_params(axis="y", integer=True)
    ax.set(xlabel="hours of crane time", ylabel="rehandles saved")
    ax.legend()
    return ax


def plot_convergence(lp: Relaxation, ax: Axes | None = None) -> Axes:
    """Column generation, round by round: the LP's value falls and its bound rises, until they meet.

    A node is killed once the bound passes the horizon. Early bounds below 0 are out of the picture.
    """
    if not isinstance(lp, Relaxation):
        raise OptionError(f"plot_convergence takes what paper.relax returns, not {lp!r:.40}")
    ax, rounds = _axes(ax), range(1, len(lp.history) + 1)
    ax.plot(rounds, [each.value for each in lp.history], "o-", markersize=3, label="LP value")
    ax.plot(rounds, [each.bound for each in lp.history], "o--", markersize=3, label="bound")
    ax.axhline(lp.horizon, linestyle=":", color="#777", label=f"horizon T = {lp.horizon}")
    ax.locator_params(axis="x", integer=True)
    ax.set_ylim(0, 1.05 * max([lp.horizon + 1, *(each.value for each in lp.history)]))
    ax.set(xlabel="round of pricing", ylabel="moves")
    ax.legend()
    return ax


def plot_tree(nodes: Iterable[Node], ax: Axes | None = None) -> Axes:
    """The trees of Algorithm 1, one for each T, from the nodes that `on_node` was given.

    The search went from left to right. In a small picture each node has its LP value and, above
    that, its last decision: "R2,1" is Remove for stack 2 at time 1, A is Add and N Nothing.
    """
    given = list(nodes) if isinstance(nodes, Iterable) else [nodes]
    if not all(isinstance(node, Node) for node in given):
        raise OptionError("plot_tree takes the list of nodes that paper.solve gave to on_node=")
    ax, place = _axes(ax, (10, 5)), _tree_layout(given)
    labelled = max((x for x, _ in place.values()), default=0) < _MOST_LABELLED_LEAVES
    for node, (x, y) in place.items():
        words = [f"{node.relaxation.value:.2f}"] if node.relaxation else []
        if node.parent is not None:
            ax.plot(*zip((x, y), place[node.parent]), color="#bbb", linewidth=1, zorder=1)
            (stack, time), action = [*node.decisions.items()][-1]
            words.insert(0, f"{action.name[0]}{stack},{time}")
        if labelled:
            style: dict[str, Any] = {"ha": "center", "va": "top", "fontsize": 7, "bbox": _BACKING}
            ax.annotate("\n".join(words), (x, y), (0, -7), textcoords="offset points", **style)
    for outcome, (marker, colour) in _MARKS.items():
        if spots := [spot for node, spot in place.items() if node.outcome == outcome]:
            size = (60 if labelled else 12) * (3 if outcome == "integral" else 1)
            xs, ys = zip(*spots)
            ax.scatter(xs, ys, size, colour, marker=marker, label=outcome, zorder=4)
    ax.locator_params(axis="y", integer=True)
    roots = {x: str(node.horizon) for node, (x, _) in place.items() if node.parent is None}
    ax.set_xticks([*roots], roots.values())
    ax.xaxis.set(ticks_position="top", label_position="top")
    deepest = max((y for _, y in place.values()), default=0)
    ax.set(xlabel="horizon T", ylabel="decisions", ylim=(deepest + 1, -0.5))
    if place:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=len(_MARKS), frameon=False)
    return ax


def _tree_layout(nodes: list[Node]) -> dict[Node, tuple[float, int]]:
    """(x, depth) of these nodes and their ancestors. A leaf takes the next free column."""
    children: dict[Node | None, list[Node]] = {None: []}
    for start in nodes:
        node: Node | None = start
        while node is not None and node not in children.setdefault(node.parent, []):
            children[node.parent].append(node)
            node = node.parent
    place, columns = dict[Node, tuple[float, int]](), count()

    def lay_out(parent: Node | None) -> float:
        for child in (family := sorted(children[parent], key=lambda each: each.number)):
            x = lay_out(child) if child in children else next(columns)
            place[child] = x, len(child.decisions)
        return fmean(place[child][0] for child in family) if family else 0

    lay_out(None)
    return place
