"""`moo verify`, and the build that each run is stored with."""

import json
import shutil
from dataclasses import replace

import pytest
from sweeps import QUIET, table

from moo.algorithms import NSGA2
from moo.jobs import release
from moo.jobs.storage import builds, records

SHORT = ("generations=3", "population=12", "out=o", *QUIET)
MINE = """import pathlib, numpy as np, moo
shift = float(pathlib.Path("shift.txt").read_text())
problem = moo.Problem(lambda X: np.column_stack([X[:, 0], shift - X[:, 0]]), [0], [1], 2)
"""


@pytest.fixture
def edit_nsga2(monkeypatch):
    """As an edit in a checkout does: other results and another build, under the same revision."""

    def edit():
        step = NSGA2.step
        monkeypatch.setattr(
            NSGA2, "step", lambda self, *rest: step(replace(self, mutation_eta=1), *rest)
        )
        for module in (release, builds, records):
            monkeypatch.setattr(module, "build", lambda: "edited")
        records.versions.cache_clear()

    yield edit
    records.versions.cache_clear()


def test_an_edited_algorithm_is_noticed_and_found(moo_here, home, edit_nsga2):
    words = ("run", "algorithm=nsga2,paes,nnia", "problem=zdt1,dtlz2", "seed=range(4)", *SHORT)
    assert moo_here(*words).status == 0
    build = release.build()
    assert {json.loads(text)["build"] for text in table("o")["versions"]} == {build}
    assert "warning" not in moo_here(*words).err
    before = {path: path.stat().st_mtime_ns for path in (home / "o").rglob("*")}
    done = moo_here("verify", "o")
    assert (done.status, "did 10 runs again: 10 the same" in done.out) == (0, True)
    assert before == {path: path.stat().st_mtime_ns for path in (home / "o").rglob("*")}

    edit_nsga2()
    said = moo_here(*words, "seed=range(2,5)").err
    assert (
        f"12 runs done before came from another build of moosweep ({build}; this is edited)" in said
    )
    assert "`moo verify o`" in said
    done = moo_here("verify", "o")
    verdicts = {(line.split()[0], line.split()[2]) for line in done.out.splitlines()[:-2]}
    assert {name for verdict, name in verdicts if verdict == "differs"} == {"nsga2"}
    assert {name for _, name in verdicts} == {"nsga2", "paes", "nnia"}
    assert done.status == 1
    assert "30 runs again: 22 the same, 8 different" in moo_here("verify", "o", "--all").out
    assert "did 3 runs again" in moo_here("verify", "o", "--runs", "3").out


def test_a_wrong_indicator_is_found(moo_here, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("moocore.igd_plus", lambda *values, **keys: 0.0)
        assert moo_here("run", "problem=zdt1", *SHORT).status == 0
    done = moo_here("verify", "o")
    assert (done.status, "the solutions are the same, but igd_plus was 0," in done.out) == (1, True)


def test_a_users_problem_is_found_from_anywhere_until_it_changes(moo_here, home, monkeypatch):
    (home / "a").mkdir()
    (home / "a/mine.py").write_text(MINE)
    (home / "a/shift.txt").write_text("1")
    monkeypatch.chdir(home / "a")
    assert moo_here("run", "problem=mine.py:problem", "seed=0,1", *SHORT).status == 0
    monkeypatch.chdir(home)
    assert "2 the same" in moo_here("verify", "a/o").out
    monkeypatch.chdir(shutil.move(home / "a", home / "b"))
    assert "2 the same" in moo_here("verify", "o").out
    (home / "b/shift.txt").write_text("3")  # not included, so not hashed
    done = moo_here("verify", "o")
    assert (done.status, done.out.count("f is off by up to 2 ")) == (1, 2)
    (home / "b/mine.py").write_text(MINE + "# edited\n")
    done = moo_here("verify", "o")
    assert (done.status, done.out.count("your files have changed")) == (2, 1)
    assert "no run that can be done again" in done.err


def test_another_revision_is_skipped_and_not_called_wrong(moo_here, monkeypatch):
    assert moo_here("run", "algorithm=nsga2,paes", "problem=zdt1", *SHORT).status == 0
    monkeypatch.setattr(NSGA2, "revision", 99)
    done = moo_here("verify", "o")
    assert (done.status, "of its algorithm, and this is 99" in done.out) == (0, True)
    assert "1 the same, 0 different. Runs of 1 setting could not be repeated" in done.out


@pytest.mark.parametrize(
    ("words", "message"),
    [(["nowhere"], "not a results folder"), (["o", "--runs", "0"], "--runs=0")],
)
def test_bad_input_exits_2(moo_here, words, message):
    done = moo_here("verify", *words)
    assert (done.status, message in done.err) == (2, True)
