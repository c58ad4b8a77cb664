"""What the suite found."""

from dataclasses import dataclass

from premarshal.formats.layouts.json_bays import json_line
from premarshal.model.instance import Instance


@dataclass(frozen=True)
class Mismatch:
    """Two counterparts that gave different values on one bay.

    Attributes:
        bay: the bay, with its name and its target.
        what: what was compared.
        reference: the reference layer's value.
        fast: the fast layer's value. An error that a layer raised stands in its value's place.
        seed: the seed of the random duals and decisions.
    """

    bay: Instance
    what: str
    reference: object
    fast: object
    seed: int

    @property
    def repeat(self) -> str:
        """A line of Python that repeats it, after `import premarshal as pm`."""
        name, bay, target = self.bay.name, self.bay.bay, self.bay.target
        parts = f"{name!r}, pm.{bay!r}" + ("" if target is None else f", pm.{target!r}")
        return f"pm.verify([pm.Instance({parts})], seed={self.seed})"

    @property
    def command(self) -> str:
        """The same for a shell."""
        line = json_line(Instance("bay", self.bay.bay, self.bay.target)).strip()
        return f"echo '{line}' | premarshal verify - --seed {self.seed}"

    def __str__(self) -> str:
        return "\n".join(describe(self, self.repeat))


def describe(mismatch: Mismatch, repeat: str) -> list[str]:
    """The lines that tell a mismatch, the last of which repeats it."""
    return [
        f"mismatch on {mismatch.bay.name}: {mismatch.what}",
        f"  reference: {mismatch.reference}",
        f"  fast:      {mismatch.fast}",
        f"  repeat:    {repeat}",
    ]


@dataclass(frozen=True)
class Verification:
    """The outcome of `verify`. Each bay has passed, was skipped, or has failed.

    Attributes:
        passed: the number of bays on which every comparison was made, and agreed.
        failed: the number of bays with a mismatch.
        mismatches: for each of those, the first mismatch of each kind of comparison.
        skips: for each other bay, its name and why the reference layer could not take it.
    """

    passed: int
    failed: int
    mismatches: list[Mismatch]
    skips: list[tuple[str, str]]

    @property
    def skipped(self) -> int:
        """The number of bays that were not compared in full."""
        return len(self.skips)

    def __str__(self) -> str:
        return "\n".join([*map(str, self.mismatches), totals(self)])


def totals(report: Verification) -> str:
    return f"{report.passed} bay(s) passed, {report.failed} failed, {report.skipped} skipped"
