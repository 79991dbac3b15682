"""The random operators against the distributions that define them."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from moo.kernels.mating import binary_tournament, clone_rows
from moo.kernels.randomness import draw_seed
from moo.kernels.variation import polynomial_mutation, simulated_binary_crossover

SEED = draw_seed(np.random.default_rng(1))
UNLIKELY = 1e-3
ROWS, N_VAR = 5000, 4


def box(lower, upper):
    return np.full(N_VAR, float(lower)), np.full(N_VAR, float(upper))


def cross(bounds=(-1e30, 1e30), probability=1.0, eta=15.0, twins=True, reflect=False, rows=ROWS):
    """Children of -1 and 1, so that the size of a crossed gene is the spread β."""
    X, mates = -np.ones((rows, N_VAR)), np.ones((rows, N_VAR))
    children = simulated_binary_crossover(
        X, mates, *box(*bounds), probability, eta, twins, reflect, SEED
    )
    assert (X == -1).all() and (mates == 1).all()
    return children


def mutate(start=0.0, probability=1.0, eta=20.0, reflect=False, rows=ROWS, seed=SEED):
    X = np.full((rows, N_VAR), start)
    mutants = polynomial_mutation(X, *box(-1, 1), probability, eta, reflect, seed)
    assert (start == X).all()
    return mutants


def is_share(events, probability):
    return stats.binomtest(int(events.sum()), events.size, probability).pvalue > UNLIKELY


@pytest.mark.parametrize("eta", [0.0, 2.0, 15.0])
def test_crossover_spread_follows_deb_and_agrawal(eta):
    genes = cross(eta=eta, twins=False).ravel()
    crossed = genes[genes != -1]

    def cdf(beta):
        return np.where(beta <= 1, beta ** (eta + 1) / 2, 1 - beta ** -(eta + 1) / 2)

    assert is_share(genes != -1, 0.5)
    assert is_share(crossed > 0, 0.5)
    for side in (crossed[crossed > 0], -crossed[crossed < 0]):
        assert stats.kstest(side, cdf).pvalue > UNLIKELY


def test_twins_keep_their_parents_mean():
    children = cross()
    np.testing.assert_allclose(children[::2], -children[1::2], atol=1e-12)
    assert np.array_equal(children[::2], cross(twins=False))


@pytest.mark.parametrize("probability", [0.0, 0.3, 1.0])
def test_crossover_probability_is_per_pair(probability):
    changed = (cross(probability=probability, twins=False) != -1).any(axis=1)
    assert is_share(changed, probability * (1 - 0.5**N_VAR))


def test_crossover_clips_or_reflects():
    free = cross(eta=1.0)
    assert np.array_equal(cross((-1, 1), eta=1.0), np.clip(free, -1, 1))
    mirrored = np.where(np.abs(free) > 1, 2 * np.sign(free) - free, free)
    np.testing.assert_allclose(cross((-1, 1), eta=1.0, reflect=True), np.clip(mirrored, -1, 1))


@pytest.mark.parametrize("eta", [20.0, 100.0])
def test_mutation_steps_are_polynomial(eta):
    def cdf(step):
        return np.where(step < 0, (1 + step) ** (eta + 1) / 2, 1 - (1 - step) ** (eta + 1) / 2)

    assert stats.kstest(mutate(eta=eta).ravel() / 2, cdf).pvalue > UNLIKELY


@pytest.mark.parametrize("probability", [0.0, 1e-300, 0.01, 0.25, 0.9, 1.0])
def test_genes_mutate_independently(probability):
    changed = mutate(probability=probability) != 0
    assert all(is_share(column, probability) for column in changed.T)
    assert is_share(changed[:, 0] & changed[:, 1], probability**2)


def test_the_first_and_last_gene_of_a_small_batch_mutate_as_often():
    rng = np.random.default_rng(2)
    changed = [mutate(probability=0.3, rows=5, seed=draw_seed(rng)) != 0 for _ in range(2000)]
    assert is_share(np.array(changed)[:, 0, 0], 0.3)
    assert is_share(np.array(changed)[:, -1, -1], 0.3)


def test_mutation_clips_or_reflects():
    steps = mutate(eta=100.0)
    np.testing.assert_allclose(mutate(1.0, eta=100.0), 1 + np.minimum(steps, 0))
    np.testing.assert_allclose(mutate(1.0, eta=100.0, reflect=True), 1 - np.abs(steps))


def test_each_variable_has_its_own_range():
    upper = 10.0 ** np.arange(N_VAR)
    mutants = polynomial_mutation(np.zeros((ROWS, N_VAR)), -upper, upper, 1.0, 20.0, False, SEED)
    np.testing.assert_allclose(mutants / upper, mutate())


def test_no_rows_give_no_rows():
    assert cross(rows=0).shape == mutate(rows=0).shape == (0, N_VAR)


@pytest.mark.parametrize("size", [3, 10, 65])
def test_a_tournament_is_won_by_the_better_of_two_distinct_players(size):
    count = 20_000
    wins = np.bincount(binary_tournament(size, count, SEED), minlength=size)
    expected = count * np.arange(size - 1, 0, -1) / math.comb(size, 2)
    assert wins[-1] == 0
    assert stats.chisquare(wins[:-1], expected).pvalue > UNLIKELY


def test_everyone_plays_twice_a_generation():
    wins = np.bincount(binary_tournament(64, 64, SEED))
    assert wins[0] == wins.max() == 2
    assert binary_tournament(1, 3, SEED).tolist() == [0, 0, 0]


@given(st.lists(st.integers(1, 30), min_size=1, max_size=25), st.integers(1, 400))
def test_clone_counts_round_up_exactly(weights, total):
    expected = [math.ceil(Fraction(total * weight, sum(weights))) for weight in weights]
    rows = clone_rows(np.array(weights) / 7, total)
    assert np.array_equal(rows, np.repeat(np.arange(len(weights)), expected))
