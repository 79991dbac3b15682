"""Figures of problems that name their objectives."""

from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from made_up_runs import fronts_of, runs_of, sample

from moo.analysis import figures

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
