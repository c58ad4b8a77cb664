"""A bay together with the names that its file gave to things."""

from dataclasses import dataclass

from premarshal.bay import Bay


@dataclass(frozen=True)
class Instance:
    """A named bay, its optional target, and the labels that a work order needs.

    `containers` has the shape of `bay.stacks`. Rows and tiers left empty count from 1. Where
    the file gave dates or fractions, priority p stands for `priorities[p - 1]`. `notes` say what
    the reader had to assume. `spellings`, also in the shape of the stacks, has each container's
    priority as the file wrote it, where that is not a plain whole number.
    """

    name: str
    bay: Bay
    target: Bay | None = None
    rows: tuple[str, ...] = ()
    tiers: tuple[str, ...] = ()
    containers: tuple[tuple[str, ...], ...] | None = None
    priorities: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    spellings: tuple[tuple[str, ...], ...] | None = None

    def __post_init__(self) -> None:
        for field, count in (("rows", len(self.bay.stacks)), ("tiers", self.bay.height)):
            if not getattr(self, field):
                object.__setattr__(self, field, tuple(str(n + 1) for n in range(count)))


def as_instance(item: Bay | Instance, name: str = "bay") -> Instance:
    """Let callers pass a bare `Bay` wherever an `Instance` is taken."""
    return item if isinstance(item, Instance) else Instance(name, item)


def priority_label(instance: Instance, priority: int) -> str:
    """A priority in the file's own words."""
    for stack, texts in zip(instance.bay.stacks, instance.spellings or ()):
        if priority in stack:
            return texts[stack.index(priority)] or "(blank)"
    known = 0 < priority <= len(instance.priorities)
    return instance.priorities[priority - 1] if known else str(priority)
