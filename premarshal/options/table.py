"""The table of every option that a settings file can state: those for reading, and these."""

import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import get_args

from premarshal.model.aim import Objective, at_least
from premarshal.model.errors import OptionError
from premarshal.model.night import Duty
from premarshal.options.reading import READING, Option
from premarshal.solving.settings import METHODS

VERSION = 1
"""Of the file's format. A file without the key `version` has this one."""

OPTIONS = READING | {
    "target": Option("--target", "A file with the lay-out to reach.", type=Path),
    "until": Option(
        "--until", "What is due: up to a priority, a date, +24h, tomorrow or Vessel=NAME.", "P"
    ),
    "partial": Option("--partial", "Make as many containers accessible as can be.", type=bool),
    "max_moves": Option("--max-moves", "The same, within this many moves for each bay.", type=int),
    "max_crane_seconds": Option(
        "--max-crane-seconds",
        "The same, within this much crane time for each bay. To share one crane's time among all "
        "bays, use `premarshal shift`.",
        type=float,
    ),
    "objective": Option("--objective", "The cost.", choices=get_args(Objective), default="moves"),
    "crane": Option("--crane", "The crane's speeds and sizes, as JSON or TOML.", type=Path),
    "hours": Option("--hours", "How long each crane may work.", type=float),
    "cranes": Option("--cranes", "So many cranes share all bays.", type=int, least=1),
    "assign": Option("--assign", "A crane and its bays.", "NAME=PATTERN,...[:HOURS]", "list"),
    "max_step": Option(
        "--max-step",
        "Neighbours end at most so many tiers apart, or as they began.",
        type=int,
        least=0,
    ),
    "start": Option("--start", "When the shift begins: 22:00, or with its date.", "TIME"),
    "setup_seconds": Option(
        "--setup-seconds", "In a shift, the time to begin in a bay; else 60.", type=float
    ),
    "method": Option("--method", f"One of {', '.join(METHODS)}.", default="auto"),
    "time_limit": Option(
        "--time-limit", "Seconds for each bay; inf runs to the proof.", type=float, default=60.0
    ),
    "total_time_limit": Option("--total-time-limit", "Seconds for all bays together.", type=float),
    "memory_limit": Option("--memory-limit", "Megabytes for each bay.", type=float, default=2000.0),
    "threads": Option("--threads", "Has no effect; see --workers.", type=int, default=1),
    "seed": Option("--seed", "The same seed gives the same outcome.", type=int, default=0),
    "lp_solver": Option("--lp-solver", "For branch and price: any solver that cvxpy has."),
    "workers": Option("--workers", "Processes; else one a core.", type=int, least=1),
    "scheduler": Option("--scheduler", "Solve on this Dask cluster.", "ADDRESS"),
    "journal": Option("--journal", "Keep results here as they come; resume from it.", type=Path),
    "detail": Option("--detail", "Show every bay in full, also on a terminal.", type=bool),
    "json": Option("--json", "Print one JSON object a line.", type=bool),
    "outputs": Option("--output", "Save as .txt, .csv, .json, .jsonl or .html.", "", "list", Path),
    "output_columns": Option(
        "--output-columns", "The CSV's columns: ours, or the list's.", "COLUMN[=HEADER],...", "list"
    ),
    "summary_by": Option("--summary-by", "Split the savings by this column.", "COLUMN"),
}

BESIDE_THE_FILE = ("crane", "target")
"""These name files that are looked for beside the settings file first."""


def cranes_of(count: int | None, assignments: Sequence[str]) -> int | list[Duty] | None:
    """The keyword `cranes` for --cranes or --assign."""
    if assignments and count not in (None, len(assignments)):
        raise OptionError(f"--cranes is {count}, but --assign names {len(assignments)}; drop one")
    return list(map(_duty, assignments)) or count


def _duty(text: str) -> Duty:
    found = re.fullmatch(r"([^=]+)=([^=]+?)(?::\s*(\d+\.?\d*|\.\d+)\s*h?)?\s*", text)
    if not found or not all(patterns := [part.strip() for part in found[2].split(",")]):
        raise OptionError(
            f"--assign is like 'RTG1=A-*' or, with hours, 'RTG3=B-*,C-*:4', not {text!r}"
        )
    return Duty(found[1], patterns, None if found[3] is None else seconds_in(float(found[3])))


def seconds_in(hours: float) -> float:
    """Exactly, so that 1.1 hours are 3960 s."""
    return float(3600 * Decimal(str(at_least(hours, 0, "--hours must be 0 or more"))))
