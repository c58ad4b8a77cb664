"""What the pictures of a bay share: its slots and colours. And two of them, as text and SVG."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

# Five samples of the cividis map (Nuñez, Anderton and Renslow 2018). Its lightness changes
# steadily, so the order of the colours survives every kind of colour blindness.
_RAMP = ((254, 232, 56), (188, 174, 108), (125, 124, 120), (67, 78, 108), (0, 34, 78))
_WIDTH, _HEIGHT = 46, 28
_SIGNS = {"well": " ", "wrong": "*", "held": "#", "free": ". ", "buffer": "~ ", "closed": "x "}
_LEGEND = {"held": "# is held", "buffer": "~ is a buffer", "closed": "x is closed"}


class Slot(NamedTuple):
    """One place in a picture. A closed slot lies above its stack's own height."""

    priority: int | None
    kind: Literal["well", "wrong", "held", "free", "buffer", "closed"]


Slots = Sequence[Sequence[Slot]]


def palette(priorities: Sequence[int]) -> dict[int, tuple[str, str]]:
    """A (fill, ink) pair for each priority: light leaves first, dark leaves last."""
    distinct = sorted(set(priorities))
    colours = {}
    for rank, priority in enumerate(distinct):
        position = rank / max(1, len(distinct) - 1) * (len(_RAMP) - 1)
        left = min(int(position), len(_RAMP) - 2)
        channels = (a + (b - a) * (position - left) for a, b in zip(*_RAMP[left : left + 2]))
        fill = "#" + "".join(f"{round(channel):02x}" for channel in channels)
        colours[priority] = (fill, "#000000" if position <= 2.1 else "#ffffff")
    return colours


def draw(slots: Slots, names: Sequence[str]) -> str:
    """The bay from the side as text; `legend` explains its signs."""
    columns = [[f"{'' if p is None else p}{_SIGNS[kind]}" for p, kind in stack] for stack in slots]
    widths = [max(map(len, [*column, f"{name} "])) for column, name in zip(columns, names)]
    usual = max(len(cell) for column in columns for cell in column)
    widths = [max(width, usual) for width in widths]
    rows = [*reversed(list(zip(*columns))), [f"{name} " for name in names]]
    lines = [" ".join(map(str.rjust, row, widths)).rstrip() for row in rows]
    lines.insert(-1, "-" * (sum(widths) + len(widths) - 1))
    return "\n".join(lines)


def legend(slots: Slots) -> str:
    kinds = {slot.kind for stack in slots for slot in stack}
    return ", ".join(["* is wrongly placed", *(_LEGEND[k] for k in _LEGEND if k in kinds)])


def svg(slots: Slots) -> str:
    """The bay from the side. A red corner is wrongly placed, a bar held, and dashes a buffer."""
    colours = palette([p for stack in slots for p, _ in stack if p is not None])
    height, parts = len(slots[0]), []
    for index, stack in enumerate(slots):
        x = index * _WIDTH + 2
        for tier, (priority, kind) in enumerate(stack):
            y = (height - 1 - tier) * _HEIGHT + 2
            box = f'<rect x="{x}" y="{y}" width="{_WIDTH - 4}" height="{_HEIGHT - 4}"'
            if priority is not None:
                fill, ink = colours[priority]
                parts.append(f'{box} fill="{fill}"/>')
                parts.append(f'<text x="{x + 21}" y="{y + 17}" fill="{ink}">{priority}</text>')
            marks = {
                "wrong": f'<path d="M{x} {y}h11l-11 11z" fill="#d55e00" stroke="#fff"/>',
                "held": f'<path class="held" d="M{x} {y + 19}h42v5h-42z" stroke="#fff"/>',
                "free": f'{box} fill="none" stroke="#ccc"/>',
                "buffer": f'{box} fill="none" stroke="#0072b2" stroke-dasharray="4"/>',
                "closed": f'<path d="M{x + 15} {y + 6}l12 12m0-12l-12 12" stroke="#ccc"/>',
            }
            parts.append(marks.get(kind, ""))
        parts.append(f'<text x="{x + 21}" y="{height * _HEIGHT + 14}" fill="#777">')
        parts.append(f"{index + 1}</text>")
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{len(slots) * _WIDTH}" '
        f'height="{height * _HEIGHT + 18}" font-family="sans-serif" font-size="13" '
        f'text-anchor="middle">{"".join(parts)}</svg>'
    )
