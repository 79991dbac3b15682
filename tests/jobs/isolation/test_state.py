"""Each run meets the user's code as a new interpreter would."""

import os
import pickle
import shutil
import sys
import textwrap

import numpy as np
import pytest
from sweeps import BRIEF, Command, assert_same_rows, output_of, table

SHORT = ("generations=4", "population=8")
TEMPLATE = """import numpy as np
import moo
{setup}
def objectives(X):
{body}
    return np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1] + 0.01 * shift])

problem = moo.Problem(objectives, [0, 0], [1, 1], 2)
"""
# How each keeps its state, and the lines that give `shift`.
STATEFUL = {
    "generator": ("rng = np.random.default_rng(7)", "shift = rng.normal(size=len(X))"),
    "counter": ("calls = 0", "global calls\ncalls += 1\nshift = calls"),
    "in_helper": ("import helper", "helper.seen.append(1)\nshift = len(helper.seen)"),
    "late_import": ("", "import helper\nhelper.seen.append(1)\nshift = len(helper.seen)"),
    "on_class": ("class Log:\n    calls = 0", "Log.calls += 1\nshift = Log.calls"),
    "in_default": ("def f(seen=[]):\n    seen.append(1)\n    return len(seen)", "shift = f()"),
    "in_array": ("order = np.arange(9000)", "order[:] = np.roll(order, 1)\nshift = order[9]"),
    "cached": (
        "import functools\n@functools.cache\ndef seen():\n    return []",
        "seen().append(1)\nshift = len(seen())",
    ),
    "unpickled": (
        "class A:\n    n = 0\n    def __getstate__(self):\n        return {}\na = A()",
        "a.n += 1\nshift = a.n",
    ),
    "iterator": ("numbers = (n for n in range(999))", "shift = next(numbers)"),
    "open_file": ("file = open(__file__, 'rb', buffering=0)", "shift = file.read(1)[0]"),
    "global_numpy": ("np.random.seed(3)", "shift = np.random.normal(size=len(X))"),
    "global_replaced": (
        "np.random.set_bit_generator(np.random.PCG64(3))",
        "shift = np.random.normal(size=len(X))",
    ),
    "global_python": ("import random\nrandom.seed(3)", "shift = random.random()"),
    "global_numba": (
        "import numba\ndraw = numba.njit(lambda: np.random.random())\n"
        "numba.njit(lambda: np.random.seed(3))()",
        "shift = draw()",
    ),
    "environment": (
        "import os",
        "os.environ['CALLS'] = os.environ.get('CALLS', '') + '.'\nshift = len(os.environ['CALLS'])",
    ),
    "c_library": (
        "import ctypes\nlibc = ctypes.CDLL(None)\nlibc.drand48.restype = ctypes.c_double",
        "shift = 1e3 * libc.drand48()",
    ),
    "on_a_library": ("np.calls = 0", "np.calls += 1\nshift = np.calls"),
    "installed": ("import gauge", "shift = gauge.read()"),
    "in_a_file": (
        "import os",
        "with open('restart', 'a') as f:\n    f.write('.')\nshift = os.path.getsize('restart')",
    ),
}
STATELESS = {
    "plain": ("", "shift = 0"),
    "data": ("with open(__file__) as f:\n    A = np.ones(len(f.read()))", "shift = A[0]"),
    "seeded_once": ("np.random.seed(1)\nA = np.random.rand(3)", "shift = A[0]"),
    "compiled": ("import numba\nf = numba.njit(lambda x: x + 1)", "shift = f(1.0)"),
    "late_import": ("", "import helper\nshift = len(helper.seen)"),
    "objects": (
        "import dataclasses, enum, logging, pandas, scipy.interpolate\n"
        "log = logging.getLogger('mine')\nKind = enum.Enum('Kind', 'A B')\n"
        "@dataclasses.dataclass\nclass Beam:\n    kind: Kind = Kind.A\n"
        "    @property\n    def size(self):\n        return 2\n"
        "beam, frame = Beam(), pandas.DataFrame({'a': [1.0, 2.0], 'b': ['x', 'y']})\n"
        "curve = scipy.interpolate.CubicSpline([0, 1, 2], [0, 1, 4])",
        "shift = curve(X[:, 0]) + beam.size + frame['a'].iloc[0]",
    ),
}
# Each run in a process that has run no code of the user's, and in an empty folder.
AS_A_SCRIPT = """
import os, pickle, runpy, sys, tempfile
import moo
home = os.getcwd()
sys.path.insert(0, home)
moo.minimize(moo.Problem(abs, [0, 0], [1, 1], 2), generations=4, population=8)
for name in sys.argv[1:]:
    for seed in (0, 1):
        if os.fork() == 0:
            os.chdir(tempfile.mkdtemp(dir=home))
            code = runpy.run_path(f"{home}/{name}.py")
            F = moo.minimize(code["problem"], generations=4, population=8, seed=seed).F
            with open(f"{home}/{name}-{seed}.pickle", "wb") as file:
                pickle.dump(F, file)
            os._exit(0)
        assert os.wait()[1] == 0
"""


def write(home, name, setup, body):
    source = TEMPLATE.format(setup=setup, body=textwrap.indent(body, "    "))
    (home / f"{name}.py").write_text(source)
    (home / "helper.py").write_text("seen = []\n")
    return f"{name}.py:problem"


def fronts_by_run(folder):
    rows = table(folder, "fronts").merge(table(folder)[["run_id", "problem", "seed"]])
    return {key: np.stack(run["f"]) for key, run in rows.groupby(["problem", "seed"])}


def test_every_kind_of_state_starts_anew_in_every_run(home, monkeypatch):
    packages = home / "env" / "site-packages"
    packages.mkdir(parents=True)
    (packages / "gauge.py").write_text("import itertools\nread = itertools.count().__next__\n")
    monkeypatch.setenv("PYTHONPATH", str(packages), prepend=os.pathsep)
    problems = ",".join(write(home, name, *code) for name, code in STATEFUL.items())
    words = ("run", f"problem={problems}", "seed=0,1", "tracking=none", *SHORT)
    with Command(*words, "backend.workers=1", "out=o") as sweep:
        assert sweep.finish().status == 0, sweep.err
        assert not sweep.processes()
    output_of(sys.executable, "-c", AS_A_SCRIPT, *STATEFUL)
    stored = fronts_by_run("o")
    wrong = [
        (name, seed)
        for name in STATEFUL
        for seed in (0, 1)
        if not np.array_equal(
            stored[f"{name}.py:problem", seed],
            pickle.loads((home / f"{name}-{seed}.pickle").read_bytes()),
        )
    ]
    assert wrong == []


def test_state_that_the_trial_does_not_show_is_still_reset(moo_here, home):
    """A factory's own generator, and a module that each build changes."""
    (home / "mine.py").write_text(
        """import numpy as np, moo
built = []
def noisy(size: float = 1):
    built.append(size)
    rng, lift = np.random.default_rng(7), len(built)
    def objectives(X):
        return X + lift + (size * rng.random(X.shape) if len(X) > 4 else 0)
    return moo.Problem(objectives, [0, 0], [1, 1], 2)
def closed():
    rng = np.random.default_rng(7)
    return moo.Problem(lambda X: X + (rng.random(X.shape) if len(X) > 4 else 0), [0, 0], [1, 1], 2)
"""
    )
    shutil.copy(home / "mine.py", home / "other.py")
    words = ("run", "problem=mine.py:noisy,other.py:closed", *SHORT, *BRIEF)
    assert moo_here(*words, "problem.size=1,2", "seed=0,1,2", "out=all").status == 0
    assert moo_here(*words, "problem.size=2", "seed=2", "out=one").status == 0
    one, everything = table("one", "fronts"), table("all", "fronts")
    for run_id, alone in one.groupby("run_id"):
        among = everything[everything["run_id"] == run_id]
        assert np.array_equal(np.stack(alone["f"]), np.stack(among["f"]))
    assert one["run_id"].nunique() == 2


def test_an_algorithms_state_is_reset_too(moo_here, home):
    (home / "own.py").write_text(
        """import moo
starts = []
class Counting(moo.algorithms.NSGA2):
    def start(self, search):
        starts.append(search.evaluate(search.random_points(len(starts) + 1)))
        return super().start(search)
"""
    )
    assert moo_here("run", "algorithm=own.py:Counting", "seed=0,1,2", *SHORT, *BRIEF).status == 0
    assert table("results/sweep")["evaluations"].tolist() == [41] * 3


@pytest.mark.parametrize("name", STATELESS)
def test_a_stateless_problem_is_loaded_once(moo_here, home, name):
    setup, body = STATELESS[name]
    counted = f"{setup}\nwith open({str(home / 'loads')!r}, 'a') as log_:\n    log_.write('.')"
    problem = write(home, "mine", counted, body)
    done = moo_here("run", f"problem={problem}", "seed=range(5)", *SHORT, *BRIEF)
    assert (done.status, "warning" in done.err) == (0, False)
    assert (home / "loads").read_text() == "."


def test_the_callers_own_state_is_left_as_it_was(moo_here, home):
    problem = write(
        home,
        "mine",
        "import os, sys\nnp.random.seed(1)\nos.environ['A'] = 'b'\nsys.path.append('x')",
        "shift = 0",
    )
    np.random.seed(5)
    path = list(sys.path)
    assert moo_here("run", f"problem={problem}", *SHORT, *BRIEF).status == 0
    assert np.random.random() == np.random.RandomState(5).random()
    assert sys.path == path and "A" not in os.environ


def test_a_seeded_problem_gives_one_result_with_cores_and_checkpoints(moo_here, home):
    problems = [
        write(home, name, *STATEFUL[name]) for name in ("generator", "counter", "in_a_file")
    ]
    rarely = "shift = 9 * (rng.random(len(X)) < 0.1)"  # no trial shows it in the values
    problems.append(write(home, "rarely", STATEFUL["generator"][0], rarely))
    words = ("run", f"problem={','.join(problems)}", *SHORT, *BRIEF)
    assert moo_here(*words, "out=whole").status == 0
    done = moo_here(*words, "cores=2", "checkpoint_every=2", "out=split")
    assert done.err.count("depend on its earlier calls") == 4
    assert_same_rows("split", "whole")


def test_state_that_decides_no_value_keeps_its_cores(moo_here, home):
    logged = (
        f"global calls\ncalls += 1\nopen(f'{home}/pid{{os.getpid()}}', 'a').write(f'{{calls}} ')"
    )
    problem = write(home, "mine", "import os\ncalls = 0", logged + "\nshift = 0")
    done = moo_here("run", f"problem={problem}", "seed=0,1", "cores=2", *SHORT, *BRIEF)
    assert (done.status, "warning" in done.err) == (0, False)
    counts = [list(map(int, log.read_text().split())) for log in home.glob("pid*")]
    # The driver tries it twice, and each run has at least one process.
    assert len(counts) >= 3 and sum(map(len, counts)) == 2 + 2 * 5 * 4
    assert max(map(max, counts)) <= 5 * 4


def test_unseeded_noise_is_remarked_on_and_differs_between_runs(moo_here, home):
    problem = write(home, "mine", "", "shift = np.random.random() + 0 * X[:, 0]")
    done = moo_here("run", f"problem={problem}", "seed=0,1,2", "checkpoint_every=9", *SHORT, *BRIEF)
    assert "draws numbers that no seed decides" in done.err
    fronts = table("results/sweep", "fronts")
    X, F = np.stack(fronts["x"]), np.stack(fronts["f"])
    shifts = fronts.assign(shift=(F[:, 1] - (1 - X[:, 0] + X[:, 1])).round(12))
    assert shifts.groupby("shift")["run_id"].nunique().max() == 1


def test_rng_is_the_same_on_any_cores_across_checkpoints_and_in_minimize(moo_here, home):
    (home / "mine.py").write_text(
        """import moo
def objectives(X, rng):
    return X + 0.1 * rng.normal(size=X.shape)
def limit(X, rng=None):
    return X[..., 0] - 0.9 + 0.1 * rng.random(X.shape[:-1])
def noisy(vectorized: bool = True):
    return moo.Problem(objectives, [0, 0], [1, 1], 2, limit, vectorized=vectorized)
"""
    )
    words = ("run", "problem=mine.py:noisy", "problem.vectorized=true,false", "seed=0,1", *BRIEF)
    words += ("evaluations=150", "population=37")
    assert moo_here(*words, "out=one").status == 0
    done = moo_here(*words, "cores=2", "checkpoint_every=2", "out=two")
    assert (done.status, "warning" in done.err) == (0, False)
    assert_same_rows("two", "one")
    call = "moo.minimize(mine.noisy(), evaluations=150, population=37, seed=1)"
    alone = output_of(sys.executable, "-c", f"import mine, moo; print({call}.F.tolist())")
    run = table("one").query("seed == 1 and variant == 'problem.vectorized=true'")["run_id"].item()
    fronts = table("one", "fronts")
    assert alone.strip() == str(np.stack(fronts["f"][fronts["run_id"] == run]).tolist())


def test_a_run_that_takes_its_own_process_down_fails_alone(moo_here, home):
    crashing = write(home, "a", "import ctypes", "shift = ctypes.string_at(0) if len(X) > 4 else 0")
    sound = write(home, "b", *STATEFUL["counter"])
    done = moo_here("run", f"problem={crashing},{sound}", *SHORT, *BRIEF)
    assert done.status == 1
    assert "the run's process ended by SIGSEGV" in done.err
    assert table("results/sweep")["problem"].tolist() == [sound]
