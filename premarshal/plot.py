"""matplotlib plots. Each draws on `ax`, or on a new figure, and returns the axes.

They need the extra `plots`.
"""

from collections.abc import Iterable
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

from premarshal.model.bay import Bay, slots_of
from premarshal.model.crane import Crane
from premarshal.model.drawing import palette
from premarshal.model.errors import InputError
from premarshal.model.instance import Instance, as_instance
from premarshal.model.result import Result
from premarshal.model.shift import Shift
from premarshal.solve import solve

__all__ = ["plot_accessible", "plot_bay", "plot_plan", "plot_progress", "plot_shift"]


def plot_bay(bay: Bay | Instance, ax: Axes | None = None) -> Axes:
    """The bay from the side. Light leaves first, and a red corner marks the wrongly placed.

    Held containers are hatched, a buffer's slots dashed, and slots above a row's height crossed.
    """
    ax, instance = ax or plt.subplots()[1], as_instance(bay)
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
    ax, instance = ax or plt.subplots()[1], as_instance(bay)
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
    ax, history = ax or plt.subplots()[1], list(snapshots)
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
        raise InputError("give the budgets as crane_seconds or as moves, not both")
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
    ax, budgets = ax or plt.subplots()[1], budgets[: len(results)]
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
    ax = ax or plt.subplots()[1]
    hours, saved = [t / 3600 for t, _ in shift._curve], [count for _, count in shift._curve]
    ax.plot(hours, saved, "o-", markersize=3, label="saved")
    most = shift.rehandles_before - shift.rehandles_bound
    ax.axhline(most, linestyle="--", color="#777", label="bound")
    ax.locator_params(axis="y", integer=True)
    ax.set(xlabel="hours of crane time", ylabel="rehandles saved")
    ax.legend()
    return ax
