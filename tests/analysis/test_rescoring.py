"""The R-metrics, and indicators computed again from stored fronts."""

import numpy as np
import pytest
from made_up_runs import fronts_of, runs_of, sample

import moo
from moo.analysis import compare, rescore, rmetric
from moo.core.preference import Preference
from moo.fronts import SampledFront


def on_sphere(rng, count, n_obj, noise=0.0):
    points = 1 + 0.2 * rng.uniform(-1, 1, (count, n_obj))
    return points / np.linalg.norm(points, axis=1)[:, None] * (1 + noise * rng.random((count, 1)))


@pytest.mark.parametrize("n_obj", [2, 3, 6])
def test_r_metrics_agree_with_pymoo(n_obj):
    oracle = pytest.importorskip("pymoo.indicators.rmetric")
    rng = np.random.default_rng(n_obj)
    front, others = on_sphere(rng, 500, n_obj), on_sphere(rng, 30, n_obj, 0.05)
    F = on_sphere(rng, 30, n_obj, 0.1)
    F = rmetric.prescreen([F])[0]  # pymoo does not screen a set by itself
    z = rng.uniform(0.2, 0.3, n_obj)
    igd, volume = oracle.RMetric(None, z[None], pf=front).do(F, others=others)
    beams = Preference(z, z + 1, 0.1).beams(np.ones(n_obj))
    screened = rmetric.prescreen([F, others])[0]
    assert 1 < len(screened) <= len(F)
    assert rmetric.r_igd(screened, beams, SampledFront(front)) == pytest.approx(igd)
    if n_obj <= 3:
        assert rmetric.r_hv(screened, beams) == pytest.approx(volume)


@pytest.mark.parametrize("n_obj", [4, 5, 8])
def test_r_hv_in_many_objectives_is_the_union_of_two_known_boxes(n_obj):
    pivot = np.linspace(0.1, 0.5, n_obj)
    step = np.r_[-0.15, np.zeros(n_obj - 2), 0.15]
    far = pivot + 2 * step
    beams = Preference(0, 1, 0.2).beams(np.ones(n_obj))
    # The pivot moves to 0.5 in every objective, and its neighbour adds one slab.
    expected = 1.5**n_obj + 0.15 * 1.35 * 1.5 ** (n_obj - 2)
    found = rmetric.r_hv(np.array([far, pivot + step, pivot]), beams)
    assert found == pytest.approx(expected, rel=1e-12 if n_obj <= 5 else 5e-3)


def test_several_beams_are_averaged():
    beams = Preference(0, [[1, 1], [1, 2]], 0.1).beams(np.ones(2))
    assert rmetric.r_hv(np.array([[0.2, 0.8]]), beams) == pytest.approx((1.2**2 + 1.6 * 3.2) / 2)


def test_a_run_that_its_rival_dominates_ranks_last():
    runs = runs_of(sample("a", seed=[0, 1]), sample("b", seed=[0, 1]))
    # Each run meets only the rival of its own seed.
    sets = [[[0.1, 0.1]], [[0.5, 0.5]], [[0.2, 0.2]], [[0.4, 0.4]]]
    wish = Preference(0, 1)
    samples, _ = rescore(runs, fronts_of(runs, sets), ["r_hv", "r_igd"], preference=wish)
    assert list(samples["r_hv"]) == pytest.approx([1.9**2, 0, 0, 1.6**2])
    assert list(np.isinf(samples["r_igd"])) == [False, True, True, False]
    assert all("infinite" in flags for flags in compare(samples, "r_igd").cells["flags"])


def test_recomputed_indicators_equal_those_of_the_run():
    result = moo.minimize("dtlz2", "pisa", n_obj=3, generations=30)
    wish = moo.problems.get("dtlz2").preference
    config = {
        "problem": {"name": "dtlz2", "n_obj": 3},
        "targets": {"problem": "moo.problems.dtlz.dtlz2"},
        "preference": vars(wish),
    }
    runs = sample("pisa", "dtlz2", n_obj=3, config=config)
    samples, notes = rescore(runs, fronts_of(runs, [result.F]), list(result.indicators))
    assert samples.iloc[0][list(result.indicators)].to_dict() == pytest.approx(result.indicators)
    assert notes == []


def test_a_reference_point_is_in_the_users_signs():
    runs = sample("a", maximize=[[False, True]], hv=[99.0])
    fronts = fronts_of(runs, [[[1, 3], [2, 5]]])
    samples, notes = rescore(runs, fronts, ["hv"], reference_point=[4, 1])
    assert samples["hv"].item() == 3 * 2 + 2 * 2 and "[4, 1]" in notes[0]
    assert runs["hv"].item() == 99
    with pytest.raises(moo.InputError, match=r"zdt1 n_obj=2: reference_point=.* has 3 values"):
        rescore(runs, fronts, ["hv"], reference_point=[1, 1, 1])


def test_the_pooled_front_takes_no_notice_of_units_or_signs():
    runs = runs_of(sample("a", seed=[0, 1]), sample("b", seed=[0, 1]))
    sets, names = np.random.default_rng(0).random((4, 10, 2)), ["hv", "igd_plus", "gd"]
    plain = rescore(runs, fronts_of(runs, sets), names).samples[names]
    runs["maximize"] = [[False, True]] * 4
    scaled = rescore(runs, fronts_of(runs, sets * [1e6, -0.01] + 7), names).samples[names]
    assert scaled.to_numpy() == pytest.approx(plain.to_numpy()) and plain["hv"].nunique() > 1


def test_a_crowded_part_of_the_pooled_front_counts_for_no_more_than_its_length():
    runs = runs_of(sample("crowded", seed=[0]), sample("sparse", seed=[0]))
    halves = np.linspace(0, 0.5, 20_000), np.linspace(0.5, 1, 2000)
    fronts = fronts_of(runs, [np.column_stack([f, 1 - f]) for f in halves])
    samples = rescore(runs, fronts, ["igd_plus", "epsilon_additive"]).samples
    # Each misses half of the line, by a quarter on average.
    assert list(samples["igd_plus"]) == pytest.approx([0.125, 0.125], rel=0.05)
    assert list(samples["epsilon_additive"]) == pytest.approx([0.5, 0.5], rel=1e-3)


def test_a_gap_that_needs_the_pool_puts_the_whole_instance_on_that_scale():
    gaps = {"p1": [7.0, np.nan], "p2": [7.0, 7.0], "p3": [np.nan, np.nan]}
    runs = runs_of(*(sample("a", name, epsilon_additive=stored) for name, stored in gaps.items()))
    fronts = fronts_of(runs, [[[0, 10], [4, 0]], [[1, 10]]] * 3)
    samples, [note] = rescore(runs, fronts, ["epsilon_additive"], only_absent=True)
    assert list(samples["epsilon_additive"]) == [0, 1, 7, 7, 0, 1]
    assert "on p1 n_obj=2, p3 n_obj=2." in note
    assert "on every instance." in rescore(runs, fronts, ["epsilon_additive"]).notes[0]


@pytest.mark.parametrize(("arm", "stretched"), [(50, False), (200, True)])
def test_a_pool_whose_scale_hides_its_knee_is_named(arm, stretched):
    runs = runs_of(sample("a", seed=[0, 1]))
    fronts = fronts_of(runs, [[[0, arm], [1, 1], [arm, 0]], [[2, 2]]])
    notes = " ".join(rescore(runs, fronts, ["hv", "igd"]).notes)
    assert "The reference point is 1.1" in notes
    assert ("Far-out solutions set the scale on zdt1" in notes) == stretched
    assert len(rescore(runs, fronts_of(runs, [[[1, 1]], [[2, 2]]]), ["igd"]).notes) == 1
