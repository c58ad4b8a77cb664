"""A record keeps the best plan, and claims only what is proved."""

import pytest

import premarshal as pm
from premarshal.model.aim import Aim
from premarshal.solving.record import Record
from premarshal.solving.run import Limits

pytestmark = pytest.mark.claim

ONE_MOVE = pm.Instance("bay", pm.Bay([[1, 2], [], []], 2))


def test_a_plan_is_optimal_only_once_the_bound_meets_it():
    record = Record(ONE_MOVE, Aim(), Limits())
    assert "illegal" in record.consider([(1, 0)])
    assert "unsorted" in record.consider([])
    assert record.result(None).status == "unknown"
    for plan, kept in (([(0, 1), (1, 2)], 2), ([(0, 1)], 1), ([(0, 2), (2, 1)], 1)):
        assert record.consider(plan) is None
        assert (record.result(None).status, len(record.result(None).moves)) == ("feasible", kept)
    record.new_run().prove(1)
    assert record.result(None).status == "optimal"
    with pytest.raises(RuntimeError, match="exceeds"):
        record.prove_moves(2)


def test_a_plan_of_no_cost_is_not_optimal_while_its_count_is_open():
    record = Record(ONE_MOVE, Aim(max_moves=1), Limits())
    record.consider([])
    assert record.result(None).status == "feasible"


@pytest.mark.parametrize("options", [{}, {"objective": "crane-time"}, {"max_crane_seconds": 400}])
def test_going_on_from_any_snapshot_claims_no_more_than_it_did(options):
    def claims(result):
        return result.status, result.lower_bound, result.accessible_bound

    bay, seen = pm.Bay([[1, 2, 3], [2, 4], [3]], 3), []
    pm.solve(bay, progress=seen.append, **options)
    for each in (snapshot for snapshot in seen if snapshot.moves is not None):
        record = Record(pm.Instance("bay", bay), Aim(**options), Limits())
        record.resume(each)
        assert claims(again := record.result(None)) == claims(each)
        assert 0 <= (each.crane_seconds_bound or 0) - (again.crane_seconds_bound or 0) < 1e-6
    assert seen[-1].status == "optimal"
