"""Text for people: a bay's work order, and the summary of many."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

from premarshal.model.bay import held_of, slots_of
from premarshal.model.checker import Replay
from premarshal.model.crane import NANOSECONDS
from premarshal.model.drawing import draw, legend
from premarshal.model.instance import Instance, natural_key, priority_texts
from premarshal.model.notes import DOUBTS
from premarshal.report import summary as overall
from premarshal.report.loading import savings_by
from premarshal.report.totals import Entry, WorkOrder, clock, duration, in_natural_order
from premarshal.report.work_order import Line, aim_note, lines, message, order_cautions, rules_note


def printable(text: str) -> str:
    """A file's text on one line, with nothing in it that a terminal would obey."""
    if text.isprintable() and "  " not in text:
        return text
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def table(rows: Sequence[Sequence[object]]) -> str:
    """Columns two spaces apart; an empty cell shows as a dash."""
    cells = [[printable(str(cell)) or "-" for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in cells)


def _work_order(entry: Entry, notes: list[str]) -> str:
    """The status and the bound, the bay before, the moves, and the bay after."""
    instance, result = entry.instance, entry.result
    rows = [printable(row) for row in instance.rows]
    head = [f"Bay: {instance.name}", str(replace(result, message=message(entry)))]
    head += [f"Crane: {entry.crane}"] * bool(result.aim.crane_name)
    seconds, before, after, in_the_way, left = entry.effect
    if seconds is not None:
        head.append(f"Crane time: {seconds:.1f} s. Accessible: {before} before, {after} after.")
        head.append(f"Rehandles: {in_the_way} before, {left} after, in {duration(seconds)}.")
    head += filter(None, [rules_note(instance), aim_note(entry), *notes])
    parts = ["\n".join(map(printable, head))]
    slots = slots_of(instance.bay, instance.target)
    parts.append(f"Before ({legend(slots)})\n{draw(slots, rows)}")
    if result.moves:
        parts.append(_moves(entry).rstrip("\n"))
        parts.append(f"After\n{draw(slots_of(entry.replay.bay, instance.target), rows)}")
    if result.statistics is not None:
        figures = asdict(result.statistics).items()
        named = [(k.replace("_", " "), "" if v is None else round(v, 3)) for k, v in figures]
        parts.append(table(named).rstrip("\n"))
    return "\n\n".join(parts) + "\n"


def _moves(entry: Entry) -> str:
    """Container numbers, the clock and the changes get a column only where there are any."""
    heads = [field.replace("_", " ") for field in Line._fields[:8]]
    rows: list[list[object]] = [[*heads, "clock", "change"]]
    for line in lines(entry):
        ends = clock(line.clock_seconds or 0, entry.shift_start)
        rows.append([*line[:7], f"{line.crane_seconds:.1f}", ends, line.change])
    hidden = {1: entry.instance.containers is None, 8: entry.start is None, 9: not entry.changes}
    return table([[cell for n, cell in enumerate(row) if not hidden.get(n)] for row in rows])


def pictures(instances: Sequence[Instance], with_notes: bool) -> Iterator[str]:
    """Each bay with its notes and its target, and what its ranks stand for."""
    for number, (instance, notes) in enumerate(zip(instances, _notes(instances))):
        rows, slots = list(map(printable, instance.rows)), slots_of(instance.bay, instance.target)
        parts = ["\n".join(map(printable, [f"Bay: {instance.name}", *notes * with_notes]))]
        parts.append(f"Now ({legend(slots)})\n{draw(slots, rows)}")
        if instance.target is not None:
            parts.append(f"Target\n{draw(slots_of(instance.target, instance.target), rows)}")
        labels = priority_texts(instance)
        if any(str(p) != text for p, text in labels.items()):
            parts.append(table([("shown as", "priority"), *labels.items()]).rstrip("\n"))
        yield "\n" * bool(number) + "\n\n".join(parts) + "\n"


def inventory(instances: Sequence[Instance]) -> str:
    """A line for each bay that was read."""
    rows: list[Sequence[object]] = [("bay", "rows", "height", "containers", "held", "rehandles")]
    for each in sorted(instances, key=lambda each: natural_key(each.name)):
        counts = sum(map(len, each.bay.stacks)), sum(held_of(each.bay)), Replay(each).rehandles
        rows.append((each.name, len(each.rows), each.bay.height, *counts))
    return table(rows)


def _notes(instances: Sequence[Instance]) -> Iterator[list[str]]:
    """Each bay's lines of notes. What holds for all of several bays is said once."""
    shared = set.intersection(*(set(each.notes) for each in instances)) if instances[1:] else set()
    for number, instance in enumerate(instances):
        yield [
            f"Note{' for all bays' * (note in shared)}: {note}"
            for note in instance.notes
            if number == 0 or note not in shared
        ]


def headline(order: WorkOrder) -> str:
    """What must be said before all else, if anything."""
    return _as_lines([overall.nothing_due(order)])


def work_orders(order: WorkOrder) -> Iterator[str]:
    """The text file: each bay's order, and the totals of several."""
    yield headline(order)
    yield from bay_orders(order, with_notes=True)
    if order.is_of_many:
        yield f"\n{'' if order.entries else _doubts(order)}{_totals(order)}"


def bay_orders(order: WorkOrder, with_notes: bool) -> Iterator[str]:
    """Each bay's order. That of a shift begins with its terms, which `premarshal check` reads."""
    if night := order.night:
        line = "Shift: {shift_seconds} crane seconds, set-ups of {setup_seconds}\n"
        yield line.format(**night.terms().stated())
        yield f"Terms: {json.dumps(night.stated())}\n" * order.has_terms + "\n"
    notes = _notes([entry.instance for entry in order.entries])
    for number, entry in enumerate(order.entries):
        yield ("\n" if number else "") + _work_order(entry, next(notes) if with_notes else [])


def summary(order: WorkOrder, on_screen: bool) -> str:
    """A line for each bay of the order, and the totals.

    Scripts get each column where it has always been. On a screen the remarks come last, being long.
    """
    if order.night:
        return (f"{_timetable(order)}\n" if order.entries else "") + _doubts(order) + _totals(order)
    rows: list[Sequence[object]] = [
        (
            "bay",
            "status",
            "moves",
            "bound",
            "seconds",
            "crane s",
            "accessible",
            "remark",
            "rehandles",
        )
    ]
    for entry in in_natural_order(order.entries):
        result, (crane, before, after, *rehandles) = entry.result, entry.effect
        moves = "" if result.moves is None else len(result.moves)
        remark = message(entry) or (result.stop_reason if result.status != "optimal" else "")
        work = (
            moves,
            result.lower_bound,
            f"{result.seconds:.2f}",
            "" if crane is None else f"{crane:.0f}",
        )
        gains = _change(before, after), remark, _change(*rehandles)
        rows.append((entry.instance.name, result.status, *work, *gains))
    rows = [[*row[:-2], row[-1], row[-2]] for row in rows] if on_screen else rows
    outcome = f"{len(order.entries)} bay(s): {order.statuses()}; {order.totals.moves} moves"
    return f"{table(rows)}\n{_doubts(order)}{outcome}\n{_totals(order)}"


def _timetable(order: WorkOrder) -> str:
    rows: list[Sequence[object]] = [
        ("crane", "bay", "starts", "moves", "crane time", "rehandles", "changes")
    ]
    for entry in order.entries:
        start = clock((entry.start or 0) / NANOSECONDS, entry.shift_start)
        seconds, _, _, *rehandles = entry.effect
        work = len(entry.replay.moves), duration(seconds or 0), _change(*rehandles)
        changes = ", ".join(f"{count} {mark}" for mark, count in Counter(entry.changes).items())
        rows.append((entry.crane, entry.instance.name, start, *work, changes))
    return table([row[not order.named_cranes : 6 + bool(order.entries[0].changes)] for row in rows])


def _savings(order: WorkOrder) -> str:
    """The table for --summary-by."""
    rows: list[Sequence[object]] = [(order.layout.summary_by, "rehandles", "out of loading")]
    for cell, (before, after, seconds) in savings_by(order).items():
        time = f"{'-' * (seconds <= -1)}{duration(abs(seconds))}"
        rows.append((cell or "(blank)", _change(before, after), time))
    return f"\n{table(rows)}\n" if rows[1:] else ""


def _doubts(order: WorkOrder) -> str:
    """What the reader could not judge. Whoever reads only the summary must see it too."""
    notes = [note for note in order_cautions(order) if note.kind in DOUBTS]
    return "".join(f"Note: {printable(note)}\n" for note in notes)


def _totals(order: WorkOrder) -> str:
    change = f"Rehandles: {order.totals.rehandles_before} before, {order.totals.rehandles} after."
    before = [*overall.left_out(order), *overall.changes(order), *overall.crane_sentences(order)]
    after = [order.sentence(), *overall.gains(order), f"{change} {overall.proof(order)}".rstrip()]
    return _as_lines([*before, overall.what_is_due(order)]) + _savings(order) + _as_lines(after)


def _as_lines(sentences: Sequence[str]) -> str:
    return "".join(f"{printable(text)}\n" for text in sentences if text)


def _change(before: int | None, after: int | None) -> str:
    return str(before) if after is None else f"{before} -> {after}"
