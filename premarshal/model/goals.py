"""What a plan is to achieve. A goal judges the lay-out in which the checker's `Replay` ends."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from premarshal.model.bay import Bay

if TYPE_CHECKING:
    from premarshal.model.checker import Replay


class Goal:
    """By default every lay-out meets a goal, and none is better than another."""

    words = ""  # "{due}" stands for the last priority that is due

    def flaws(self, replay: "Replay") -> list[str]:
        """Why the lay-out does not meet the goal, stack by stack."""
        return []

    def score(self, replay: "Replay") -> int:
        """Of two lay-outs that meet the goal, the one with the higher score is better."""
        return 0


@dataclass(frozen=True)
class Sort(Goal):
    """No container lies above an earlier one."""

    words = "the bay is sorted"

    def flaws(self, replay: "Replay") -> list[str]:
        return [
            "stack {} has priority {} on {}".format(row, *map(replay.priority_text, due[-1][::-1]))
            for s, row in enumerate(replay.instance.rows)
            if (due := [pair for pair in replay.blocked(s) if pair[0] <= replay.last_due])
        ]


class FreeDue(Sort):
    """No container lies above an earlier one that is due, by the aim's `until`."""

    words = "no priority up to {due} is blocked"


@dataclass(frozen=True)
class ReachTarget(Goal):
    """Every stack has the priorities that it has in `target`."""

    target: Bay
    words = "the target is reached"

    def flaws(self, replay: "Replay") -> list[str]:
        return [
            "stack {} is [{}], not [{}]".format(
                row, *(", ".join(map(replay.priority_text, x)) for x in pair)
            )
            for row, *pair in zip(replay.instance.rows, replay.bay.stacks, self.target.stacks)
            if pair[0] != pair[1]
        ]


@dataclass(frozen=True)
class MostAccessible(Goal):
    """As many containers as can be leave, in order, before the first rehandle."""

    words = "as many containers accessible as can be"

    def score(self, replay: "Replay") -> int:
        return replay.accessible


@dataclass(frozen=True)
class FewestRehandles(Goal):
    """As few containers as can be lie above an earlier one that is due. It is a shift's goal."""

    words = "as few rehandles as can be"

    def score(self, replay: "Replay") -> int:
        return -replay.rehandles
