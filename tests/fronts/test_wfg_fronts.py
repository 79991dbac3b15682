"""The fronts of WFG1 to WFG3 against brute force on the formulas of their shapes."""

from functools import cache

import moocore
import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

from moo import problems
from moo.fronts.weighted import weighted_cube
from moo.kernels.beams import achievement

both_shapes = pytest.mark.parametrize("number", [1, 2])


def height(number, x):
    if number == 1:
        return 1 - x - np.cos(10 * np.pi * x + np.pi / 2) / (10 * np.pi)
    return 1 - x * np.cos(5 * np.pi * x) ** 2


def surface(number, U):
    angles, ones = U * np.pi / 2, np.ones((len(U), 1))
    shape = np.cumprod(np.hstack([ones, 1 - np.cos(angles)]), axis=1)
    shape *= np.hstack([1 - np.sin(angles), ones])
    shape[:, 0] = height(number, U[:, 0])
    return shape[:, ::-1] * 2 * np.arange(1, U.shape[1] + 2)


@cache
def optima(number, n_obj):
    """Random points of the front, and the area that each stands for."""
    rng, inner = np.random.default_rng(1), np.arange(n_obj - 2, -1, -1)
    U = rng.random((30_000, n_obj - 1)) ** (1 / (1 + inner))
    grid = np.linspace(0, 1, 200_001)
    record = np.minimum.accumulate(height(number, grid))
    U = U[height(number, U[:, 0]) <= record[(U[:, 0] * 200_000).astype(int)]]
    U = U[height(number, U[:, 0] + 1e-6) < height(number, U[:, 0])]
    F = surface(number, U)
    tangents = np.stack([surface(number, U + step) - F for step in 1e-6 * np.eye(n_obj - 1)], 1)
    area = np.sqrt(np.abs(np.linalg.det(tangents @ tangents.transpose(0, 2, 1))))
    return F, area / (U**inner).prod(axis=1)


def front_of(number, n_obj):
    return problems.get(f"wfg{number}", n_obj=n_obj).front


def default_region(number, n_obj):
    problem = problems.get(f"wfg{number}", n_obj=n_obj)
    return problem.front.region(problem.preference.beams(problem.signs))


@pytest.mark.parametrize("n_obj", [3, 5, 8])
@both_shapes
def test_samples_are_even_by_area_on_the_front_and_in_a_region(number, n_obj):
    front, region = front_of(number, n_obj), default_region(number, n_obj)
    F, area = optima(number, n_obj)
    inside = (np.abs(F - region.middles) < region.veto).all(axis=1)
    assert (np.abs(region.sample - region.middles) <= region.veto).all()
    for sample, weights in ((front.reference, area), (region.sample, area * inside)):
        assert len(np.unique(sample, axis=0)) == 2000
        assert front.distance(sample[::10]).max() < 1e-9
        assert moocore.is_nondominated(sample).all()
        # Three times the standard error of the brute force, and a little for the sample.
        allowed = 0.02 + 1.5 * np.linalg.norm(weights) / weights.sum()
        for quartile in (0.25, 0.5, 0.75):
            below = np.quantile(sample, quartile, axis=0) > F
            np.testing.assert_allclose(weights @ below / weights.sum(), quartile, atol=allowed)


@both_shapes
def test_a_sample_leaves_smaller_holes_than_random_points(number):
    F, area = optima(number, 3)
    rng, shares = np.random.default_rng(5), area / area.sum()
    probes, random = rng.choice(F, (2, 2000), p=shares)
    holes = [cdist(probes, each).min(axis=1) for each in (front_of(number, 3).reference, random)]
    assert np.quantile(holes[0], 0.95) < np.quantile(holes[1], 0.95)


@pytest.mark.parametrize("n_obj", [3, 5, 8])
@both_shapes
def test_no_optimal_point_is_nearer_than_the_distance(number, n_obj):
    front, best = front_of(number, n_obj), optima(number, n_obj)[0]
    rng = np.random.default_rng(2)
    around = front.extent[1] * rng.uniform(-0.3, 1.3, (60, n_obj))
    F = np.concatenate([around, best[:60] + np.logspace(-6, 0, 60)[:, None]])
    distance, brute = front.distance(F), cdist(F, best).min(axis=1)
    assert (distance <= brute + 1e-9).all()
    if n_obj == 3:
        x = np.linspace(0, 1, 2001)
        x = x[height(number, x) <= np.minimum.accumulate(height(number, x))]
        grid = surface(number, np.reshape(np.meshgrid(x, np.linspace(0, 1, 201)), (2, -1)).T)
        np.testing.assert_allclose(distance, [cdist([f], grid).min() for f in F], atol=0.03)


@pytest.mark.parametrize("n_obj", [3, 8, 15])
@both_shapes
def test_a_step_ahead_along_the_normal_is_measured_exactly(number, n_obj):
    U = np.random.default_rng(3).uniform(0.975, 0.99, (20, n_obj - 1))
    shifts = 1e-6 * np.eye(n_obj - 1)
    tangents = np.stack([surface(number, U + h) - surface(number, U - h) for h in shifts], axis=1)
    normals, steps = np.abs(np.linalg.svd(tangents)[2][:, -1]), np.logspace(-7, -2, len(U))
    F = surface(number, U) - steps[:, None] * normals
    np.testing.assert_allclose(front_of(number, n_obj).distance(F), steps, rtol=1e-5)


@pytest.mark.parametrize("n_obj", [3, 5])
@both_shapes
def test_no_optimal_point_beats_the_middle_point(number, n_obj):
    front, best = front_of(number, n_obj), optima(number, n_obj)[0]
    rng, nadir = np.random.default_rng(4), front.extent[1]
    # Beams that hit the front, and ones that pass through a gap or beside it.
    aspirations = [*(nadir * rng.uniform(-0.5, 0.7, (4, n_obj))), -5 * nadir * np.eye(n_obj)[0]]
    for aspiration in [*aspirations, -5 * nadir * np.eye(n_obj)[-1]]:
        span = nadir * rng.uniform(0.3, 2, n_obj)
        middle = front.middle_point(aspiration, span)[None]
        assert front.distance(middle) < 1e-7
        assert achievement(middle, aspiration, span) <= achievement(best, aspiration, span).min()


def test_a_beam_through_a_gap_ends_on_the_piece_before_it():
    front, (best, _) = front_of(2, 3), optima(2, 3)
    # The fifth piece ends at 6 · 0.1987, and the sixth needs more of the other objectives.
    aspiration, span = np.array([0.48, 0.96, 1.19]), np.ones(3)
    middle = front.middle_point(aspiration, span)
    assert middle[2] == pytest.approx(6 * height(2, np.linspace(0.8, 0.81, 10_001)).min())
    tied = best[(best[:, :2] <= aspiration[:2]).all(axis=1) & (best[:, 2] < 1.2)]
    assert middle.sum() == pytest.approx(tied.sum(axis=1).min(), abs=0.03)
    assert (middle[:2] <= aspiration[:2] + middle[2] - aspiration[2] + 1e-9).all()


@pytest.mark.parametrize(
    ("lower", "upper"),
    [
        ([0, 0, 0], [0.1, 0.1, 0.1]),
        ([1, 2, 3], [2, 4, 6]),
        ([-2, 0, 0], [-1, 4, 6]),
        ([0, 0, 7], [2, 4, 8]),
        ([0.43, 0.86, 0], [0.49, 0.98, 6]),
    ],
    ids=["ahead", "behind", "beside", "above", "in a gap"],
)
def test_a_box_that_misses_the_front_has_no_sample(lower, upper):
    assert front_of(2, 3).sample_within(np.array(lower), np.array(upper), 100).shape == (0, 3)


def test_wfg3_has_optimal_points_off_its_line_but_none_beats_the_middle_point():
    problem = problems.wfg3(n_obj=3, k=2, n_var=4)
    grid = np.mgrid[0:1:21j, 0:1:21j, 0.35:1:21j].reshape(3, -1).T
    F = problem.evaluate(np.column_stack([grid, np.full(len(grid), 0.35)]) * problem.upper)[0]
    both = np.concatenate([F, problem.front.reference])
    assert problem.front.distance(both[moocore.is_nondominated(both)]).max() > 2
    beams = problem.preference.beams(problem.signs)
    middle = default_region(3, 3).middles
    np.testing.assert_allclose(middle, [[0.5, 1, 3]])
    assert achievement(F, beams.aspiration[0], beams.span[0]).min() >= 0.5


def test_the_weighted_cube_follows_a_peaked_density():
    powers = np.arange(0.0, 12)
    cube = weighted_cube(lambda cube: powers @ np.log(cube), len(powers), 1000)
    assert cube.shape == (12, 1000)
    for side, power in zip(cube, powers, strict=True):
        assert stats.kstest(side ** (power + 1), "uniform").statistic < 0.05
