"""`premarshal progress`: how far a work order has come, by a newer stock list."""

import json
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from premarshal.cli import options as flags
from premarshal.cli.display import warn_last, write_stdout
from premarshal.cli.inputs import opened, read_inputs
from premarshal.orders.plans import read_order
from premarshal.orders.progress import BayProgress, progress_of
from premarshal.report.text import table


@click.command()
@click.argument("stock", type=flags.PATH)
@click.argument("order", type=flags.PATH)
@flags.option("json")
@flags.reading
def progress(stock: Path, order: Path, target: Path | None, **options: Any) -> None:
    """Say which bays of a work order are done, partly done, still to do, or broken.

    STOCK is a stock list that is newer than the ORDER. The status is 1 if a bay is broken. To go
    on, use `premarshal shift STOCK --hours H --continue ORDER`.
    """
    reading = flags.take_read_options(options)
    saved = read_order(opened(order), None)
    instances, faults = read_inputs([stock], None, reading, inherited=saved.night)
    if not instances:
        sys.exit(2)
    if not saved.moves:
        warn_last(f"warning: {saved.name} has no moves")
    bays = progress_of(instances, saved)
    said = write_stdout(_json_lines(bays) if options["json"] else _text(bays))
    sys.exit(2 if faults or not said else int(any(bay.state == "broken" for bay in bays)))


def _json_lines(bays: Sequence[BayProgress]) -> Iterator[str]:
    for bay in bays:
        yield json.dumps({key: value for key, value in vars(bay).items() if key[0] != "_"}) + "\n"


def _text(bays: Sequence[BayProgress]) -> Iterator[str]:
    rows: list[Sequence[object]] = [("crane", "bay", "state", "moves done", "step", "remark")]
    for bay in bays:
        remark = bay.reason or "".join(
            f"next: {move}" for move in bay._open[: bool(bay.moves_done)]
        )
        done, step = f"{bay.moves_done} of {bay.moves}", bay.next_step or ""
        rows.append((bay.crane or "", bay.bay, bay.state, done, step, remark))
    yield table([row[not any(bay.crane for bay in bays) :] for row in rows])
    states = Counter(bay.state for bay in bays)
    counts = [f"{states[state]} {state}" for state in ("done", "partly done", "to do", "broken")]
    made, moves = sum(bay.moves_done for bay in bays), sum(bay.moves for bay in bays)
    yield f"\n{made} of {moves} moves are done. Bays: {', '.join(counts)}.\n"
