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
from premarshal.model.checker import Replay
from premarshal.model.costs import ShiftTerms
from premarshal.model.crane import NANOSECONDS
from premarshal.model.errors import DataError, InputError
from premarshal.model.instance import Instance
from premarshal.orders.matching import matched
from premarshal.orders.plans import StatedMove, read_plans
from premarshal.report.text import printable
from premarshal.report.totals import duration
from premarshal.values.words import label_key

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
    orders = [order for orders in saved.values() for order in orders or ()]
    try:
        aim = _with_stated_shift(aim, setup, orders)
        plans = (
            matched(saved, instances, options.get("slot_code")) if orders or not aim.shift else {}
        )
    except InputError as error:
        raise error.located(str(plan), file=str(plan)) from None
    verdicts, replays = [], []
    for index, instance in enumerate(instances):
        replays.append(replay := Replay(instance, aim.resolved_for(instance)))
        if (own := plans.get(index)) or not aim.shift:
            verdicts.append(_verdict(instance, own, replay))
    if aim.shift:
        unmatched = len(orders) - sum(len(own or ()) for own in plans.values())
        verdicts.append(_on_the_whole(verdicts, replays, aim.shift, unmatched))
    said = write_stdout(printable(text) + "\n" for text, _ in verdicts)
    sys.exit(int(not all(valid for _, valid in verdicts)) if said else 2)


def _with_stated_shift(aim: Aim, setup: float | None, orders: Sequence[StatedMove]) -> Aim:
    """The options win over what the order says of itself."""
    if len(stated := {order.shift for order in orders} - {None}) > 1:
        raise DataError("it joins the orders of different shifts; check them one by one")
    if (terms := next(iter(stated), None)) is None:
        return aim
    length = terms[0] if aim.shift_seconds is None else aim.shift_seconds
    return replace(aim, shift_seconds=length, setup_seconds=terms[1] if setup is None else setup)


def _verdict(instance: Instance, orders: list[StatedMove] | None, replay: Replay) -> _Verdict:
    if orders is None:
        return f"{instance.name}: no plan", False
    fault = _fault(instance, orders, replay)
    verdict = f"invalid: {fault}" if fault else f"valid, {len(orders)} move(s)"
    return f"{instance.name}: {verdict}", not fault


def _on_the_whole(
    verdicts: list[_Verdict], replays: list[Replay], terms: ShiftTerms, unmatched: int
) -> _Verdict:
    fault = None if all(valid for _, valid in verdicts) else "a bay's plan is invalid"
    if unmatched:
        fault = f"{unmatched} of its moves are in bays that are not among those read"
    if fault := fault or terms.overtime(replays):
        return f"the shift: invalid: {fault}", False
    took, length = (duration(t / NANOSECONDS) for t in (terms.of(replays), terms.budget))
    left = sum(replay.rehandles for replay in replays)
    return f"the shift: valid, {took} of {length}; {left} rehandle(s) are left", True


def _fault(instance: Instance, orders: list[StatedMove], replay: Replay) -> str | None:
    stacks = instance.bay.stacks
    numbers = [list(stack) for stack in instance.containers or [[""] * len(s) for s in stacks]]
    index = {label_key(row): s for s, row in enumerate(instance.rows)}
    for step, order in enumerate(orders, 1):
        ends = order.source, order.destination
        missing = [end for end in ends if isinstance(end, str) and label_key(end) not in index]
        if missing:
            fault: str | None = f"there is no stack {missing[0]}, only {', '.join(instance.rows)}"
        else:
            source, destination = (index[label_key(e)] if isinstance(e, str) else e for e in ends)
            move = [source, destination, *([] if order.priority is None else [order.priority])]
            fault = replay.illegal(move)
            fault = fault or _false_claim(instance, order, numbers[source], numbers[destination])
        if fault:
            return f"move {step} ({order.place}) is illegal: {fault}"
        replay.play([move])
        numbers[destination].append(numbers[source].pop())
    return replay.unfinished()


def _false_claim(
    instance: Instance, order: StatedMove, source: list[str], destination: list[str]
) -> str | None:
    """A work order also says which container moves, and between which tiers."""
    for claim, truth, wording in (
        (order.container, source[-1], "the container on top is"),
        (order.from_tier, instance.tiers[len(source) - 1], "the container is in tier"),
        (order.to_tier, instance.tiers[len(destination)], "the container would land in tier"),
    ):
        if claim and truth and label_key(printable(claim)) != label_key(printable(truth)):
            return f"{wording} {truth}, not {claim}"
    return None
