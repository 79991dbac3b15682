"""Real MLflow: embedded, through a server, and in a browser."""

import io
import os
import signal
import socket
import sqlite3
from collections import Counter
from contextlib import closing, contextmanager
from urllib.request import urlopen

import numpy as np
import pytest
from browser import chromium
from sweeps import Command, assert_mirrored, free_port, table, wait_until

from moo.jobs.commands.ui import is_answering
from moo.jobs.tracking import mirror

SWEEP = ("run", "algorithm=pisa,nsga2", "problem=dtlz2", "generations=20", "backend=serial")


@contextmanager
def ui(folder):
    port = free_port()
    with Command("ui", folder, "--port", port) as server:
        server.wait_for(lambda: is_answering(port))
        yield f"http://127.0.0.1:{port}"
        os.killpg(server.process.pid, signal.SIGINT)
        assert server.finish().status == 130
        wait_until(lambda: not server.processes(), seconds=5)


def test_the_embedded_store_and_its_ui(moo_here, home):
    from mlflow import MlflowClient

    out = home / "my results 100%"
    assert moo_here(*SWEEP, "n_obj=3,4", f"out={out}").status == 0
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
            page.get(f"{address}/#/experiments/{experiment}/runs")
            wait_until(lambda: "pisa dtlz2 m=4 seed=0" in page.page_source, seconds=90)

        # The same server, as the target of another folder's sweep.
        assert moo_here(*SWEEP, "seed=5", "out=remote", f"tracking.uri={address}").status == 0
        assert len(client.search_runs([experiment], "params.seed = '5'")) == 2
        assert not (home / "remote" / "mlflow.db").exists()

        # Inserting in bulk gives what MLflow's own client writes.
        assert moo_here("sync", "remote", "tracking.uri=null").status == 0
    assert rows_of_seed_5(home / "remote") == rows_of_seed_5(out)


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
