import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.linalg import orthogonal_procrustes
from scipy.spatial.distance import pdist
from sklearn.manifold import Isomap

from moo import InputError, problems
from moo.isomap import isomap, residual_curve


def front(name, count):
    points = problems.get(name).front.sample(count)
    return points + np.random.default_rng(0).normal(scale=1e-4, size=points.shape)


@pytest.mark.parametrize(("name", "dimension"), [("zdt1", 1), ("dtlz1", 2), ("dtlz2", 2)])
def test_with_every_point_a_landmark_it_is_scikit_learns_up_to_a_rigid_motion(name, dimension):
    F = front(name, 150)
    ours = isomap(F, dimension, neighbours=7)
    theirs = Isomap(n_neighbors=7, n_components=dimension, eigen_solver="dense").fit_transform(F)
    assert np.abs(ours @ orthogonal_procrustes(ours, theirs)[0] - theirs).max() < 1e-9


def test_a_few_landmarks_unroll_an_arc_to_its_length():
    angles = np.random.default_rng(1).permutation(np.linspace(0, np.pi / 2, 200))
    Y = isomap(np.column_stack([np.cos(angles), np.sin(angles)]), 1, landmarks=5)
    assert pdist(Y) == pytest.approx(pdist(angles[:, None]), abs=1e-3)


def test_pieces_are_joined_across_their_shortest_gaps():
    upright = [[0, 12], [0, 11], [0, 10], [0, 2], [0, 1], [0, 0]]
    Y = isomap([*upright, [5, 0], [6, 0], [7, 0]], 1, neighbours=1)
    assert np.abs(Y - Y[0]).ravel() == pytest.approx([0, 1, 2, 10, 11, 12, 17, 18, 19])


def test_copies_share_a_place_and_spare_axes_stay_at_zero():
    Y = isomap([[0, 0]] * 12 + [[3, 4]] * 12, 3)
    assert np.abs(Y) == pytest.approx(np.tile([2.5, 0, 0], (24, 1)))


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_embedding_scales_with_the_points(scale):
    F = front("zdt1", 30)
    assert pdist(isomap(scale * F, 1) / scale) == pytest.approx(pdist(isomap(F, 1)))


@given(
    arrays(float, st.tuples(st.integers(1, 25), st.integers(1, 4)), elements=st.integers(0, 3)),
    st.integers(1, 10),
)
def test_any_set_gives_finite_coordinates_and_residuals(F, neighbours):
    before = F.copy()
    assert np.isfinite(isomap(F, 3, neighbours=neighbours, landmarks=4)).all()
    residuals = residual_curve(F, neighbours=neighbours)
    assert ((residuals >= 0) & (residuals <= 1)).all()
    assert np.array_equal(F, before)


def test_the_residual_is_that_of_scikit_learns_embedding():
    F = front("dtlz2", 120)
    theirs = Isomap(n_neighbors=8, n_components=3, eigen_solver="dense").fit(F)
    paths = theirs.dist_matrix_[np.triu_indices(len(F), 1)]
    wanted = [1 - np.corrcoef(paths, pdist(theirs.embedding_[:, :d]))[0, 1] ** 2 for d in (1, 2, 3)]
    assert residual_curve(F, max_dimension=3) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("F", "options", "named"),
    [
        ([[0, np.nan]], {}, "finite"),
        (np.empty((0, 2)), {}, r"\(0, 2\)"),
        ([[0, 1]], {"neighbours": 0}, "neighbours=0"),
        ([[0, 1]], {"landmarks": 1}, "landmarks=1"),
        ([[0, 1]], {"max_dimension": 0}, "max_dimension=0"),
    ],
)
def test_bad_input_is_refused(F, options, named):
    with pytest.raises(InputError, match=named):
        residual_curve(F, **options)
