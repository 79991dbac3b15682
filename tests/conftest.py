import gc
import os
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings
from simulators import SIMULATOR
from sweeps import TEMPERAMENTAL

from moo.jobs._support.offline import keep_mlflow_offline, keep_ray_offline
from moo.jobs.cli import main
from moo.jobs.execution.compile_lock import take_turns_to_compile

STARTUP = Path(__file__).parent / "_support" / "startup"

runpy.run_path(str(STARTUP / "sitecustomize.py"))
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(STARTUP), os.getenv("PYTHONPATH")]))
# Idle threads of OpenBLAS and OpenMP spin. Their number stays, as tests check that runs limit it.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
keep_ray_offline()
keep_mlflow_offline()
# Ray lowers its workers' priority, so the tests that run beside them would starve them.
os.environ.setdefault("RAY_worker_niceness", "0")
# On a clean checkout, each of pytest's processes would compile the same kernels.
take_turns_to_compile()

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# These wait for Ray, MLflow or pip much of the time, so they start first and run beside others.
WAITING = (
    "tests/jobs/execution/",
    "tests/jobs/isolation/",
    "tests/jobs/tracking/",
    "tests/test_package.py",
)
# These come next. At the end, where their names would put them, they would keep one core idle.
LONG = ("tests/test_examples.py", "tests/test_layout.py")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [not item.nodeid.startswith(first) for first in (WAITING, LONG)])


def pytest_collection_finish():
    gc.freeze()  # the modules and the tests stay to the end, so no collection need scan them


@pytest.fixture(autouse=True)
def _age_moea_uncompiled(request):
    if "agemoea" in request.node.name:
        from plain_age import leave_uncompiled

        leave_uncompiled(request.getfixturevalue("monkeypatch"))


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def moo_here(home, capsys):
    """The command, run in this process."""

    def run(*words):
        capsys.readouterr()
        status = main([str(word) for word in words])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def controls(home, monkeypatch):
    """The folder that steers `moody.py:build` and `simulator.py:build`."""
    (home / "simulator.py").write_text(SIMULATOR)
    (home / "moody.py").write_text(TEMPERAMENTAL)
    (home / "controls").mkdir()
    monkeypatch.setenv("CONTROLS", str(home / "controls"))
    return home / "controls"
