"""`backend=slurm` on a real Slurm, whose nodes share no disk."""

import re

from lab.hosts import BIN, FREE_PORTS
from lab.work import (
    EXAMPLE,
    MOODY,
    ONE_CORE_EACH,
    SIMULATED,
    UNTRACKED,
    assert_as_if_serial,
    assert_nothing_is_left,
    called,
    control,
    give_problems,
    rays_processes,
)
from sweeps import table, wait_until

SLURMD_PORT = 6818
STRANGER = """
import sys, ray
ray._raylet.GcsClient(address=sys.argv[1]).get_all_node_info(timeout=20)
"""
SCRIPT = """
import moo.jobs
results = moo.jobs.sweep(
    problem="simulator.py:build", population=12, generations=5, cores=2, cache=True,
    backend="slurm", tracking="none", out="second",
)
print(len(results.runs), "run came back")
"""


def raylet_option(host, name):
    [raylet] = host.running("raylet/raylet ")
    return re.search(f"--{name}=(\\S+)", " ".join(raylet.cmdline()))[1]


def resources(host):
    words = raylet_option(host, "static_resource_list").split(",")
    has = dict(zip(words[::2], map(float, words[1::2]), strict=True))
    return has["CPU"], round((has["memory"] + has["object_store_memory"]) / 2**20)


def fixed_ports(host):
    listing = host.run("ss", "--listening", "--tcp", "--numeric", "--no-header").splitlines()
    return {int(line.split()[3].rpartition(":")[2]) for line in listing} - set(FREE_PORTS)


def test_a_job_on_uneven_nodes_equals_a_serial_sweep(slurm):
    first, second = slurm.nodes
    # To `ray stop`, it would look like one of Ray's.
    bystanders = [node.start("bash", "-c", "exec -a raylet sleep 900") for node in slurm.nodes]
    control("held", first, second)
    words = (*MOODY, "generations=20", "seed=range(8)")
    command = " ".join(f"'{word}'" for word in (*words, *UNTRACKED))
    job = slurm.submit(
        *("--nodes=2", "--ntasks=3", "--mem-per-cpu=1900"),
        f"--wrap=moo run backend=slurm out=out {command}",
        env={"RAY_AUTH_MODE": "disabled", "RAY_ADDRESS": "127.0.0.1:1"},
    )
    job.wait_for(lambda: called(first) and called(second))

    assert (resources(first), resources(second)) == ((2, 3800), (1, 1900))
    assert [raylet_option(node, "node_ip_address") for node in slurm.nodes] == [
        node.address for node in slurm.nodes
    ]
    [token] = {
        file.read_text() for node in slurm.nodes for file in node.path("/tmp").glob("*/auth_token")
    }
    assert not first.running(token) and not second.running(token)
    assert fixed_ports(first) == fixed_ports(second) == {SLURMD_PORT}
    head = raylet_option(second, "gcs-address")
    refusal = slurm.login.run("python", "-c", STRANGER, head, status=1, env={"RAY_AUTH_TOKEN": "x"})
    assert "AuthenticationError" in refusal

    control("held", first, second, on=False)
    assert "Ray has 3 cores on 2 nodes" in job.finish()
    assert set(table(first.home / "out")["host"]) == {"node1", "node2"}
    assert [path.name for path in second.home.iterdir()] == ["controls"]
    assert_nothing_is_left(first, second)
    assert [bystander.poll() for bystander in bystanders] == [None, None]
    assert_as_if_serial(first, "out", *words)


def test_two_jobs_share_their_nodes_and_one_is_killed(slurm):
    first, second = slurm.nodes
    control("held", first, second)
    control("slow", first, second)
    for node in slurm.nodes:
        (node.controls / "hold_after").write_text("4")
    (first.home / "study.py").write_text(SCRIPT)
    slurm.control("update", "PartitionName=lab", "State=DOWN")
    # The script outlives its driver, so that Slurm does not clear up for us.
    script = f"--wrap=moo run backend=slurm {' '.join(MOODY + UNTRACKED)} seed=0,1,2; sleep 900"
    doomed = slurm.submit(*ONE_CORE_EACH, script)
    spared = slurm.submit(*ONE_CORE_EACH, "--wrap=python study.py")
    slurm.control("update", "PartitionName=lab", "State=UP")

    def both_work_on(node):
        lines = (node.controls / "calls").read_text().splitlines() if called(node) else []
        return {len(line.split()) for line in lines} == {2, 4}

    spared.wait_for(lambda: both_work_on(second) and both_work_on(first))
    [driver] = [each for each in first.running("bin/moo run") if each.name() == "moo"]
    driver.kill()
    for node in slurm.nodes:
        wait_until(lambda node=node: len(node.running("raylet/raylet ")) == 1)
        (node.controls / "hold_after").unlink()
    assert "1 run came back" in spared.finish()
    assert_nothing_is_left(first, second)
    assert not doomed.has_ended()
    assert len(table(first.home / "second", "evaluations")) == 12 * 6
    assert_as_if_serial(first, "second", *SIMULATED)


def test_salloc_leaves_the_login_host_alone_and_outlives_a_node(slurm):
    login, (first, second) = slurm.login, slurm.nodes
    give_problems(login)
    control("held", first, second)
    words = (*MOODY, "generations=20", "seed=range(4)")
    with (login.home / "log").open("w") as log:
        shell = login.start(
            *("salloc", *ONE_CORE_EACH, "--mem=1500", "moo", "run", "backend=slurm", "out=out"),
            *(*words, *UNTRACKED),
            stdout=log,
            stderr=log,
        )
    wait_until(lambda: shell.poll() is not None or (called(first) and called(second)))
    assert shell.poll() is None, (login.home / "log").read_text()
    assert resources(first) == resources(second) == (1, 1500)
    step = login.run("squeue", "--steps", "--noheader", "--format=%N %i").split("node2 ")[1]
    login.run("scancel", step.split()[0])
    wait_until(lambda: "node node2 is lost" in (login.home / "log").read_text())
    control("held", first, on=False)
    assert shell.wait(240) == 0, (login.home / "log").read_text()
    assert set(table(login.home / "out")["host"]) == {"node1"}
    assert not called(login)
    assert_nothing_is_left(login, first)
    assert not rays_processes(second)
    assert_as_if_serial(login, "out", *words)


def test_a_node_that_cannot_start_ray_is_named_before_any_work(slurm):
    first, second = slurm.nodes
    second.run("mount", "--no-mtab", "-t", "tmpfs", "tmpfs", BIN)
    printed = slurm.submit(*ONE_CORE_EACH, EXAMPLE, *MOODY, *UNTRACKED).finish(2)
    assert "error: backend=slurm could not start Ray on node node2" in printed
    assert "No such file or directory" in printed
    assert "Traceback" not in printed
    assert not called(first)
    assert_nothing_is_left(first, second)


def test_an_array_does_the_parts_and_they_merge(slurm):
    node = slurm.nodes[0]
    script = EXAMPLE.with_name("array.sbatch").read_text()
    (slurm.login.home / "array.sbatch").write_text(script.replace("_ID/8", "_ID/2"))
    words = (*MOODY, "generations=20", "seed=range(6)")
    shape = ("--array=1-2", "--cpus-per-task=1", "--nodelist=node1")
    slurm.login.run("sbatch", "--wait", *shape, "array.sbatch", *words, *UNTRACKED)
    assert [len(table(node.home / "results" / "parts" / part)) for part in "12"] == [3, 3]
    node.run("bash", "-c", "moo merge results/parts/* --out results/whole")
    assert_nothing_is_left(node)
    assert_as_if_serial(node, "results/whole", *words)
