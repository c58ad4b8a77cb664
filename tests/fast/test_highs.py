"""HiGHS as a guest in the caller's process."""

import signal

import highspy
import pytest

import premarshal as pm
from premarshal.fast import highs
from premarshal.fast.search.relaxation.deadlocks import deadlock_bounds
from premarshal.solving.problem import Problem
from premarshal.solving.run import Limits

(LARGE,) = pm.generate(stacks=20, height=10, containers=138, target=True, seed=1)
PROBLEM = Problem.of(LARGE.bay, LARGE.target)


def test_ctrl_c_inside_a_callback_reaches_the_caller(monkeypatch):
    def new_highs(made=highs.new_highs, **options):
        model = made(**options)
        model.cbMipInterrupt.subscribe(lambda _: signal.raise_signal(signal.SIGINT))
        return model

    monkeypatch.setattr(highs, "new_highs", new_highs)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            pm.solve(LARGE, time_limit=30)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.claim
def test_a_failed_run_gives_no_bound(monkeypatch, caplog):
    solve = highspy.Highs.run
    monkeypatch.setattr(
        highspy.Highs, "run", lambda self: solve(self) and highspy.HighsStatus.kError
    )
    (small,) = pm.generate(stacks=6, height=5, containers=21, target=True)
    problem = Problem.of(small.bay, small.target)
    ((after_failure, _),) = deadlock_bounds(problem, Limits())
    assert "kSolveError" in caplog.text
    monkeypatch.undo()
    assert after_failure < next(deadlock_bounds(problem, Limits()))[0]


@pytest.mark.parametrize("lp_solver", [None, "HIGHS"])
def test_it_runs_on_one_thread_beside_the_callers_own_models(lp_solver, monkeypatch):
    def callers_model_runs():
        (model := highspy.Highs()).silent()
        model.setOptionValue("threads", 3)
        model.addVar(0, 1)
        return solve(model) == highspy.HighsStatus.kOk

    solve, threads = highspy.Highs.run, set()
    monkeypatch.setattr(
        highspy.Highs, "run", lambda self: threads.add(self.getOptions().threads) or solve(self)
    )
    highspy.Highs.resetGlobalScheduler(True)
    assert callers_model_runs()
    bay = pm.Bay([[1, 2], [1, 2], [1]], 3)
    assert pm.solve(bay, method="paper", lp_solver=lp_solver).status == "optimal"
    next(deadlock_bounds(PROBLEM, Limits()))
    assert threads == {1}
    assert callers_model_runs()
