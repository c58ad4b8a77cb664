import gc
import os
import sys
from types import SimpleNamespace

import pytest
from hypothesis import settings

from premarshal.cli import main
from premarshal.fast.search import tuning
from premarshal.fast.search.relaxation import tables
from premarshal.fast.search.states import stacks

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# Brute force keeps very many tuples, which the collector would walk through again and again.
gc.set_threshold(100_000, 20, 100)
# Tests start dozens of processes, and each would otherwise compile the package anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def written(content, name="bay.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return written


@pytest.fixture
def run(monkeypatch, capsys):
    """Run the command in this process."""

    def called(*arguments):
        monkeypatch.setattr(sys, "argv", ["premarshal", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err)

    return called


# Limits so small that a tiny bay takes the paths that a real one takes only rarely.
RARE_PATHS = {
    "split layers": {"MAX_LAYER": 6, "CHUNKS_AT_ONCE": 1, "TINY_STRIDE": 4, "CUT_AT_ONCE": 2},
    "narrow beams": {
        "FIRST_WIDTH_CELLS": 1,
        "BUILT_BESIDES": 0,
        "STALL_PER_TIER": 0,
        "BEAM_CHUNK_CELLS": 8,
    },
    "no branching": {
        "BRANCHINGS": 0,
        "PROBE_STATES": 0,
        "WORK_PER_DIVE_STATE": 1,
        "MAX_THRESHOLDS": 8,
    },
    "short turns": {"FIRST_CHOICE_WORK": 1, "CHOICES_REMEMBERED": 1, "PROBE_STATES": 2},
    "colliding hashes": {"PROBE_STATES": 0, "SORTED_AT_ONCE": 40},
}


@pytest.fixture(params=RARE_PATHS)
def rare_paths(request, monkeypatch):
    for name, value in RARE_PATHS[request.param].items():
        monkeypatch.setattr(tuning, name, value)
    for module in (stacks, tables) if request.param == "colliding hashes" else ():
        monkeypatch.setattr(module, "mix", lambda values: values * 0)
