"""All of the user's own code is hashed and sent, wherever it lies."""

import pickle
import shutil
import subprocess
import sys
import sysconfig

import numpy as np
import pytest
from sweeps import BRIEF, output_of, table

from moo.jobs.execution.preflight import preflight
from moo.jobs.execution.worker import Job, Terms
from moo.jobs.planning.plan import make_plan

SHORT = ("generations=2", "population=8", *BRIEF)
HEAD = "import importlib.util, pathlib, runpy, sys\nimport numpy as np, moo\n"
HEAD += "LIB = pathlib.Path(__file__).parent.parent / 'lib'\n"
TAIL = """
def objectives(X):
    return np.column_stack([X[:, 0], offset() - X[:, 0]])
problem = moo.Problem(objectives, [0], [1], 2)
"""
ON_PATH = "sys.path.insert(0, str(LIB))\n"
PLAIN = "\ndef offset(): return physics.OFFSET"
# The problem, the lines that give `offset`, and the file that holds it.
WAYS = {
    "on the path": ("study/p.py:problem", f"{ON_PATH}import physics{PLAIN}", "lib/physics.py"),
    "before a neighbour": ("pkg/p.py:problem", f"{ON_PATH}import physics{PLAIN}", "lib/physics.py"),
    "by a relative path": (
        "study/p.py:problem",
        f"sys.path.append('lib')\nimport physics{PLAIN}",
        "lib/physics.py",
    ),
    "at second hand": (
        "study/p.py:problem",
        f"{ON_PATH}import relay as physics{PLAIN}",
        "lib/physics.py",
    ),
    "in a rare branch": (
        "study/p.py:problem",
        f"{ON_PATH}def offset():\n    import physics\n    return physics.OFFSET\n"
        "sure, offset = offset, lambda: sure() if len(sys._getframe(1).f_locals['X']) > 4 else 0",
        "lib/physics.py",
    ),
    "only when called": (
        "study/p.py:problem",
        f"def offset():\n    {ON_PATH}    import physics\n    return physics.OFFSET",
        "lib/physics.py",
    ),
    "by a computed name": (
        "pkg/p.py:problem",
        f"physics = importlib.import_module('phys' + 'ics'){PLAIN}",
        "pkg/physics.py",
    ),
    "by its file": (
        "study/p.py:problem",
        "spec = importlib.util.spec_from_file_location('m', LIB / 'physics.py')\n"
        f"physics = importlib.util.module_from_spec(spec)\nspec.loader.exec_module(physics){PLAIN}",
        "lib/physics.py",
    ),
    "from the current folder": (
        "study/p.py:problem",
        f"from lib import physics{PLAIN}",
        "lib/physics.py",
    ),
    "from its package": ("pkg/p.py:problem", f"from pkg import physics{PLAIN}", "pkg/physics.py"),
    "relatively": ("pkg/p.py:problem", f"from . import physics{PLAIN}", "pkg/physics.py"),
    "from above": ("pkg/sub/p.py:problem", f"from .. import physics{PLAIN}", "pkg/physics.py"),
    "with no __init__": ("lib/p.py:problem", f"from . import physics{PLAIN}", "lib/physics.py"),
    "as a module": ("pkg.sub.p.problem", f"from .. import physics{PLAIN}", "pkg/physics.py"),
}
# A worker on a node that has none of the user's files.
ELSEWHERE = """
import pickle, sys
from moo.jobs.execution.worker import serve
payload, bundles = pickle.load(sys.stdin.buffer)
sys.stdout.buffer.write(serve(payload, bundles, lambda bundle: bundle))
"""


def write_project(folder, problem, lines):
    entry = problem.partition(":")[0] if ":" in problem else "pkg/sub/p.py"
    files = {
        "lib/physics.py": "OFFSET = 1\n",
        "lib/relay.py": "from physics import OFFSET\n",
        "pkg/__init__.py": "",
        "pkg/sub/__init__.py": "",
        "pkg/physics.py": "OFFSET = 1\n",
        entry: HEAD + lines + TAIL,
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def offsets(folder="results/sweep"):
    return sorted({round(f.sum()) for f in table(folder, "fronts")["f"]})


def run_elsewhere(home, project, *sweeps):
    """Plan each sweep, delete the project, and do a run of each in one new process."""
    jobs, bundles = [], {}
    for words in sweeps:
        plan, findings, _ = preflight(make_plan([*words, *SHORT]))
        jobs.append(Job(plan.specs[0], 0))
        bundles |= {bundle.digest: bundle for bundle in plan.bundles}
    shutil.rmtree(project)
    outcomes = []
    while jobs:  # a batch stops when its time is up
        sent = pickle.dumps((pickle.dumps((jobs, Terms(None, None, 1, False, findings))), bundles))
        answer = subprocess.check_output([sys.executable, "-c", ELSEWHERE], input=sent, cwd=home)
        done = [attempt.outcome for attempt in pickle.loads(answer)]
        outcomes, jobs = outcomes + done, jobs[len(done) :]
    return [getattr(outcome, "F", outcome.row) for outcome in outcomes]


@pytest.mark.parametrize("way", WAYS)
def test_an_edit_makes_a_new_run_and_a_move_does_not(moo_here, home, monkeypatch, way):
    problem, lines, edited = WAYS[way]
    write_project(home / "a", problem, lines)
    monkeypatch.chdir(home / "a")
    words = ("run", f"problem={problem}", f"out={home / 'o'}", *SHORT)
    first = moo_here(*words)
    assert (first.status, "warning" in first.err) == (0, False), first.err
    monkeypatch.chdir((home / "a").rename(home / "moved"))
    assert "1 done before, 0 to do" in moo_here(*words).err
    (home / "moved" / edited).write_text("OFFSET = 100\n")
    assert "0 done before, 1 to do" in moo_here(*words).err
    assert offsets(home / "o") == [1, 100]


def test_a_node_with_none_of_the_files_runs_them_all(home, monkeypatch):
    project, problems = home / "project", []
    for n, (problem, lines, _) in enumerate(WAYS.values()):
        if ":" in problem and "sys.path.append" not in lines and "from lib" not in lines:
            write_project(project / str(n), problem, lines + f"\n# {n}")
            problems.append([f"problem={project / str(n) / problem}"])
    for F in run_elsewhere(home, project, *problems):
        assert isinstance(F, np.ndarray), F
        np.testing.assert_allclose(F.sum(axis=1), 1)


def test_included_programs_and_data_arrive_as_they_were(home, monkeypatch):
    project = home / "project"
    lines = """import subprocess
def offset():
    solved = subprocess.check_output(pathlib.Path(__file__).with_name("solver.sh"))
    return float(solved) + float(open("data/load.txt").read())"""
    write_project(project, "study/p.py:problem", lines)
    (project / "study/solver.sh").write_text("#!/bin/sh\necho 3\n")
    (project / "study/solver.sh").chmod(0o755)
    (project / "data").mkdir()
    (project / "data/load.txt").write_text("4")
    monkeypatch.chdir(project)
    [F] = run_elsewhere(
        home, project, ["problem=study/p.py:problem", "include=study/solver.sh,data"]
    )
    np.testing.assert_allclose(F.sum(axis=1), 7)


def test_an_included_file_that_is_edited_during_a_sweep_changes_nothing(moo_here, home):
    lines = f"""def offset():
    value = float(pathlib.Path(__file__).with_name("load.txt").read_text())
    if len(sys._getframe(1).f_locals["X"]) > 4:
        with open({str(home / "study/load.txt")!r}, "a") as file:
            file.write("0")
    return value"""
    write_project(home, "study/p.py:problem", lines)
    (home / "study/load.txt").write_text("4")
    assert (
        moo_here(
            "run", "problem=study/p.py:problem", "include=study/load.txt", "seed=0,1", *SHORT
        ).status
        == 0
    )
    assert offsets() == [4]


def test_code_on_pythons_path_is_hashed_unless_it_is_installed(moo_here, home, monkeypatch):
    write_project(home, "study/p.py:problem", f"import physics{PLAIN}")
    words = ("problem=study/p.py:problem",)
    installed = shutil.copytree(home / "lib", home / "site-packages")
    for folder, hashed in ((home / "lib", True), (installed, False)):
        with monkeypatch.context() as patch:
            patch.syspath_prepend(folder)
            __import__("physics")  # as the script that calls `sweep` may have done
            before = make_plan(words).specs[0].setting_id
            (folder / "physics.py").write_text("OFFSET = 100\n")
            assert (make_plan(words).specs[0].setting_id != before) == hashed
            del sys.modules["physics"]


def test_an_import_that_only_a_run_meets_is_named(moo_here, home):
    lines = """def offset():
    rare = len(sys._getframe(1).f_locals["X"]) > 4
    return importlib.import_module("phys" + "ics").OFFSET if rare else 0"""
    write_project(home, "pkg/p.py:problem", lines)
    words = ("run", "problem=pkg/p.py:problem", "seed=0,1", *SHORT)
    assert moo_here(*words).err.count(f"Add include={home / 'pkg/physics.py'}") == 1
    assert "warning" not in moo_here(*words, "include=pkg/physics.py").err


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_compiled_module_is_sent_and_starts_anew(home, monkeypatch):
    project = home / "project"
    write_project(project, "study/p.py:problem", "import native\noffset = native.calls")
    source = """#include <Python.h>
static long n;
static PyObject *calls(PyObject *self, PyObject *none) { return PyLong_FromLong(++n); }
static PyMethodDef methods[] = {{"calls", calls, METH_NOARGS}, {0}};
static PyModuleDef module = {PyModuleDef_HEAD_INIT, "native", 0, -1, methods};
PyMODINIT_FUNC PyInit_native(void) { return PyModule_Create(&module); }"""
    (home / "native.c").write_text(source)
    headers = sysconfig.get_path("include")
    output_of(
        "cc", "-shared", "-fPIC", "-I", headers, "native.c", "-o", project / "study/native.so"
    )
    words = [f"problem={project}/study/p.py:problem"]
    first, second = run_elsewhere(home, project, words, words)
    assert np.array_equal(first, second) and first.sum(axis=1).max() < 3.5


POOLS = """import concurrent.futures, multiprocessing, pathlib, sys
import joblib, numpy as np, moo
sys.path.insert(0, str(pathlib.Path(__file__).parent.parent / "lib"))
import physics

def one(x):
    return x[0], physics.OFFSET - x[0]

def pooled(way: str):
    def objectives(X):
        if way == "joblib":
            return joblib.Parallel(2)(joblib.delayed(one)(x) for x in X)
        context = None if way == "default" else multiprocessing.get_context(way)
        with concurrent.futures.ProcessPoolExecutor(1, context) as pool:
            return list(pool.map(one, X))
    return moo.Problem(objectives, [0], [1], 2)
"""


@pytest.mark.parametrize(
    "words", [["problem.way=default,spawn,joblib"], ["problem.way=default", "cores=2"]]
)
def test_functions_may_start_processes_of_their_own(moo_here, home, words):
    write_project(home, "study/p.py:problem", "")
    (home / "study/p.py").write_text(POOLS)
    done = moo_here("run", "problem=study/p.py:pooled", *words, "evaluations=8", *SHORT)
    assert done.status == 0, done.err
    assert offsets() == [1]
