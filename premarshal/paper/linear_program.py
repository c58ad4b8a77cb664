"""A node's LP, whole or in its two halves: the master and pricing (section 4 and appendix A)."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from premarshal.model.bay import Bay
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance
from premarshal.paper import arguments
from premarshal.paper.arguments import LayerName, open_layer, settings_for
from premarshal.paper.layer import refusing_if_stopped
from premarshal.paper.relaxation import Relaxation
from premarshal.reference.model import Duals, d1_violation
from premarshal.reference.sequences import Action, Sequence


def relax(
    bay: Bay | Instance,
    horizon: int,
    target: Bay | None = None,
    decisions: Mapping[tuple[int, int], Action] | None = None,
    layer: LayerName = "fast",
    lp_solver: str | None = None,
    time_limit: float | None = 60,
) -> Relaxation:
    """Solve a node's LP by column generation: the root's, if there are no `decisions`.

    If `time_limit` seconds run out, the LP is given as it stands, and is not `finished`.
    """
    solver = open_layer(bay, target, settings_for(layer, lp_solver, time_limit))
    horizon = arguments.checked_horizon(solver.problem, horizon)
    with refusing_if_stopped():
        return solver.relax(
            horizon, arguments.checked_decisions(solver.problem, horizon, decisions)
        )


def master(
    bay: Bay | Instance,
    horizon: int,
    sequences: Iterable[Sequence],
    target: Bay | None = None,
    layer: LayerName = "fast",
    lp_solver: str | None = None,
) -> Relaxation:
    """Solve the restricted master: the LP over just these sequences and the dummies.

    It is `finished` as a master, though other sequences may still lower it. Its `sequences` are
    those given, in their order. Its `duals` are the ones to `price` with, and its `bound` is the
    Lagrangian bound that they give.
    """
    solver = open_layer(bay, target, settings_for(layer, lp_solver, None))
    horizon = arguments.checked_horizon(solver.problem, horizon)
    given = arguments.checked_sequences(solver.problem, horizon, sequences)
    with refusing_if_stopped():
        lp = solver.master(horizon, list(dict.fromkeys(given)))
    weights = dict(zip(lp.sequences, lp.weights))  # a sequence that is given again gets 0
    return replace(lp, sequences=given, weights=[weights.pop(each, 0.0) for each in given])


def price(
    bay: Bay | Instance,
    horizon: int,
    duals: Duals,
    stack: int,
    target: Bay | None = None,
    decisions: Mapping[tuple[int, int], Action] | None = None,
    layer: LayerName = "fast",
) -> Sequence | None:
    """The stack's sequence with the least reduced cost, whether or not that is negative.

    None if the stack has no feasible sequence that fits the horizon and the decisions.
    """
    solver = open_layer(bay, target, settings_for(layer, None, None))
    horizon = arguments.checked_horizon(solver.problem, horizon)
    with refusing_if_stopped():
        return solver.price(
            arguments.checked_duals(solver.problem, horizon, duals),
            arguments.checked_stack(solver.problem, stack),
            arguments.checked_decisions(solver.problem, horizon, decisions),
        )


def reduced_cost(sequence: Sequence, duals: Duals) -> float:
    """The right side of D1 less its left side. A negative one can improve the master."""
    arguments.require_duals(duals)
    try:
        return float(-d1_violation(arguments.checked_sequence(sequence), duals))
    except KeyError as missing:
        raise OptionError(
            f"the duals have no entry for {missing}; they are of another bay or horizon, or lack γ"
        ) from None
