"""Bound B2 before a placement, against counting the slots after it."""

import random

import numpy as np
import pytest

from premarshal.fast.search.relaxation.spare import SpareSlots
from premarshal.fast.search.relaxation.tables import CellTables
from tests.helpers import plain_problem

HEIGHT, LABELS = 4, 9


def all_fit(labels, receivers):
    """From the latest down, each takes a slot of the highest top that is left."""
    slots = sorted(top for top, free in receivers for _ in range(free))
    return len(labels) <= len(slots) and all(
        label <= top for label, top in zip(sorted(labels, reverse=True), reversed(slots))
    )


@pytest.mark.claim
def test_a_label_is_allowed_exactly_if_the_rest_still_has_slots():
    tables = CellTables(plain_problem(((1, 2, 3), (4, 5, 6), (7, 8, 9)), HEIGHT))
    rng, refused = random.Random(0), 0
    for _ in range(400):
        receivers = [(rng.randint(1, LABELS), rng.randint(1, HEIGHT)) for _ in range(3)]
        parked = rng.choices(range(1, LABELS + 1), k=rng.randint(1, 5))
        if not all_fit(parked, receivers):
            continue
        ids = [((tables.high == t) & (tables.room == free)).argmax() for t, free in receivers]
        low = SpareSlots(tables, np.array([*ids, *parked])[:, None]).low[:, 0]
        for s, (top, free) in enumerate(receivers):
            for n, label in ((n, label) for n, label in enumerate(parked) if label <= top):
                after = [*receivers[:s], (label, free - 1), *receivers[s + 1 :]]
                assert (label >= low[s]) == all_fit(parked[:n] + parked[n + 1 :], after)
                refused += label < low[s]
    assert refused > 30
