"""A real Slurm on test hosts. The first has the controller, and the others are its nodes."""

import os
import subprocess

from sweeps import wait_until

from .hosts import ENVIRONMENT

CONFIG = """
ClusterName=lab
SlurmctldHost={login}
SlurmUser=root
AuthType=auth/munge
# A requeued job waits until its old credential has expired.
AuthInfo=cred_expire=10
StateSaveLocation=/run/slurm/state
SlurmdSpoolDir=/run/slurm/spool
SlurmctldPidFile=/run/slurm/slurmctld.pid
SlurmdPidFile=/run/slurm/slurmd.pid
SlurmctldLogFile=/run/slurm/log
SlurmdLogFile=/run/slurm/log
MailProg=/bin/true
MpiDefault=none
MessageTimeout=60
ProctrackType=proctrack/linuxproc
TaskPlugin=task/{binding}
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
# The nodes claim more cores than the machine may have.
SlurmdParameters=config_overrides
ReturnToService=2
DefMemPerCPU=2000
NodeName={nodes} CPUs={cores} RealMemory=64000
PartitionName=lab Nodes=ALL Default=YES MaxTime=INFINITE State=UP
"""


class Slurm:
    def __init__(self, network, cores=8, binding="none"):
        self.network, (self.login, *self.nodes) = network, network.hosts
        names = ",".join(node.name for node in self.nodes)
        config = CONFIG.format(login=self.login.name, nodes=names, cores=cores, binding=binding)
        key = os.urandom(128)
        for host in network.hosts:
            _start_munge(host, key)
            host.path("/run/slurm/spool").mkdir(parents=True)
            # slurmd wants a cgroup plugin, though nothing here uses it. This one needs no systemd.
            host.path("/run/slurm/cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
            host.path(ENVIRONMENT["SLURM_CONF"]).write_text(config)
        self.login.start("slurmctld", "-D", **_SILENT)
        for node in self.nodes:
            node.start("slurmd", "-D", **_SILENT)
        wait_until(self.is_idle)

    def is_idle(self):
        states = self.login.run("sinfo", "--noheader", "--Node", "--format=%T", status=None)
        return states.split() == ["idle"] * len(self.nodes)

    def submit(self, *words, env=None):
        return Job(self, self.login.run("sbatch", "--parsable", *words, env=env).strip())

    def control(self, *words):
        return self.login.run("scontrol", *words)


class Job:
    def __init__(self, slurm, name):
        self._slurm, self.id = slurm, name

    def field(self, name):
        shown = self._slurm.control("--oneliner", "show", "job", self.id)
        return shown.partition(f" {name}=")[2].split()[0]

    def has_ended(self):
        return self.field("JobState") in ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT")

    def output(self):
        logs = (node.home / f"slurm-{self.id}.out" for node in self._slurm.nodes)
        return "".join(log.read_text() for log in logs if log.exists())

    def wait_for(self, condition):
        def met():
            has_ended, result = self.has_ended(), condition()
            assert result or not has_ended
            return result

        self._explained(met)

    def finish(self, status=0):
        self._explained(self.has_ended)
        assert status is None or self.field("ExitCode") == f"{status}:0", self.output()
        return self.output()

    def _explained(self, condition):
        try:
            wait_until(condition)
        except AssertionError as error:
            error.add_note(self.output())
            raise


_SILENT = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def _start_munge(host, key):
    folder = host.path("/run/munge")
    folder.mkdir()
    (folder / "key").touch(mode=0o600)
    (folder / "key").write_bytes(key)
    files = (f"--{kind}-file=/run/munge/{kind}" for kind in ("key", "pid", "seed"))
    host.start("munged", "--foreground", "--force", *files, **_SILENT)
    wait_until((folder / "munge.socket.2").exists)
