"""An instance of either problem (section 2)."""

from typing import NamedTuple

from premarshal.model.bay import Bay, Layout, rules_of
from premarshal.model.errors import DataError
from premarshal.model.instance import Instance, with_target
from premarshal.solving.solvability import why_infeasible


class Problem(NamedTuple):
    """Section 2: stacks of one maximum height, with the labels 1 to `labels`.

    `target` is None in Priority Stacking, and the lay-out to reach in Configuration Stacking.
    """

    stacks: Layout
    height: int
    labels: int
    target: Layout | None = None

    @classmethod
    def of(cls, bay: Bay | Instance, target: Bay | None = None) -> "Problem":
        """A bay with its priorities renumbered as 1, 2, 3, ... An `Instance` brings its target."""
        instance = with_target(bay, target)
        bay, target = instance.bay, instance.target
        if rules := rules_of(bay):
            raise DataError(f"the paper's bays have no {' and no '.join(rules)}; use solve()")
        priorities = sorted({priority for stack in bay.stacks for priority in stack})

        def labelled(layout: Layout) -> Layout:
            return tuple(tuple(priorities.index(p) + 1 for p in stack) for stack in layout)

        final = None if target is None else labelled(target.stacks)
        return cls(labelled(bay.stacks), bay.height, len(priorities), final)


def is_solvable(problem: Problem) -> bool:
    """Whether any plan exists. The paper assumes so (correction 3; spec/solvability.md)."""
    target = None if problem.target is None else Bay(problem.target, problem.height)
    return why_infeasible(Instance("", Bay(problem.stacks, problem.height), target)) is None
