"""`patience`, and the gain that it waits for."""

import pickle

import numpy as np
import pytest

import moo
from moo.algorithms import NSGA2
from moo.core.population import Population
from moo.run import Run
from moo.setting import Setting
from moo.stopping.gain import has_gained
from moo.stopping.patience import Patience


def line(count=100, shift=0.0):
    along = np.linspace(0, 1, count)
    return np.column_stack([along, 1 - along]) + shift


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), ([1e-9, 1e9], 0), ([1e-3, 5], [1e3, -7])])
@pytest.mark.parametrize(
    ("before", "now", "gained"),
    [
        (line(), line(shift=-0.01), True),
        (line(), line(shift=0.01), False),
        (line(), line(shift=-1e-4), False),
        (line(), line(101), False),
        (line()[:50], line(), True),
        (line(3), line(), True),
        (np.vstack([line(), [-1, 1e6]]), np.vstack([line(shift=-0.01), [-1, 1e6]]), True),
        (line(1), line(1, shift=-0.01), True),
        (line(1), line(1), False),
    ],
    ids=["nearer", "worse", "a hair", "others", "wider", "denser", "outlier", "point", "same"],
)
def test_a_gain_is_the_same_in_any_units(before, now, gained, scale, offset):
    assert has_gained(before * scale + offset, now * scale + offset) == gained


def waits(*steps):
    patience, found = Patience(99), []
    for f, violation in steps:
        F = np.reshape(f, (-1, np.shape(f)[-1] if np.ndim(f) else 1)).astype(float)
        patience.observe(Population(F, F, np.full(len(F), float(violation))), counts=True)
        found.append(patience.waited)
    return found


def test_small_steps_add_up():
    found = waits(*((line(shift=-3e-4 * k), 0) for k in range(20)))
    assert max(found) == 2


def test_violation_comes_first_and_one_objective_gains_by_all_but_rounding():
    assert waits((1, 5), (9, 4.999), (0, 6), (9, 4.999), (99, 0)) == [0, 0, 1, 2, 0]
    assert waits((1, 0), (1 - 1e-7, 0), (1 - 1e-7 - 1e-12, 0), (0, 1)) == [0, 0, 1, 2]


@pytest.mark.parametrize(
    ("algorithm", "problem", "indicator"),
    [
        ("nsga2", "zdt1", "igd_plus"),
        ("nsga2", "dtlz2", "igd_plus"),
        ("spotlight", "zdt1", "region_igd_plus"),
    ],
)
def test_a_converged_run_stops_nearly_as_good_as_a_whole_one(algorithm, problem, indicator):
    whole, stopped = (
        moo.minimize(problem, algorithm, generations=800, patience=patience, seed=1)
        for patience in (None, 20)
    )
    assert (stopped.stopped, stopped.generations < 600) == ("patience", True)
    assert stopped.indicators[indicator] < 1.3 * whole.indicators[indicator]


@pytest.mark.filterwarnings("ignore:all 1044 evaluations")
@pytest.mark.parametrize("value", [1.0, np.nan])
def test_alone_it_counts_from_the_initial_population_past_the_default_budget(value):
    flat = moo.Problem(lambda X: np.full((len(X), 2), value), [0], [1], 2)
    result = moo.minimize(flat, population=4, patience=260, sample_every=None)
    assert [sample.generation for sample in result.history] == [*range(25, 251, 25), 260]


def test_checkpoints_and_samples_change_nothing():
    whole = moo.minimize("zdt1", population=20, patience=8, seed=1)
    setting = Setting(moo.problems.zdt1(), NSGA2(population=20), patience=8, sample_every=7)
    run = Run(setting, 1)
    while not run.finished:
        run.advance(3)
        run = Run(setting, 1, pickle.loads(pickle.dumps(run.checkpoint())))
    assert run.result().generations == whole.generations
    np.testing.assert_array_equal(run.result().X, whole.X)


def test_an_algorithm_with_nothing_left_to_offer_is_stuck():
    variables = {"n": moo.Integer(0, 2)}
    model = moo.Model(lambda n: {"a": n, "b": -n}, variables, {"a": "min", "b": "min"})
    result = moo.minimize(model, "pymoo:smsemoa", population=4, evaluations=500)
    assert (result.stopped, len(result.F)) == ("stuck", 3)
