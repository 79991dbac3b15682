import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import moo
from moo import InputError, Population, problems
from moo.algorithms import INNIA, NSGA2
from moo.algorithms.spea2.strength import truncate
from moo.archives import IsomapArchive
from moo.indicators.spread import spacing
from moo.setting import Setting


def population(F, violation=0.0):
    F = np.ascontiguousarray(F, dtype=float)
    return Population(F.copy(), F, np.zeros(len(F)) + violation)


def kept(F, **options):
    return IsomapArchive.of(population(F), **options).members.F


def test_a_box_keeps_the_point_nearest_its_corner_and_the_extreme_comes_back():
    along = np.array([0.0, 0.3, 1.2, 1.7, 2.1, 2.9])
    F = np.column_stack([-0.6 * along, 0.8 * along])[:, ::-1]
    assert sorted(kept(F, epsilon=1)[:, 0] / 0.8) == pytest.approx([0, 1.2, 2.1, 2.9])


@pytest.mark.parametrize("name", ["f3", "f4", "f6"])
def test_a_sharply_bent_front_is_thinned_evenly_to_its_ends(name):
    F = kept(problems.get(name).front.sample(2000), solutions=40)
    assert len(F) == 40
    assert spacing(F) < 1e-3
    assert np.ptp(F, axis=0) == pytest.approx([1, 1])


@pytest.mark.parametrize("name", ["zdt3", "dtlz7", "dtlz5", "dtlz2"])
def test_broken_degenerate_and_curved_fronts_fill_the_archive_and_stay_covered(name):
    front = problems.get(name).front.sample(1000)
    F = kept(front, solutions=60)
    assert 54 <= len(F) <= 60
    assert np.array_equal(np.ptp(F, axis=0), np.ptp(front, axis=0))
    by_spea2 = front[truncate(np.ascontiguousarray(front), 60)]
    assert moocore.igd(F, front) < 1.25 * moocore.igd(by_spea2, front)


def test_the_frame_does_not_depend_on_the_order_of_the_points():
    F = problems.get("dtlz2").front.sample(200)
    archive = IsomapArchive.of(population(F))
    assert archive.unroll(F[::-1].copy())[::-1] == pytest.approx(archive.unroll(F))


def test_a_stream_of_points_does_not_wear_the_archive_away():
    front, rng = problems.get("f5").front.sample(5000), np.random.default_rng(0)
    archive = IsomapArchive.of(population(front[::10]), solutions=50)
    for _ in range(60):
        archive = archive.add(population(rng.choice(front, 20)))
        assert len(archive.members) >= 45


@given(
    arrays(float, st.tuples(st.integers(1, 60), st.integers(1, 4)), elements=st.integers(0, 6)),
    st.integers(1, 12),
    st.sampled_from([None, 1e-3, 2.0, 1e9]),
)
def test_copies_and_tiny_or_collapsed_fronts_give_a_sensible_archive(head, solutions, epsilon):
    F = np.column_stack([head, -head.sum(axis=1)])
    members = kept(F, solutions=solutions, epsilon=epsilon)
    assert 1 <= len(members) <= solutions
    assert moocore.is_nondominated(members).all()
    if solutions >= 2 * F.shape[1]:
        assert np.array_equal(np.ptp(members, axis=0), np.ptp(F, axis=0))


def test_feasible_points_displace_better_infeasible_ones():
    archive = IsomapArchive.of(population([[0, 1], [1, 0]], violation=1))
    assert archive.add(population([[5, 5]])).members.F.tolist() == [[5, 5]]
    assert len(archive.members) == 2


def test_it_serves_another_algorithm_as_a_passive_archive():
    algorithm = NSGA2()
    search = Setting(problems.get("zdt1", n_var=5), algorithm).search(seed=1)
    state = algorithm.start(search)
    archive = IsomapArchive.of(state)
    for _ in range(100):
        state = algorithm.step(state, search)
        archive = archive.add(state)
    assert spacing(archive.members.F) < spacing(state.F)


def test_innia_steps_along_the_front_by_a_given_epsilon():
    F = moo.minimize(problems.get("zdt1", n_var=3), INNIA(epsilon=0.1), generations=60).F
    gaps = np.linalg.norm(np.diff(F[F[:, 0].argsort()], axis=0), axis=1)
    assert np.median(gaps) == pytest.approx(0.1, rel=0.05)


@pytest.mark.parametrize("key", ["solutions", "epsilon", "neighbours", "landmarks"])
def test_bad_parameters_are_refused(key):
    with pytest.raises(InputError, match=f"{key}=0"):
        kept([[0, 1]], **{key: 0})
