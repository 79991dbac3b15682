"""The names in figures: a problem's own for its objectives, and a paper's for what is built in."""

import re
from itertools import combinations, product
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from made_up_runs import fronts_of, runs_of, sample
from matplotlib.text import Text

from moo.analysis import figures, rank

NAMES = ["$x^$ <5% \\a", "_Größe", "the stress at the root of the outer rib in load case 12"]


def drawn(draw, names, contenders="a"):
    n_obj = len(names)
    columns = {"objectives": [names], "maximize": [[j == 1 for j in range(n_obj)]]}
    runs = runs_of(*(sample(name, n_obj=n_obj, **columns) for name in contenders))
    points = np.array([np.full(n_obj, 1e-3), np.full(n_obj, 2e-3)])
    return draw(runs, fronts_of(runs, [points] * len(runs)))


@pytest.mark.parametrize(
    ("draw", "n_obj"),
    [
        (figures.front_plots, 2),
        (figures.attainment_surfaces, 2),
        (figures.front_plots, 3),
        (figures.parallel_coordinates, 3),
    ],
)
def test_names_reach_the_file_as_text(tmp_path, draw, n_obj):
    [path] = figures.save(drawn(draw, NAMES[:n_obj]), tmp_path / "figure", ["svg"])
    texts = set(ElementTree.parse(path).getroot().itertext())
    assert {*[NAMES[0], "_Größe ↑", "the stress a…load case 12"][:n_obj]} < texts


def test_many_long_names_do_not_overlap():
    figure = drawn(figures.front_plots, [f"{NAMES[2]}{j}" for j in range(9)], "abcd")
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for axes in figure.axes for label in axes.get_xticklabels()]
    assert len(boxes) == 36 and min(box.y0 for box in boxes) >= 0
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_axes_in_space_fit_small_values_with_no_true_front():
    [axes] = drawn(figures.front_plots, NAMES).axes
    assert max(axes.get_zlim()) < 3e-3


def texts_of(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text)).replace("\n", " ")


def rivals():
    """Two built-in algorithms on two built-in problems, with their fronts and history."""
    samples = []
    for name, problem in product(["nsga2", "moead"], ["zdt1", "dtlz2"]):
        targets = {"algorithm": f"moo.algorithms.{name}", "problem": f"moo.problems.{problem}"}
        given = {"name": problem} | ({"n_obj": 2} if problem == "dtlz2" else {})
        config = {"problem": given, "targets": targets}
        samples.append(sample(name, problem, config=config, igd_plus=[1.0, 2.0]))
    runs = runs_of(*samples)
    line = [[x, 1 - x] for x in np.linspace(0, 1, 12)]
    rows = [(run, x, "igd_plus", 1 / x) for run in runs.run_id for x in (1, 2)]
    history = pd.DataFrame(rows, columns=["run_id", "evaluations", "indicator", "value"])
    return runs, fronts_of(runs, [line] * len(runs)), history


def test_every_figure_prints_the_names_of_a_paper():
    runs, fronts, history = rivals()
    runs, of_sets = runs[runs.problem == "dtlz2"], [figures.front_plots, figures.coverage_matrix]
    of_sets += [figures.attainment_surfaces, figures.attainment_differences]
    for figure in [
        *(draw(runs, fronts) for draw in of_sets),
        figures.box_plots(runs, "igd_plus"),
        figures.convergence_curves(runs, history, "igd_plus"),
        figures.target_curves(runs, history, "igd_plus"),
    ]:
        text = texts_of(figure)
        assert all(name in text for name in ("NSGA-II", "MOEA/D", "DTLZ2 (M = 2)"))
        assert not re.search("nsga2|moead|dtlz2|n_obj|igd_plus", text)
    text = texts_of(figures.critical_difference_diagram(rank(rivals()[0], "igd_plus"), "igd_plus"))
    assert "NSGA-II (1.50)" in text and "IGD⁺" in text


def test_a_users_own_names_stay_even_if_they_are_keys_of_ours():
    own = {"targets": {"algorithm": "mine.py:nsga2", "problem": "mine.py:dtlz2"}}
    runs = runs_of(
        *(sample("nsga2", "dtlz2", n_obj=m, config=own, cpu_seconds=[1.0]) for m in (2, 3))
    )
    text = texts_of(figures.run_times(runs))
    assert "nsga2" in text and "dtlz2" in text and "NSGA" not in text and "DTLZ" not in text
