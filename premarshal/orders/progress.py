"""How far a work order has been carried out, as a newer stock list shows it."""

import io
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Literal, NamedTuple

from premarshal.model.bay import Bay, Step
from premarshal.model.errors import DataError, OptionError, in_file
from premarshal.model.instance import Instance, PathLike, left_out_of, natural_key, numbered
from premarshal.model.night import FIRST_CRANE
from premarshal.model.shift import Shift
from premarshal.orders.matching import matched
from premarshal.orders.plans import read_order
from premarshal.orders.replaying import Follower
from premarshal.orders.stated import SavedOrder, StatedMove, claim_key
from premarshal.report.writing import write

OrderSource = PathLike | IO[Any] | tuple[Iterable[Bay | Instance], Shift]
"""A work order in a file or an open file, or the bays and the `Shift` that was planned for them."""

State = Literal["done", "partly done", "to do", "broken"]


@dataclass(frozen=True)
class BayProgress:
    """How one bay of a work order stands. `crane` is None if the order names no cranes.

    `next_step` counts from 1. In a broken bay it is the first move that cannot be made as it is
    written, and `reason` says why. It is None once the bay is done.
    """

    bay: str
    crane: str | None
    state: State
    moves: int
    moves_done: int
    next_step: int | None
    reason: str = ""
    _open: tuple[StatedMove, ...] = field(default=(), repr=False, compare=False)
    _index: int | None = field(default=None, repr=False, compare=False)  # in the newer list


class OpenWork(NamedTuple):
    """The open moves of a bay that can still be made as written. If `intact`, those are all."""

    crane: str
    moves: list[Step]
    intact: bool
    begun: bool


def progress(bays: Instance | Iterable[Instance], order: OrderSource) -> list[BayProgress]:
    """For each bay with moves in a work order, how far it has come in these newer bays.

    Containers are told by their numbers. One that has left or come breaks a bay only if an open
    move can no longer be made as it is written.
    """
    return progress_of(
        numbered([bays] if isinstance(bays, Bay | Instance) else bays), order_from(order)
    )


def order_from(source: OrderSource) -> SavedOrder:
    if isinstance(source, tuple) and len(source) == 2:
        write(text := io.StringIO(), *source, format="json")
        return read_order(io.StringIO(text.getvalue()), None)
    if isinstance(source, str | os.PathLike):
        return read_order(Path(source), None)
    if not hasattr(source, "read"):
        raise OptionError(f"an order is a file, or the pair (bays, shift), not {source!r:.40}")
    return read_order(source, None)


def progress_of(bays: Sequence[Instance], order: SavedOrder) -> list[BayProgress]:
    """In the order of the work."""
    listed = [each for each in bays if isinstance(each, Instance)]
    with in_file(order.name):
        if order.moves and not any(each.containers for each in listed):
            raise DataError("containers are told by their numbers, but the bays have none")
        for move in (move for move in order.moves if not move.container):
            raise DataError("the move does not name its container", at=move.place)
        found = matched(order.plans, listed) if order.moves else {}
    at = [n for n, each in enumerate(bays) if isinstance(each, Instance)]
    plans = [(at[n], moves) for n, moves in found.items() if moves]
    placed = {move.position for _, moves in plans for move in moves}
    strays = [moves for moves in order.plans.values() if moves and moves[0].position not in placed]
    both = [*plans, *((_renamed(moves, bays, dict(plans)), moves) for moves in strays)]
    left_out = left_out_of(listed)
    causes = dict.fromkeys(left_out.skipped, "it is skipped")
    causes |= {name: f"it could not be read: {fault}" for name, fault in left_out.refused}
    return [
        _missing(moves, causes) if index is None else _standing(moves, bays[index], index)
        for index, moves in sorted(both, key=lambda pair: pair[1][0].position)
    ]


def open_work(so_far: Sequence[BayProgress], bays: Sequence[Instance]) -> dict[int, OpenWork]:
    """By the bay's index. In a broken bay, a move that cannot be made is passed over."""
    work = {}
    for each in so_far:
        if each._index is not None and each._open:
            follower = Follower(bays[each._index])
            faults = [follower.make(move) for move in each._open]
            moves = [(source, destination) for source, destination, _ in follower.replay.moves]
            crane, begun = each.crane or FIRST_CRANE, each.moves_done > 0
            work[each._index] = OpenWork(crane, moves, not any(faults), begun)
    return work


def _renamed(
    moves: list[StatedMove], bays: Sequence[Instance], taken: dict[int, Any]
) -> int | None:
    """A bay's name gains or loses its "-40ft" when containers of another length come or go."""

    def stem(name: str) -> object:
        return natural_key(re.sub(r"-\d+ft$", "", name))

    wanted = {claim_key(move.container) for move in moves}
    for index, each in enumerate(bays):
        alike = isinstance(each, Instance) and stem(each.name) == stem(moves[0].bay)
        if alike and index not in taken and wanted & _slots(each).keys():
            return index
    return None


def _missing(moves: list[StatedMove], causes: dict[str, str]) -> BayProgress:
    name, crane = moves[0].bay, moves[0].crane or None
    cause = causes.get(name, "it is not among the bays that were read")
    return BayProgress(name, crane, "broken", len(moves), 0, 1, cause, tuple(moves))


def _standing(stated: list[StatedMove], bay: Instance, index: int) -> BayProgress:
    """A container that has left may have been moved first, or not.

    Once work in the bay has begun, we take it as moved if the moves after it can then be made.
    """
    moves, slots = [move.by_labels(bay) for move in stated], _slots(bay)
    counts = _likeliest_done(moves, slots)
    faults = {done: _first_fault(moves, done, bay) for done in counts}
    left = [claim_key(move.container) not in slots for move in moves]
    fitting = [done for done in counts if not faults[done][1] and all(left[counts[0] : done])]
    done = fitting[-1] if fitting and (counts[0] or all(left)) else counts[0]
    step, reason = faults[done]
    state: State = "done" if done == len(moves) else "partly done" if done else "to do"
    if not reason and (gone := [m.container for m in moves[counts[0] : done]]):
        reason = f"{', '.join(dict.fromkeys(gone))} left the bay, perhaps without being moved"
    elif reason:
        state = "broken"
    following = None if state == "done" else step
    crane, rest = moves[0].crane or None, tuple(moves[done:])
    return BayProgress(bay.name, crane, state, len(moves), done, following, reason, rest, index)


def _slots(bay: Instance) -> dict[object, tuple[object, object]]:
    """Where each container stands."""
    return {
        claim_key(number): (claim_key(row), claim_key(tier))
        for row, stack in zip(bay.rows, bay.containers or ())
        for tier, number in zip(bay.tiers, stack)
    }


def _likeliest_done(
    moves: list[StatedMove], slots: dict[object, tuple[object, object]]
) -> list[int]:
    """The numbers of moves after which the most containers would stand where they now do."""

    def is_at(container: str, row: object, tier: str) -> bool:
        own_row, own_tier = slots.get(claim_key(container), (None, None))
        return own_row == claim_key(str(row)) and (not tier or own_tier == claim_key(tier))

    scores = [0]
    for move in moves:
        arrived = is_at(move.container, move.destination, move.to_tier)
        scores.append(scores[-1] + arrived - is_at(move.container, move.source, move.from_tier))
    return [done for done, score in enumerate(scores) if score == max(scores)]


def _first_fault(moves: list[StatedMove], done: int, bay: Instance) -> tuple[int, str]:
    """The first open move that cannot be made, and why; or else the next move, and no reason."""
    follower, present = Follower(bay), _slots(bay)
    for step, move in enumerate(moves[done:], done + 1):
        if claim_key(move.container) not in present:
            return step, f"{move.container} has left the bay"
        if fault := follower.make(move):
            return step, f"{move} cannot be made: {fault}"
    return done + 1, ""
