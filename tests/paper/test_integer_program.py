"""`write_model` and `plan_of`."""

import highspy
import pytest

import premarshal as pm
from premarshal import paper
from premarshal.reference import model
from premarshal.reference.problem import Problem
from tests.helpers import HARD, bays_of, short

BAY = pm.Bay([[1, 2], [1, 2], [1]], 3)


def solved(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    return highs


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_a_written_model_has_every_sequence_and_gives_the_optimum(suffix, tmp_path):
    path = tmp_path / f"bay{suffix}"
    for problem, optimum in short(("repeated", "target"), 2, 3):
        bay, target = bays_of(problem)
        columns = paper.write_model(path, bay, optimum, target)
        every = model.full_model(Problem.of(bay, target), optimum).sequences
        assert (len(columns), set(columns)) == (len(every), set(every))
        highs = solved(path)
        assert highs.getLp().col_names_ == [f"x_{each.stack}_{n}" for n, each in enumerate(columns)]
        chosen = [each for each, x in zip(columns, highs.getSolution().col_value) if x > 0.5]
        plan = paper.plan_of(pm.Instance("", bay, target), chosen)
        assert len(plan) == round(highs.getObjectiveValue()) == optimum
        assert pm.check(bay, plan, target=target) is None


def test_a_restricted_lp_has_the_papers_names_and_the_roots_value(tmp_path):
    lp, path = paper.relax(BAY, 4), tmp_path / "root.mps"
    assert paper.write_model(path, BAY, 4, sequences=lp.sequences, integral=False) == lp.sequences
    highs = solved(path)
    assert sum(lp.dummies) == 0
    assert highs.getObjectiveValue() == pytest.approx(lp.value)
    assert {"C1_2_4", "C2_1", "C3_0"} <= set(highs.getLp().row_names_)


def test_a_model_is_infeasible_below_the_optimum(tmp_path):
    paper.write_model(path := tmp_path / "short.mps", BAY, 3)
    assert solved(path).getModelStatus() == highspy.HighsModelStatus.kInfeasible


def test_what_cannot_be_written_is_refused(tmp_path):
    for words, arguments in {
        "over 100,000": (tmp_path / "large.mps", HARD, 50),
        "must end in .mps or .lp": (tmp_path / "bay.txt", BAY, 4),
        "missing": (tmp_path / "missing" / "bay.lp", BAY, 4),
    }.items():
        with pytest.raises(pm.InputError, match=words):
            paper.write_model(*arguments)
    assert not list(tmp_path.iterdir())


def test_sequences_that_are_no_solution_name_the_row_that_they_break():
    bay, gives = pm.Bay([[1, 2], []], 2), paper.Sequence(0, removed={(2, 1)})
    assert paper.plan_of(bay, [gives, paper.Sequence(1, added={(2, 1)})]) == ((0, 1, 2),)
    with pytest.raises(pm.InputError, match="C1_2_1"):
        paper.plan_of(bay, [gives, paper.Sequence(1)])
    with pytest.raises(pm.InputError, match="C3_0"):
        paper.plan_of(bay, [paper.Sequence(1)])
