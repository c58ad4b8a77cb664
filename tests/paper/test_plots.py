import matplotlib
import pytest

import premarshal as pm
from premarshal import paper, plot

matplotlib.use("agg")

BAY = pm.Bay([[3], [1, 5], [2, 4]], 4)


def test_a_tree_has_a_mark_for_each_node_and_an_edge_to_each_parent():
    paper.solve(BAY, on_node=(nodes := []).append)
    ax = plot.plot_tree(nodes)
    spots = {tuple(spot) for marks in ax.collections for spot in marks.get_offsets()}
    assert len(spots) == len(nodes) == len(ax.lines) + 3
    assert [label.get_text() for label in ax.get_xticklabels()] == ["2", "3", "4"]
    assert len(plot.plot_tree(nodes[-1:]).lines) == len(nodes[-1].decisions)
    assert not plot.plot_tree([]).collections


def test_convergence_shows_the_history():
    value, bound, _ = plot.plot_convergence(lp := paper.relax(BAY, 4)).lines
    assert list(zip(value.get_ydata(), bound.get_ydata())) == lp.history


@pytest.mark.parametrize("draw", [plot.plot_tree, plot.plot_convergence])
def test_a_result_is_not_what_they_draw(draw):
    with pytest.raises(pm.InputError, match="takes"):
        draw(paper.solve(BAY))
