"""Replay a saved order on the bays as they stand, and hold it to all that it claims."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from premarshal.model.aim import SORT, Aim
from premarshal.model.checker import Replay
from premarshal.model.crane import move_times
from premarshal.model.instance import Instance, slot_name
from premarshal.model.night import Night, Visit
from premarshal.orders.matching import matched
from premarshal.orders.stated import SavedOrder, StatedMove, claim_key


class Follower:
    """Makes stated moves in one bay, and follows each container's number."""

    def __init__(self, instance: Instance, aim: Aim = SORT) -> None:
        self.replay, stacks = Replay(instance, aim), instance.bay.stacks
        self._numbers = [list(s) for s in instance.containers or [[""] * len(s) for s in stacks]]
        self._index = {claim_key(row): s for s, row in enumerate(instance.rows)}

    def make(self, stated: StatedMove) -> str | None:
        """Make the move, or else say why it cannot be made as it is written."""
        ends = stated.source, stated.destination
        for end in (e for e in ends if isinstance(e, str) and claim_key(e) not in self._index):
            return f"there is no stack {end}, only {', '.join(self.replay.instance.rows)}"
        source, destination = (self._index[claim_key(e)] if isinstance(e, str) else e for e in ends)
        move = [source, destination, *([] if stated.priority is None else [stated.priority])]
        if fault := self.replay.illegal(move) or self._false_claim(stated, source, destination):
            return fault
        self.replay.play([move])
        self._numbers[destination].append(self._numbers[source].pop())
        return None

    def _false_claim(self, stated: StatedMove, source: int, destination: int) -> str | None:
        """A work order also says which container moves, and between which rows, tiers and slots."""
        bay = self.replay.instance
        lifted, landed = len(self._numbers[source]) - 1, len(self._numbers[destination])
        for claim, truth, wording in (
            (stated.from_row, bay.rows[source], f"its source {source} is row"),
            (stated.to_row, bay.rows[destination], f"its destination {destination} is row"),
            (stated.container, self._numbers[source][-1], "the container on top is"),
            (stated.from_tier, bay.tiers[lifted], "the container is in tier"),
            (stated.to_tier, bay.tiers[landed], "the container would land in tier"),
            (stated.from_slot, slot_name(bay, source, lifted, ""), "the container is in slot"),
            (stated.to_slot, slot_name(bay, destination, landed, ""), "it would land in slot"),
        ):
            if claim and truth and claim_key(claim) != claim_key(truth):
                return f"{wording} {truth}, not {claim}"
        return None


class Replayed(NamedTuple):
    """One bay's part of an order. `moves` is None if it has no plan for the bay."""

    moves: list[StatedMove] | None
    replay: Replay  # up to the first illegal move
    fault: str | None


class ReplayedOrder(NamedTuple):
    """A part for each bay that was read. For a shift, each crane's time and any fault of all."""

    bays: list[Replayed]
    times: dict[str, int]
    fault: str


def replayed(
    order: SavedOrder,
    instances: Sequence[Instance],
    aim: Aim | Night,
    slot_code: str | None = None,
    cranes_in_order: bool = True,
) -> ReplayedOrder:
    """In a shift, a bay that the order does not name has the empty plan."""
    night, aim = (aim, aim.aim()) if isinstance(aim, Night) else (None, aim)
    own = matched(order.plans, instances, slot_code) if order.moves or not night else {}
    bays = []
    for index, instance in enumerate(instances):
        follower = Follower(instance, aim.resolved_for(instance))
        moves = (own.get(index) or []) if night else own.get(index)
        idle = moves is None or (night and not moves)
        bays.append(
            Replayed(moves, follower.replay, None if idle else _fault(moves or [], follower))
        )
    if night is None:
        return ReplayedOrder(bays, {}, "")
    visits = list(_visits(bays, night))
    if strays := len(order.moves) - sum(len(bay.moves or ()) for bay in bays):
        fault = f"{strays} of its moves are in bays that are not among those read"
    elif any(bay.fault for bay in bays):
        fault = "a bay's plan is invalid"
    else:
        fault = night.fault_of(visits, [each.name for each in instances], cranes_in_order)
    return ReplayedOrder(bays, night.times(visits), fault)


def _fault(moves: list[StatedMove], follower: Follower) -> str | None:
    for step, move in enumerate(moves, 1):
        if fault := follower.make(move):
            return f"move {step} ({move.place}) is illegal: {fault}"
    return follower.replay.unfinished()


def _visits(bays: Sequence[Replayed], night: Night) -> Iterator[Visit]:
    """A visit ends when its crane next moves in another bay. It begins at the crane's start."""
    lone = "" if night.cranes[1:] else night.cranes[0].name
    machine = night.aim().machine
    made = sorted(
        (move.crane or lone, move.position, index, step)
        for index, bay in enumerate(bays)
        for step, move in enumerate((bay.moves or [])[: len(bay.replay.moves)])
    )
    for (crane, index), own in groupby(made, key=lambda each: (each[0], each[2])):
        steps, replay = [step for *_, step in own], bays[index].replay
        (before := Replay(replay.instance)).play(replay.moves[: steps[0]])
        moves = replay.moves[steps[0] : steps[-1] + 1]
        yield Visit(crane, index, sum(move_times(machine, before.bay, moves)))
