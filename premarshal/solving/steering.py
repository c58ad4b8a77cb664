"""The places at which a caller can change or watch a tree of Algorithm 1, in either layer."""

from dataclasses import dataclass
from typing import Any, Literal

Outcome = Literal["pruned", "integral", "branched", "discarded"]
"""What becomes of a node once its LP is solved."""

PAPER_ORDER = ("NOTHING", "REMOVE", "ADD")
"""Algorithm 1 makes the children in the order Add, Remove, Nothing, and takes the newest first."""


@dataclass
class Steering:
    """This class changes nothing; `paper/nodes.py` derives one that asks the caller's functions.

    For each node, a tree calls `rules_out`; unless that is true, it solves the LP, calls
    `stack_for` if it must branch, and then `solved`. Decisions and LPs are in the tree's own types.
    """

    explore: tuple[str, ...] = PAPER_ORDER
    """The names of the three actions, in the order in which their children are tried."""

    def rules_out(self, horizon: int, decisions: Any) -> bool:
        """Whether the node is to be pruned without its LP."""
        return False

    def stack_for(self, lp: Any, busiest: int) -> int:
        """The stack to branch on. The paper's rule gives `busiest`."""
        return busiest

    def solved(self, lp: Any, outcome: Outcome) -> None:
        """Hear what became of the node."""
