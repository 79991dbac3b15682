"""The rules of docs/contributing.md on where things lie and what they import."""

import ast
import json
import os
import subprocess
import sys
import tomllib
from collections import Counter
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path

import pytest
from sweeps import ROOT, copy_of_the_checkout

from moo._support.moved import MOVED

HEAVY = {"ray", "mlflow", "hydra", "pandas", "matplotlib"}
FOLDERS = {"moo": "moo", "analysis": "moo.analysis", "jobs": "moo.jobs", "conf": "moo.conf"}


def package_of(path):
    parts = path.parent.relative_to(ROOT).parts
    return ".".join([FOLDERS.get(parts[0], parts[0]), *parts[1:]])


def sources(folder):
    """Links are not followed, so `moo` means the numerics alone."""
    for parent, _, names in os.walk(ROOT / folder):
        yield from (ROOT / parent / name for name in names if name.endswith(".py"))


@cache
def import_statements(path):
    nodes = ast.walk(ast.parse(path.read_text()))
    return [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]


def imports_of(folder):
    """Each as the module and then the imported name."""
    for path in sources(folder):
        for node in import_statements(path):
            if isinstance(node, ast.Import):
                yield from (f"{alias.name}.*" for alias in node.names)
            else:
                module = resolve_name("." * node.level + (node.module or ""), package_of(path))
                yield from (f"{module}.{alias.name}" for alias in node.names)


def jobs(*packages):
    return {f"moo.jobs.{name}" for name in packages}


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("moo", {"moo.analysis", "moo.jobs", "moo.conf", *HEAVY - {"pandas"}}),
        ("analysis", {"moo.jobs", "moo.conf", "ray", "mlflow", "hydra"}),
        ("jobs/_support", jobs("specs", "planning", "execution", "storage", "tracking")),
        ("jobs/isolation", jobs("specs", "planning", "execution", "storage", "tracking")),
        ("jobs/specs", {"hydra", *jobs("planning", "execution", "storage", "tracking")}),
        ("jobs/planning", jobs("execution", "storage", "tracking", "commands")),
        ("jobs/storage", jobs("planning", "execution", "tracking", "commands")),
        ("jobs/execution", {"mlflow", *jobs("tracking", "commands")}),
        ("jobs/tracking", jobs("planning", "execution", "commands")),
    ],
)
def test_imports_run_one_way(folder, forbidden):
    found, prefixes = list(imports_of(folder)), tuple(f"{name}." for name in forbidden)
    assert found
    assert [name for name in found if f"{name}.".startswith(prefixes)] == []


def test_the_numerics_need_pandas_only_for_a_table_of_designs():
    using = {path.name for path in sources("moo") if "import pandas" in path.read_text()}
    assert using == {"designs.py", "run.py", "snapshot.py"}


def test_our_own_code_uses_no_old_path():
    gone = {old for old, new in MOVED.items() if not new.startswith(f"{old}.")}
    for folder in (*FOLDERS, "tests", "benchmarks", "examples"):
        for name in imports_of(folder):
            module = name.rpartition(".")[0]
            assert name not in gone and module not in gone
            assert module not in MOVED or find_spec(name), f"{name} is not a module"


def test_no_package_is_crowded():
    # These two have an entry for each name that a user can type, so they grow with the product.
    catalogues = {"moo.algorithms", "moo.jobs.commands"}
    for folder in (*FOLDERS, "tests"):
        files = [path for path in sources(folder) if path.name != "__init__.py"]
        counts = Counter(map(package_of, files))
        assert {name for name, count in counts.items() if count > 10} <= catalogues


def test_the_library_call_loads_no_platform():
    program = "import sys, moo; moo.minimize('zdt1', generations=2); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert not HEAVY & set(loaded.stdout.decode().split())


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {package_of(path) for folder in FOLDERS for path in sources(folder)}
    assert sorted(listed) == sorted(found)


@pytest.mark.parametrize("folder", ["tests", "docs", "benchmarks", "examples"])
def test_the_other_folders_of_the_checkout_cannot_be_imported(folder):
    assert find_spec(f"moo.{folder}") is None


USERS_PROGRAM = """import moo
import moo.jobs
from moo.algorithms import PISA
from moo.analysis import compare

moo.minimize(moo.problems.dtlz2(n_obj=5), PISA(active=40)).indicators.keys()
moo.algorithms.Spotlight(sharpness=2.0, population=50)
compare(moo.jobs.load("results").runs, "hv")
PISA(actve=40)  # wrong
PISA(active="many")  # wrong
moo.problems.dtlz2(objectives=5)  # wrong
moo.minimise  # wrong
"""


def test_pyright_follows_every_import_in_a_bare_checkout(tmp_path):
    checkout = copy_of_the_checkout(tmp_path, "tests", "benchmarks", "examples", "docs")
    # Their imports are enough, and take a fraction of the time.
    for folder in (*FOLDERS, "tests", "benchmarks", "examples", "docs"):
        for path in sources(folder):
            beside = checkout / path.relative_to(ROOT).with_name(f"probe_{path.name}")
            beside.write_text("\n".join(map(ast.unparse, import_statements(path))))
    (checkout / "probe.py").write_text(USERS_PROGRAM)
    done = subprocess.run(
        [sys.executable, "-m", "pyright", "--outputjson", "--pythonpath", sys.executable, "-"],
        input="\n".join(map(str, checkout.rglob("probe*.py"))),
        cwd=checkout,
        env=os.environ | {"PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"},  # or it asks for newer versions
        capture_output=True,
        text=True,
    )
    report = json.loads(done.stdout)
    assert report["summary"]["filesAnalyzed"] > 200
    found = [
        (Path(at["file"]).name, at["range"]["start"]["line"], at["message"])
        for at in report["generalDiagnostics"]
    ]
    wrong = [n for n, line in enumerate(USERS_PROGRAM.splitlines()) if line.endswith("# wrong")]
    assert [place[:2] for place in found] == [("probe.py", line) for line in wrong], found
