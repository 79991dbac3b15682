"""What the figures draw, read back from their artists and files."""

from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_runs import fronts_of, runs_of, sample
from matplotlib.colors import to_hex

from moo.analysis import figures, friedman
from moo.analysis.figures.attainment import attained_by
from moo.analysis.figures.coverage import mean_coverage
from moo.analysis.figures.curves import progress, timings
from moo.analysis.figures.sets import median_runs
from moo.errors import InputError
from moo.jobs.planning.plan import make_plan

AWKWARD = ["<b>a_b&%", "$x^$ and $y", "_hidden", "免疫算法", "back\\slash\\$"]


def drawn(axes, gid):
    return [artist for artist in axes.get_children() if artist.get_gid() == gid]


def aiming(problem, aspiration, reservation, veto, **parameters):
    return {
        "problem": {"name": "any", **parameters},
        "targets": {"algorithm": "a", "problem": problem},
        "preference": {"aspiration": [aspiration], "reservation": [reservation], "veto": [veto]},
    }


def history_of(runs, series, indicator="gd"):
    rows = [
        (run, *point) for run, points in zip(runs.run_id, series, strict=True) for point in points
    ]
    return pd.DataFrame(rows, columns=["run_id", "evaluations", "value"]).assign(
        indicator=indicator
    )


def test_a_front_plot_has_the_median_run_the_true_front_the_beam_and_the_region():
    config = aiming("moo.problems.zdt.zdt1", [0, 0], [1, 1], [0.1, 0.05])
    runs = sample("a", config=config, igd_plus=[0.3, 0.1, 0.2])
    sets = [[[0.1, 0.9]], [[0.2, 0.8]], [[0.3, 0.7], [0.4, 0.6]]]
    (axes,) = figures.front_plots(runs, fronts_of(runs, sets)).axes
    front, beam, solutions = (line.get_xydata() for line in axes.lines)
    assert solutions.tolist() == sets[2]
    np.testing.assert_allclose(front[:, 1], 1 - np.sqrt(front[:, 0]), atol=1e-12)
    assert beam.tolist() == [[0, 0], [1, 1]]
    middle = (3 - np.sqrt(5)) / 2  # solves f = 1 − √f
    np.testing.assert_allclose(
        axes.patches[0].get_bbox().get_points(),
        [[middle - 0.1, middle - 0.05], [middle + 0.1, middle + 0.05]],
        atol=1e-4,
    )


def test_a_users_maximised_problem_is_drawn_in_its_own_signs_around_its_own_middle_point():
    config = aiming("mine.py:problem", [0, 10], [10, 0], [1, 1])
    runs = sample("a", config=config, maximize=[[False, True]])
    points = [[1, 2], [4, 6], [9, 9]]
    (axes,) = figures.front_plots(runs, fronts_of(runs, [points])).axes
    assert drawn(axes, "solutions")[0].get_xydata().tolist() == points
    assert axes.patches[0].get_bbox().get_points().tolist() == [[3, 5], [5, 7]]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("f₁", "f₂↑")


def test_three_objectives_are_drawn_in_space_and_more_as_parallel_coordinates():
    def figure_of(points):
        runs = sample("a", n_obj=len(points[0]))
        return drawn(figures.front_plots(runs, fronts_of(runs, [points])).axes[0], "solutions")[0]

    assert np.transpose(figure_of([[1, 2, 3]]).get_data_3d()).tolist() == [[1, 2, 3]]
    alike, unlike = [[1, 2, 3, 4], [4, 3, 2, 1]], [[1, 2, 3, 4000], [4, 3, 2, 1000]]
    assert [line[:, 1].tolist() for line in figure_of(alike).get_segments()] == alike
    scaled = [line[:, 1].tolist() for line in figure_of(unlike).get_segments()]
    assert scaled == [[0, 0, 1, 1], [1, 1, 0, 0]]


def test_the_median_run_follows_the_direction_and_ranks_infeasible_runs_last():
    assert median_runs(sample("a", hv=[0.4, 0.1, 0.3, 0.2])).seed.tolist() == [3]
    mostly_infeasible = sample(
        "a", hv=[np.nan, 0.5, np.nan], feasible=[False, True, False], violation=[2.0, 0.0, 1.0]
    )
    assert median_runs(mostly_infeasible).seed.tolist() == [2]


def test_a_box_has_the_median_and_mcgills_notch():
    values = np.random.default_rng(0).normal(10, 1, 30)
    runs = runs_of(sample("many", gd=values), sample("few", gd=[9.0, 11.0]))
    (axes,) = figures.box_plots(runs, "gd").axes
    low, median, high = np.percentile(values, [25, 50, 75])
    notch = 1.57 * (high - low) / np.sqrt(30)
    np.testing.assert_allclose(
        np.unique(axes.patches[0].get_path().vertices[:, 0]),
        [low, median - notch, median, median + notch, high],
    )
    assert drawn(axes, "runs")[0].get_xdata().tolist() == [9, 11]
    assert [text.get_text() for text in axes.get_yticklabels()] == ["few", "many"]


@pytest.mark.parametrize(
    ("values", "scale"),
    [([1, 2], "linear"), ([1e-4, 1], "log"), ([0, 1e-4, 1], "symlog"), ([-1e-9, 1e-6, 1], "symlog"),
     ([-5, 1], "linear"), ([0, 0], "linear"), ([1, 2, np.inf], "linear")],
)  # fmt: skip
def test_every_finite_value_is_on_the_axis(values, scale):
    (axes,) = figures.box_plots(sample("a", gd=values), "gd").axes
    low, high = axes.get_xlim()
    assert axes.get_xscale() == scale
    assert all(low < value < high for value in values if np.isfinite(value))


def test_curves_match_the_samples_of_runs_that_spend_unequally():
    runs = sample("a", gd=[0.0] * 3)
    series = [[(100, 9), (200, 3)], [(130, 7), (260, 1)], [(110, 8), (220, 5)]]
    curve = progress(runs, history_of(runs, series), "gd")
    assert curve[["x", "low", "median", "high"]].to_numpy().tolist() == [
        [110, 7.5, 8, 8.5],
        [220, 2, 3, 4],
    ]


def test_a_curve_does_not_flatter_by_leaving_out_runs_that_are_not_feasible_yet():
    runs = sample("a", gd=[0.0] * 3)
    series = [[(100, 5), (200, 4), (300, 3)], [(200, 9), (300, 1)], []]
    curve = progress(runs, history_of(runs, series), "gd")
    np.testing.assert_array_equal(curve["median"], [np.nan, 9, 3])


points = st.tuples(st.integers(0, 5), st.integers(0, 5))


@given(
    st.lists(st.lists(points, min_size=1, max_size=5), min_size=1, max_size=7), st.integers(1, 8)
)
def test_attainment_agrees_with_counting(sets, level):
    sets = [np.array(found, dtype=float) for found in sets]
    corners = attained_by(sets, level)
    for goal in np.ndindex(6, 6):
        reached = sum((found <= goal).all(axis=1).any() for found in sets)
        assert (corners <= goal).all(axis=1).any() == (reached >= level)


def test_the_attainment_line_is_what_half_of_the_runs_reach_in_the_users_signs():
    runs = sample("a", maximize=[[True, True]] * 3)
    (axes,) = figures.attainment_surfaces(runs, fronts_of(runs, [[[k, k]] for k in (1, 3, 2)])).axes
    assert drawn(axes, "median")[0].get_xydata().max(axis=0).tolist() == [2, 2]


def test_coverage_is_of_the_column_by_the_row_and_heeds_maximising():
    sets = [[[1, 1]], [[2, 2], [0, 3]]]
    for maximize, expected in ((False, (0.5, 0)), (True, (0, 1))):
        runs = runs_of(*(sample(name, maximize=[[maximize] * 2]) for name in "ab"))
        matrix = mean_coverage(runs, fronts_of(runs, sets))
        assert (matrix.loc["a", "b"], matrix.loc["b", "a"]) == expected
    axes = figures.coverage_matrix(runs, fronts_of(runs, sets)).axes[0]
    assert {text.get_position(): text.get_text() for text in axes.texts} == {
        (1, 0): "0.00",
        (0, 1): "1.00",
    }


def test_the_residuals_of_a_plane_level_off_at_two_in_any_units():
    runs = sample("a", n_obj=3)
    plane = np.random.default_rng(0).dirichlet([1, 1, 1], 200) * [1, 1, 1000]
    (axes,) = figures.isomap_residuals(runs, fronts_of(runs, [plane])).axes
    residual = dict(axes.lines[0].get_xydata())
    assert residual[1] > 0.2 > 0.02 > residual[2]


def test_run_times_join_the_objective_counts_of_one_problem():
    runs = runs_of(
        *(sample("a", "p", n_obj=m, cpu_seconds=[m, 2 * m, 9 * m]) for m in (10, 3)),
        sample("a", "lone", cpu_seconds=[1.0]),
    )
    assert set(timings(runs).instance) == {"p"}
    assert figures.run_times(runs).axes[0].lines[0].get_xydata().tolist() == [[3, 6], [10, 20]]


def test_the_critical_difference_diagram_joins_only_those_that_are_alike():
    losses = pd.DataFrame([[1, 2, 3], [2, 1, 3]] * 10, columns=["a", "b", "c"])
    (axes,) = figures.critical_difference_diagram(friedman(losses)).axes
    (bar,) = drawn(axes, "alike")
    np.testing.assert_allclose(bar.get_xdata(), 1.5, atol=0.05)
    assert {"a (1.50)", "b (1.50)", "c (3.00)"} <= {text.get_text() for text in axes.texts}


def test_a_contender_keeps_its_colour_in_a_figure_that_lacks_the_others():
    runs = runs_of(
        sample("a", "p", gd=[1.0]), sample("b", "p", gd=[2.0]), sample("b", "q", gd=[3.0])
    )
    palette = figures.palette_of(["b", "a"])
    alone = runs[runs.problem == "q"]
    marks = [
        drawn(figures.box_plots(runs, "gd").axes[1], "runs")[0],
        drawn(figures.box_plots(alone, "gd", palette).axes[0], "runs")[0],
        drawn(
            figures.front_plots(alone, fronts_of(alone, [[[1, 2]]]), palette).axes[0], "solutions"
        )[0],
    ]
    assert {to_hex(mark.get_color()) for mark in marks} == {to_hex(palette["b"].color)}
    assert len(set(figures.palette_of(map(str, range(100))).values())) == 100


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_stay_text_in_all_three_formats_and_no_global_state_changes(tmp_path):
    before = dict(matplotlib.rcParams)
    runs = runs_of(*(sample(name, "$p", gd=[1.0]) for name in AWKWARD))
    history = history_of(runs, [[(1, 2), (2, 1)]] * len(runs))
    figure = figures.convergence_curves(runs, history, "gd")
    svg, pdf, png = figures.save(figure, tmp_path / "v1.0")
    texts = {element.text for element in ElementTree.parse(svg).iterfind(".//{*}text")}
    assert {*AWKWARD, "$p (M = 2)"} <= texts
    assert png.read_bytes().startswith(b"\x89PNG")
    assert pdf.read_bytes().startswith(b"%PDF") and b"/Type3" not in pdf.read_bytes()
    assert figure.canvas.manager is None and dict(matplotlib.rcParams) == before


def test_a_figure_with_nothing_to_draw_says_so():
    with pytest.raises(InputError, match="nothing to draw"):
        figures.box_plots(sample("a", gd=[1.0]), "hv")


def test_the_studies_preset_varies_the_veto_on_zdt1_and_epsilon_on_zdt6():
    studies = {}
    for spec in make_plan(["experiment=pisa_studies"]).specs:
        setting = spec.build()
        found = len(setting.beams), setting.beams.veto[0, 1], setting.algorithm.epsilon
        studies.setdefault(spec.problem, set()).add(found)
    assert studies == {
        "zdt1": {(2, 0.05, 0.003), (1, 0.05, 0.003), (1, 0.1, 0.003), (1, 0.2, 0.003)},
        "zdt6": {(3, 0.05, 0.002), (1, 0.2, 0.001), (1, 0.2, 0.02), (1, 0.2, 0.05)},
        "sch": {(1, 0.05, 0.001)},
        "zdt3": {(1, 0.05, 0.001)},
    }
