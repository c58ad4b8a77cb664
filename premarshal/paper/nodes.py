"""The nodes of Algorithm 1 as a caller sees them, and the steering that shows them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from premarshal.model.bay import Bay, Move, whole_number
from premarshal.model.checker import Replay
from premarshal.model.errors import OptionError
from premarshal.paper.layer import Decisions, Layer
from premarshal.paper.relaxation import Relaxation
from premarshal.reference.branching import branching_time, forced_moves, undecided_stacks
from premarshal.reference.generation import TOLERANCE
from premarshal.reference.sequences import Action
from premarshal.solving.steering import Outcome, Steering


@dataclass(eq=False)
class Node:
    """A node of a branch-and-price tree.

    Attributes:
        number: its place among the nodes of all trees, from 1, in the order of the search.
        parent: the node that it was branched from; None for the root of a tree.
        horizon: its tree's T.
        decisions: an `Action` by (stack, time), in the order in which they were made.
        time: t̂, the first time whose move is not yet decided.
        undecided: the stacks with no decision at `time`; none once that is past the horizon.
        moves: those that its decisions fix. Branching can fix an illegal move; they then end
            before it, and no plan lies beneath the node.
        bay: the bay after those moves.
        target: the lay-out to reach, if there is one.
        relaxation: its LP, once that is solved.
        outcome: then "pruned" if the LP rules out a plan, "integral" if the node gives one,
            "branched", or "discarded" if it gives none and nothing is left to decide.
        branched_on: the stack whose action at `time` its children decide.
    """

    number: int
    parent: "Node | None" = field(repr=False)
    horizon: int
    decisions: Decisions = field(repr=False)
    time: int
    undecided: tuple[int, ...] = field(repr=False)
    moves: tuple[Move, ...] = field(repr=False)
    bay: Bay = field(repr=False)
    target: Bay | None = field(repr=False)
    relaxation: Relaxation | None = None
    outcome: Outcome | None = None
    branched_on: int | None = None


class CallerSteering(Steering):
    """Makes a `Node` of each of a tree's nodes, and asks the caller's functions about it."""

    def __init__(
        self,
        explore: tuple[str, ...],
        layer: Layer[Any],
        branch: Callable[[Node], int] | None,
        bound: Callable[[Node], float | None] | None,
        on_node: Callable[[Node], object] | None,
    ) -> None:
        super().__init__(explore)
        self._layer, self._branch, self._bound, self._on_node = layer, branch, bound, on_node
        self._parents: dict[frozenset[object], Node] = {}  # by the decisions of each open leaf
        self._visited = 0
        self.pruned_by_caller = 0

    def rules_out(self, horizon: int, decisions: Any) -> bool:
        self._node = node = self._visit(horizon, self._layer.decisions_of(decisions))
        if self._bound is None or (least := self._bound(node)) is None:
            return False
        if isinstance(least, bool) or not isinstance(least, Real) or math.isnan(least):
            raise OptionError(f"bound= must return a number of moves or None, not {least!r:.40}")
        if least > horizon + TOLERANCE:
            node.outcome = "pruned"
            self.pruned_by_caller += 1
        return node.outcome is not None

    def stack_for(self, lp: Any, busiest: int) -> int:
        node, stack = self._node, busiest
        node.relaxation = self._layer.relaxation(lp)
        if self._branch is not None:
            stack = whole_number(self._branch(node), "the stack that branch= returns")
        if stack not in node.undecided:
            raise OptionError(
                f"branch= must return one of the undecided stacks {node.undecided}, not {stack}"
            )
        for action in Action:
            child = node.decisions | {(stack, node.time): action}
            self._parents[frozenset(child.items())] = node
        node.branched_on = stack
        return stack

    def solved(self, lp: Any, outcome: Outcome) -> None:
        node = self._node
        node.outcome = outcome
        if self._on_node is not None:
            if node.relaxation is None:
                node.relaxation = self._layer.relaxation(self._layer.to_optimum(lp, node.decisions))
            self._on_node(node)

    def _visit(self, horizon: int, decisions: Decisions) -> Node:
        self._visited += 1
        replay = Replay(self._layer.instance)
        replay.play(forced_moves(decisions))
        return Node(
            number=self._visited,
            parent=self._parents.pop(frozenset(decisions.items()), None),
            horizon=horizon,
            decisions=decisions,
            time=branching_time(decisions),
            undecided=tuple(undecided_stacks(self._layer.problem, horizon, decisions)),
            moves=tuple(replay.moves),
            bay=replay.bay,
            target=self._layer.instance.target,
        )
