"""Reference directions, and the scaling and niches that go with them."""

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga3 import associate_to_niches
from pymoo.util.ref_dirs import get_reference_directions
from scipy.spatial.distance import pdist

import moo
from moo.directions import reference_directions
from moo.directions.niches import associate, niche_survivors, unit_vectors
from moo.directions.normalization import Scale, intercepts


def in_order(points):
    return points[np.lexsort(points.round(9).T)]


@pytest.mark.parametrize(
    ("n_obj", "count", "layers"),
    [(2, 100, [99]), (3, 91, [12]), (5, 210, [6]), (8, 156, [3, 2]), (15, 135, [2, 1])],
)
def test_the_usual_populations_get_the_lattices_of_deb_and_jain(n_obj, count, layers):
    theirs = [
        get_reference_directions("das-dennis", n_obj, n_partitions=steps, scaling=scale)
        for steps, scale in zip(layers, (1.0, 0.5), strict=False)
    ]
    ours = reference_directions(n_obj, count, exact=True)
    assert in_order(ours) == pytest.approx(in_order(np.concatenate(theirs)))


@pytest.mark.parametrize("n_obj", [2, 3, 7, 30])
@pytest.mark.parametrize("count", [1, 2, 5, 37, 100])
def test_any_population_gets_as_many_different_directions(n_obj, count):
    directions = reference_directions(n_obj, count, exact=True)
    assert directions.shape == (count, n_obj) and (directions >= 0).all()
    assert directions.sum(axis=1) == pytest.approx(1)
    assert pdist(directions).min(initial=1) > 0.01


def test_bad_sizes_are_refused():
    with pytest.raises(moo.InputError, match="n_obj=1"):
        reference_directions(1, 10)
    with pytest.raises(moo.InputError, match="count=0"):
        reference_directions(3, 0)


@pytest.mark.parametrize("n_obj", [2, 3, 8])
def test_points_join_the_niches_that_pymoo_gives_them(n_obj):
    points = np.random.default_rng(n_obj).random((200, n_obj)) ** 3
    directions = np.array(reference_directions(n_obj, 50, exact=True))
    theirs, distances, _ = associate_to_niches(points, directions, np.zeros(n_obj), np.ones(n_obj))
    niches, along = associate(points, unit_vectors(directions))
    assert np.array_equal(niches, theirs)
    assert np.sqrt((points**2).sum(axis=1) - along**2) == pytest.approx(distances, abs=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_the_last_front_fills_the_emptiest_niches_and_an_empty_one_takes_its_nearest(seed):
    rng = np.random.default_rng(seed)
    points, ranks = rng.random((80, 3)), (rng.random(80) < 0.8).astype(np.int64)
    directions = np.array(reference_directions(3, 28))
    niches, distances, _ = associate_to_niches(points, directions, np.zeros(3), np.ones(3))
    kept = np.isin(np.arange(80), niche_survivors(points, ranks, directions, 45, seed))
    assert kept.sum() == 45 and kept[ranks == 0].all()
    sizes = np.bincount(niches[kept], minlength=28)
    assert sizes[niches[kept & (ranks == 1)]].max() <= sizes[niches[~kept]].min() + 1
    for niche in set(niches[kept]) - set(niches[ranks == 0]):
        assert kept[np.where(niches == niche, distances, np.inf).argmin()]


@pytest.mark.parametrize("n_obj", [2, 3, 9])
def test_intercepts_solve_the_system_or_are_empty(n_obj):
    corners = np.eye(n_obj)[::-1] + 0.05 * np.random.default_rng(0).random((n_obj, n_obj))
    assert intercepts(corners) == pytest.approx(1 / np.linalg.solve(corners, np.ones(n_obj)))
    assert not len(intercepts(np.ones((n_obj, n_obj))))


def test_the_scale_of_a_front_does_not_depend_on_its_units():
    plane, units = reference_directions(3, 21), np.array([1e-6, 1.0, 1e9])
    F, ranks = np.concatenate([plane, plane + 2]) * units + 5 * units, np.repeat([0, 1], 21)
    assert Scale.unknown(3).updated(F, ranks).applied(F)[:21] == pytest.approx(plane, abs=1e-9)
