"""Real MLflow: embedded, through a server, and in a browser."""

import io
import os
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
from collections import Counter
from contextlib import closing, contextmanager
from urllib.request import urlopen

import numpy as np
import psutil
import pytest
from browser import chromium
from sweeps import Command, assert_mirrored, free_port, output_of, table, wait_until

from moo.jobs.commands.ui import is_answering
from moo.jobs.storage.folder import Folder
from moo.jobs.tracking import mirror

SWEEP = ("run", "algorithm=pisa,nsga2", "problem=dtlz2", "generations=20", "backend=serial")


@contextmanager
def ui(folder, env=None):
    port = free_port()
    with Command("ui", folder, "--port", port, env=env) as server:
        server.wait_for(lambda: is_answering(port))
        yield f"http://127.0.0.1:{port}"
        os.killpg(server.process.pid, signal.SIGINT)
        assert server.finish().status == 130
        wait_until(lambda: not server.processes(), seconds=5)


def test_the_embedded_store_and_its_ui(moo_here, home, monkeypatch):
    from mlflow import MlflowClient

    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"sqlite:///{home}/elsewhere.db?password=secret")
    out = home / "my results 100%"
    done = moo_here(*SWEEP, "n_obj=3,4", f"out={out}")
    [mention] = [line for line in done.err.splitlines() if "MLFLOW_TRACKING_URI" in line]
    assert done.status == 0 and "secret" not in done.err
    assert f"{out}/mlflow.db" in mention and 'tracking.uri="$MLFLOW_TRACKING_URI"' in mention
    assert_mirrored(out)
    assert moo_here("report", out, "--indicator", "gd").status == 0
    row = table(out).query("algorithm == 'pisa' and n_obj == 4").iloc[0]
    with ui(out) as address:
        client = MlflowClient(address)
        experiment = client.get_experiment_by_name("sweep").experiment_id
        [run] = client.search_runs(
            [experiment],
            "params.algorithm = 'pisa' and params.problem = 'dtlz2' and params.n_obj = '4'",
        )
        assert run.data.params["algorithm.active"] == "20"
        assert run.data.metrics["igd_plus"] == row["igd_plus"]
        assert run.data.metrics["cpu_seconds"] == row["cpu_seconds"]
        assert len(client.get_metric_history(run.info.run_id, "gd")) == 10

        def artifact(run, name):
            return urlopen(f"{address}/get-artifact?path={name}&run_uuid={run.info.run_id}").read()

        front = np.loadtxt(io.BytesIO(artifact(run, "front.csv")), delimiter=",", skiprows=1)
        stored = table(out, "fronts").query("run_id == @row.run_id")
        assert np.array_equal(front[:, :4], np.stack(stored["f"]))
        [report] = client.search_runs([client.get_experiment_by_name("reports").experiment_id])
        assert artifact(report, "index.html") == (out / "report" / "index.html").read_bytes()

        with chromium() as page:
            page.get(address)
            cells = wait_until(lambda: cells_in_sight(page, "pisa dtlz2 m=4 seed=0"), seconds=90)
            wanted = {"algorithm": "pisa", "problem": "dtlz2", "n_obj": "4", "seed": "0"}
            assert {name: cells[f"params.`{name}`"] for name in wanted} == wanted
            for name in ("hv", "igd_plus"):
                assert float(cells[f"metrics.`{name}`"]) == pytest.approx(row[name])

            # Any other experiment has the columns too, also one that is newer than the page.
            other = client.create_experiment("other")
            client.log_param(client.create_run(other, run_name="mine").info.run_id, "seed", 7)
            page.get(f"{address}/#/experiments/{other}/runs")
            assert wait_until(lambda: cells_in_sight(page, "mine"))["params.`seed`"] == "7"

        # The same server, as the target of another folder's sweep.
        client.rename_experiment(experiment, "renamed")
        done = moo_here(*SWEEP, "seed=5", "out=remote", f"tracking.uri={address}")
        assert done.status == 0 and 'go to the MLflow experiment "renamed"' in done.err
        assert "MLFLOW_TRACKING_URI" not in done.err
        assert len(client.search_runs([experiment], "params.seed = '5'")) == 2
        assert not (home / "remote" / "mlflow.db").exists()

        # Inserting in bulk gives what MLflow's own client writes.
        assert moo_here("sync", "remote", "tracking.uri=null").status == 0
        assert rows_of_seed_5(home / "remote") == rows_of_seed_5(out)

        client.delete_experiment(experiment)
        said = moo_here("sync", "remote").out
        assert "Copied 0 runs" in said and "does not show 2 runs that you deleted" in said
    assert not list(home.rglob("elsewhere*"))


def cells_in_sight(page, run_name):
    """By column, those of a run's row that need no scrolling, once its parameters show."""
    script = """
        const cells = [...document.querySelectorAll("[row-id] [col-id]")];
        const rowOf = cell => cell.closest("[row-id]").getAttribute("row-id");
        const name = cells.find(cell => cell.innerText.trim().endsWith(arguments[0]));
        return Object.fromEntries(cells
            .filter(cell => name && rowOf(cell) === rowOf(name))
            .filter(cell => cell.getBoundingClientRect().right < innerWidth)
            .map(cell => [cell.getAttribute("col-id"), cell.innerText.trim()]));
    """
    cells = page.execute_script(script, run_name)
    return cells if cells.get("params.`seed`") else None


def rows_of_seed_5(folder):
    ids = {"run_uuid", "artifact_uri", "experiment_id"}
    rows = {}
    with closing(sqlite3.connect(folder / "mlflow.db")) as store:
        for name in ("runs", "tags", "params", "metrics", "latest_metrics"):
            columns = [c[1] for c in store.execute(f"pragma table_info({name})") if c[1] not in ids]
            chosen = "select run_uuid from params where key = 'seed' and value = '5'"
            query = f"select {', '.join(columns)} from {name} where run_uuid in ({chosen})"
            rows[name] = Counter(store.execute(query))
    assert all(rows.values())
    return rows


@pytest.mark.parametrize("state", ["down", "silent"])
def test_a_bad_server_costs_one_warning(moo_here, monkeypatch, state):
    monkeypatch.setattr(mirror, "PATIENCE_SECONDS", 2)
    monkeypatch.setattr(mirror, "CONNECT_SECONDS", 60 if state == "down" else 2)
    with socket.create_server(("127.0.0.1", 0)) as server:
        uri = f"http://me:secret@127.0.0.1:{server.getsockname()[1]}"
        if state == "down":
            server.close()
        done = moo_here(*SWEEP, "out=out", f"tracking.uri={uri}")
    assert done.status == 0
    assert done.err.count("warning") == 1
    assert "moo sync out" in done.err
    assert len(table("out")) == 2
    assert "secret" not in done.err + table("out")["command"].sum()


def test_sync_fills_the_gap_that_a_lock_or_a_crash_left(moo_here, monkeypatch, home):
    assert moo_here(*SWEEP, "out=out").status == 0
    with closing(sqlite3.connect(home / "out" / "mlflow.db", isolation_level=None)) as store:
        # As if the copies had been cut short after their metrics.
        store.execute("update runs set status = 'RUNNING'")
        store.execute("begin exclusive")
        monkeypatch.setattr(mirror, "PATIENCE_SECONDS", 2)
        monkeypatch.setattr(mirror, "CONNECT_SECONDS", 3)
        locked = moo_here(*SWEEP, "out=out", "seed=0,1")
    assert (locked.status, locked.err.count("warning")) == (0, 1)
    assert "Copied 4 runs" in moo_here("sync", "out").out
    assert_mirrored("out")


def test_a_killed_mirror_is_restarted_but_not_for_ever(mirrored, monkeypatch):
    def kill(following):
        process = psutil.Process(following._process.pid)
        process.kill()
        wait_until(lambda: following._process.pid != process.pid or following.error)

    monkeypatch.setattr(mirror, "RESTARTS", 1)
    scratch = mirrored.path / ".state" / f"scratch-{mirror.digest(None)}"
    scratch.mkdir()
    (scratch / "litter").touch()
    with closing(mirror.Mirror(Folder(mirrored.path), None)) as following:
        kill(following)
        following.finish()
        following.listener.join()
    assert following.error is None and not scratch.exists()
    assert_mirrored(mirrored.path)
    with closing(mirror.Mirror(Folder(mirrored.path), None)) as following:
        kill(following)
        kill(following)
    assert following.error == "its writer was ended"


NO_LOCKS = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
static int call(const char *name, int file, int command, void *argument) {
    /* F_GETLK, F_SETLK, F_SETLKW and their F_OFD_ forms */
    if ((command >= 5 && command <= 7) || (command >= 36 && command <= 38))
        return errno = ENOLCK, -1;
    return ((int (*)(int, int, ...))dlsym(RTLD_NEXT, name))(file, command, argument);
}
int fcntl(int file, int command, void *argument) { return call("fcntl", file, command, argument); }
int fcntl64(int file, int command, void *any) { return call("fcntl64", file, command, any); }
int flock(int file, int operation) { return errno = ENOSYS, -1; }
"""
DIES_WRITING = """
import os, sys
from moo.jobs.storage.folder import Folder
from moo.jobs.tracking.database import access, sharing
folder = Folder(sys.argv[1])
with sharing.seated(folder, sharing.MIRROR):
    database = access.open_database(folder)
    database.execute("pragma cache_size = 1")  # so that the changes reach the file
    database.execute("delete from metrics")
    database.execute("update tags set value = zeroblob(9000)")
    os._exit(0)
"""


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="needs a C compiler")
def test_a_disk_without_locks_even_after_a_kill_in_mid_transaction(mirrored, home):
    from mlflow import MlflowClient

    (home / "shim.c").write_text(NO_LOCKS)
    output_of("cc", "-shared", "-fPIC", "-o", "shim.so", "shim.c", "-ldl", cwd=home)
    shim = {"LD_PRELOAD": str(home / "shim.so")}
    dying = [sys.executable, "-c", DIES_WRITING, mirrored.path]
    subprocess.run(dying, env=os.environ | shim, check=True)
    assert {"mlflow.db.lock", "mlflow.db-journal"} < {p.name for p in mirrored.path.iterdir()}
    with ui(mirrored.path, shim) as address:
        client = MlflowClient(address)
        runs = client.search_runs([client.get_experiment_by_name("sweep").experiment_id])
        client.set_tag(runs[0].info.run_id, "verdict", "good")
    assert len(runs) == 8
    assert mirrored.rows("select value from tags where key = 'verdict'") == [("good",)]
    assert_mirrored(mirrored.path)
