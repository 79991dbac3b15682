"""`seconds`, on a clock that only evaluations move."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numba.core import event

import moo
from moo import algorithms
from moo.core.budget import Budget
from moo.optimize import _algorithm
from moo.run import Run
from moo.setting import Setting

OURS = [getattr(algorithms, name) for name in algorithms.__all__]
OURS = [each for each in OURS if isinstance(each, type) and issubclass(each, moo.Algorithm)]


def test_a_run_ends_on_time_with_the_front_of_that_generation(timed):
    result = moo.minimize(timed(), population=10, generations=100, seconds=45)
    assert (result.stopped, result.generations, result.wall_seconds) == ("seconds", 4, 50)
    whole = moo.minimize(timed(), population=10, generations=4, seconds=45)
    assert whole.stopped == "budget"
    np.testing.assert_array_equal(result.F, whole.F)


def test_alone_it_lifts_the_default_budget_and_times_the_plan_and_the_samples(timed):
    run = Run(Setting(timed(), algorithms.NSGA2(population=4), seconds=2000), seed=1)
    run.advance(124)
    assert run.search.budget.progress == pytest.approx(0.25, abs=0.01)
    assert run.progress()[:3] == (124, 500, 0.25)
    run.advance()
    assert [sample.evaluations for sample in run.result().history] == list(range(200, 2001, 200))


@pytest.mark.parametrize("name", ["paes", "eps_moea", "pymoo:moead"])
def test_one_point_at_a_time_is_cut_within_a_generation(timed, name):
    assert moo.minimize(timed(), name, population=20, seconds=27).evaluations == 27


def test_time_carries_over_checkpoints_and_the_pauses_do_not_count(timed, clock):
    setting = Setting(timed(), algorithms.NSGA2(population=10), seconds=95)
    run = Run(setting, 1)
    while not run.finished:
        run.advance(3)
        clock.now += 1000
        run = Run(setting, 1, pickle.loads(pickle.dumps(run.checkpoint())))
    assert (run.result().stopped, run.result().evaluations) == ("seconds", 100)


def test_compiling_does_not_count_whichever_thread_asks(clock):
    budget = Budget(10, False, seconds=5)
    with ThreadPoolExecutor(1) as other, budget.stopwatch.running():
        clock.now += 4
        with event.trigger_event("numba:compiler_lock"):
            clock.now += 100
            assert not other.submit(budget.overdue).result()
        assert not budget.overdue()
        clock.now += 1
        assert other.submit(budget.overdue).result()


def test_a_stopped_budget_grants_nothing_and_keeps_its_first_reason():
    budget = Budget(10, True)
    budget.stop("seconds")
    budget.stop("stuck")
    assert (budget.exhausted, budget.spend(3), budget.stopped) == (True, 0, "seconds")


@pytest.mark.parametrize("given", [*OURS, "pymoo:nsga3"])
def test_every_algorithm_ends_well_after_a_short_batch(timed, monkeypatch, given):
    algorithm, spend = _algorithm(given), Budget.spend
    setting = Setting(timed(min(algorithm.max_objectives, 2)), algorithm, seconds=10**6)
    for whole_batches in range(3):
        countdown = iter(range(whole_batches, -1000, -1))

        def cut(budget, wanted, countdown=countdown):
            if next(countdown):
                return spend(budget, wanted)
            granted = spend(budget, 1)
            budget.stop("seconds")
            return granted

        monkeypatch.setattr(Budget, "spend", cut)
        run = Run(setting, 1)
        run.advance()
        result = run.result()
        assert (result.stopped, result.feasible) == ("seconds", True)
        np.testing.assert_array_equal(result.F, setting.problem.evaluate(result.X)[0])


def test_rvea_moves_its_horizon_with_the_time(timed):
    run = Run(Setting(timed(), _algorithm("pymoo:rvea", population=10), seconds=400), 1)
    run.advance(2)
    assert run.state.termination.n_max_gen == 40
