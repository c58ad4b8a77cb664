"""A solved linear program, as either layer reports it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from premarshal.reference.generation import TOLERANCE
from premarshal.reference.model import Duals
from premarshal.reference.sequences import Sequence


class Round(NamedTuple):
    """The LP's value and the best bound so far, after a round of pricing."""

    value: float
    bound: float


@dataclass(frozen=True)
class Relaxation:
    """The LP of section 4: LP Primal, with a dummy sequence of cost T + 1 for each stack.

    Attributes:
        horizon: T.
        value: the objective, with the dummies. It is **no bound on the fewest moves**, since at
            too small a horizon the LP must use the dear dummies.
        bound: the Lagrangian bound. No plan that fits the horizon and the decisions is shorter. It
            meets `value` once no sequence has a negative reduced cost.
        finished: False if time ran out first.
        duals: `alpha[label, t]`, `beta[t]` and `gamma[stack]`; optimal if the LP is finished.
        sequences: the real columns.
        weights: the value of each of those.
        dummies: the value of each stack's dummy.
        history: (value, bound) after each round of pricing. The fast layer prices once before its
            first LP, so its first value is that of the dummies alone.
        priorities: the bay's priority for each label.
    """

    horizon: int
    value: float
    bound: float
    finished: bool
    duals: Duals = field(repr=False)
    sequences: list[Sequence] = field(repr=False)
    weights: list[float] = field(repr=False)
    dummies: list[float] = field(repr=False)
    history: list[Round] = field(repr=False)
    priorities: dict[int, int] = field(repr=False)

    @property
    def killed(self) -> bool:
        """Whether the bound exceeds the horizon, so that no plan with the decisions is so short."""
        return self.bound > self.horizon + TOLERANCE
