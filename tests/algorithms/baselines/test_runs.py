"""What whole runs of the baselines reach. benchmarks/rival_quality.py sets them against peers."""

import numpy as np
import pytest

import moo
from moo.algorithms import get

GENERAL = {
    "nsga3": {},
    "moead": {"decomposition": "pbi", "normalize": True},
    "rvea": {},
    "agemoea2": {},
    "ibea": {},
}
GUIDED = {"rnsga2": {"epsilon": 0.01}, "rnsga3": {"mu": 0.1}}


def igd_plus(problem, algorithm, n_obj=None, evaluations=15_000):
    result = moo.minimize(problem, algorithm, n_obj=n_obj, evaluations=evaluations, sample_every=0)
    return result.indicators["igd_plus"]


@pytest.fixture(scope="module")
def nsga2_in_six():
    return igd_plus("dtlz2", "nsga2", 6)


@pytest.mark.parametrize("name", GENERAL)
def test_the_many_objective_ones_converge_where_nsga2_does_not(name, nsga2_in_six):
    assert igd_plus("dtlz2", get(name, **GENERAL[name]), 6) < 0.2 < nsga2_in_six / 2


@pytest.mark.parametrize("name", [*GENERAL, "smsemoa", "gde3"])
def test_the_units_of_the_objectives_hardly_matter(name):
    # RVEA only stretches its vectors now and then. Like pymoo's, it fails on a wider spread.
    plain, units = moo.problems.dtlz2(), (3.0 if name == "rvea" else 100.0) ** np.arange(3)
    scaled = moo.Problem(
        lambda X: plain.objectives(X) * units, plain.lower, plain.upper, 3,
        front=plain.front.reference * units,
    )  # fmt: skip
    found = moo.minimize(scaled, get(name, **GENERAL.get(name, {})), evaluations=10_000).F / units
    gaps = np.maximum(found - plain.front.reference[::10, None], 0)
    assert np.linalg.norm(gaps, axis=2).min(axis=1).mean() < 0.045


@pytest.mark.parametrize("name", [*GENERAL, "smsemoa", "gde3"])
def test_they_follow_a_front_along_its_constraints(name):
    result = moo.minimize("tnk", get(name, **GENERAL.get(name, {})), evaluations=15_000)
    # RVEA's penalty prefers a point on its vector to one on the front.
    assert result.feasible and result.indicators["gd"] < (0.05 if name == "rvea" else 0.01)
    assert (np.ptp(result.F, axis=0) > 0.75).all()


def test_differential_evolution_helps_moead_where_variables_are_linked():
    by_sbx, by_de = (
        igd_plus("uf1", get("moead", variation=variation), evaluations=100_000)
        for variation in ("sbx", "de")
    )
    assert by_de < by_sbx / 2


@pytest.mark.parametrize("name", GUIDED)
def test_the_guided_ones_gather_at_each_beam(name):
    reservations = np.array([[1, 0.3, 0.3], [0.3, 0.3, 1]])
    F = moo.minimize(
        "dtlz2",
        get(name, solutions=60, beam_position=None, **GUIDED[name]),
        preference=moo.Preference(0, reservations.tolist(), 0.15),
        evaluations=15_000,
    ).F
    middles = reservations / np.linalg.norm(reservations, axis=1, keepdims=True)
    inside = (abs(F[:, None] - middles) < 0.17).all(axis=2)
    assert len(F) == 60 and inside.any(axis=1).all() and inside.sum(axis=0).min() >= 20


def test_rnsga2_can_measure_epsilon_in_the_units_of_the_beam():
    plain, units = moo.problems.dtlz2(), np.array([2.0**-9, 1, 2.0**20])
    scaled = moo.Problem(lambda X: plain.objectives(X) * units, plain.lower, plain.upper, 3)
    raw = moo.minimize(plain, get("rnsga2", epsilon=0.03, normalization="no"), evaluations=2000)
    by_beam = moo.minimize(
        scaled,
        get("rnsga2", epsilon=0.03, normalization="beam"),
        preference=moo.Preference(0, units.tolist()),
        evaluations=2000,
    )
    assert np.array_equal(by_beam.F / units, raw.F)


@pytest.mark.parametrize(
    ("algorithm", "n_obj", "message"),
    [
        (get("smsemoa"), 9, "at most 8"),
        (get("rnsga3", population=3), 3, "population=3 must be at least 4"),
    ],
)
def test_what_cannot_work_is_refused(algorithm, n_obj, message):
    with pytest.raises(moo.InputError, match=message):
        moo.minimize("dtlz2", algorithm, n_obj=n_obj)
