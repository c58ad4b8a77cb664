"""One test for each entry of spec/corrections.md. Each fails on the literal reading."""

import pytest

import premarshal as pm
from premarshal import paper
from premarshal.fast.branch_and_price import columns
from premarshal.paper.fast_layer import column_of
from premarshal.reference import algorithm, bounds, branching, generation, intervals, model, oracle
from premarshal.reference.beyond.breadth_first import breadth_first
from premarshal.reference.complexity import arbitrary_height
from premarshal.reference.complexity.scheduling import Scheduling
from premarshal.reference.layouts import is_solution
from premarshal.reference.problem import Problem
from premarshal.reference.sequences import Action, Sequence, is_feasible
from premarshal.solving.problem import Problem as SolverProblem


def problem_of(stacks, height, target=None):
    return Problem.of(pm.Bay(stacks, height), target and pm.Bay(target, height))


def zero_duals(problem, horizon):
    times = range(1, horizon + 1)
    alpha = {(label, time): 0.0 for label in range(1, problem.labels + 1) for time in times}
    return model.Duals(alpha, dict.fromkeys(times, 0.0), {})


def test_1_equal_priorities_share_their_end_point():
    problem = problem_of([[1, 1]], 2)
    duals = zero_duals(problem, 2)
    assert oracle.best_sequence(problem, 0, duals, {}) == Sequence(0)
    literal = oracle.heaviest_set(intervals.intervals(problem, 0, duals), 2, lambda _: False)
    assert intervals.sequence_of(0, literal, 2) != Sequence(0)


def test_2_the_heavy_weight_covers_the_cost_of_moves(monkeypatch):
    problem = problem_of([[1], [2]], 2, [[1, 2], []])
    duals = zero_duals(problem, 2)
    assert is_feasible(problem, oracle.best_sequence(problem, 0, duals, {}))
    monkeypatch.setattr(intervals, "big_b", lambda _: 0)
    assert oracle.best_sequence(problem, 0, duals, {}) is None


def test_3_an_unsolvable_bay_ends():
    assert algorithm.premarshal(problem_of([[1, 2], [1, 2]], 2), tick=pytest.fail) is None


def test_4_c1_lets_a_container_appear_when_t_is_too_large():
    problem = problem_of([[1, 2], []], 2)
    real = Sequence(0, removed=frozenset({(2, 1)}))
    with_phantom = Sequence(1, added=frozenset({(2, 1), (1, 2)}))
    solution = model.solve_primal(model.Model(problem, 2, [real, with_phantom], [0, 2]))
    assert solution.value == 2
    assert model.moves_of([real, with_phantom]) == [(0, 1)]


def test_4_the_later_moves_of_such_a_container_are_left_out_too():
    problem = problem_of([[1, 2], [1, 1, 2], [2]], 4)
    assert is_solution(problem, algorithm.search_tree(problem, 4, generation.Pool()))
    real = Sequence(0, removed=frozenset({(2, 3)}))
    passing = Sequence(1, added=frozenset({(1, 1), (2, 3)}), removed=frozenset({(1, 2)}))
    chosen = [real, passing, Sequence(2, added=frozenset({(1, 2)}))]
    assert model.moves_of(chosen) == columns.plan_of([*map(column_of, chosen)]) == [(0, 1)]


def test_5_the_bound_for_a_target_counts_differences():
    unsorted = [[1, 2], [1, 2], []]
    assert bounds.lower_bound(problem_of(unsorted, 3)) == 2
    assert bounds.lower_bound(problem_of(unsorted, 3, unsorted)) == 0


def test_6_dummies_survive_branching_and_cleaning_and_can_be_fractional():
    problem = problem_of([[1, 2], [], []], 2)
    pool = generation.Pool(nodes=generation.CLEANING_PERIOD - 1)
    generation.solve_node(problem, 1, {}, pool)
    pool.node_solved([])
    assert pool.sequences == []
    assert generation.solve_node(problem, 1, {(1, 1): Action.REMOVE}, pool).solution.value > 1
    tight = problem_of([[1, 2], [1, 2], [1]], 3)
    assert model.solve_primal(model.full_model(tight, 2)) is None
    lp = generation.solve_node(tight, 2, {}, generation.Pool())
    assert lp.solution.value > 2
    assert sum(x for _, x in lp.support) < 3


def test_7_the_first_reduction_needs_n_minus_m_plus_1_fill_containers():
    """Three vertices do not fit in one set of two; with n - m - 1 fillers they would."""
    bay, _, moves = arbitrary_height.reduce(Scheduling((1, 2, 3), 1, 2))
    assert breadth_first(bay) is None
    literal = pm.Bay([bay.stacks[0][:-2], bay.stacks[1]], bay.height)
    assert len(breadth_first(literal)) == moves


def test_8_branching_ends_when_nothing_is_left_to_decide():
    problem = problem_of([[1, 2], [], []], 2)
    idle = {(s, 1): Action.NOTHING for s in range(3)}
    assert branching.busiest_stack(problem, 1, idle, []) is None
    decided = {(0, 1): Action.REMOVE, (2, 1): Action.ADD}
    assert branching.branching_time(decided) == 2
    assert is_solution(problem, branching.forced_moves(decided))


def test_9_a_stack_may_have_no_feasible_sequence():
    problem = problem_of([[1, 2, 3], []], 3)
    duals = zero_duals(problem, 1)
    chosen = oracle.heaviest_set(intervals.intervals(problem, 0, duals), 3, lambda end: end > 1)
    assert not is_feasible(problem, intervals.sequence_of(0, chosen, 1))
    assert oracle.best_sequence(problem, 0, duals, {}) is None


def test_intervals_in_the_heaviest_set_do_not_overlap_or_pass_the_height():
    problem = problem_of([[2, 1]], 3)
    duals = zero_duals(problem, 4)
    duals.alpha.update({(1, 1): 9.0, (2, 2): 9.0, (1, 3): 9.0})
    chosen = oracle.heaviest_set(intervals.intervals(problem, 0, duals), 3, lambda end: end > 4)
    assert not any(intervals.overlap(one, other) for one in chosen for other in chosen)
    assert max(sum(x.start <= t <= x.end for x in chosen) for t in range(-2, 7)) == 3


def test_10_mis_overlay_is_the_share_of_wrongly_placed_containers():
    assert bounds.mis_overlay(problem_of([[2, 3, 1], [1]], 3)) == 0.5


@pytest.mark.parametrize("layer", ["fast", "reference"])
def test_the_newest_child_goes_first_unless_a_sibling_completes_a_move(layer):
    nodes, families = [], {}
    paper.solve(pm.Bay([[3], [1, 5], [2, 4]], 4), bound=nodes.append, layer=layer)
    for node in nodes:
        families.setdefault(node.parent, []).append((node.time, [*node.decisions.values()][-1:]))
    del families[None]
    rank = [Action.NOTHING, Action.REMOVE, Action.ADD].index
    for family in families.values():
        assert family == sorted(family, key=lambda child: (-child[0], rank(*child[1])))
    assert len({action for (_, [action]), *_ in families.values()}) > 1


def test_the_papers_files_take_no_bay_with_rules():
    bay = pm.Bay([[1, 2], [], []], 2, heights=[2, 0, 2])
    with pytest.raises(pm.InputError, match="the paper's bays have no heights"):
        Problem.of(bay)
    with pytest.raises(pm.InputError, match="takes a Problem"):
        algorithm.premarshal(SolverProblem.of(bay))
