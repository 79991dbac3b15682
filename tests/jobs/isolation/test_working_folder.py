"""Functions that work through files."""

import tempfile
from pathlib import Path

import numpy as np
import pytest
from sweeps import BRIEF, Command, table

from moo.jobs.isolation import replica
from moo.jobs.isolation.scratch import own_prefix, remove_abandoned, scratch_folder

SHORT = ("generations=3", "population=8")
SOLVER = "#!/bin/sh\nread a b < in.txt; sleep 0.005; echo $a $b $(cat ../shared.txt) > out.txt\n"
DRIVEN_BY_FILES = """import subprocess
from pathlib import Path
import moo

{setup}

def simulate(x):
    (FOLDER / "in.txt").write_text(f"{{x[0]}} {{x[1]}}\\n")
    subprocess.run("./solver.sh", check=True, cwd={cwd})
    a, b, offset = map(float, (FOLDER / "out.txt").read_text().split())
    return a, offset - a + b * float(open("data/scale.txt").read())

problem = moo.Problem(simulate, [0, 0], [1, 1], 2, vectorized=False)
"""
WAYS = {
    "relative": ("FOLDER = Path()", "None"),
    "beside_the_file": ("FOLDER = Path(__file__).resolve().parent", "None"),
    "in_a_subfolder": ("FOLDER = Path('case').resolve()", "FOLDER"),
}


@pytest.fixture
def project(home, monkeypatch):
    """With the files that a run by hand has left."""
    folder = home / "project"
    for place in (folder, folder / "case"):
        place.mkdir()
        (place / "solver.sh").write_text(SOLVER)
        (place / "solver.sh").chmod(0o755)
        (place / "../shared.txt").write_text("5")
        (place / "in.txt").write_text("9 9")
        (place / "out.txt").write_text("9 9 9")
    (folder / "data").mkdir()
    (folder / "data" / "scale.txt").write_text("2")
    for name, (setup, cwd) in WAYS.items():
        (folder / f"{name}.py").write_text(DRIVEN_BY_FILES.format(setup=setup, cwd=cwd))
    monkeypatch.chdir(folder)
    return folder


def assert_true_values(folder, runs):
    fronts = table(folder, "fronts")
    X, F = np.stack(fronts["x"]), np.stack(fronts["f"])
    assert fronts["run_id"].nunique() == runs
    assert np.array_equal(F, np.column_stack([X[:, 0], 5 - X[:, 0] + 2 * X[:, 1]]))


def assert_untouched(project):
    left = [
        (place / n).read_text()
        for place in (project, project / "case")
        for n in ("in.txt", "out.txt")
    ]
    assert left == ["9 9", "9 9 9"] * 2


def test_runs_on_several_workers_have_files_of_their_own(project):
    problems = ",".join(f"{name}.py:problem" for name in WAYS)
    words = ("run", f"problem={problems}", "seed=range(4)", "backend.workers=3", "tracking=none")
    with Command(*words, *SHORT, "out=o") as sweep:
        assert sweep.finish().status == 0, sweep.err
    assert "warning" not in sweep.err
    assert_true_values("o", 12)
    assert_untouched(project)
    for run in table("o").itertuples():
        kept = Path("o/files", run.run_id, "case" if "subfolder" in run.problem else "")
        assert sorted(path.name for path in kept.iterdir()) == ["in.txt", "out.txt"]


def test_the_processes_of_one_run_have_files_of_their_own(moo_here, project):
    done = moo_here("run", "problem=relative.py:problem", "seed=0,1", "cores=3", *SHORT, *BRIEF)
    assert done.status == 0
    assert_true_values("results/sweep", 2)
    assert_untouched(project)
    assert "results/sweep/files" in done.err


@pytest.mark.parametrize("way", ["relative", "beside_the_file"])
def test_what_is_too_large_to_copy_is_still_private_if_it_is_written(
    moo_here, project, monkeypatch, way
):
    monkeypatch.setattr(replica, "MAX_COPIED_BYTES", 0)
    assert moo_here("run", f"problem={way}.py:problem", *SHORT, *BRIEF).status == 0
    assert_true_values("results/sweep", 1)
    assert (project / "in.txt").read_text() == "9 9"
    # Only the trial's solver reached the real one.
    assert (project / "out.txt").read_text().startswith(str(np.random.default_rng(0).random()))


def problem_with(home, body, setup=""):
    (home / "mine.py").write_text(
        f"import os, pathlib, numpy as np, moo\nHERE = pathlib.Path(__file__).parent\n{setup}\n"
        f"def objectives(X):\n    {body}\n"
        "problem = moo.Problem(objectives, [0, 0], [1, 1], 2)\n"
    )
    return ("run", "problem=mine.py:problem", "seed=0,1", *SHORT, *BRIEF)


@pytest.mark.parametrize(
    ("setup", "path"),
    [
        ("", "'x.npy'"),
        ("", "HERE / 'x.npy'"),
        ("PATH = pathlib.Path('x.npy').resolve()", "PATH"),
        ("os.chdir(HERE)", "'x.npy'"),
        ("os.makedirs('scratch')", "'scratch/x.npy'"),
    ],
)
def test_a_function_that_starts_no_program_is_kept_apart_too(moo_here, home, setup, path):
    np.save("x.npy", 0)
    words = problem_with(home, f"np.save({path}, X); return np.load({path})", setup)
    done = moo_here(*words)
    assert (done.status, "warning" in done.err) == (0, False)
    assert len(list(Path("results/sweep/files").rglob("x.npy"))) == 2
    assert not Path("scratch").exists()


def test_a_write_that_the_trial_missed_stays_private(moo_here, home):
    np.save("x.npy", 0)
    assert moo_here(*problem_with(home, "len(X) > 4 and np.save('x.npy', X); return X")).status == 0
    assert np.load("x.npy") == 0


def test_a_run_that_rewrites_an_included_file_comes_to_an_end(moo_here, home):
    (home / "note.txt").write_text("same")
    words = problem_with(home, "(HERE / 'note.txt').write_text('same'); return X")
    assert moo_here(*words, "include=note.txt").status == 0
    assert len(table("results/sweep", "runs")) == 2


def test_a_log_beside_the_file_is_the_real_one(moo_here, home):
    body = "open(HERE / 'log', 'a').write('.'); os.system('true'); return X"
    assert moo_here(*problem_with(home, body)).status == 0
    assert (home / "log").read_text() == "." * (1 + 2 * 4)
    assert not Path("results/sweep/files").exists()


def test_a_scratch_file_with_a_fixed_full_path_is_remarked_on(moo_here, home):
    path = str(home / "x.npy")
    done = moo_here(*problem_with(home, f"np.save({path!r}, X); return np.load({path!r})"))
    assert done.err.count(f"rewrites {path} by its full path") == 1


def test_a_failed_run_keeps_its_files_and_names_the_real_ones(moo_here, home):
    body = "os.system('echo diverged > solver.log'); return X if len(X) < 5 else 1 / 0"
    assert moo_here(*problem_with(home, body)).status == 1
    assert [log.read_text() for log in home.rglob("solver.log")] == ["diverged\n"] * 2
    assert f'"{home / "mine.py"}", line 5' in table("results/sweep", "failures")["traceback"][0]


def test_only_the_folders_of_dead_processes_are_removed():
    living = scratch_folder()
    dead = Path(tempfile.mkdtemp(prefix=own_prefix(), dir=living.parent))
    (dead / "link").symlink_to(living)
    (living / "mine").touch()
    remove_abandoned()
    assert (living / "mine").exists() and not dead.exists()
