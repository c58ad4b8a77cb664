import dataclasses
import pickle
from xml.etree import ElementTree

import numpy as np
import pytest

import premarshal as pm
from tests.helpers import ROOT

BAY = pm.Bay([[3, 1, 2], [2], []], height=4)


def test_values_are_immutable_picklable_and_hashable():
    result = pm.solve(BAY)
    for value in (BAY, result, result.moves[0]):
        assert pickle.loads(pickle.dumps(value)) in {value}
    with pytest.raises(dataclasses.FrozenInstanceError):
        BAY.height = 5
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.lower_bound = 0


def test_printing():
    assert eval(repr(BAY), {"Bay": pm.Bay}) == BAY
    assert str(BAY).splitlines()[1].split() == ["2*", ".", "."]
    assert str(pm.solve(BAY)).startswith("optimal: 1 move, lower bound 1")
    picture = ElementTree.fromstring(BAY._repr_svg_())
    assert [node.tag.rpartition("}")[2] for node in picture].count("path") == 1


def test_numpy_integers_become_plain():
    bay = pm.Bay(np.array([[1, 2], [3, 4]], dtype=np.int8), np.int64(3))
    assert repr(bay) == "Bay([[1, 2], [3, 4]], height=3)"


@pytest.mark.parametrize(
    ("stacks", "height", "cause"),
    [
        ([[1, 2, 3]], 2, "stack 1 holds 3 containers"),
        ([[1], [1.5]], 2, "stack 2 must be a whole number"),
        ([[True]], 2, "whole number"),
        (["12"], 2, "must be a list"),
        ([], 2, "at least one stack"),
        ([[1]], 0, "at least 1"),
    ],
)
def test_bad_bays(stacks, height, cause):
    with pytest.raises(pm.InputError, match=cause):
        pm.Bay(stacks, height)


@pytest.mark.parametrize(
    ("moves", "fault"),
    [
        ([(2, 0)], "move 1 is illegal: stack 3 is empty"),
        ([(0, 0)], "starts and ends"),
        ([(0, -1)], "no stack with index -1"),
        ([(0, 2, 7)], "has priority 2, not 7"),
        ([(0, 2), (0, 2), (0, 2), (1, 2), (2, 0), (0, 2), (2, 2)], "move 7"),
        ([], "left unsorted: stack 1 has priority 2 on 1"),
    ],
)
def test_the_checker_names_the_first_fault(moves, fault):
    assert fault in pm.check(BAY, moves)


def test_the_checker_holds_a_plan_to_its_target():
    assert pm.check(BAY, [(0, 1)]) is None
    assert "stack 2 is full" in pm.check(pm.Bay([[1], [1]], 1), [(0, 1)])
    assert "short of its target" in pm.check(BAY, [(0, 1)], target=BAY)


RULED = pm.Bay([[1, 5, 2], [3], [], []], 3, heights=[3, 2, 3, 1], held=[2, 0, 0, 0], buffers=[3])


def test_rules_are_kept_and_shown():
    assert eval(repr(RULED), {"Bay": pm.Bay}) == pickle.loads(pickle.dumps(RULED)) == RULED
    assert [line.split() for line in str(RULED).splitlines()[:3]] == [
        ["2*", "x", ".", "x"],
        ["5#", ".", ".", "x"],
        ["1#", "3", ".", "~"],
    ]
    picture = RULED._repr_svg_()
    assert (picture.count('"held"'), picture.count("dasharray")) == (2, 1)
    assert pm.Bay(BAY.stacks, 4, heights=[4] * 3, held=[0] * 3) == BAY
    assert dataclasses.replace(BAY, height=5) == pm.Bay(BAY.stacks, 5)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"heights": [4, 4]}, "each of the 3 stacks"),
        ({"heights": [2, 4, 4]}, "stack 1 holds 3 containers, but its own height is 2"),
        ({"heights": [4, 4, 5]}, "stack 3 the limit 5"),
        ({"heights": [4, 4, -1]}, "stack 3 the limit -1"),
        ({"held": [0, 2, 0]}, "held is 2 for stack 2"),
        ({"held": [0, 0.5, 0]}, "whole number"),
        ({"buffers": [1]}, "must be empty"),
        ({"buffers": [3]}, "from 0 to 2"),
        ({"buffers": [2, 2]}, "twice"),
        ({"buffers": 2}, "must be a list"),
    ],
)
def test_rules_that_contradict_the_bay(rules, cause):
    with pytest.raises(pm.InputError, match=cause):
        pm.Bay(BAY.stacks, 4, **rules)


@pytest.mark.parametrize(
    ("moves", "fault"),
    [
        ([(0, 1), (0, 2)], "move 2 is illegal: the top of stack 1 is held"),
        ([(0, 3), (1, 3)], "stack 4 is full at its own height of 1"),
        ([(0, 3)], "the buffer, stack 4, is not empty"),
        ([], "stack 1 has priority 2 on 1"),
    ],
)
def test_the_checker_knows_the_rules(moves, fault):
    assert fault in pm.check(RULED, moves)
    assert pm.check(RULED, [(0, 1)]) is None


@pytest.mark.parametrize("method", ["branch-and-price", "paper", "reference"])
def test_the_papers_methods_refuse_rules(method):
    with pytest.raises(pm.InputError, match="heights and held and buffers; use 'auto'"):
        pm.solve(RULED, method=method)


def test_a_padded_array_is_not_taken_for_containers():
    padded = np.array([[3, 1, 2], [2, 0, 0], [0, 0, 0]])
    for stacks in (padded, list(padded), padded - (padded == 0)):
        with pytest.raises(pm.InputError, match="padded"):
            pm.Bay(stacks, 4)
    assert pm.Bay([row[row > 0].tolist() for row in padded], 4) == BAY
    with pytest.warns(UserWarning, match="zeros count as containers"):
        pm.Bay(padded[:, ::-1], 4)
    assert pm.Bay(np.array([[0, 1], [2, 3]]), 4).stacks == ((0, 1), (2, 3))


def test_pickles_of_release_0_1_0_still_load_and_match():
    bay, instance, result = pickle.loads((ROOT / "tests/data/version-1/values.pickle").read_bytes())
    assert (bay, hash(bay), repr(bay), str(bay)) == (BAY, hash(BAY), repr(BAY), str(BAY))
    assert instance == pm.Instance("a", BAY)
    assert result == dataclasses.replace(pm.solve(bay), seconds=result.seconds)
