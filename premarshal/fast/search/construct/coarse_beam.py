"""Beam search over the builder's fixings, each of which fixes one container for good.

It is coarser than the beam over single moves, but it cannot stall. So it serves where that one
does: in nearly full bays, and in large ones with a target.
"""

from collections import defaultdict
from collections.abc import Generator
from dataclasses import dataclass

from premarshal.fast.search.construct.builder import Builder
from premarshal.fast.search.construct.shorten import merge_moves
from premarshal.model.bay import Step
from premarshal.solving.problem import Problem
from premarshal.solving.run import Tick


@dataclass(frozen=True)
class CoarseBeamParams:
    """What is tried in each bay, and how bays are ranked."""

    fixings_tried: int = 4  # in each bay; the dearer ones hardly ever win
    plans_merged: int = 20  # merging can change which plan is the shortest
    moves_per_wrong: float = 1.3  # these three make its guess at the moves to come
    moves_per_covering: float = 0.4
    moves_per_dirty: float = 0.3


COARSE = CoarseBeamParams()


def widest(problem: Problem, length: int, memory: int) -> int:
    """The greatest width that `memory` bytes allow, for plans of about this length."""
    bay = 1000 + 30 * length + len(problem.stacks) * (200 + 16 * problem.height)
    return max(1, memory // (4 * COARSE.fixings_tried * bay))


def coarse_beam(problem: Problem, width: int, tick: Tick) -> Generator[int, None, list[Step]]:
    """A plan for a solvable bay of three or more stacks. Yields the work done, in states."""
    start = Builder(problem)
    work = 150 + 4 * problem.size
    # By the number of containers fixed, then by lay-out.
    layers: dict[int, dict[object, tuple[float, Builder]]] = defaultdict(dict)
    layers[0][None] = (0, start)
    finished: list[list[Step]] = []
    while layers:
        for _, builder in sorted(layers.pop(min(layers)).values(), key=lambda x: x[0])[:width]:
            if not builder.wrong:
                finished = sorted([*finished, builder.steps], key=len)[: COARSE.plans_merged]
                continue
            for fixing in builder.fixings()[: COARSE.fixings_tried]:
                tick()
                child = builder.fork()
                child.bring(*fixing)
                layer = layers[sum(child.fixed if problem.target is None else child.settled)]
                key, score = tuple(map(tuple, child.stacks)), _score(child)
                if key not in layer or score < layer[key][0]:
                    layer[key] = score, child
            yield COARSE.fixings_tried * work
    return min((merge_moves(problem, steps, tick) for steps in finished), key=len)


def _score(builder: Builder) -> float:
    """The moves made, and a guess at those to come."""
    covering = spoilt = 0
    for stack, settled in zip(builder.stacks, builder.settled):
        peak = 0
        spoilt += settled < len(stack)
        for label in stack[settled:]:
            if (lateness := builder.lateness[label]) < peak:
                covering += 1
            else:
                peak = lateness
    return (
        len(builder.steps)
        + COARSE.moves_per_wrong * builder.wrong
        + COARSE.moves_per_covering * covering
        + COARSE.moves_per_dirty * spoilt
    )
