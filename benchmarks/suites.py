"""The bays that the benchmarks share, and how their results are checked and kept."""

import argparse
import csv
import json
import os
import platform
import re
import resource
import sys
from collections.abc import Callable
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import premarshal as pm
from benchmarks.peers import Answer
from premarshal.solving.settings import Method

DATA = Path(__file__).with_name("data")


class Case(NamedTuple):
    """A bay with what is known of it: no plan is shorter than `least`, and one has `most` moves."""

    name: str
    bay: pm.Bay
    target: pm.Bay | None
    least: float
    most: float
    row: dict[str, Any]  # its line of known.csv, or of its own file


def parser(description: str | None, public: bool = True) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(description=description)
    if public:
        made.add_argument("data", type=Path, help="the folder with the public instance files")
    return made


def own(name: str) -> list[Case]:
    """One of our own sets. Where it states an `optimum`, null stands for an unsolvable bay."""
    path, cases = DATA / f"{name}.jsonl", []
    for each, row in zip(pm.read_all(path), map(json.loads, path.read_text().splitlines())):
        known = (
            [inf if row["optimum"] is None else row["optimum"]] * 2
            if "optimum" in row
            else [0, inf]
        )
        cases.append(Case(each.name, each.bay, each.target, known[0], known[1], row))
    return cases


def public(data: Path, wanted: Callable[[dict[str, str]], bool]) -> list[Case]:
    with (DATA / "known.csv").open() as file:
        rows = list(filter(wanted, csv.DictReader(file)))
    return [
        Case(
            row["file"],
            pm.read(data / row["file"], height=int(row["height"])),
            None,
            int(row["pmp_lower"] or 0),
            float(row["pmp_moves"] or inf),
            row,
        )
        for row in rows
    ]


def is_bz(row: dict[str, str]) -> bool:
    return row["file"].startswith("bz/")


def is_core(row: dict[str, str]) -> bool:
    """The first 5 of each CV class and the first 3 of each BF class. Tuned on."""
    return row["core"] == "1"


def is_held_out(row: dict[str, str]) -> bool:
    """Numbers 21 to 25 of each CV class and 11 to 13 of each BF class. Never tune on these."""
    numbers = {"cv": range(21, 26), "bf": range(11, 14)}.get(row["file"][:2], range(0))
    return any(re.search(rf"[-_]{number}\.\w+$", row["file"]) for number in numbers)


def verify(case: Case, result: pm.Result) -> None:
    """End the benchmark at any contradiction with what is known."""
    if result.status == "infeasible":
        right = case.least == inf
    else:
        right = result.lower_bound <= case.most and case.least < inf
    if result.moves is not None:
        replayed = pm.check(case.bay, result.moves, target=case.target) is None
        right = right and replayed and len(result.moves) >= case.least
    if not right:
        sys.exit(f"WRONG on {case.name}: {result}, but known: {case.least} to {case.most}")


def answer(case: Case, limit: float, method: Method = "auto") -> Answer:
    """Solve in this process, and verify."""
    seen: list[pm.Result] = []
    result = pm.solve(
        case.bay,
        target=case.target,
        method=method,
        time_limit=limit,
        progress=seen.append,
    )
    verify(case, result)
    first = next((each.seconds for each in seen if each.moves is not None), None)
    moves = None if result.moves is None else len(result.moves)
    early = min(
        (len(each.moves) for each in seen if each.moves and each.seconds <= 1), default=None
    )
    root_bound = seen[0].lower_bound if seen else 0
    return Answer(moves, result.lower_bound, result.seconds, first, root_bound, early)


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def machine() -> str:
    versions = f"Python {platform.python_version()}, numpy {np.__version__}"
    return f"{platform.machine()}, {os.cpu_count()} cores, {versions}"
