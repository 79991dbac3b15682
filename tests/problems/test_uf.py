"""UF1 to UF10 against pygmo and Platypus, and their fronts against the Pareto sets."""

import moocore
import numpy as np
import platypus
import pytest
from scipy.spatial.distance import cdist

from moo import InputError, Preference, problems
from moo.kernels.beams import achievement

every_problem = pytest.mark.parametrize("number", range(1, 11))


def on_the_pareto_curve(number, position, n_var):
    """Designs with no penalty, as the competition's report gives them."""
    j, x = np.arange(position.shape[1] + 1, n_var + 1), position[:, :1]
    angle = 6 * np.pi * x + j * np.pi / n_var
    rest = np.sin(angle)
    if number == 2:
        rest = (0.3 * x**2 * np.cos(4 * angle) + 0.6 * x) * np.where(j % 2, np.cos(angle), rest)
    elif number == 3:
        rest = x ** (0.5 + 1.5 * (j - 2) / (n_var - 2))
    elif number >= 8:
        rest = 2 * position[:, 1:] * np.sin(2 * np.pi * x + j * np.pi / n_var)
    return np.hstack([position, rest])


def designs(number, problem):
    """Random ones, some with variables on their bounds or in the middle, and optimal ones."""
    rng = np.random.default_rng(1)
    unit = rng.random((120, problem.n_var))
    unit[:80] = np.where(rng.random(unit[:80].shape) < 0.5, np.round(2 * unit[:80]) / 2, unit[:80])
    X = problem.lower + unit * (problem.upper - problem.lower)
    X[::3] = on_the_pareto_curve(number, X[::3, : problem.n_obj - 1], problem.n_var)
    return X


def optima(number, problem):
    """The non-dominated points of a grid of positions."""
    if problem.n_obj == 2:
        position = np.linspace(0, 1, 2001)[:, None] ** {1: 2, 2: 2, 3: 2, 7: 5}.get(number, 1)
    else:
        position = np.mgrid[0:1:81j, 0:1:81j].reshape(2, -1).T
    F = problem.evaluate(on_the_pareto_curve(number, position, problem.n_var))[0]
    return F[moocore.is_nondominated(F.round(12))]


@pytest.mark.parametrize("n_var", [5, 12, 30])
@every_problem
def test_values_agree_with_pygmo(number, n_var):
    pygmo = pytest.importorskip("pygmo")
    ours = problems.get(f"uf{number}", n_var=n_var)
    theirs = pygmo.problem(pygmo.cec2009(number, False, n_var))
    X = designs(number, ours)
    assert np.array_equal([ours.lower, ours.upper], theirs.get_bounds())
    np.testing.assert_allclose(ours.evaluate(X)[0], list(map(theirs.fitness, X)), 0, 1e-9)


@every_problem
def test_values_agree_with_platypus_at_the_usual_size(number):
    ours, theirs = problems.get(f"uf{number}"), getattr(platypus, f"UF{number}")()
    X = designs(number, ours)
    for x, f in zip(X, ours.evaluate(X)[0], strict=True):
        solution = platypus.Solution(theirs)
        solution.variables[:] = x.tolist()
        theirs.evaluate(solution)
        np.testing.assert_allclose(f, solution.objectives[:], rtol=0, atol=1e-9)


@every_problem
def test_a_row_has_the_same_bits_alone_and_is_left_unchanged(number):
    problem = problems.get(f"uf{number}")
    X = designs(number, problem)
    alone = np.concatenate([problem.objectives(x[None]) for x in X])
    assert np.array_equal(problem.objectives(X), alone)
    assert np.array_equal(X, designs(number, problem))
    assert problem.objectives(X[:0]).shape == (0, problem.n_obj)


@every_problem
def test_the_front_is_the_best_of_the_pareto_curve(number):
    problem = problems.get(f"uf{number}")
    front, best = problem.front, optima(number, problem)
    sample = front.sample(300)
    assert len(sample) == (21 if number == 5 else 300)
    assert front.distance(np.concatenate([best, sample])).max() < 1e-8
    assert cdist(sample, best).min(axis=1).max() < 0.015
    assert cdist(best, sample).min(axis=1).max() < (0.005 if problem.n_obj == 2 else 0.15)
    np.testing.assert_allclose(front.extent, [best.min(axis=0), best.max(axis=0)], atol=1e-12)
    others = problem.evaluate(designs(number, problem))[0]
    assert (others[:, None] > sample - 1e-9).any(axis=2).all()


@pytest.mark.parametrize("number", [5, 6, 9])
def test_fronts_with_gaps_agree_with_brute_force(number):
    problem, rng = problems.get(f"uf{number}"), np.random.default_rng(2)
    front, best = problem.front, optima(number, problem)
    F = rng.uniform(-0.3, 1.3, (200, problem.n_obj))
    excess = cdist(F, best).min(axis=1) - front.distance(F)
    assert -1e-9 < excess.min() <= excess.max() < 0.01
    for aspiration, span in zip(F[:10], rng.uniform(0.2, 2, (10, problem.n_obj)), strict=True):
        middle = front.middle_point(aspiration, span)[None]
        assert front.distance(middle) < 1e-9
        least = achievement(best, aspiration, span).min()
        assert achievement(middle, aspiration, span) < least + 1e-4


@every_problem
def test_the_default_preference_spans_the_front_and_picks_a_part_of_it(number):
    problem = problems.get(f"uf{number}")
    front, beams = problem.front, problem.preference.beams(problem.signs)
    np.testing.assert_allclose([*beams.aspiration, *beams.reservation], front.extent, 0, 1e-12)
    region = front.region(beams)
    assert len(region.sample) == (3 if number == 5 else 2000)
    assert np.abs(region.sample - region.middles).max() <= 0.1
    assert front.distance(np.concatenate([region.middles, region.sample[::50]])).max() < 1e-8


def test_a_beam_through_the_gap_of_uf9_takes_the_first_triangle():
    problem = problems.uf9()
    region = problem.front.region(problem.preference.beams(problem.signs))
    np.testing.assert_allclose(region.middles, [[1 / 7, 3 / 7, 3 / 7]])
    assert problem.front.distance(region.sample).max() < 1e-12


def test_the_lone_point_of_uf6_is_sampled_once():
    front = problems.uf6().front
    region = front.region(Preference([0, 0.9], [1, 2], veto=0.3).beams(np.ones(2)))
    for sample in (front.reference, region.sample):
        assert len(sample) == 2000
        assert sample[sample[:, 0] < 0.25].tolist() == [[0, 1]]


@pytest.mark.parametrize(("name", "least"), [("uf3", 3), ("uf8", 5)])
def test_each_objective_needs_a_distance_variable(name, least):
    problem = problems.get(name, n_var=least)
    assert np.isfinite(problem.objectives(problem.upper[None])).all()
    with pytest.raises(InputError, match=rf"problem\.n_var={least - 1}"):
        problems.get(name, n_var=least - 1)
