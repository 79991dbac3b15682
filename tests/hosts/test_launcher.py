"""The recipe of docs/clusters.md, from `ray up` to the results on the laptop, over real SSH."""

import re
import subprocess
import sys

import pytest
import yaml
from lab.hosts import HOME, network
from lab.work import assert_as_if_serial
from sweeps import ROOT, copy_of_the_checkout, stored_runs, table, wait_until

SSHD = """
HostKey /run/sshd/key
PidFile none
UsePAM no
PasswordAuthentication no
"""
# Each run waits for the file `go` on its node, so that every node must take some.
PROBLEM = """
import time
from pathlib import Path
import moo

def objectives(X):
    while len(X) > 4 and not Path("/home/user/controls/go").exists():
        Path("/home/user/controls/waiting").touch()
        time.sleep(0.1)
    return moo.problems.zdt1(n_var=5).objectives(X)

problem = moo.Problem(objectives, [0] * 5, [1] * 5, 2)
"""
WORDS = (
    "problem=moosweep/mine.py:problem",
    "population=12",
    "generations=20",
    "seed=0,1,2,3,4,5,6,7",
)
OFFLINE = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}


@pytest.fixture
def lab():
    with network("laptop", "head", "worker") as made:
        laptop, *nodes = made.hosts
        (laptop.home / ".ssh").mkdir()
        laptop.run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", ".ssh/moosweep")
        for node in nodes:
            start_sshd(node, (laptop.home / ".ssh" / "moosweep.pub").read_text())
        yield made.hosts


def start_sshd(node, public_key):
    (node.home / ".ssh").mkdir()
    (node.home / ".ssh" / "authorized_keys").write_text(public_key)
    (node.home / ".bashrc").touch()
    (node.home / ".profile").write_text(". ~/.bashrc\n")
    node.path("/run/sshd").mkdir()
    node.path("/run/sshd/config").write_text(SSHD)
    node.replace_file("/etc/shadow", "root:*:::::::\n")
    node.run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "/run/sshd/key")
    node.start("/usr/sbin/sshd", "-D", "-f", "/run/sshd/config", stderr=subprocess.DEVNULL)
    wait_until(lambda: ":22 " in node.run("ss", "--listening", "--tcp", "--numeric"))


def filled_in(head, worker):
    from ray.autoscaler._private.util import prepare_config

    config = yaml.safe_load((ROOT / "cluster.yaml").read_text())
    config["provider"] |= {"head_ip": head.address, "worker_ips": [worker.address]}
    config["auth"]["ssh_user"] = "root"
    # The hosts have no package index.
    making, installing, *rest = config["setup_commands"]
    assert "-m venv" in making and "pip install" in installing
    config["setup_commands"] = [f"ln -sfn {sys.prefix} ~/moosweep-env", *rest]
    # It ends processes by name, which no test may do.
    for key in ("head_start_ray_commands", "worker_start_ray_commands"):
        config[key] = [line for line in config[key] if "ray stop" not in line]
    assert "ray stop" not in str(prepare_config(config))
    return yaml.safe_dump(config)


def recipe():
    """The commands of the docs, but for the installing, and with a smaller sweep."""
    page = (ROOT / "docs" / "clusters.md").read_text()
    installing, *commands = re.search(r"```sh\n(pip install.*?)```", page, re.S)[1].splitlines()
    assert installing.startswith("pip install")
    smaller = " ".join((*WORDS, "tracking=none"))
    return [command.replace("experiment=pisa_dtlz", smaller) for command in commands]


def test_the_recipe_for_a_labs_own_machines(lab):
    laptop, head, worker = lab
    checkout = copy_of_the_checkout(laptop.home, "examples")
    (checkout / "cluster.yaml").write_text(filled_in(head, worker))
    (checkout / "mine.py").write_text(PROBLEM)

    def type_in(commands):
        script = "\n".join([f"cd {HOME}/checkout", *commands])
        return laptop.run("bash", "-e", "-c", script, env=OFFLINE)

    *starting, making, fetching = recipe()
    type_in(starting)
    wait_until(lambda: all((node.controls / "waiting").exists() for node in (head, worker)))
    for node in (head, worker):
        [raylet] = node.running("raylet/raylet ")
        assert f"--node_ip_address={node.address}" in raylet.cmdline()
        (node.controls / "go").touch()
    wait_until(lambda: stored_runs(head.home / "results" / "pisa") == 8)
    wait_until(lambda: not head.running("bin/moo run"))
    type_in([making, fetching])

    assert set(table(checkout / "results" / "pisa")["host"]) == {"head", "worker"}
    assert not (worker.home / "results").exists()
    (laptop.controls / "go").touch()
    (laptop.home / "moosweep").symlink_to("checkout")
    assert_as_if_serial(laptop, "checkout/results/pisa", *WORDS)
