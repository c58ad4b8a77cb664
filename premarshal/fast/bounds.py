"""Closed-form lower bounds for one bay. Proofs: spec/bounds.md.

Every plan has `wrong + lifts + detours` moves: the wrongly placed containers, the moves that
lift a well placed one, and the moves that land wrongly. `search/` computes the same bounds for
whole batches.
"""

from collections.abc import Sequence
from itertools import accumulate

from premarshal.model.bay import Layout, Stack
from premarshal.solving.problem import Problem


def lower_bound(problem: Problem) -> int:
    """The best closed-form bound, for either problem."""
    settled = problem.settled()
    wrong = problem.size - sum(settled)
    if wrong == 0:
        return 0
    if problem.target is not None:
        return wrong + _second_moves(problem, settled)
    cuts, stacks = _cuts(problem, settled), receiving_stacks(problem)
    piles = [problem.stacks[s][settled[s] :] for s in stacks]
    tops = [problem.top(s, settled[s]) * (settled[s] < problem.capacities[s]) for s in stacks]
    detours = _detours(piles, tops, problem.labels)
    return wrong + sum(cuts) + (detours or _stuck(problem, stacks, piles, tops, cuts))


def receiving_stacks(problem: Problem) -> list[int]:
    """The stacks that B3 and B4 look at: those whose floor is not 0, if there are two."""
    stacks = [s for s, floor in enumerate(problem.floors) if floor]
    return stacks if len(stacks) > 1 else list(range(len(problem.stacks)))


def counting_bound(problem: Problem) -> int:
    """The paper's bound (section 4): wrong containers, plus the fewest in any one stack."""
    settled = problem.settled()
    wrong = [len(stack) - count for stack, count in zip(problem.stacks, settled)]
    return sum(wrong) + min(wrong)


def _cuts(problem: Problem, settled: list[int]) -> list[int]:
    """Bound B2: for each depth d, how many stacks must lose over d well placed containers."""
    cuts = []
    for depth in range(max(settled)):
        surplus = [0] * (problem.labels + 1)  # demand less supply, by the label where it enters
        for s, stack in enumerate(problem.stacks):
            kept = max(0, settled[s] - depth)
            surplus[problem.top(s, kept)] -= problem.capacities[s] - kept
            for label in stack[kept:]:
                surplus[label] += 1
        worst = max(accumulate(reversed(surplus)))
        if worst <= 0:
            break
        cuts.append(-(-worst // problem.height))
    return cuts


def _longest_run(pile: Sequence[int], top: int) -> int:
    """How many of `pile`, lifted from its top, can go in order onto one stack that shows `top`."""
    runs: list[int] = []
    for label in pile:
        longest = max((run for run, below in zip(runs, pile) if below <= label), default=0)
        runs.append(longest + 1 if label <= top else 0)
    return max(runs, default=0)


def _detours(piles: list[Stack], tops: list[int], labels: int) -> int:
    """Bound B3: the detours that it takes to make the first two stacks clean.

    `tops` are the latest labels that the stacks take once they are clean; 0 for a full one.
    """
    fewest = min(map(len, piles))
    first = [s for s, pile in enumerate(piles) if len(pile) == fewest]
    top = max(tops[s] for s in first)
    if fewest == 0 and len(first) > 1:
        return int(top == 0)
    repairs = [
        len(pile) - max(_longest_run(pile, top), _longest_run(pile, labels) - 1)
        for s, pile in enumerate(piles)
        if [s] != first
    ]
    if fewest and len(first) == 1 and repairs:  # or a larger pile goes first, and this one second
        larger = sorted(map(len, piles))[1]
        repairs.append(larger - _longest_run(piles[first[0]], labels))
    return max(fewest + min(repairs, default=0), int(fewest == 0 and top == 0))


def _stuck(
    problem: Problem, stacks: list[int], piles: list[Stack], tops: list[int], cuts: list[int]
) -> bool:
    """Bound B4: whether one more move is needed, as no pile can leave without a detour."""
    offers = {s: top for s, pile, top in zip(stacks, piles, tops) if not pile}
    if not (piles := [pile for pile in piles if pile]):
        return False
    best, second, *_ = [*sorted(offers.values(), reverse=True), 0, 0]
    if not cuts and best and not second:
        return all(_longest_run(pile, best) < len(pile) for pile in piles)
    highest = best
    for s, offer in offers.items():
        size = len(problem.stacks[s])
        blocked = problem.top(s, size) > (second if offer == best else best)
        if (depth := min(len(cuts), sum(cuts) - blocked)) > 0:
            highest = max(highest, problem.top(s, max(0, size - depth)))
    return all(max(pile) > highest for pile in piles)


def homes(target: Layout) -> dict[int, tuple[int, int, int]]:
    """(stack, lowest tier, highest tier) of each label whose target slots share one stack."""
    slots: dict[int, list[tuple[int, int]]] = {}
    for s, stack in enumerate(target):
        for tier, label in enumerate(stack):
            slots.setdefault(label, []).append((s, tier))
    return {
        label: (places[0][0], places[0][1], places[-1][1])
        for label, places in slots.items()
        if places[0][0] == places[-1][0]
    }


def moves_twice(problem: Problem) -> list[list[bool]]:
    """B5: for each wrong container, bottom to top, whether its first move must land wrongly."""
    home, flags = homes(problem.target or ()), []
    for s, (stack, count) in enumerate(zip(problem.stacks, problem.settled())):
        lowest = {s: -1}  # by home stack: a tier that a container beneath must fill first
        twice = []
        for label in stack[count:]:
            where, low, high = home.get(label, (-1, 0, 0))
            twice.append(lowest.get(where, low) < low)
            lowest[where] = min(lowest.get(where, high), high)
        flags.append(twice)
    return flags


def _second_moves(problem: Problem, settled: list[int]) -> int:
    """Bounds B5 and B6: how many containers must move twice to reach the target."""
    stacks, target = problem.stacks, problem.target or ()
    wanted = {
        label
        for stack, final, count in zip(stacks, target, settled)
        if count == len(stack)
        for label in final[count:]
    }
    flags = moves_twice(problem)
    blocked = min(
        sum(not twice and label not in wanted for label, twice in zip(stack[count:], pile))
        for stack, count, pile in zip(stacks, settled, flags)
        if pile
    )
    return sum(map(sum, flags)) + blocked
