"""True fronts against optimal points that the problems themselves evaluate."""

from functools import cache

import moocore
import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

from moo import Preference, problems
from moo.fronts import SampledFront, Simplex, Sphere
from moo.fronts.ellipsoid import Ellipsoid
from moo.kernels.beams import achievement

CURVES = [(name, 2) for name in ("sch", "zdt1", "zdt2", "zdt3", "zdt4", "zdt6")]
CURVES += [("dtlz5", 3), ("dtlz6", 5)]
SURFACES = [(name, m) for name in ("dtlz1", "dtlz2", "dtlz7") for m in (2, 3, 5, 15)]
SURFACES += [("ellipsoid", 2), ("ellipsoid", 4)]
every_front = pytest.mark.parametrize(("name", "n_obj"), CURVES + SURFACES)
# The optimal intervals of the position variables, rounded inwards.
PIECES = {
    "sch": [0.999999, 1.999999, 3.999999, 5],
    "zdt3": [-1, 0.083, 0.18223, 0.25776, 0.40932, 0.45388, 0.6184, 0.65251, 0.82334, 0.85183],
}
DTLZ7_PIECES = (0.251411, 0.631627, 0.859400)


@cache
def front_and_optima(name, n_obj):
    if name == "ellipsoid":
        radii = 2.0 * np.arange(1, n_obj + 1)
        return Ellipsoid(radii), radii * front_and_optima("dtlz2", n_obj)[1]
    problem = problems.get(name, **({"n_obj": n_obj} if "dtlz" in name else {}))
    U = np.random.default_rng(1).uniform(-0.05, 1.05, (20_000, n_obj - 1)).clip(0, 1)
    if name == "dtlz7":
        a, b, c = DTLZ7_PIECES
        U *= a + c - b
        U += (b - a) * (a < U)
    X = np.full((len(U), problem.n_var), 0.5 if "dtlz1" <= name <= "dtlz5" else 0.0)
    X[:, : n_obj - 1] = 1 + 4 * U if name == "sch" else U
    if name in PIECES:
        X = X[np.searchsorted(PIECES[name], X[:, 0]) % 2 == 1]
    return problem.front, problem.evaluate(X)[0]


def around(front, low, high, count, rng):
    ideal, nadir = front.extent
    return ideal + (nadir - ideal) * rng.uniform(low, high, (count, len(ideal)))


@every_front
def test_samples_and_optima_lie_on_one_front(name, n_obj):
    front, optima = front_and_optima(name, n_obj)
    sample, (ideal, nadir) = front.sample(300), front.extent
    assert len(sample) >= 250
    assert front.distance(np.concatenate([sample, optima[::40]])).max() < 1e-7
    both = np.concatenate([sample - 1e-7, optima[::10]])
    assert moocore.is_nondominated(both, keep_weakly=True)[: len(sample)].all()
    assert ((both >= ideal - 1e-6) & (both <= nadir + 1e-6)).all()
    if n_obj <= 3:
        np.testing.assert_allclose([optima.min(0), optima.max(0)], [ideal, nadir], atol=0.01)
        assert cdist(sample, optima).min(axis=1).max() < 0.02 * (nadir - ideal).max()


@every_front
def test_no_optimal_point_is_nearer_than_the_distance(name, n_obj):
    front, optima = front_and_optima(name, n_obj)
    F = around(front, -0.3, 1.6, 100, np.random.default_rng(2))
    F[:10, 0] = 0
    F = np.abs(F) if name == "ellipsoid" else F
    distance, brute = front.distance(F), cdist(F, optima).min(axis=1)
    assert (distance <= brute * (1.01 if name == "dtlz7" else 1) + 1e-7).all()
    if n_obj <= 3:
        np.testing.assert_allclose(distance, brute, atol=0.04 if name == "dtlz7" else 0.01)


@pytest.mark.parametrize("n_obj", [2, 8, 15])
def test_a_step_along_the_normal_is_measured_exactly(n_obj):
    radii, steps = np.arange(1.0, n_obj + 1), np.logspace(-9, 1, 50)
    for front, normal in [
        (Sphere(n_obj), lambda F: F),
        (Simplex(n_obj, 0.5), np.ones_like),
        (Ellipsoid(radii), lambda F: F / radii**2),
    ]:
        F = front.sample(50)
        outward = normal(F) / np.linalg.norm(normal(F), axis=1, keepdims=True)
        np.testing.assert_allclose(front.distance(F + steps[:, None] * outward), steps, atol=1e-12)


@every_front
def test_no_optimal_point_beats_the_middle_point(name, n_obj):
    """Also for beams that start behind the front, or pass beside it."""
    front, optima = front_and_optima(name, n_obj)
    rng, ideal = np.random.default_rng(3), front.extent[0]
    aspirations = [*around(front, -0.2, 0.2, 3, rng), *around(front, -1.5, 1.2, 5, rng)]
    for aspiration, span in zip(aspirations, around(front, 0.2, 1, 8, rng) - ideal, strict=True):
        middle = front.middle_point(aspiration, span)[None].copy()
        assert front.distance(middle)[0] < 1e-7
        slack = 5e-4 if (name, n_obj) in CURVES else 2e-8
        best = achievement(optima, aspiration, span).min()
        assert achievement(middle, aspiration, span)[0] <= best + slack


@pytest.mark.parametrize("n_obj", [2, 8, 15])
def test_a_beam_from_the_origin_meets_the_front_on_its_own_line(n_obj):
    origin, span = np.zeros(n_obj), np.arange(1.0, n_obj + 1)
    on_sphere = Sphere(n_obj).middle_point(origin, span)
    np.testing.assert_allclose(on_sphere, span / np.linalg.norm(span))
    np.testing.assert_allclose(Simplex(n_obj, 1).middle_point(origin, span), span / span.sum())


@every_front
def test_a_region_is_sampled_on_the_front_within_the_veto(name, n_obj):
    front, _ = front_and_optima(name, n_obj)
    ideal, nadir = front.extent
    reservation = ideal + (nadir - ideal) * np.linspace(0.5, 1, n_obj)
    region = front.region(Preference(ideal, reservation).beams(np.ones(n_obj)))
    assert len(region.sample) >= 200
    assert (np.abs(region.sample - region.middles) <= region.veto + 1e-12).all()
    assert front.distance(region.sample[::10]).max() < 1e-7


def is_like(sample, truth):
    """Whether each objective, and the largest of them, is distributed alike in both."""
    a, b = (np.column_stack([F, F.max(axis=1)]).T for F in (sample, truth))
    return (
        min(stats.ks_2samp(x, y, method="asymp").pvalue for x, y in zip(a, b, strict=True)) > 1e-4
    )


def random_surface(name, n_obj):
    """Points that are uniform by area, by other means than the fronts use."""
    rng = np.random.default_rng(4)
    if name == "dtlz1":
        return rng.dirichlet(np.ones(n_obj), 100_000) / 2
    if name == "dtlz2":
        F = np.abs(rng.normal(size=(100_000, n_obj)))
        return F / np.linalg.norm(F, axis=1, keepdims=True)
    # Those points of a box that fall into a thin shell around the front.
    front, _ = front_and_optima(name, n_obj)
    F = around(front, 0, 1, 1_000_000, rng)
    F = F[(np.abs(front.level(F)) < 0.2) & front.contains(F)]
    slope = [(front.level(F + step) - front.level(F)) / 1e-8 for step in 1e-8 * np.eye(n_obj)]
    return F[np.abs(front.level(F)) < 0.005 * np.linalg.norm(slope, axis=0)]


@pytest.mark.parametrize(
    ("name", "n_obj"),
    [(name, m) for name in ("dtlz1", "dtlz2") for m in (3, 8, 15)]
    + [("dtlz7", 3), ("ellipsoid", 3)],
)
def test_surfaces_are_sampled_evenly_by_area(name, n_obj):
    front, truth = front_and_optima(name, n_obj)[0], random_surface(name, n_obj)
    assert is_like(front.reference, truth)
    lower, upper = np.quantile(truth, [0.6 / n_obj, 1 - 0.8 / n_obj], axis=0)
    inside = truth[((truth > lower) & (truth < upper)).all(axis=1)]
    assert is_like(front.sample_within(lower, upper, 1000), inside)


@pytest.mark.parametrize(("name", "pieces"), [("zdt1", 1), ("zdt6", 1), ("zdt3", 5), ("sch", 2)])
def test_curves_are_sampled_evenly_by_length(name, pieces):
    gaps = np.linalg.norm(np.diff(problems.get(name).front.reference, axis=0), axis=1)
    steps = gaps[gaps < 2 * np.median(gaps)]
    assert len(gaps) - len(steps) == pieces - 1
    np.testing.assert_allclose(steps, np.median(steps), rtol=0.02)


def test_overlapping_regions_are_not_sampled_twice():
    front, signs = problems.get("zdt1").front, np.ones(2)
    once = front.region(Preference(0, [1, 1]).beams(signs))
    twice = front.region(Preference(0, [[1, 1], [1, 1]]).beams(signs))
    assert np.array_equal(once.sample, twice.sample)
    np.testing.assert_allclose(twice.middles, (3 - 5**0.5) / 2, atol=1e-4)


def test_a_front_of_given_points():
    front = SampledFront(np.array([[0.0, 4.0], [1.0, 1.0], [4.0, 0.0]]))
    assert front.distance(np.array([[1.0, 2.0], [7.0, 4.0]])).tolist() == [1, 5]
    assert front.region(Preference(0, 4).beams(np.ones(2))).sample.tolist() == [[1, 1]]
    assert np.array_equal(front.extent, [[0, 0], [4, 4]])
