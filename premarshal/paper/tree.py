"""Algorithm 1, with its choices open to the caller."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from premarshal.model.aim import SORT
from premarshal.model.bay import Bay
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance
from premarshal.model.result import Result
from premarshal.paper.arguments import LayerName, checked_action, open_layer, settings_for
from premarshal.paper.nodes import CallerSteering, Node
from premarshal.reference.sequences import Action
from premarshal.solve import open_record, work_on
from premarshal.solving.steering import PAPER_ORDER, Steering


def solve(
    bay: Bay | Instance,
    target: Bay | None = None,
    branch: Callable[[Node], int] | None = None,
    explore: Iterable[Action] | None = None,
    bound: Callable[[Node], float | None] | None = None,
    on_node: Callable[[Node], object] | None = None,
    layer: LayerName = "fast",
    lp_solver: str | None = None,
    time_limit: float | None = 60,
) -> Result:
    """Run Algorithm 1. By default this is `premarshal.solve` with the method "paper".

    Like every method it holds a first plan by a simple rule, which only a shorter one replaces.

    Args:
        branch: given a solved node, returns the one of `node.undecided` to branch on. By default
            it is the stack that moves most at `node.time`. Any choice leads to the optimum.
        explore: the three actions, in the order in which their children are tried; by default
            Nothing, Remove, Add. As in the paper, a child that completes a move is deeper than its
            siblings, and goes before them. Any order leads to the optimum.
        bound: asked before a node's LP. It may return a lower bound on the length of every whole
            plan beneath the node, `node.moves` included. If that exceeds the horizon, the node is
            pruned unsolved. It is trusted: too high a value can give a wrong optimum. So the
            result's `message` then says that the proof rests on it.
        on_node: called with each node whose LP was solved. It does not change the search.
        time_limit: seconds, the time in these functions included; None runs to the proof.
    """
    settings = settings_for(layer, lp_solver, time_limit)
    solver, order = open_layer(bay, target, settings), checked_order(explore)
    hooks = {"branch": branch, "bound": bound, "on_node": on_node}
    for name, hook in hooks.items():
        if hook is not None and not callable(hook):
            raise OptionError(f"{name}= must be a function that takes a node, not {hook!r:.40}")
    caller = CallerSteering(order, solver, branch, bound, on_node)
    steered = any(hook is not None for hook in hooks.values())
    settings = replace(settings, steering=caller if steered else Steering(order))
    record = open_record(solver.instance, SORT, settings, None, None, solver.limits.started)
    try:
        result = work_on(record, settings)
    except RuntimeError:  # which is how a record refuses a bound above its plan
        if caller.pruned_by_caller and record.cost_bound > record.cost:
            raise OptionError(
                f"bound= is wrong: it ruled out {record.cost} moves, but such a plan exists"
            ) from None
        raise
    if not caller.pruned_by_caller:
        return result
    note = f"the proof rests on the caller's bound, which pruned {caller.pruned_by_caller} node(s)"
    return replace(result, message="; ".join(filter(None, [result.message, note])))


def checked_order(explore: Iterable[Action | str] | None) -> tuple[str, ...]:
    """The names of the three actions, as a `Steering` takes them."""
    if explore is None:
        return PAPER_ORDER
    given = [] if isinstance(explore, str) or not isinstance(explore, Iterable) else list(explore)
    order = tuple(checked_action(action).name for action in given)
    if sorted(order) != sorted(PAPER_ORDER):
        raise OptionError(f"explore must list each of the three actions once, not {explore!r:.80}")
    return order
