import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from moo.algorithms._shared.binary_genetic import breed, decode_gray, roulette
from moo.algorithms._shared.evolution_strategy import gaussian_mutation, normals, vary_steps
from moo.algorithms._shared.feasibility import (
    nondominated_first,
    scaled_infeasibility,
    self_adaptive_penalty,
    stochastic_ranking,
)
from moo.algorithms.icmoa.variation import adaptive_mutation, simplex_crossover, temperatures
from moo.core.violation import INVALID_OBJECTIVE
from moo.kernels.randomness import uniform

SEED = 2**62 + 12345
# Few distinct values, so that ties and copies are common.
PAIRS = st.lists(st.tuples(st.integers(-4, 4), st.integers(0, 3)), min_size=1, max_size=40)


def columns(pairs):
    f, violation = np.array(pairs, dtype=float).T.copy()
    return f.reshape(-1, 1), violation


@given(PAIRS, st.integers(1, 40))
def test_icmoa_selects_the_nondominated_and_then_the_rest_by_violation(pairs, count):
    distinct = sorted(set(pairs), key=lambda pair: pair[::-1])
    on_front = moocore.is_nondominated(np.array(distinct, dtype=float))
    expected = [distinct[row] for row in np.argsort(~on_front, kind="stable")]
    assert [pairs[row] for row in nondominated_first(*columns(pairs), count)] == expected[:count]


@given(PAIRS, st.sampled_from([0.0, 0.45, 1.0]))
def test_stochastic_ranking_is_the_plain_bubble_sort(pairs, probability):
    n = len(pairs)
    rows = list(range(n))
    for sweep in range(n):
        before = rows.copy()
        for k in range(n - 1):
            a, b = pairs[rows[k]], pairs[rows[k + 1]]
            key = 0 if a[1] == b[1] == 0 or uniform(SEED, sweep * n + k) < probability else 1
            if a[key] > b[key]:
                rows[k], rows[k + 1] = rows[k + 1], rows[k]
        if rows == before:
            break
    assert stochastic_ranking(*columns(pairs), probability, SEED).tolist() == rows


def test_simplex_children_fill_the_expanded_triangle_evenly():
    parents, bound = np.eye(3), np.full(3, 10.0)
    children = [simplex_crossover(parents, -bound, bound, 4.0, SEED + k) for k in range(2000)]
    weights = (np.vstack(children) - 1 / 3) / 5 + 1 / 3
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    assert stats.kstest(weights[:, 0], stats.beta(1, 2).cdf).pvalue > 1e-3


def test_temperatures_span_the_valid_objectives_whatever_their_sign():
    F = np.array([[-6.0], [-2.0], [-5.0], [INVALID_OBJECTIVE]])
    assert temperatures(F).tolist() == [0, 1, 0.25, 1]


def test_adaptive_mutation_moves_one_variable_by_eq_29():
    X, T, bound = np.zeros((4000, 3)), np.full(4000, 0.5), np.ones(3)
    mutants = adaptive_mutation(X, T, -bound, 3 * bound, 3.0, SEED)
    assert ((mutants != 0).sum(axis=1) == 1).all()
    moves = mutants.sum(axis=1)
    shares = np.where(moves > 0, moves / 3, -moves)
    assert stats.kstest((1 - shares) ** (1 / 0.5**3), "uniform").pvalue > 1e-3
    assert (moves > 0).mean() == pytest.approx(0.5, abs=0.03)


def test_normals_are_normal():
    assert stats.kstest(normals(20_000, SEED, 0), "norm").pvalue > 1e-3


def test_steps_vary_at_schwefels_rates():
    logs = np.log(vary_steps(np.ones((20_000, 4)), np.full(4, np.inf), SEED))
    np.testing.assert_allclose(np.cov(logs.T), 1 / 8 + np.eye(4) / 4, atol=0.015)


def test_a_variable_that_leaves_the_box_is_drawn_again():
    X, lower, upper = np.zeros((5000, 1)), np.zeros(1), np.full(1, 2.0)
    mutants = gaussian_mutation(X, np.ones_like(X), lower, upper, SEED)
    assert stats.kstest(mutants[:, 0], stats.truncnorm(0, 2).cdf).pvalue > 1e-3


def test_infeasibility_scales_each_constraint_by_its_worst():
    F = np.array([[0.0], [0.0], [0.0], [INVALID_OBJECTIVE]])
    G = np.array([[-1.0], [100.0], [50.0], [INVALID_OBJECTIVE]])
    H = np.array([[0.5], [-1.5], [2.5], [INVALID_OBJECTIVE]])
    assert scaled_infeasibility(F, G, H, 0.5).tolist() == [0, 0.75, 0.75, np.inf]


@pytest.mark.parametrize("shift", [0.0, -10.0, -100.0])
def test_the_penalties_lift_the_worst_tempting_point_to_the_highest_objective(shift):
    F = np.array([[10.0], [30.0], [4.0], [7.0]]) + shift
    costs = self_adaptive_penalty(F, np.array([0, 0, 0.8, 0.4])) - shift
    np.testing.assert_allclose(costs, [10, 30, 30, 10 + 20 * np.expm1(1) / np.expm1(2)])


@given(st.integers(2, 52), st.data())
def test_gray_codes_decode_to_their_place_on_the_grid(bits, data):
    place = data.draw(st.integers(0, 2**bits - 1))
    X = decode_gray(np.array([[place ^ place >> 1]]), bits, np.zeros(1), np.ones(1))
    assert X[0, 0] == pytest.approx(place / (2**bits - 1), rel=1e-15)


def test_roulette_draws_in_proportion_to_the_lead_over_the_worst():
    rows = roulette(np.array([1.0, np.inf, 4.0, 3.0]), 20_000, SEED)
    np.testing.assert_allclose(np.bincount(rows) / 20_000, [0.75, 0, 0, 0.25], atol=0.01)
    assert set(roulette(np.array([2.0, np.inf, 2.0]), 100, SEED)) == {0, 2}


def test_crossover_cuts_the_bit_string_at_one_point():
    genes = np.array([[0, 0], [15, 15]])
    children = breed(genes, np.tile([0, 1], 200), 4, 1.0, 0.0, SEED)
    assert set(children[::2] @ [16, 1]) == {2**k - 1 for k in range(1, 8)}
    assert (children[::2] ^ children[1::2] == 15).all()


def test_mutation_flips_bits_at_its_rate():
    genes, parents = np.zeros((1, 8), dtype=np.int64), np.zeros(5001, dtype=np.int64)
    children = breed(genes, parents, 25, 0.0, 0.004, SEED)
    assert np.bitwise_count(children).mean() / 25 == pytest.approx(0.004, rel=0.05)
    assert children.max() < 2**25
