"""Real clusters on loopback, and the launcher files."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
import yaml
from sweeps import MOO, QUIET, ROOT, Command, assert_same_rows, calls, free_port, table

from moo.jobs._support.offline import private_home
from moo.jobs._support.threads import environment

PROVIDER_KEYS = {"type", "head_ip", "worker_ips", "region", "cache_stopped_nodes"}


@pytest.mark.parametrize("path", ["cluster.yaml", "examples/cluster-aws.yaml"])
def test_launcher_files_pass_rays_schema(path):
    from ray.autoscaler._private.util import prepare_config, validate_config

    config = yaml.safe_load((ROOT / path).read_text())
    validate_config(prepare_config(config))
    assert config["auth_mode"] == "token"
    assert config["provider"].keys() <= PROVIDER_KEYS  # the schema lets any key pass here


@pytest.fixture
def cluster(controls):
    """A head with no cores, whose dashboard takes jobs."""
    from ray.cluster_utils import Cluster

    with (
        tempfile.TemporaryDirectory(dir="/tmp") as scratch,
        private_home(Path(scratch)),
        environment({"RAY_TMPDIR": scratch}),
    ):
        port = free_port()
        head = {
            "num_cpus": 0,
            "include_dashboard": True,
            "dashboard_port": port,
        }
        # The agent that takes jobs has a fixed port by default, which another Ray may hold.
        head["dashboard_agent_listen_port"] = free_port()
        head["_system_config"] = {
            "health_check_period_ms": 1000,
            "health_check_initial_delay_ms": 0,
        }
        cluster = Cluster(initialize_head=True, head_node_args=head, shutdown_at_exit=True)
        cluster.dashboard = f"http://127.0.0.1:{port}"
        try:
            yield cluster
        finally:
            cluster.shutdown()


def add_node(cluster, name, **settings):
    with environment({"NODE": name, **settings}):
        return cluster.add_node(num_cpus=1)


def spread_over_two_nodes_and_lose_one(moo_here, cluster, controls):
    """The cluster has the node "second", with one core."""
    words = ("run", "problem=simulator.py:build", "population=12", "generations=5", "errors=skip")
    (controls / "faulty").touch()
    (controls / "scribbles").touch()
    (controls / "slow").touch()
    assert moo_here(*words, "out=alone", *QUIET).status == 0
    (controls / "calls").unlink()
    (controls / "hold_after").write_text("30")
    (controls / "go_on_second").touch()
    third = add_node(cluster, "third")
    joining = (f"backend.address={cluster.address}", "tracking=none")
    with Command(*words, "cores=2", "out=spread", *joining) as command:
        command.wait_for(lambda: any(call[1] == "third" for call in calls(controls)[30:]))
        cluster.remove_node(third, allow_graceful=False)
        assert command.finish().status == 0, command.err
    assert sum(call[1] != "-" for call in calls(controls)) == 12 * 6 + 1
    assert_same_rows("spread", "alone")
    assert list(Path("spread/files").glob("*/in.txt"))


def lose_the_node_of_a_cached_run(cluster, node, controls):
    words = ("run", "problem=simulator.py:build", "population=12", "generations=5", "errors=skip")
    (controls / "calls").unlink()
    (controls / "go_on_second").rename(controls / "go_on_fourth")
    joining = (f"backend.address={cluster.address}", "tracking=none")
    with Command(*words, "cache=true", "out=cached", *joining) as command:
        command.wait_for(lambda: len(calls(controls)) > 30)
        cluster.remove_node(node, allow_graceful=False)
        add_node(cluster, "fourth")
        assert command.finish().status == 0, command.err
    made = [tuple(call[2:]) for call in calls(controls) if call[1] != "-"]
    assert len(made) == len(set(made)) + 1
    assert_same_rows("cached", "alone")


def test_a_cluster(moo_here, cluster, controls, home):
    """One test, because starting a cluster is slow."""
    (home / "project").mkdir()
    shutil.move(home / "moody.py", home / "project" / "neighbour.py")
    (home / "project" / "entry.py").write_text("from neighbour import build\n")
    words = ("run", "problem=project/entry.py:build", "population=12", "generations=300")
    assert moo_here(*words, "out=whole", *QUIET).status == 0
    (controls / "calls").unlink()
    joining = (f"backend.address={cluster.address}", "tracking=none")

    # A node dies in mid-run. Another, which cannot see the user's files, resumes the run.
    (controls / "slow").touch()
    first = add_node(cluster, "first")
    with Command(*words, "out=out", "checkpoint_every=20", *joining) as command:
        command.wait_for(lambda: len(calls(controls)) > 65)
        shutil.rmtree(home / "project")
        cluster.remove_node(first, allow_graceful=False)
        (controls / "slow").unlink()
        second = add_node(cluster, "second")
        assert command.finish().status == 0, command.err
    assert 0 < sum(node == "second" for _, node in calls(controls)) <= 240
    assert_same_rows("out", "whole")
    assert table("out", "failures").empty
    (controls / "calls").unlink()

    spread_over_two_nodes_and_lose_one(moo_here, cluster, controls)
    lose_the_node_of_a_cached_run(cluster, second, controls)

    job = (MOO, "run", "problem=zdt1", "generations=5", "tracking=none", f"out={home / 'job'}")
    ray = Path(sys.executable).with_name("ray")
    submitted = subprocess.run(
        [ray, "job", "submit", "--address", cluster.dashboard, "--", *job],
        capture_output=True,
        text=True,
        timeout=180,
    )
    assert submitted.returncode == 0, submitted.stdout + submitted.stderr
    assert len(table("job")) == 1

    (home / "old").mkdir()
    (home / "old" / "sitecustomize.py").write_text("import moo; moo.__version__ = '0.0.7'\n")
    add_node(cluster, "old", PYTHONPATH=os.fspath(home / "old"))
    with Command("run", "problem=zdt1", "out=mixed", *joining) as mixed:
        assert mixed.finish().status == 2
    assert "has moosweep 0.0.7" in mixed.err
    assert table("mixed").empty


def requested_cores(cluster):
    import ray
    from ray._private.ray_constants import AUTOSCALER_RESOURCE_REQUEST_CHANNEL

    stated = ray._raylet.GcsClient(cluster.address).internal_kv_get(
        AUTOSCALER_RESOURCE_REQUEST_CHANNEL, None
    )
    return sum(bundle["CPU"] for bundle in json.loads(stated or "[]"))


def test_sweeps_that_wait_for_a_node_say_so_and_ask_for_it(cluster, home):
    words = ("run", "problem=zdt1", "generations=1", "tracking=none", "indicators=cpu_seconds")
    words += (f"backend.address={cluster.address}",)
    with Command(*words, "seed=range(100)", "out=a") as first:
        first.wait_for(lambda: requested_cores(cluster) == 100)
        with Command(*words, "seed=range(20)", "out=b") as second:
            second.wait_for(lambda: requested_cores(cluster) == 120)
            second.process.terminate()
            assert second.finish().status == 130
        assert requested_cores(cluster) == 100
        add_node(cluster, "late")
        assert first.finish().status == 0, first.err
    assert "Waiting for a node with 1 core" in first.err
    assert requested_cores(cluster) == 0


def test_an_address_that_does_not_answer_is_bad_input(home):
    address = f"127.0.0.1:{free_port()}"
    with Command("run", "problem=zdt1", f"backend.address={address}", "tracking=none") as command:
        assert command.finish().status == 2
    assert f"backend.address={address} cannot be joined" in command.err
