"""Text for people: a bay's work order, and the summary of many."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

from premarshal.model.bay import slots_of
from premarshal.model.drawing import draw, legend
from premarshal.model.instance import Instance, priority_labels
from premarshal.model.result import Result
from premarshal.report.work_order import (
    Line,
    Solved,
    effect,
    in_natural_order,
    lines,
    message,
    replayed,
    rule_notes,
)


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


def _work_order(instance: Instance, result: Result, notes: list[str]) -> str:
    """The status and the bound, the bay before, the moves, and the bay after."""
    rows = [printable(row) for row in instance.rows]
    head = [f"Bay: {instance.name}", str(replace(result, message=message(instance, result)))]
    seconds, before, after = effect(instance, result)
    if seconds is not None:
        head.append(f"Crane time: {seconds:.1f} s. Accessible: {before} before, {after} after.")
    head += [*rule_notes(instance, result), *notes]
    parts = ["\n".join(map(printable, head))]
    slots = slots_of(instance.bay, instance.target)
    parts.append(f"Before ({legend(slots)})\n{draw(slots, rows)}")
    if result.moves:
        header = [field.replace("_", " ") for field in Line._fields]
        moves: list[Sequence[object]] = [
            header,
            *([*line[:-1], f"{line[-1]:.1f}"] for line in lines(instance, result)),
        ]
        shown = [[row[0], *row[2:]] for row in moves] if instance.containers is None else moves
        parts.append(table(shown).rstrip("\n"))
        parts.append(
            f"After\n{draw(slots_of(replayed(instance, result).bay, instance.target), rows)}"
        )
    if result.statistics is not None:
        figures = asdict(result.statistics).items()
        named = [(k.replace("_", " "), "" if v is None else round(v, 3)) for k, v in figures]
        parts.append(table(named).rstrip("\n"))
    return "\n\n".join(parts) + "\n"


def pictures(instances: Sequence[Instance]) -> Iterator[str]:
    """Each bay with its notes and its target, and what its ranks stand for."""
    for number, (instance, notes) in enumerate(zip(instances, _notes(instances))):
        rows, slots = list(map(printable, instance.rows)), slots_of(instance.bay, instance.target)
        parts = ["\n".join(map(printable, [f"Bay: {instance.name}", *notes]))]
        parts.append(f"Now ({legend(slots)})\n{draw(slots, rows)}")
        if instance.target is not None:
            parts.append(f"Target\n{draw(slots_of(instance.target, instance.target), rows)}")
        labels = priority_labels(instance)
        if any(str(p) != text for p, text in labels.items()):
            parts.append(table([("shown as", "priority"), *labels.items()]).rstrip("\n"))
        yield "\n" * bool(number) + "\n\n".join(parts) + "\n"


def _notes(instances: Sequence[Instance]) -> Iterator[list[str]]:
    """Each bay's lines of notes. What holds for all of several bays is said once."""
    shared = set.intersection(*(set(each.notes) for each in instances)) if instances[1:] else set()
    for number, instance in enumerate(instances):
        yield [
            f"Note{' for all bays' * (note in shared)}: {note}"
            for note in instance.notes
            if number == 0 or note not in shared
        ]


def work_orders(solved: Solved) -> Iterator[str]:
    notes = _notes([instance for instance, _ in solved])
    for number, (instance, result) in enumerate(solved):
        yield ("\n" if number else "") + _work_order(instance, result, next(notes))


def summary(solved: Solved) -> str:
    """A line for each bay, the totals, and what the readers assumed."""
    rows: list[Sequence[object]] = [
        ("bay", "status", "moves", "bound", "seconds", "crane s", "accessible", "remark")
    ]
    for instance, result in in_natural_order(solved):
        moves = "" if result.moves is None else len(result.moves)
        remark = message(instance, result) or (
            result.stop_reason if result.status != "optimal" else ""
        )
        seconds = f"{result.seconds:.2f}"
        crane, before, after = effect(instance, result)
        gain = ("", before) if crane is None else (f"{crane:.0f}", f"{before} -> {after}")
        rows.append(
            (instance.name, result.status, moves, result.lower_bound, seconds, *gain, remark)
        )
    statuses = Counter(result.status for _, result in solved)
    total = sum(len(result.moves or ()) for _, result in solved)
    counts = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
    notes = Counter(note for instance, _ in solved for note in instance.notes)
    remarks = [f"Note for {count} bay(s): {printable(note)}\n" for note, count in notes.items()]
    return f"{table(rows)}\n{len(solved)} bay(s): {counts}; {total} moves\n{''.join(remarks)}"
