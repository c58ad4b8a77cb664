import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from distributed import LocalCluster

import premarshal as pm
from premarshal.formats.layouts.json_bays import json_line
from premarshal.yard import job
from tests.helpers import ROOT, command

BAYS = pm.generate(stacks=5, height=4, priorities=5, count=12)
HARD = pm.generate(stacks=8, height=10, containers=64, count=6)


def plans(results):
    return [result.moves for result in results]


EXPECTED = plans(pm.solve(each.bay) for each in BAYS)


class Fatal(pm.Bay):
    """Ends the worker that unpacks it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_every_way_of_running_gives_the_same_results():
    with ThreadPoolExecutor(2) as executor:
        for options in ({"workers": 1}, {"workers": 2}, {"executor": executor}):
            arrived = {}
            results = pm.solve_many(BAYS, on_result=arrived.__setitem__, **options)
            assert plans(results) == EXPECTED
            assert arrived == dict(enumerate(results))


def test_a_script_needs_no_main_guard(file):
    script = "import premarshal as pm\nprint(len(pm.solve_many([pm.Bay([[1]], 1)] * 3, workers=2)))"
    assert subprocess.check_output([sys.executable, file(script, "script.py")]).strip() == b"3"


def test_bad_bays_and_dead_workers_lose_no_other_result():
    bad = [pm.Bay([[1]], 99), "no bay", Fatal([[1]], 1)]
    results = pm.solve_many([*BAYS[:6], *bad, *BAYS[6:]], workers=2)
    assert plans(results[:6] + results[9:]) == EXPECTED
    assert {result.stop_reason for result in results[6:9]} == {"error"}
    assert "died" in results[8].message


def test_a_stop_reaches_the_workers():
    stop = threading.Event()
    results = pm.solve_many(
        [BAYS[0], *HARD], workers=2, time_limit=None, stop=stop, on_result=lambda *_: stop.set()
    )
    assert [result.stop_reason for result in results] == ["proved"] + ["interrupted"] * 6


def test_the_journal_survives_a_torn_line_and_knows_its_options(tmp_path, monkeypatch):
    path = tmp_path / "journal"
    first = pm.solve_many(BAYS, workers=1, journal=path)
    path.write_bytes(path.read_bytes()[:-30])
    solved = []
    monkeypatch.setattr(job, "solve", lambda bay, **k: solved.append(bay) or pm.solve(bay, **k))
    for _ in range(2):
        assert pm.solve_many(BAYS, workers=1, journal=path)[:-1] == first[:-1]
    assert solved == [BAYS[-1].bay]
    pm.solve_many(BAYS, workers=1, journal=path, time_limit=5)
    assert len(solved) == 1 + len(BAYS)


def test_a_version_1_journal_still_opens(tmp_path, monkeypatch):
    saved = ROOT / "tests" / "data" / "version-1"
    journal = shutil.copy(saved / "journal.jsonl", tmp_path)
    monkeypatch.delattr(job, "solve")
    results = pm.solve_many(pm.read_all(saved / "yard.csv", height=4), workers=1, journal=journal)
    assert [result.status for result in results] == ["optimal"] * 3


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_dask_cluster_that_loses_a_worker(file):
    shape = {"n_workers": 2, "threads_per_worker": 1, "silence_logs": 50}
    with (
        LocalCluster(host="127.0.0.1", dashboard_address=None, **shape) as cluster,
        cluster.get_client() as client,
    ):
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(*_):
            while victims:
                psutil.Process(victims.pop()).kill()

        executor = client.get_executor(pure=False)
        results = pm.solve_many(HARD, executor=executor, time_limit=0.4, on_result=kill_one)
        assert [result.status for result in results] == ["feasible"] * len(HARD)
        bays = file("".join(map(json_line, BAYS)))
        done = command("solve", bays, "--scheduler", cluster.scheduler_address)
        assert "12 bay(s): 12 optimal" in done.stdout
