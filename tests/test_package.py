"""The product as users install it."""

import os
import re
import shutil
import site
import subprocess
import sys
import venv

import pytest
from sweeps import QUIET, ROOT, copy_of_the_checkout, output_of, table

from moo.jobs.release import release


@pytest.mark.parametrize("page", ["README.md", "docs/own-code.md"])
def test_the_python_of_a_page_runs(home, page, capsys):
    text = (ROOT / page).read_text().partition("## An algorithm")[0]
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {"__name__": "__main__"})
    printed = capsys.readouterr().out
    assert "aluminium" in printed and (page == "README.md" or printed in text)


def test_a_read_only_install_compiles_once_if_the_home_is_writable_and_else_still_works(tmp_path):
    # Root may write anywhere, but not from a user namespace of its own.
    plain_user = ["unshare", "--user"] if os.geteuid() == 0 else []
    if plain_user and subprocess.run([*plain_user, "true"], capture_output=True).returncode:
        pytest.skip("as root, this test needs user namespaces")
    install = tmp_path / "install"
    shutil.copytree(ROOT / "moo", install / "moo", ignore=shutil.ignore_patterns("__pycache__"))
    for path in (install, *install.rglob("*")):
        path.chmod(0o555)
    program = (
        "import numpy; from moo.kernels.mating import clone_rows as kernel; "
        "print(*kernel(numpy.ones(2), 2), 'loaded' if kernel.stats.cache_hits else 'compiled')"
    )

    def call(home):
        command = [*plain_user, sys.executable, "-c", program]
        return subprocess.check_output(command, cwd=install, env={"HOME": str(home)}, text=True)

    assert [call(tmp_path), call(tmp_path)] == ["0 1 compiled\n", "0 1 loaded\n"]
    assert call(install) == "0 1 compiled\n"
    assert not list(install.rglob("__pycache__"))


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """What to give pip, for each way to install."""
    folder = tmp_path_factory.mktemp("sources")
    clone = copy_of_the_checkout(folder)
    author = ("-c", "user.name=test", "-c", "user.email=test@test.invalid")
    for words in (("init", "-q"), ("add", "."), (*author, "commit", "-qm.")):
        output_of("git", *words, cwd=clone)
    output_of(
        sys.executable, "-m", "build", "--no-isolation", "--sdist", "--wheel", "-o", folder, clone
    )
    return {
        "git": [f"git+{clone.as_uri()}"],
        "wheel": list(folder.glob("*.whl")),
        "sdist": list(folder.glob("*.tar.gz")),
        "editable": ["--editable", clone],
    }


def lend_kernels(package):
    """Give a copy of `moo` what the checkout has compiled. It is used only for the same source."""
    for path in (ROOT / "moo").rglob("__pycache__/*.nb[ic]"):
        folder = package / path.parent.relative_to(ROOT / "moo")
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, folder)


@pytest.mark.parametrize("way", ["git", "wheel", "sdist", "editable"])
def test_an_install_runs_a_sweep_among_a_users_own_files(
    way, sources, moo_here, tmp_path, monkeypatch
):
    # The dependencies come by path, which leaves out the .pth file of our editable install.
    venv.create(tmp_path / "env")
    [packages] = (tmp_path / "env").glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    python, moo = tmp_path / "env/bin/python", tmp_path / "env/bin/moo"
    offline = ("--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed")
    output_of(python, "-m", "pip", "install", *offline, "--no-compile", *sources[way])
    if way != "editable":
        names = {path.name.split("-")[0] for path in packages.iterdir()}
        assert names == {"moo", "moosweep", "dependencies.pth"}
        for name in (
            "py.typed",
            "analysis/report/page.html",
            "analysis/report/page.css",
            "analysis/explore/web/marks.js",
        ):
            assert (packages / "moo" / name).is_file()

    work = tmp_path / "my work"
    (work / "conf" / "experiment").mkdir(parents=True)
    for name in ("analysis.py", "jobs.py", "conf/__init__.py"):
        (work / name).write_text("raise SystemExit('the user has this name')\n")
    (work / "bowl.py").write_text("import moo\nproblem = moo.Problem(abs, [-1, -1], [1, 1], 2)\n")
    (work / "conf/experiment/mine.yaml").write_text(  # PAES has few kernels to compile
        "algorithm: paes\nproblem: bowl.py:problem\ngenerations: 3\n"
    )
    if way != "git":  # one install shows that a copy compiles, which the rest would only repeat
        words = ("algorithm=paes", f"problem={work / 'bowl.py'}:problem", "generations=3")
        assert moo_here("run", *words, *QUIET).status == 0
        lend_kernels((sources[way][-1] if way == "editable" else packages) / "moo")
    # A copy has a cache of its own, and need not wait for the other tests' turns to compile.
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    backend = "backend=ray" if way == "git" else "backend=serial"
    output_of(moo, "run", "experiment=mine", "seed=0,1", backend, "tracking=none", cwd=work)
    assert len(table(work / "results" / "mine")) == 2
    # Nodes of a cluster must agree on this, however each was installed.
    build = "from moo.jobs.release import release; print(release())"
    assert output_of(python, "-c", build, cwd=work).strip() == release()


def test_an_unpacked_sdist_is_whole_without_the_links(sources, tmp_path):
    """Ray's workers import from the current folder before the installed package."""
    shutil.unpack_archive(*sources["sdist"], tmp_path, filter="data")
    [unpacked] = tmp_path.iterdir()
    assert not (unpacked / "moo" / "jobs").exists()
    program = "import moo.jobs.execution.worker as found, moo.conf; print(found.__file__)"
    assert output_of(sys.executable, "-c", program, cwd=unpacked).startswith(str(unpacked))


def test_the_build_follows_the_workers_code_and_not_files_that_an_upgrade_left(tmp_path):
    checkout = copy_of_the_checkout(tmp_path)
    build = "import moo.limits; from moo.jobs.release import release; print(release())"
    for stale in ("moo/limits.py", "moo/isomap.py", "jobs/worker.py"):
        (checkout / stale).write_text("raise SystemExit('stale')\n")
    assert output_of(sys.executable, "-c", build, cwd=checkout).strip() == release()
    with (checkout / "jobs" / "execution" / "worker.py").open("a") as worker:
        worker.write("# edited\n")
    assert output_of(sys.executable, "-c", build, cwd=checkout).strip() != release()
