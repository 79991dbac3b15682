"""The suggested design, and which designs a page keeps."""

import io
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_designs import run_of, stored

from moo.analysis.explore import thinning

AIMS = {"mass": "min", "gain": "max"}
FRONT = [{"n": n, "mass": float(n), "gain": 100 * n**0.5} for n in range(17)]


def wishing(aspiration, reservation, day, **config):
    run = run_of(FRONT, AIMS, algorithm=f"of day {day}")
    preference = {"aspiration": aspiration, "reservation": reservation, "veto": [[1, 1]]}
    stated = pd.read_json(io.StringIO(run.row["config"]), typ="series").to_dict()
    text = pd.Series(stated | {"preference": preference} | config).to_json()
    run.row |= {
        "config": text,
        "command": str(day),
        "finished_at": datetime(2026, 2, day, tzinfo=UTC),
    }
    return run


def suggested(moo_here, *options):
    done = moo_here("export", "out", "--suggested", *options)
    assert done.status == 0, done.err
    return pd.read_csv(io.StringIO(done.out))["n"].tolist(), done.err


def test_the_best_compromise_has_the_least_worst_share(moo_here, home):
    stored(home / "out", run_of(FRONT, AIMS))
    best = min(range(17), key=lambda n: max(n / 16, 1 - n**0.5 / 4))
    chosen, reason = suggested(moo_here)
    assert chosen == [best] and "best compromise" in reason


def test_the_latest_preference_decides_unless_one_is_given(moo_here, home):
    stored(home / "out", wishing([[0, 400]], [[2, 0]], 1))
    assert suggested(moo_here)[0] == [1]
    stored(home / "out", wishing([[8, 400], [3, 300]], [[10, 200], [5, 100]], 2))
    chosen, reason = suggested(moo_here)
    assert chosen == [9, 4] and "the aspiration (8, 400) and the reservation (10, 200)" in reason
    stored(
        home / "out", wishing([[0, 400]], [[2, 0]], 3, within={"n": [11, 12], "mass": [12, None]})
    )
    assert suggested(moo_here)[0] == [12]
    stored(home / "out", wishing([[0, 400]], [[2, 0]], 4, within={"n": [50, 60]}))
    assert "breaks the limits of that run" in suggested(moo_here)[1]
    point = ("--aspiration", "{gain: 500, mass: 15}", "--reservation", "17,300")
    assert suggested(moo_here, *point)[0] == [16]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("export out --aspiration 1", "--aspiration 1 chooses one design, so add --suggested"),
        ("explore out --aspiration 1", "--reservation is missing"),
        ("explore out --aspiration 1,1 --reservation 2,2", "below it in every maximised one"),
        ("explore out --problem bem", "Did you mean 'beam'?"),
        ("explore nowhere", "nowhere"),
    ],
)
def test_bad_input_is_refused_and_no_page_is_written(moo_here, home, words, message):
    stored(home / "out", run_of(FRONT, AIMS))
    done = moo_here(*words.split())
    assert done.status == 2 and message in done.err
    assert not list(home.rglob("explore"))


def test_thinning_keeps_the_ends_the_suggestion_and_the_sparse_parts():
    t = np.concatenate([np.linspace(0, 1, 50), np.random.default_rng(0).uniform(0.5, 0.501, 250)])
    rows = thinning.thinned(np.column_stack([t, 1 - t]), 100, [123])
    assert len(rows) == 100 and {*range(50), 123} <= set(rows) and (np.diff(rows) > 0).all()


@given(st.lists(st.tuples(st.integers(1, 10**6), st.integers(8, 500)), min_size=1, max_size=20))
def test_the_problems_share_the_page_and_leave_no_room_unused(problems):
    counts, widths = np.array(problems).T
    rooms, wanted = np.array(thinning.room_for(counts, widths)), counts.clip(max=20_000)
    assert (rooms > 0).all() and (rooms <= wanted).all() and rooms @ widths <= thinning.MAX_VALUES
    assert (rooms == wanted).all() or rooms @ widths > thinning.MAX_VALUES - widths.sum()
