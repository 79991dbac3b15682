"""Differences in attainment, against counting the runs that reach each point."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_runs import fronts_of, runs_of, sample

from moo.analysis import figures
from moo.analysis.figures.attainment.differences import Side, difference
from moo.errors import InputError

# A run may have no point, and a point may lie off the grid on either side.
runs = st.lists(st.lists(st.tuples(*[st.integers(-1, 7)] * 2), max_size=5), min_size=1, max_size=7)


def share(sets, goal):
    return np.mean([any(np.less_equal(point, goal).all() for point in found) for found in sets])


def tables_of(sets, **options):
    """`sets` has the points of each run, by contender."""
    frames = [sample(label, hv=[0.0] * len(own), **options) for label, own in sets.items()]
    runs = runs_of(*frames)
    fronts = fronts_of(runs, [found for own in sets.values() for found in own])
    return runs, fronts


def shade_at(axes, point):
    """From 0 for white to 4 for the darkest, by the patches of the legend."""
    (image,) = axes.images
    ends = np.reshape(image.get_extent(), (2, 2))
    column, row = (400 * (point - ends[:, 0]) / (ends[:, 1] - ends[:, 0])).astype(int)
    keys = axes.figure.legends[0].get_patches()[:4]
    greys = [255, *(round(255 * key.get_facecolor()[0]) for key in keys)]
    return greys.index(image.get_array()[row, column, 0])


@given(runs, runs)
def test_the_differences_agree_with_counting(ours, theirs):
    sides = [Side("", [np.array(F, float) for F in own if F], len(own)) for own in (ours, theirs)]
    found = difference(*sides, np.arange(6.0), np.arange(5.0))
    for goal in np.ndindex(6, 5):
        assert found[goal] == pytest.approx(share(ours, goal) - share(theirs, goal))


@pytest.mark.parametrize("signs", [(1, 1), (1, -1), (-1, -1)])
def test_each_side_shades_its_own_lead_in_the_problems_signs(signs):
    sets = {
        "base": [[[0, 6], [6, 6]], [[2, 4]]],
        "rival": [[[4, 0]], [[4, 2]], [[2, 2], [6, 0]], [[4, 2]], []],
    }
    own = {k: [np.reshape(F, (-1, 2)) * signs for F in found] for k, found in sets.items()}
    runs, fronts = tables_of(own)
    runs = runs.assign(maximize=[np.less(signs, 0)] * 7, objectives=[["mass", "grip"]] * 7)
    left, right = figures.attainment_differences(runs, fronts, "base").axes
    assert left.get_title().endswith("where rival leads base")
    assert left.get_ylabel() == "grip" + " ↑" * (signs[1] < 0) and not left.yaxis_inverted()
    for goal in [(x, y) for x in (1, 3, 5, 6.1) for y in (1, 3, 5, 6.1)]:
        fifths = round(5 * (share(sets["rival"], goal) - share(sets["base"], goal)), 6)
        shades = [shade_at(axes, np.multiply(goal, signs)) for axes in (left, right)]
        assert shades == [int(np.clip(lead, 0, 4)) for lead in (fifths, -fifths)]


def test_a_far_out_point_counts_but_does_not_stretch_the_axes():
    line = [[x, 1 - x] for x in np.linspace(0, 1, 9)]
    sets = {"a": [line, [*line, [-0.01, 1e9]]], "b": [[[x + 3, y + 3] for x, y in line]]}
    left, right = figures.attainment_differences(*tables_of(sets), "b").axes
    assert 4 < left.get_ylim()[1] < 5
    assert shade_at(left, np.array([2, 2])) == 4
    assert [text.get_text() for text in right.texts] == ["1 solution\noff the axes"]


def test_the_axes_close_in_on_a_region_only_for_a_contender_that_was_asked_for_it():
    line = [[x, 10 - x] for x in range(11)]
    preference = {"aspiration": [[0, 0]], "reservation": [[10, 10]], "veto": [[2, 2]]}
    sets = {"nsga2": [line], "pisa": [line[4:7]], "spea2": [line]}
    tables = tables_of(sets, config={"preference": preference})
    steered, _, plain, _ = figures.attainment_differences(*tables).axes
    assert steered.get_xlim() == pytest.approx((2.8, 7.2)) and len(steered.patches) == 1
    assert plain.get_xlim() == pytest.approx((-0.5, 10.5)) and not plain.patches


@pytest.mark.parametrize(
    ("sets", "baseline", "message"),
    [
        ({"a": [[[1, 2]]]}, None, "nothing to draw"),
        ({"a": [[]], "b": [[]]}, None, "nothing to draw"),
        ({"a": [[[1, 2]]], "b": [[[2, 1]]]}, "c", "baseline.*'c'"),
    ],
)
def test_bad_input_is_named(sets, baseline, message):
    with pytest.raises(InputError, match=message):
        figures.attainment_differences(*tables_of(sets), baseline)
