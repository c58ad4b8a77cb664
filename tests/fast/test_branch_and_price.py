import numpy as np
import pytest

import premarshal as pm
from premarshal._run import Tally
from premarshal.fast.branch_and_price import paper_tree, prefix_tree
from premarshal.fast.branch_and_price.generation import Generator
from premarshal.fast.branch_and_price.highs_master import HighsMaster
from premarshal.fast.branch_and_price.paper_tree import PaperTree
from premarshal.fast.branch_and_price.prefix_tree import PrefixTree
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.reference.layouts import is_solution
from tests.helpers import PLAIN, known, run_for, sample


class NoisyMaster(HighsMaster):
    """An LP solver whose values and duals are badly off."""

    def __init__(self):
        super().__init__()
        self.rng = np.random.default_rng(0)

    def solve(self, seconds):
        exact = super().solve(seconds)
        noise = self.rng.normal(0, 0.05, len(exact.duals))
        return exact._replace(value=exact.value + 0.3, duals=exact.duals + noise)


def assert_exact(kind, master, problem, optimum):
    run = run_for(problem)
    run.offer(first_plan(problem))
    tree = kind(problem, Generator(master, run, Tally()))
    assert optimum == 1 or tree.search(optimum - 1) is None
    plan = tree.search(optimum)
    assert len(plan) == optimum
    assert is_solution(problem, plan)


@pytest.mark.parametrize("kind", [PaperTree, PrefixTree])
@pytest.mark.parametrize("index", PLAIN)
def test_each_tree_is_exact(kind, index, monkeypatch):
    monkeypatch.setattr(paper_tree, "_CLEANING_PERIOD", 3)
    monkeypatch.setattr(prefix_tree, "_LP_AFTER", index % 2 * 5)
    monkeypatch.setattr(prefix_tree, "_PROBE_AFTER", index % 3)
    for problem, optimum in [pair for pair in sample(index, 40) if pair[1] <= 7][:6]:
        assert_exact(kind, HighsMaster(), problem, optimum)


@pytest.mark.parametrize("kind", [PaperTree, PrefixTree])
def test_an_inexact_lp_never_prunes_a_plan(kind, monkeypatch):
    monkeypatch.setattr(prefix_tree, "_LP_AFTER", 0)
    for problem, optimum in [pair for pair in sample(0, 20) + sample(7, 30) if pair[1] <= 5][::2]:
        assert_exact(kind, NoisyMaster(), problem, optimum)


def test_what_one_tree_learns_holds_for_the_next_even_when_memory_runs_short(monkeypatch):
    monkeypatch.setattr(prefix_tree, "_PROBE_AFTER", 0)
    for problem, optimum in sample(1, 25) + sample(8, 15):
        run = run_for(problem)
        run.offer(first_plan(problem))
        monkeypatch.setattr(prefix_tree, "_BYTES_PER_STACK", 200 if optimum % 2 else 10**6)
        tree = PrefixTree(problem, Generator(HighsMaster(), run, Tally()))
        horizons = range(max(1, optimum - 2), optimum + 1) if optimum < 10 else ()
        assert [tree.search(n) is not None for n in horizons] == [n == optimum for n in horizons]


def test_known_optima_and_statistics():
    trees = 0
    for record, bay, _ in known("paper"):
        if "-h4-" in record["name"]:
            result = pm.solve(bay, method="branch-and-price", time_limit=None)
            assert (result.status, result.lower_bound) == ("optimal", record["optimum"])
            counts = result.statistics
            assert counts.trees_killed <= counts.trees_solved <= counts.nodes
            trees += counts.trees_solved
    assert trees > 3
