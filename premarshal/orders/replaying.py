"""Replay a saved order on the bays as they stand, and hold it to all that it claims."""

from collections.abc import Sequence
from typing import NamedTuple

from premarshal.model.aim import Aim
from premarshal.model.checker import Replay
from premarshal.model.instance import Instance
from premarshal.orders.matching import matched
from premarshal.orders.plans import Plans, StatedMove
from premarshal.report.text import printable
from premarshal.values.words import label_key


class Replayed(NamedTuple):
    """One bay's part of an stated. `moves` is None if it has no plan for the bay."""

    moves: list[StatedMove] | None
    replay: Replay  # up to the first illegal move
    fault: str | None


class ReplayedOrder(NamedTuple):
    """A part for each bay that was read, and the number of moves that belong to none of them."""

    bays: list[Replayed]
    stray_moves: int


def replayed(
    plans: Plans, instances: Sequence[Instance], aim: Aim, slot_code: str | None = None
) -> ReplayedOrder:
    """In a shift, a bay that the order does not name has the empty plan."""
    total = sum(len(moves or ()) for moves in plans.values())
    own = matched(plans, list(instances), slot_code) if total or not aim.shift else {}
    bays = []
    for index, instance in enumerate(instances):
        replay = Replay(instance, aim.resolved_for(instance))
        moves = own.get(index) or [] if aim.shift else own.get(index)
        idle = moves is None or (aim.shift and not moves)
        bays.append(Replayed(moves, replay, None if idle else _fault(moves or [], replay)))
    return ReplayedOrder(bays, total - sum(len(bay.moves or ()) for bay in bays))


def _fault(moves: list[StatedMove], replay: Replay) -> str | None:
    instance, stacks = replay.instance, replay.instance.bay.stacks
    numbers = [list(stack) for stack in instance.containers or [[""] * len(s) for s in stacks]]
    index = {label_key(row): s for s, row in enumerate(instance.rows)}
    for step, stated in enumerate(moves, 1):
        ends = stated.source, stated.destination
        missing = [end for end in ends if isinstance(end, str) and label_key(end) not in index]
        if missing:
            fault: str | None = f"there is no stack {missing[0]}, only {', '.join(instance.rows)}"
        else:
            source, destination = (index[label_key(e)] if isinstance(e, str) else e for e in ends)
            move = [source, destination, *([] if stated.priority is None else [stated.priority])]
            fault = replay.illegal(move)
            fault = fault or _false_claim(instance, stated, numbers[source], numbers[destination])
        if fault:
            return f"move {step} ({stated.place}) is illegal: {fault}"
        replay.play([move])
        numbers[destination].append(numbers[source].pop())
    return replay.unfinished()


def _false_claim(
    instance: Instance, stated: StatedMove, source: list[str], destination: list[str]
) -> str | None:
    """A work order also says which container moves, and between which tiers."""
    for claim, truth, wording in (
        (stated.container, source[-1], "the container on top is"),
        (stated.from_tier, instance.tiers[len(source) - 1], "the container is in tier"),
        (stated.to_tier, instance.tiers[len(destination)], "the container would land in tier"),
    ):
        if claim and truth and label_key(printable(claim)) != label_key(printable(truth)):
            return f"{wording} {truth}, not {claim}"
    return None
