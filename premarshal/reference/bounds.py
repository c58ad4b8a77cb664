"""The lower bound (section 4) and the mis-overlay (section 5.2)."""

from premarshal.reference.layouts import is_sorted
from premarshal.reference.problem import Problem


def is_wrongly_placed(problem: Problem, s: int, tier: int) -> bool:
    """Section 4: on top of a container that leaves earlier, or of a wrongly placed one.

    With a target (correction 5): it, or a container beneath it, differs from the target.
    """
    up_to_here = problem.stacks[s][: tier + 1]
    if problem.target is None:
        return not is_sorted(up_to_here)
    return up_to_here != problem.target[s][: tier + 1]


def wrongly_placed(problem: Problem, s: int) -> int:
    """Section 4: the number of wrongly placed containers in stack s."""
    return sum(is_wrongly_placed(problem, s, tier) for tier in range(len(problem.stacks[s])))


def lower_bound(problem: Problem) -> int:
    """Section 4: all the wrongly placed containers, plus the fewest in any one stack."""
    counts = [wrongly_placed(problem, s) for s in range(len(problem.stacks))]
    return sum(counts) + min(counts)


def mis_overlay(problem: Problem) -> float:
    """Section 5.2: the share of the containers that are wrongly placed (correction 10)."""
    wrong = sum(wrongly_placed(problem, s) for s in range(len(problem.stacks)))
    return wrong / max(1, sum(len(stack) for stack in problem.stacks))
