"""Running the real command, and reading its folders with no code of ours."""

import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import time
import uuid
from contextlib import closing, suppress
from pathlib import Path

import pandas as pd
import psutil

ROOT = Path(__file__).parents[2]
MOO = str(Path(sys.executable).with_name("moo"))
QUIET = ("backend=serial", "tracking=none")
# For tests that read no closing table: the usual three take as long as the rest of a short sweep.
BRIEF = (*QUIET, "indicators=cpu_seconds")
TABLES = ("runs", "fronts", "history", "failures")
_VARYING = [
    "cpu_seconds",
    "wall_seconds",
    "finished_at",
    "command",
    "host",
    "experiment",
    "variant",
]

# ZDT1 that misbehaves as files in the folder $CONTROLS tell it to. It logs who evaluates it.
TEMPERAMENTAL = """
import os, time
from pathlib import Path
import moo

def build(kind: str = "good"):
    def objectives(X):
        controls = Path(os.environ["CONTROLS"])
        if len(X) > 4:  # not the trial evaluation
            with open(controls / "calls", "a") as log:
                print(os.getpid(), os.environ.get("NODE", "-"), file=log)
            if (controls / "slow").exists():
                time.sleep(0.02)
            while (controls / "held").exists():
                time.sleep(0.1)
            if not (controls / "mended").exists():
                if kind == "raises":
                    raise ValueError("the mesh did not converge")
                if kind == "sleeps":
                    time.sleep(600)
                if kind == "spins":  # holds the interpreter, so no signal handler can run
                    sum(range(10**13))
                if kind == "crashes":
                    os._exit(1)
        return moo.problems.zdt1(n_var=5).objectives(X)
    return moo.Problem(objectives, [0] * 5, [1] * 5, 2)
"""


class Command:
    """A `moo` process. All that it starts carries a mark, so leftovers can be found."""

    def __init__(self, *words, cwd=None, env=None, prefix=(), **options):
        self.mark = uuid.uuid4().hex
        self.process = subprocess.Popen(
            [*prefix, MOO, *map(str, words)],
            cwd=cwd,
            env=os.environ | {"MOO_TEST_MARK": self.mark, "SPT_NOENV": "1"} | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            **options,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes():
            with suppress(psutil.Error):
                process.kill()
        self.process.communicate()

    def finish(self):
        self.out, self.err = self.process.communicate(timeout=240)
        self.status = self.process.returncode
        return self

    def processes(self):
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("MOO_TEST_MARK") == self.mark:
                    found.append(process)
        return found

    def wait_for(self, condition):
        def met():
            assert self.process.poll() is None, self.process.communicate()
            return condition()

        return wait_until(met)


def wait_until(condition, seconds=180):
    end = time.monotonic() + seconds
    while True:
        asked = time.monotonic()
        if result := condition():
            return result
        assert asked < end, "waited in vain"
        # A costly question is asked less often, to leave the cores to what it waits for.
        time.sleep(min(0.05 + 4 * (time.monotonic() - asked), 1))


def output_of(*words, cwd=None):
    done = subprocess.run(words, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def copy_of_the_checkout(folder, *more):
    """All that a build needs, with the links as links."""
    copy, caches = folder / "checkout", shutil.ignore_patterns("__pycache__")
    for name in ("moo", "analysis", "jobs", "conf", *more):
        shutil.copytree(ROOT / name, copy / name, symlinks=True, ignore=caches)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    return copy


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def table(folder, name="runs"):
    return pd.read_parquet(Path(folder) / name)


def stored_runs(folder):
    """During a merge, a file may vanish under pandas, or a run be there twice."""
    while (Path(folder) / "failures" / "schema.parquet").exists():
        with suppress(FileNotFoundError):
            return table(folder)["run_id"].nunique()
    return 0


def calls(controls):
    """The process id and the node of each evaluation so far."""
    log = Path(controls) / "calls"
    return [line.split() for line in log.read_text().splitlines()] if log.exists() else []


def assert_same_rows(folder, expected):
    for name in ("runs", "fronts", "history"):
        ours, theirs = (
            table(place, name)
            .drop(columns=_VARYING, errors="ignore")
            .sort_values("run_id", kind="stable", ignore_index=True)
            for place in (folder, expected)
        )
        assert len(theirs)
        for rows in (ours, theirs):
            for column in {"x", "f", "maximize"} & set(rows):
                rows[column] = rows[column].map(lambda values: values.tobytes())
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)


def assert_mirrored(folder, database=None):
    """MLflow has each row once, finished, and with its curve once."""
    runs = table(folder)
    with closing(sqlite3.connect(database or Path(folder) / "mlflow.db")) as store:
        mirrored = store.execute(
            """select tags.value, status,
                (select count(*) from metrics where run_uuid = runs.run_uuid and key = 'spacing')
            from runs left join tags on tags.run_uuid = runs.run_uuid and tags.key = 'run_id'"""
        ).fetchall()
    samples = table(folder, "history").query("indicator == 'spacing'")["run_id"].value_counts()
    assert sorted(mirrored) == [(run, "FINISHED", samples[run]) for run in sorted(runs["run_id"])]
