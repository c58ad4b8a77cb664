import numpy as np

from premarshal.fast.search.states import batch


def test_repeats_keep_their_cheapest_copy_whatever_the_order_of_stacks():
    cells = np.array([[1, 2, 1, 1], [2, 1, 2, 3]])
    states = batch.Batch.of(cells, np.zeros(4, np.uint64), np.array([2, 1, 3, 5]), np.arange(4))
    assert batch.distinct(states).origin.tolist() == [1, 3]
