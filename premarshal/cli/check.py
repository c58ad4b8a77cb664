"""`premarshal check`: replay anyone's plan."""

import sys
from pathlib import Path
from typing import Any

import click

from premarshal.cli import options as flags
from premarshal.cli.display import say
from premarshal.cli.inputs import opened, read_inputs
from premarshal.formats.matching import matched
from premarshal.formats.plans import Order, read_plans
from premarshal.formats.words import label_key
from premarshal.model.aim import Aim
from premarshal.model.checker import Replay
from premarshal.model.errors import InputError
from premarshal.model.instance import Instance
from premarshal.report.text import printable


@click.command()
@click.argument("bay", type=flags.PATH)
@click.argument("plan", type=flags.PATH)
@flags.aim
@flags.reading
def check(bay: Path, plan: Path, target: Path | None, **reading: Any) -> None:
    """Replay a plan, and name its first illegal move or what it leaves unsorted.

    PLAN is a work order in any of our forms, or lines of two stacks each. Pass the options
    that the plan was made with.
    """
    options, aim = flags.take_read_options(reading), flags.take_aim(reading)
    instances, faults = read_inputs([bay], target, options)
    if faults:
        sys.exit(2)
    saved = read_plans(opened(plan), options.encoding)
    try:
        plans = matched(saved, instances, options.slot_code)
    except InputError as error:
        raise InputError(f"{plan}: {error}") from None
    valid, verdicts = True, []
    for index, instance in enumerate(instances):
        orders = plans.get(index)
        fault = orders is None or _fault(instance, orders, aim.settled_for(instance))
        verdict = f"invalid: {fault}" if fault else f"valid, {len(orders or ())} move(s)"
        verdicts.append(
            printable(f"{instance.name}: {'no plan' if orders is None else verdict}") + "\n"
        )
        valid = valid and not fault
    sys.exit(int(not valid) if say(verdicts) else 2)


def _fault(instance: Instance, orders: list[Order], aim: Aim) -> str | None:
    replay, stacks = Replay(instance, aim), instance.bay.stacks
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
    instance: Instance, order: Order, source: list[str], destination: list[str]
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
