"""`premarshal check`: replay anyone's plan."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from premarshal.cli import options as flags
from premarshal.cli.display import write_stdout
from premarshal.cli.inputs import opened, read_inputs
from premarshal.model.aim import Aim
from premarshal.model.costs import ShiftTerms
from premarshal.model.crane import NANOSECONDS
from premarshal.model.errors import DataError, InputError
from premarshal.orders.plans import StatedMove, read_plans
from premarshal.orders.replaying import Replayed, ReplayedOrder, replayed
from premarshal.report.text import printable
from premarshal.report.totals import duration

_Verdict = tuple[str, bool]


@click.command()
@click.argument("bay", type=flags.PATH)
@click.argument("plan", type=flags.PATH)
@flags.aim
@flags.option("hours", help="Check it as one shift of this length.")
@flags.option("setup_seconds")
@flags.reading
def check(bay: Path, plan: Path, target: Path | None, **reading: Any) -> None:
    """Replay a plan, and name its first illegal move or what it leaves unsorted.

    PLAN is a work order in any of our forms, or lines of two stacks each. Pass the options
    that the plan was made with. The order for a shift is checked as a whole, and by default
    against the length and the set-up time that it states.
    """
    options, setup = flags.take_read_options(reading), reading["setup_seconds"]
    aim = flags.take_aim(reading)
    instances, faults = read_inputs([bay], target, options)
    if faults:
        sys.exit(2)
    saved = read_plans(opened(plan), options.get("encoding"))
    try:
        aim = _with_stated_shift(aim, setup, [m for moves in saved.values() for m in moves or ()])
        order = replayed(saved, instances, aim, options.get("slot_code"))
    except InputError as error:
        raise error.located(str(plan), file=str(plan)) from None
    verdicts = [_verdict(bay) for bay in order.bays if bay.moves or not aim.shift]
    verdicts += [_on_the_whole(order, aim.shift)] if aim.shift else []
    said = write_stdout(printable(text) + "\n" for text, _ in verdicts)
    sys.exit(int(not all(valid for _, valid in verdicts)) if said else 2)


def _with_stated_shift(aim: Aim, setup: float | None, moves: Sequence[StatedMove]) -> Aim:
    """The options win over what the order says of itself."""
    if len(stated := {move.shift for move in moves} - {None}) > 1:
        raise DataError("it joins the orders of different shifts; check them one by one")
    if (terms := next(iter(stated), None)) is None:
        return aim
    length = terms[0] if aim.shift_seconds is None else aim.shift_seconds
    return replace(aim, shift_seconds=length, setup_seconds=terms[1] if setup is None else setup)


def _verdict(bay: Replayed) -> _Verdict:
    name = bay.replay.instance.name
    if bay.moves is None:
        return f"{name}: no plan", False
    verdict = f"invalid: {bay.fault}" if bay.fault else f"valid, {len(bay.moves)} move(s)"
    return f"{name}: {verdict}", not bay.fault


def _on_the_whole(order: ReplayedOrder, terms: ShiftTerms) -> _Verdict:
    replays = [bay.replay for bay in order.bays]
    fault = "a bay's plan is invalid" * any(bay.fault for bay in order.bays) or None
    if order.stray_moves:
        fault = f"{order.stray_moves} of its moves are in bays that are not among those read"
    if fault := fault or terms.overtime(replays):
        return f"the shift: invalid: {fault}", False
    took, length = (duration(t / NANOSECONDS) for t in (terms.of(replays), terms.budget))
    left = sum(replay.rehandles for replay in replays)
    return f"the shift: valid, {took} of {length}; {left} rehandle(s) are left", True
