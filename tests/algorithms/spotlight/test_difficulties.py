"""Each kind of difficulty on a small problem, with and without the part that meets it."""

import numpy as np
import pytest

import moo
from moo.algorithms.spotlight import Spotlight
from moo.run import Run
from moo.setting import Setting

BEAM = moo.Preference(0, 1, 0.1)


def line_problem(distance, n_var, **options):
    """The front is f1 + f2 = 1. A point lies behind it by the `distance` of its later variables."""

    def objectives(X):
        return np.column_stack([X[:, 0], 1 - X[:, 0]]) + distance(X[:, 1:])[:, None]

    return moo.Problem(objectives, [0] * n_var, [1] * n_var, 2, preference=BEAM, **options)


def gap(problem, evaluations, **parameters):
    """How far the middle point is behind the true one, as the median of three seeds."""
    algorithm = Spotlight(solutions=20, repair="reflect", **parameters)
    runs = [moo.minimize(problem, algorithm, evaluations=evaluations, seed=s) for s in range(3)]
    return np.median([run.F[0].max() - 0.5 for run in runs])


def test_the_strategy_follows_a_valley_that_no_single_variable_does():
    def distance(X):
        return np.sqrt(((X - 0.3) ** 2).mean(axis=1) + 1000 * (np.diff(X) ** 2).sum(axis=1))

    problem = line_problem(distance, 9)
    assert gap(problem, 30_000, scouts="strategy") < 1e-4
    assert gap(problem, 30_000, scouts="coordinates") > 1e-2


def test_the_coordinate_search_follows_a_cusp_to_its_last_bits():
    problem = line_problem(lambda X: (np.abs(X - 0.3) ** 0.1).mean(axis=1), 21)
    # One bit from the optimum, this distance is still 0.024. So half the variables must be exact.
    assert gap(problem, 50_000) < 0.012 < gap(problem, 50_000, scouts="neither")


def test_the_coordinate_search_crosses_an_infeasible_band():
    def distance(X):
        return 10 * ((X - 0.3) ** 2).sum(axis=1)

    def band(X):
        return ((distance(X[:, 1:]) - 0.05) * (3 - distance(X[:, 1:])))[:, None]

    problem = line_problem(distance, 16, inequalities=band)
    assert gap(problem, 20_000) < 0.01
    assert gap(problem, 20_000, scouts="strategy") > 2.9


def test_screening_makes_the_most_of_500_evaluations():
    problem = line_problem(lambda X: ((X - 0.3) ** 2).sum(axis=1), 10)
    assert gap(problem, 500) < gap(problem, 500, screening=False) / 4


def test_outposts_stand_beyond_the_region_on_every_side():
    run = Run(Setting(moo.problems.get("dtlz2"), Spotlight(), generations=200), 0)
    run.advance()
    leaders = run.state.by_beam[0].smoothed.F
    assert (np.diag(leaders[-3:]) < leaders[0] - 0.2).all()


@pytest.mark.parametrize("evaluations", [2000, 20_000])
def test_it_finds_the_middle_point_of_a_model_with_every_type(evaluations):
    def simulate(x, count, option, switches, order):
        misplaced = (order != np.arange(5)).sum(axis=1)
        faults = abs(count - 7) + (option != "c") + (~switches.astype(bool)).sum(axis=1) + misplaced
        behind = ((x[:, 1:] - 0.3) ** 2).sum(axis=1) + 0.05 * faults
        return {"a": x[:, 0] + behind, "b": 1 - x[:, 0] + behind}

    variables = {
        "x": moo.Real(0, 1, size=12),
        "count": moo.Integer(0, 20),
        "option": moo.Choice(list("abcd")),
        "switches": moo.Binary(6),
        "order": moo.Permutation(5),
    }
    model = moo.Model(
        simulate, variables, {"a": "min", "b": "min"}, preference=BEAM, vectorized=True
    )
    assert gap(model, evaluations) < 0.04  # less than one fault


def test_candidates_that_are_not_evaluated_may_be_bred_again():
    model = moo.Model(
        lambda x: {"a": x[:9].sum(), "b": -x[5:].sum()},
        {"x": moo.Binary(40)},
        {"a": "min", "b": "min"},
        preference=moo.Preference([0, -35], [9, 0]),
    )
    run = Run(Setting(model, Spotlight(population=20), evaluations=200), 0)
    run.advance()
    assert 150 < np.count_nonzero(run.search.genes.recent) <= 200
