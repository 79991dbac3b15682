"""Spotlight as a whole, against true fronts that it never sees."""

import pickle

import moocore
import numpy as np
import pytest
from sklearn.cluster import KMeans

import moo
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
    assert len(F) == 40
    # The best point in each objective lies on the rim, and may lie in a gap beside the front.
    assert veto_distance(F, region.middles, region.veto).max() < 1.05
    assert np.sort(problem.front.distance(F))[:-2].mean() < 5e-4
    assert against_k_means(F, region) < 1.2


def test_it_covers_both_sides_of_a_gap():
    problem, preference = problems.get("zdt3"), Preference(0, 1, 0.3)
    F = solve(problem, preference)
    assert against_k_means(F, region_of(problem, preference)) < 1.5


def test_it_learns_that_a_front_is_only_a_curve():
    problem = problems.get("dtlz5")
    assert against_k_means(solve(problem), region_of(problem)) < 1.5


@pytest.mark.parametrize(("name", "modelled"), [("dtlz2", True), ("dtlz5", False), ("wfg2", False)])
def test_it_trusts_a_quadric_only_where_that_is_the_front(name, modelled):
    run = Run(Setting(problems.get(name), Spotlight(), evaluations=30_000, sample_every=0), 1000)
    run.advance()
    assert run.state.by_beam[0].references.modelled == modelled


@pytest.mark.parametrize("name", ["dtlz2", "zdt1"])
def test_it_returns_the_best_that_the_region_offers_in_each_objective(name):
    problem = problems.get(name)
    F, region = solve(problem), region_of(problem)
    assert F.min(axis=0) == pytest.approx(region.sample.min(axis=0), abs=0.005)


def test_a_run_that_is_stopped_early_still_returns_a_full_set():
    run = Run(Setting(problems.get("dtlz2"), Spotlight(solutions=60), evaluations=60_000), 1000)
    run.advance(250)
    assert run.state.clock.phase == "survey" and len(run.result().F) == 60


def test_a_checkpoint_keeps_the_scouts_and_the_archive():
    setting = Setting(problems.get("zdt3", n_var=8), Spotlight(solutions=20), evaluations=6000)
    run, whole = Run(setting, 1), Run(setting, 1)
    whole.advance()
    while not run.finished:
        run.advance(7)
        run = Run(setting, 1, pickle.loads(pickle.dumps(run.checkpoint())))
    assert run.state.scouts and np.array_equal(run.result().X, whole.result().X)


@pytest.mark.parametrize(
    ("population", "evaluations", "children"), [(100, 500, 20), (100, 150, 10), (6, 150, 6)]
)
def test_a_small_budget_is_cut_into_small_generations(population, evaluations, children):
    result = moo.minimize("dtlz2", "spotlight", population=population, evaluations=evaluations)
    assert result.generations == (evaluations - population) // children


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
    options = {"evaluations": 80_000, "scouts": "neither"}
    blurred, plain = (
        np.abs(solve(problem, preference, blur=blur, **options)[0] - middle).max()
        for blur in (True, False)
    )
    assert blurred < 0.01 < plain


@pytest.mark.parametrize("evaluations", [1000, 16_000], ids=["screened", "scouted"])
def test_units_and_signs_do_not_change_the_search(evaluations):
    # Powers of two scale without rounding, so even the bits must agree.
    base, scale = problems.get("dtlz2"), np.array([2.0**-30, -1, 2.0**40])
    scaled = Problem(lambda X: base.objectives(X) * scale, base.lower, base.upper, 3, maximize=[1])
    F = solve(scaled, Preference(0, scale.tolist()), evaluations=evaluations)
    assert np.array_equal(F / scale, solve(base, evaluations=evaluations))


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
