import numpy as np
import pytest

from premarshal.fast.search.states import batch


@pytest.mark.claim
def test_repeats_keep_their_cheapest_copy_whatever_the_order_of_stacks():
    cells = np.array([[1, 2, 1, 1], [2, 1, 2, 3]])
    states = batch.Batch.of(cells, np.zeros(4, np.uint64), np.array([2, 1, 3, 5]), np.arange(4))
    assert batch.distinct(states).origin.tolist() == [1, 3]


@pytest.mark.claim
@pytest.mark.parametrize("at_once", [8, 10**6])
@pytest.mark.parametrize("unit", [1, 40, 10**12])
def test_only_true_repeats_are_dropped_when_hashes_collide(tune, at_once, unit):
    tune(batch, _SORTED_AT_ONCE=at_once)
    rng, count, old = np.random.default_rng(0), 90, 20
    for _ in range(10):
        cells, cost = rng.integers(4, size=(3, count)), rng.integers(3, size=count) * unit
        key = (cells.sum(axis=0) % 3).astype(np.uint64) * np.uint64(2**40 + 1)
        states = batch.Batch.of(cells, key, cost, np.arange(count))
        pieces = states.part(old, count).chunks(16)
        assert batch.join(pieces).origin.tolist() == list(range(old, count))
        kept = batch.unseen(pieces, [states.part(0, old)])
        assert (kept.cells == cells[:, kept.origin]).all()
        held = [(sorted(cells[:, i]), cost[i]) for i in [*range(old), *kept.origin]]
        for i in range(count):
            assert any(state == sorted(cells[:, i]) and paid <= cost[i] for state, paid in held)
