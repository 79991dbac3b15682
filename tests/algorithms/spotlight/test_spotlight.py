"""Spotlight as a whole, against true fronts that it never sees."""

import moocore
import numpy as np
import pytest
from sklearn.cluster import KMeans

from moo import Preference, Problem, problems
from moo.algorithms.spotlight import Spotlight
from moo.errors import InputError
from moo.kernels.beams import veto_distance
from moo.run import Run
from moo.setting import Setting


def solve(problem, preference=None, *, evaluations=30_000, generations=None, **parameters):
    """The objectives that a run returns, without the cost of its indicators."""
    algorithm = Spotlight(**{"population": 200, "solutions": 40} | parameters)
    budget = {"generations": generations} if generations else {"evaluations": evaluations}
    run = Run(Setting(problem, algorithm, preference=preference, sample_every=0, **budget), 1000)
    run.advance()
    return algorithm.result(run.state, run.search).F * problem.signs


def region_of(problem, preference=None):
    beams = (preference or Preference()).beams(problem.signs, problem.preference)
    return problem.front.region(beams)


def share_inside(F, region):
    return (veto_distance(F, region.middles, region.veto) < 1).mean()


def against_k_means(F, region):
    centres = KMeans(40, n_init=1, random_state=0).fit(region.sample).cluster_centers_
    return moocore.igd_plus(F, region.sample) / moocore.igd_plus(centres, region.sample)


@pytest.mark.parametrize(
    ("name", "n_obj", "preference", "evaluations"),
    [
        ("dtlz2", 8, None, 80_000),
        ("shifted_dtlz3", 3, None, 100_000),
        ("inverted_dtlz2", 4, None, 30_000),
        ("dtlz1", 3, Preference(0, [1, 0.3, 0.1]), 50_000),
        ("dtlz7", 3, None, 30_000),
        ("c2_dtlz2", 3, Preference(0, 1, 0.3), 30_000),
        ("dtlz2", 3, Preference(0, [[1, 1, 0.2], [0.2, 1, 1]], 0.1), 30_000),
        ("dtlz2", 3, Preference(0.8, 1, 0.1), 30_000),
        ("dtlz2", 3, Preference(0, 1, 1e6), 30_000),
    ],
    ids=["many", "rugged", "convex", "edge", "patches", "holes", "two_beams", "modest", "no_veto"],
)
def test_it_covers_the_region_nearly_as_well_as_k_means(name, n_obj, preference, evaluations):
    problem = problems.get(name, n_obj=n_obj)
    F, region = solve(problem, preference, evaluations=evaluations), region_of(problem, preference)
    assert 38 <= len(F) <= 40
    assert share_inside(F, region) >= 0.95
    assert problem.front.distance(F).mean() < 1e-3
    assert against_k_means(F, region) < 1.2


def test_it_covers_both_sides_of_a_gap():
    problem, preference = problems.get("zdt3"), Preference(0, 1, 0.3)
    F = solve(problem, preference)
    assert against_k_means(F, region_of(problem, preference)) < 1.5


def test_it_learns_that_a_front_is_only_a_curve():
    problem = problems.get("dtlz5")
    assert against_k_means(solve(problem), region_of(problem)) < 1.5


def test_the_first_solutions_are_the_middle_points():
    problem, preference = problems.get("dtlz2"), Preference(0, [[1, 1, 0.2], [0.2, 1, 1]])
    middles = region_of(problem, preference).middles
    assert solve(problem, preference, solutions=2) == pytest.approx(middles, abs=1e-3)


def test_a_beam_inside_an_earlier_one_takes_no_solutions_from_it():
    problem, twice = problems.get("dtlz2"), Preference(0, [[1, 1, 1], [1, 1, 1]])
    assert against_k_means(solve(problem, twice), region_of(problem)) < 1.2


def test_smoothing_finds_the_middle_point_among_many_objectives():
    problem = problems.get("dtlz2", n_obj=10)
    reservation = np.linspace(0.3, 1, 10)
    middle = reservation / np.linalg.norm(reservation)
    preference = Preference(0, reservation.tolist(), 0.1)
    blurred, plain = (
        np.abs(solve(problem, preference, evaluations=80_000, blur=blur)[0] - middle).max()
        for blur in (True, False)
    )
    assert blurred < 0.01 < plain


def test_units_and_signs_do_not_change_the_search():
    # Powers of two scale without rounding, so even the bits must agree.
    base, scale = problems.get("dtlz2"), np.array([2.0**-30, -1, 2.0**40])
    scaled = Problem(lambda X: base.objectives(X) * scale, base.lower, base.upper, 3, maximize=[1])
    F = solve(scaled, Preference(0, scale.tolist()), evaluations=6000)
    assert np.array_equal(F / scale, solve(base, evaluations=6000))


def test_a_budget_of_generations_reaches_the_last_phase_too():
    problem = problems.get("dtlz2")
    assert against_k_means(solve(problem, generations=100), region_of(problem)) < 1.2


@pytest.mark.parametrize("phases", [(0, 0), (0, 1), (0.8, 0), (0.8, 1)])
@pytest.mark.parametrize("evaluations", [1, 30, 500])
def test_any_schedule_ends_with_solutions_on_any_budget(phases, evaluations):
    approach, survey = phases
    F = solve(
        problems.get("dtlz2"),
        Preference(0, [[1, 1, 0.2], [0.2, 1, 1], [1, 0.2, 1]]),
        evaluations=evaluations,
        population=7,
        solutions=2,
        approach=approach,
        survey=survey,
    )
    assert 1 <= len(F) <= 2
    assert moocore.is_nondominated(F).all()


def test_it_refuses_a_problem_without_a_preference():
    with pytest.raises(InputError, match="needs a preference"):
        solve(Problem(lambda X: X, [0, 0], [1, 1], 2))
