"""`paper.solve`, its nodes, and the statistics of both layers."""

import random
from itertools import permutations

import pytest

import premarshal as pm
from premarshal import paper
from premarshal.paper import Action
from tests.helpers import HARD, StopAfter, bays_of, short

BAY = pm.Bay([[3], [1, 5], [2, 4]], 4)  # 4 moves; the paper's bound is 2
each_layer = pytest.mark.parametrize("layer", ["fast", "reference"])


@pytest.mark.claim
@each_layer
def test_any_rule_and_any_order_lead_to_the_optimum(layer):
    rng, cases = random.Random(0), short(("distinct", "target"), 3, 4)
    for order, (problem, optimum) in zip(permutations(Action), cases, strict=True):
        options = {"branch": lambda node: rng.choice(node.undecided), "explore": order}
        result = paper.solve(*bays_of(problem), layer=layer, time_limit=None, **options)
        assert (result.status, len(result.moves), result.message) == ("optimal", optimum, "")


@each_layer
def test_watching_changes_nothing_and_shows_every_node(layer):
    nodes = []
    watched = paper.solve(BAY, on_node=nodes.append, layer=layer)
    plain = pm.solve(BAY, method="paper" if layer == "fast" else layer)
    assert watched.moves == plain.moves
    assert watched.statistics.nodes == plain.statistics.nodes == len(nodes)
    assert [node.number for node in nodes] == list(range(1, len(nodes) + 1))
    assert [node.horizon for node in nodes if node.parent is None] == [2, 3, 4]
    assert [node.outcome for node in nodes].index("integral") == len(nodes) - 1
    for node in nodes:
        assert node.relaxation.finished
        assert node.relaxation.killed == (node.outcome == "pruned")
        assert sum(map(len, node.bay.stacks)) == 5
        assert len(node.moves) < node.time
        if parent := node.parent:
            assert [*node.decisions] == [*parent.decisions, (parent.branched_on, parent.time)]
    assert any(node.moves and node.bay != BAY for node in nodes)


@each_layer
def test_statistics(layer):
    counts = paper.solve(BAY, layer=layer).statistics
    assert (counts.trees_solved, counts.root_lp_horizon, counts.own_lower_bound) == (3, 4, 4)
    assert counts.root_lp_value == pytest.approx(paper.relax(BAY, 4).value)
    assert counts.trees_killed == sum(paper.relax(BAY, horizon).killed for horizon in (2, 3, 4))
    assert 0 < counts.max_sequences_in_model <= counts.sequences_generated


def test_a_stopped_run_keeps_the_papers_bound_apart():
    bounds = pm.lower_bounds(HARD, time_limit=0)
    result = pm.solve(HARD, method="paper", stop=StopAfter(1))
    assert result.statistics.own_lower_bound == bounds["paper"] < bounds["closed form"]
    assert (result.lower_bound, result.statistics.root_lp_horizon) == (bounds["closed form"], None)


@each_layer
def test_a_callers_bound_prunes_and_the_proof_says_so(layer, tmp_path):
    def bound(node):
        return len(node.moves) + pm.solve(node.bay).lower_bound

    result, plain = paper.solve(BAY, bound=bound, layer=layer), paper.solve(BAY, layer=layer)
    assert (result.status, len(result.moves)) == ("optimal", 4)
    assert result.statistics.nodes < plain.statistics.nodes
    assert "rests on the caller's bound" in result.message
    pm.write(tmp_path / "order.txt", [BAY], [result])
    assert "rests on the caller's bound" in (tmp_path / "order.txt").read_text()
    assert paper.solve(BAY, bound=lambda _: 1, layer=layer).message == ""


@each_layer
def test_sorted_and_unsolvable_bays_have_no_nodes(layer):
    assert paper.solve(pm.Bay([[2, 1], []], 2), on_node=pytest.fail, layer=layer).moves == ()
    full = pm.Bay([[1, 2], [1, 2]], 2)
    assert paper.solve(full, on_node=pytest.fail, layer=layer).status == "infeasible"


@each_layer
@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("undecided stacks", {"branch": lambda _: 3}),
        ("whole number", {"branch": lambda _: None}),
        ("must be a function", {"on_node": []}),
        ("each of the three", {"explore": [Action.ADD]}),
        ("number of moves or None", {"bound": lambda _: "many"}),
        ("bound= is wrong", {"bound": lambda _: 1000}),
    ],
)
def test_a_misuse_is_an_input_error(layer, words, options):
    with pytest.raises(pm.InputError, match=words):
        paper.solve(BAY, layer=layer, **options)


@each_layer
def test_a_callers_own_error_reaches_the_caller(layer):
    with pytest.raises(ZeroDivisionError):
        paper.solve(BAY, on_node=lambda _: 1 / 0, layer=layer)
