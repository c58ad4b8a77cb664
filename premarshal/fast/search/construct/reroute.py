"""The fewest moves for one container, when the moves of all others are fixed.

The idea is that of Feillet, Parragh and Tricoire, "A local-search based heuristic for the
unrestricted block relocation problem" (2019). The container may rest anywhere, even buried, as long
as nothing beneath it is lifted and its stack is not needed to its full capacity.
"""

from collections.abc import Sequence

Trip = tuple[int, int, int]
"""A move and the number of its container: (source, destination, container)."""

Slot = tuple[int, int]
"""A stack, and how many of the other containers lie beneath in it."""

# How the container came to rest: (its moves so far, the stack, after how many trips, from where).
_Rest = tuple[int, int, int, "_Rest | None"]
_NEVER = 10**6


def reroute(
    trips: list[Trip],
    sizes: Sequence[int],
    capacities: Sequence[int],
    container: int,
    start: Slot,
    ends: Sequence[Slot],
    first_stack: int,
) -> Slot | None:
    """Insert the container's trips, and give the end that it reaches; None if it cannot.

    `sizes` are the stacks' before the trips, without the container. Ties go to the earlier of
    `ends`, and among the stacks to those from `first_stack` on.
    """
    sizes, order = list(sizes), [*range(first_stack, len(sizes)), *range(first_stack)]
    buried: list[list[_Rest | None]] = [[None] * capacity for capacity in capacities]
    # The stacks that it can top with the fewest moves. Any other with room takes one move more.
    tops: dict[int, _Rest] = {}
    fewest, origin = _NEVER, (0, start[0], 0, None)
    if start[1] == sizes[start[0]]:
        tops[start[0]], fewest = origin, 0
    else:
        buried[start[0]][start[1]] = origin
    for time, (source, destination, _) in enumerate(trips):
        size, rest = sizes[destination], None
        if tops:
            rest = tops.pop(destination, None)
            gone = tops.pop(source, rest)
            if tops:
                rest = rest or (fewest + 1, destination, time, next(iter(tops.values())))
            else:  # it has to move, just before this trip
                fewest += 1
                rest = rest or (fewest, destination, time, gone)
                tops = {
                    s: (fewest, s, time, gone)
                    for s in order
                    if sizes[s] < capacities[s] and s != source and s != destination
                }
                fewest = fewest if tops else _NEVER
        sizes[destination] = size + 1
        if size + 1 < capacities[destination]:
            buried[destination][size] = rest
        else:
            buried[destination] = [None] * (size + 1)
        sizes[source] = size = sizes[source] - 1
        if (rest := buried[source][size]) is not None and rest[0] <= fewest:
            if rest[0] < fewest:
                tops, fewest = {}, rest[0]
            tops[source] = rest
    best: _Rest | None = None
    for s, level in ends:
        if level < sizes[s]:
            rest = buried[s][level]
        elif tops and level < capacities[s]:
            rest = tops.get(s) or (fewest + 1, s, len(trips), next(iter(tops.values())))
        else:
            continue
        if rest is not None and (best is None or rest[0] < best[0]):
            best, end = rest, (s, level)
    if best is None:
        return None
    while (earlier := best[3]) is not None:
        trips.insert(best[2], (earlier[1], best[1], container))
        best = earlier
    return end
