"""Sorting, dominance, crowding, boxes and neighbours against brute force."""

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from moo import selection
from moo.core.population import Population
from moo.kernels.boxes import one_per_box
from moo.kernels.crowding import crowding_within_fronts
from moo.kernels.dominance import compare, dominators, nondominated_in_blocks
from moo.kernels.neighbours import nearest_neighbour_distances
from moo.kernels.sorting import argsort, best_first, sort_columns

# Around the insertion sort's limit, and around the words of a bitset.
SIZES = [0, 1, 2, 3, 24, 25, 63, 64, 65, 127, 128, 129, 300]
SETS = {
    "spread": lambda rng, shape: rng.normal(size=shape),
    "ties": lambda rng, shape: rng.integers(-2, 3, shape) * rng.choice([-0.5, 0.5], shape),
    "duplicates": lambda rng, shape: rng.random((7, shape[1]))[rng.integers(7, size=shape[0])],
    "identical": lambda rng, shape: np.ones(shape),
    "first flat": lambda rng, shape: rng.random(shape) * (np.arange(shape[1]) > 0),
    "last flat": lambda rng, shape: rng.random(shape) * (np.arange(shape[1]) < shape[1] - 1),
    "clusters": lambda rng, shape: (
        rng.choice([-1, 1, 1, 1, 1e100], shape)
        + rng.random(shape) * rng.choice([1e-15, 1e-12, 1e-7], shape)
    ),
    "magnitudes": lambda rng, shape: rng.normal(size=shape) * 10.0 ** rng.integers(-99, 99, shape),
}


@pytest.fixture(params=SETS)
def sets(request):
    """Matrices of one kind in many shapes. No test may change them."""
    rng = np.random.default_rng(1)
    made = [SETS[request.param](rng, (n, n_obj)) for n in SIZES for n_obj in (1, 2, 3, 8)]
    copies = [F.copy() for F in made]
    yield made
    assert all(F.tobytes() == copy.tobytes() for F, copy in zip(made, copies, strict=True))


def populations(sets):
    """Each set as all feasible, partly feasible and not feasible at all. X holds the row."""
    rng = np.random.default_rng(2)
    for F in sets:
        for levels in ([0.0], [0, 0, 0, 0.5, 2, np.inf], [0.5, 2.0]):
            yield Population(np.arange(len(F))[:, None], F, rng.choice(levels, len(F)))


def dominates(F):
    return (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)


def beats(population):
    violation = population.violation
    return (violation[:, None] < violation) | (
        dominates(population.F) & (violation[:, None] + violation == 0)
    )


def peel(wins):
    ranks, left = np.zeros(len(wins), dtype=int), np.ones(len(wins), dtype=bool)
    while left.any():
        left &= wins[left].any(axis=0)
        ranks += left
    return ranks


def crowding(F):
    distance = np.full(len(F), np.inf if len(F) == 1 else 0.0)
    for values in F.T:
        if np.ptp(values) > 0:
            order = np.argsort(values, kind="stable")
            distance[order[1:-1]] += (values[order[2:]] - values[order[:-2]]) / np.ptp(values)
            distance[order[[0, -1]]] = np.inf
    return distance


@pytest.fixture(params=["bitsets", "blocks", "moocore"])
def either_path(request, monkeypatch):
    if request.param != "bitsets":
        monkeypatch.setattr(selection, "_MAX_ONE_BLOCK", 1)
    if request.param == "moocore":
        monkeypatch.setattr(selection, "MAX_BITSET_POINTS", 0)


@pytest.mark.parametrize("kind", SETS)
@pytest.mark.parametrize("size", [512, 513, 3000])
def test_a_set_of_many_blocks_has_the_front_that_moocore_finds(kind, size):
    F = SETS[kind](np.random.default_rng(size), (size, 6))
    unique = np.sort(np.unique(F + 0.0, axis=0, return_index=True)[1])
    front = unique[moocore.is_nondominated(F[unique])]
    assert np.array_equal(nondominated_in_blocks(F), front)
    settled = nondominated_in_blocks(F[:300])
    rows = np.concatenate([settled, np.arange(300, size)])
    assert np.array_equal(rows[nondominated_in_blocks(F[rows], len(settled))], front)


def test_columns_sort_as_numpy_does(sets):
    for F in sets:
        assert np.array_equal(sort_columns(F), np.argsort(F.T, kind="stable"))


@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=40), st.integers(1, 30))
def test_any_floats_sort_stably(values, repeats):
    values = np.tile(values, repeats)
    assert np.array_equal(argsort(values), np.argsort(values, kind="stable"))


def test_best_first_goes_by_rank_and_then_score(sets):
    for F in sets:
        ranks = np.random.default_rng(3).integers(max(min(len(F), 5), 1), size=len(F))
        scores = F[:, 0].copy()
        for count in (0, len(F) // 2, len(F) + 1):
            expected = np.lexsort((scores, ranks))[:count]
            assert np.array_equal(best_first(ranks, scores, count), expected)


@pytest.mark.parametrize("first_copy_wins", [False, True])
def test_dominator_bits(sets, first_copy_wins):
    for F in sets:
        words = dominators(F, sort_columns(F), first_copy_wins)
        bits = np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")[:, : len(F)]
        earlier_copy = np.triu((F[:, None] == F).all(axis=2), 1)
        assert np.array_equal(bits.T, dominates(F) | (earlier_copy & first_copy_wins))


def test_front_ranks(sets, either_path):
    for population in populations(sets):
        assert np.array_equal(selection.front_ranks(population), peel(beats(population)))


def test_ranking_may_stop_once_enough_are_ranked(sets):
    for population in populations(F for F in sets if len(F) > 1):
        needed, full = len(population) // 2, peel(beats(population))
        after_last = np.sort(full)[needed - 1] + 1
        ranks = selection.front_ranks(population, needed=needed)
        assert np.array_equal(np.minimum(ranks, after_last), np.minimum(full, after_last))


def test_nondominated_keeps_first_copies_of_least_violation(sets, either_path):
    for population in populations(sets):
        least = population[population.violation == population.violation.min(initial=np.inf)]
        F = least.F
        beaten = dominates(F) | np.triu((F[:, None] == F).all(axis=2), 1)
        assert np.array_equal(selection.nondominated(population).X, least.X[~beaten.any(axis=0)])


def test_pairwise_comparison(sets):
    for population in populations(F for F in sets if len(F) == 24):
        points, wins = list(zip(population.F, population.violation, strict=True)), beats(population)
        found = [[compare(*a, *b) for b in points] for a in points]
        assert np.array_equal(found, wins.T.astype(int) - wins)


def test_crowding_within_each_front(sets):
    for F in sets:
        ranks = peel(dominates(F))
        expected = np.zeros(len(F))
        for rank in np.unique(ranks):
            expected[ranks == rank] = crowding(F[ranks == rank])
        np.testing.assert_allclose(crowding_within_fronts(F, sort_columns(F), ranks), expected)


def test_crowding_agrees_with_pygmo():
    pygmo = pytest.importorskip("pygmo")
    F = np.random.default_rng(4).dirichlet(np.ones(4), 100)
    np.testing.assert_allclose(selection.crowding_distance(F), pygmo.crowding_distance(F))


def test_each_box_keeps_the_point_nearest_its_corner(sets):
    for F in sets:
        epsilon = np.linspace(0.3, 1.0, F.shape[1])
        boxes, offsets = np.floor(F / epsilon), ((F / epsilon % 1) ** 2).sum(axis=1)
        holders = {}
        for row in np.argsort(offsets, kind="stable"):
            holders.setdefault(tuple(boxes[row]), row)
        assert one_per_box(F, epsilon).tolist() == sorted(holders.values())


def test_nearest_neighbours(sets):
    for F in sets:
        distances = cdist(F, F) + np.diag(np.full(len(F), np.inf))
        expected = distances.min(axis=1, initial=np.inf)
        np.testing.assert_allclose(nearest_neighbour_distances(F), expected, rtol=1e-12)
