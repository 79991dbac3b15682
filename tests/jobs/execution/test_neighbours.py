"""Sharing a machine: its cores, its memory and its Ray."""

import os

import psutil
import pytest
from sweeps import Command, calls

from moo.jobs._support import allowance
from moo.jobs.execution.backends.crowding import Crowding, Node
from moo.jobs.execution.backlog import Backlog
from moo.jobs.planning.plan import make_plan
from moo.jobs.storage.checkpoints import Checkpoints
from moo.jobs.storage.folder import Folder

GIB = 2**30


@pytest.fixture
def large_node(monkeypatch, tmp_path):
    """128 cores and a terabyte. Gives a function that puts the process in control groups."""
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)
    monkeypatch.setattr(os, "cpu_count", lambda: 128)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(128), raising=False)
    machine = psutil.virtual_memory()._replace(total=1024 * GIB)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: machine)
    monkeypatch.setattr(allowance, "_CGROUPS", tmp_path)
    monkeypatch.setattr(allowance, "_MEMBERSHIP", tmp_path / "membership")

    def confine(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return confine


VERSION_2 = {
    "membership": "0::/slurm/job_7/step_0\n",
    "slurm/job_7/step_0/cpu.max": "max 100000\n",
    "slurm/job_7/step_0/memory.max": "max\n",
    "slurm/job_7/step_0/memory.events": "low 0\noom 5\noom_kill 3\noom_group_kill 0\n",
    "slurm/job_7/cpu.max": "450000 100000\n",
    "slurm/job_7/memory.max": f"{8 * GIB}\n",
}
VERSION_1 = {
    "membership": "4:memory:/job_7\n2:cpu,cpuacct:/job_7\n1:name=systemd:/\n",
    "cpu,cpuacct/cpu.cfs_quota_us": "-1\n",
    "cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    "cpu,cpuacct/job_7/cpu.cfs_quota_us": "400000\n",
    "cpu,cpuacct/job_7/cpu.cfs_period_us": "100000\n",
    "memory/job_7/memory.limit_in_bytes": f"{8 * GIB}\n",
    "memory/job_7/memory.oom_control": "oom_kill_disable 0\nunder_oom 0\noom_kill 3\n",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2])
def test_control_groups_limit_the_workers(large_node, files):
    assert (allowance.workers(), allowance.memory_kills()) == (128, 0)
    large_node(files)
    assert (allowance.workers(), allowance.memory(), allowance.memory_kills()) == (4, 8 * GIB, 3)


def test_so_does_slurm_where_it_enforces_nothing(large_node, monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "16")
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "0")
    assert (allowance.workers(), allowance.memory()) == (16, 1024 * GIB)
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "128")
    assert (allowance.cores(), allowance.memory(), allowance.workers()) == (16, 2 * GIB, 3)
    assert (allowance.workers(cores_a_run=8), allowance.workers(cores_a_run=20)) == (8, 16)


def test_one_allowed_core_gives_one_worker_and_local_overrides_the_address(controls):
    words = ("run", "problem=moody.py:build", "generations=2", "seed=range(6)", "tracking=none")
    (controls / "slow").touch()
    with Command(
        *(*words, "indicators=cpu_seconds", "backend.address=local", "cores=2"),
        env={"RAY_ADDRESS": "127.0.0.1:1"},
        preexec_fn=lambda: os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]),
    ) as command:
        assert command.finish().status == 2
    assert "cores=2 is more than the 1 of Ray's largest node" in command.err
    assert not calls(controls)


def test_a_wave_of_kills_lowers_the_limit_once_and_only_a_lone_death_counts():
    crowding = Crowding(1)
    crowding.nodes = [Node(12, 96 * GIB), Node(12, 48 * GIB), Node(2, 96 * GIB)]
    wave = [crowding.claim(()) for _ in range(crowding.slots())]
    assert [crowding.killed(claim, 26) for claim in wave[:5]] == [False] * 5
    assert (crowding.at_once, crowding.slots()) == (8, 8 + 4 + 2)
    beside_earlier_ones = crowding.claim(wave[5:])
    assert not crowding.killed(beside_earlier_ones, 26)
    limits = [crowding.at_once]
    while not crowding.killed(alone := crowding.claim(()), 26):
        limits.append(crowding.at_once)
    assert limits == [8, 5, 3, 2, 1]
    assert (alone.memory, crowding.slots()) == (96 * GIB, 2)
    crowding.nodes = crowding.nodes[1:2]
    assert not crowding.fits(alone)
    assert crowding.fits(crowding.claim(()))


def test_the_limit_is_lifted_ever_more_slowly():
    crowding, waits = Crowding(1), []
    crowding.nodes = [Node(2, GIB)]
    for _ in range(3):
        crowding.killed(crowding.claim(()), 4)
        waits.append(0)
        while crowding.at_once == 1:
            crowding.survived(crowding.claim(()))
            waits[-1] += 1
    assert waits == [4, 8, 16]


def test_short_runs_ask_for_fewer_nodes(home):
    plan = make_plan(["problem=zdt1", "generations=1", "seed=range(1201)"])
    backlog = Backlog(plan, set(), Checkpoints(Folder(home)))
    assert backlog.demand() == 1201
    backlog.observe(plan.specs[0], 0.25)
    assert backlog.demand() == 5
