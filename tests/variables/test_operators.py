"""Crossover and mutation of each type, as `GeneticAlgorithm` gives them."""

from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.operators.crossover.ox import ox
from scipy.stats import chisquare, kstest

import moo
from moo.algorithms import NSGA2
from moo.setting import Setting


def search_of(seed=0, **variables):
    model = moo.Model(lambda **_: {"a": 0, "b": 0}, variables, {"a": "min", "b": "min"})
    return Setting(model, NSGA2()).search(seed)


def rows(point, count=3000):
    return np.tile(np.array(point, dtype=float), (count, 1))


def is_uniform(values, options):
    counts = Counter(values)
    return counts.keys() == set(options) and chisquare(list(counts.values())).pvalue > 0.001


SIZES = st.none() | st.integers(1, 4)
VARIABLE = st.one_of(
    st.builds(moo.Real, st.just(0.5), st.sampled_from([0.5, 8e3]), log=st.booleans(), size=SIZES),
    st.builds(moo.Integer, st.integers(-3, 0), st.integers(0, 4), size=SIZES),
    st.builds(moo.Choice, st.integers(1, 5).map(range), size=SIZES),
    st.builds(moo.Binary, SIZES),
    st.builds(moo.Permutation, st.integers(1, 7)),
)


@given(st.lists(VARIABLE, max_size=5), st.integers(0, 99), st.booleans(), st.booleans())
def test_any_mix_of_types_stays_valid(variables, seed, twins, reflect):
    named = {f"v{i}": each for i, each in enumerate([*variables, moo.Binary()])}
    search = search_of(seed, **named)
    algorithm = NSGA2(mutation_probability=0.4, repair="reflect" if reflect else "clip")
    X, mates = search.random_points(20), search.random_points(20)
    before = X.copy(), mates.copy()
    children = algorithm.recombine(X, mates, search, twins=twins)
    for points in (X, children, algorithm.mutate(children, search)):
        decoded = search.space.decode(points)
        for _, variable, span in search.legend.spans():
            lower, upper = variable.bounds()
            assert ((lower <= decoded[:, span]) & (decoded[:, span] <= upper)).all()
            if isinstance(variable, moo.Permutation):
                assert (np.sort(decoded[:, span]) == np.arange(variable.n)).all()
        whole = [kind is not moo.Real for kind in search.genes.types()]
        assert (points[:, whole] % 1 == 0).all()
    assert np.array_equal(before, (X, mates))


def test_random_designs_are_uniform():
    search = search_of(
        a=moo.Integer(2, 5),
        b=moo.Choice([*"xyz"]),
        c=moo.Permutation(3),
        d=moo.Real(1, 1e6, log=True),
    )
    X = search.space.decode(search.random_points(3000))
    assert is_uniform(X[:, 0], range(2, 6)) and is_uniform(X[:, 1], range(3))
    assert is_uniform(map(tuple, X[:, 2:5]), permutations(range(3)))
    assert kstest(np.log10(X[:, 5]) / 6, "uniform").pvalue > 0.001


@pytest.mark.parametrize("option", [0, 4, 9])
def test_a_choice_mutates_to_any_other_alike(option):
    search = search_of(a=moo.Choice(range(10)), b=moo.Real(0, 1))
    mutants = NSGA2(mutation_probability=1).mutate(rows([option, 0.5]), search)
    assert is_uniform(mutants[:, 0], set(range(10)) - {option})


def test_crossover_deals_out_the_parents_options_and_none_between():
    search = search_of(a=moo.Choice(range(10), size=2), b=moo.Binary(1), c=moo.Real(0, 1, size=20))
    X, mates = rows([0, 3, 0, *[0.2] * 20]), rows([9, 4, 1, *[0.7] * 20])
    children = NSGA2().recombine(X, mates, search, twins=True)[:, :3]
    dealt = [(a, b, c) for a in (0, 9) for b in (3, 4) for c in (0, 1)]
    assert is_uniform(map(tuple, children[::2]), dealt)
    assert (children[::2] + children[1::2] == [9, 7, 1]).all()


def test_switches_flip_at_the_mutation_rate():
    search = search_of(a=moo.Binary(50), b=moo.Real(0, 1))
    flipped = NSGA2(mutation_probability=0.1).mutate(rows([0] * 25 + [1] * 26), search)
    assert flipped[:, :25].mean() == pytest.approx(0.1, abs=0.005)
    assert flipped[:, 25:50].mean() == pytest.approx(0.9, abs=0.005)


@pytest.mark.parametrize("value", [0, 2, 4])
def test_an_integer_that_mutates_moves_and_mostly_by_one(value):
    search = search_of(a=moo.Integer(0, 4), b=moo.Real(0, 1))
    steps = np.abs(NSGA2(mutation_probability=1).mutate(rows([value, 0]), search)[:, 0] - value)
    assert steps.min() == 1 and (steps == 1).mean() > 0.99


def test_order_crossover_is_pymoos():
    search = search_of(a=moo.Permutation(6))
    X, mates = search.random_points(50), search.random_points(50)
    children = NSGA2().recombine(X, mates, search, twins=True)
    for a, b, twins in zip(X, mates, children.reshape(50, 2, 6).tolist(), strict=True):
        cuts = [(start, stop - 1) for start, stop in combinations(range(7), 2)]
        assert twins in [[ox(b, a, seq=cut).tolist(), ox(a, b, seq=cut).tolist()] for cut in cuts]
    assert (children[::2] != X).any(axis=1).mean() > 0.5


def test_a_permutation_mutates_by_a_reversal_an_insertion_or_a_swap():
    search, order = search_of(a=moo.Real(0, 1), b=moo.Permutation(5)), [3, 1, 4, 0, 2]
    mutants = NSGA2(mutation_probability=1).mutate(rows([0, *order], 8000), search)[:, 1:]
    expected = Counter()
    for i, j in permutations(range(5), 2):
        low, high = sorted((i, j))
        turned = order[:low] + order[low : high + 1][::-1] + order[high + 1 :]
        inserted, swapped = order.copy(), order.copy()
        inserted.insert(j, inserted.pop(i))
        swapped[i], swapped[j] = order[j], order[i]
        expected.update(map(tuple, [turned, turned, inserted, swapped] * 100))
    found = Counter(map(tuple, mutants))
    assert found.keys() == expected.keys()
    assert chisquare([found[each] for each in expected], [*expected.values()]).pvalue > 0.001


def test_a_probability_of_zero_changes_nothing():
    search = search_of(a=moo.Permutation(5), b=moo.Binary(3), c=moo.Integer(0, 9))
    algorithm, X = NSGA2(crossover_probability=0, mutation_probability=0), search.random_points(30)
    search.evaluate(X)
    assert np.array_equal(algorithm.mutate(algorithm.recombine(X, X[::-1], search), search), X)


def test_a_discrete_run_hardly_repeats_a_design():
    seen = []

    def simulate(x):
        seen.append(x.tobytes())
        return {"left": x[:20].sum(), "right": x[10:].sum()}

    model = moo.Model(simulate, {"x": moo.Binary(30)}, {"left": "max", "right": "min"})
    moo.minimize(model, evaluations=4000)
    assert len(set(seen)) > 0.98 * len(seen)


def test_a_logarithmic_variable_reaches_its_bounds_exactly():
    search = search_of(a=moo.Real(0.003, 7e11, log=True))
    genes = np.linspace(search.lower, search.upper, 50)
    values = search.space.decode(genes)[:, 0]
    assert (values[0], values[-1]) == (0.003, 7e11)
    np.testing.assert_allclose(values, np.geomspace(0.003, 7e11, 50), rtol=1e-10)
