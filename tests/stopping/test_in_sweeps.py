"""How runs that stopped early are stored, named, flagged, drawn and verified."""

import pandas as pd
from made_up_runs import runs_of, sample
from sweeps import QUIET, table

from moo.analysis import find_flags, label_samples
from moo.analysis.figures.curves import progress
from moo.core.budget import Budget
from moo.jobs.storage.folder import Folder
from moo.jobs.tracking.entries import entries

SMALL = ("problem=zdt1", "population=8", "out=o", *QUIET)


def test_the_reason_reaches_the_row_the_closing_lines_and_mlflow(moo_here, home):
    done = moo_here("run", "generations=900", "patience=2,1000", "checkpoint_every=400", *SMALL)
    assert "1 run stopped early: patience in 1" in done.err
    assert "nsga2 patience=2 (patience in 1/1)" in " ".join(done.out.split())
    assert list(table("o").sort_values("generations")["stopped"]) == ["patience", "budget"]
    folder = Folder(home / "o")
    tables = (folder.read(name, folder.intact()[name]) for name in ("runs", "history", "fronts"))
    assert {entry.tags["stopped"] for entry in entries(*tables)} == {"patience", "budget"}


def test_verify_is_not_misled_by_the_clock(moo_here, monkeypatch):
    assert moo_here("run", "generations=5", "seconds=1e-9,1e6", *SMALL).status == 0
    monkeypatch.setattr(Budget, "overdue", lambda budget: budget.seconds is not None)
    done = moo_here("verify", "o")
    assert (done.status, "1 the same, 0 different" in done.out) == (0, True)
    assert "the clock decided" in done.out


def test_optional_keys_make_contenders_and_seconds_alone_is_a_budget():
    unlimited = {"generations": None}
    runs = runs_of(
        sample("a"),
        sample("a", config={"seconds": 5.0}, command="2"),
        sample("a", config=unlimited | {"patience": 20}, command="3"),
        sample("a", config={"start": {"designs": 3, "digest": "0123456789abcdef"}}, command="4"),
        *(sample("a", "zdt2", config=unlimited | {"seconds": s}) for s in (1.0, 60.0)),
    )
    assert label_samples(runs)[["instance", "label"]].to_numpy().tolist() == [
        *(
            ["zdt1 n_obj=2", f"a{key}"]
            for key in ("", " seconds=5", " patience=20", " start=01234567")
        ),
        ["zdt2 n_obj=2 seconds=1", "a"],
        ["zdt2 n_obj=2 seconds=60", "a"],
    ]


def test_early_stops_are_flagged_and_older_rows_are_not():
    reasons = ["seconds", "patience", "patience", "budget", None]
    runs = runs_of(sample("a", hv=range(5), stopped=reasons), sample("b", hv=range(5)))
    assert find_flags(runs, "hv") == [
        ("stopped_early", "zdt1 n_obj=2", "a", "patience in 2/5, seconds in 1/5")
    ]


def test_a_stopped_run_keeps_its_last_value_in_the_curve():
    runs = sample("a", stopped=["budget", "patience", "patience"])
    series = [{100: 9, 200: 3, 300: 2, 400: 1}, {100: 8, 200: 4}, {50: 7}]
    rows = [
        (run, spent, "gd", value)
        for run, values in zip(runs["run_id"], series, strict=True)
        for spent, value in values.items()
    ]
    history = pd.DataFrame(rows, columns=["run_id", "evaluations", "indicator", "value"])
    curve = progress(runs, history, "gd")
    assert curve[["x", "median"]].to_numpy().tolist() == [[100, 8], [200, 4], [300, 4], [400, 4]]
