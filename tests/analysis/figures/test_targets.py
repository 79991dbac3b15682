"""The share of targets reached, against counting them one by one."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up_runs import runs_of, sample

from moo.analysis import figures, label_samples
from moo.errors import InputError

FALLING = [(100, 1.0), (200, 0.0)]


def made(*samples, indicator="gd"):
    """A sample is a label, a problem, the (evaluations, value) of each run, and more columns."""
    frames, rows = [], []
    for label, problem, series, *options in samples:
        final = [points[-1][1] if points else np.nan for points in series]
        columns = {indicator: final, "feasible": list(map(bool, series)), "evaluations": 200}
        frames.append(sample(label, problem, **columns | dict(*options)))
        for run, points in zip(frames[-1].run_id, series, strict=True):
            rows += [(run, *point) for point in points]
    history = pd.DataFrame(rows, columns=["run_id", "evaluations", "value"])
    return runs_of(*frames), history.assign(indicator=indicator)


def share_at(shares, label, evaluations):
    passed = shares[(shares.label == label) & (shares.evaluations <= evaluations)]
    return passed.share.iloc[-1] if len(passed) else 0


run = st.dictionaries(st.integers(1, 9), st.integers(0, 300), max_size=4)
samples = st.lists(run.map(lambda points: sorted(points.items())), min_size=1, max_size=3)


@settings(max_examples=30)
@given(st.lists(samples, min_size=4, max_size=4), st.sampled_from(["gd", "hv", "best_f"]))
def test_the_shares_agree_with_counting(drawn, indicator):
    cells = dict(zip([(a, p) for a in "ab" for p in "pq"], drawn, strict=True))
    single = indicator == "best_f"
    signs = {"p": -1 if indicator == "hv" else 1, "q": 1 if indicator == "gd" else -1}
    given = []
    for (label, problem), series in cells.items():
        one = {"n_obj": 1, "maximize": [[signs[problem] < 0]] * len(series)}
        given.append((label, problem, series, one if single else {}))
    shares = figures.target_shares(*made(*given, indicator=indicator), indicator).shares
    targets = {}
    for problem, sign in signs.items():
        both = [[points for points in cells[label, problem] if points] for label in "ab"]
        starts = [np.median([sign * points[0][1] for points in own]) for own in both if own]
        losses = [sign * value for own in both for points in own for _, value in points]
        firsts = [points[:1] for label in "ab" for points in cells[label, problem]]
        if losses and not all(first and sign * first[0][1] == min(losses) for first in firsts):
            gap = max(starts) - min(losses)
            steps = range(1, 41 if single else 21)
            targets[problem] = [min(losses) + gap * 10 ** (-k / 5) for k in steps]
    assert shares.empty == (not targets)
    for label, spent in [(label, spent) for label in "ab" for spent in range(10) if targets]:
        reached = [
            np.mean(
                [
                    any(x <= spent and signs[problem] * value <= goal for x, value in points)
                    for points in cells[label, problem]
                    for goal in goals
                ]
            )
            for problem, goals in targets.items()
        ]
        assert share_at(shares, label, spent) == pytest.approx(np.mean(reached))


def test_failed_and_infeasible_runs_reach_nothing_and_a_stopped_run_keeps_its_targets():
    stopped = {"stopped": ["budget", "patience"]}
    runs, history = made(("a", "p", [FALLING, []]), ("b", "p", [FALLING, [(50, 0.0)]], stopped))
    missing = runs.iloc[[0, 0, 0]].assign(run_id=["x", "y", "z"], failed=[True, True, False])
    shares, _, notes = figures.target_shares(runs, history, "gd", missing=missing)
    assert [share_at(shares, "a", 200), share_at(shares, "b", 200)] == pytest.approx([1 / 4, 1])
    assert "by 2 runs that failed or by 1 run that found nothing feasible." in " ".join(notes)
    assert "1 run stopped early." in notes


def test_runs_with_no_history_are_left_out_and_named():
    imported = {"config": {"targets": {"algorithm": "imported", "problem": "mine.py:p"}}}
    runs, history = made(
        ("nsga2", "p", [FALLING]),
        ("theirs", "p", [[]], imported),
        ("spea2", "p", [[(200, 0.0)]], {"config": {"sample_every": 0}}),
        ("paes", "p", [[]], {"feasible": True, "gd": 0.5}),
    )
    shares, _, notes = figures.target_shares(runs, history, "gd")
    assert set(shares.label) == {"nsga2"}
    assert notes[-1].endswith("GD was not sampled during them: 3 runs of PAES, SPEA2, theirs.")


@pytest.mark.parametrize(
    ("ran", "labels", "problems", "note"),
    [
        ({"a": "pqr", "b": "pqr", "c": "pq"}, "abc", "pq", "made progress: r (M = 2)."),
        ({"a": "pqr", "b": "pqr", "c": "p"}, "ab", "pqr", "on all these instances: c."),
        ({"a": "pqrs", "b": "p"}, "ab", "p", "q (M = 2), r (M = 2), s (M = 2)."),
    ],
)
def test_all_curves_are_over_the_same_instances(ran, labels, problems, note):
    runs, history = made(*((label, p, [FALLING]) for label, where in ran.items() for p in where))
    _, hits, notes = figures.target_shares(runs, history, "gd")
    pairs = {(label, f"{problem} n_obj=2") for label in labels for problem in problems}
    assert set(zip(hits.label, hits.instance, strict=True)) == pairs
    assert notes[-1].endswith(note)


def test_coarser_sampling_is_named():
    fine = [(x, 1 - x / 200) for x in range(20, 201, 20)]
    notes = figures.target_shares(*made(("a", "p", [fine]), ("b", "p", [FALLING])), "gd").notes
    assert notes[-1].endswith("seen to arrive later: b.")


def test_the_curve_steps_up_at_each_hit_and_ends_with_the_longest_run():
    runs, history = made(("a", "p", [[(100, 3), (150, 1), (180, 9)]]))
    (axes,) = figures.target_curves(label_samples(runs), history, "gd", targets=[3, 2, 1, 0]).axes
    assert axes.lines[0].get_xydata().tolist() == [[100, 0], [100, 0.25], [150, 0.75], [200, 0.75]]
    assert axes.lines[0].get_drawstyle() == "steps-post"


@pytest.mark.parametrize(
    ("indicator", "targets", "message"),
    [
        ("hv", None, "nothing to draw"),
        ("hv_origin", None, "indicator=hv_origin"),
        ("gd", [], r"targets=\[\]"),
        ("gd", [1, np.nan], "targets=.*nan"),
        ("gd", "low", "targets='low'"),
    ],
)
def test_bad_input_is_named(indicator, targets, message):
    with pytest.raises(InputError, match=message):
        figures.target_curves(*made(("a", "p", [FALLING])), indicator, targets=targets)
