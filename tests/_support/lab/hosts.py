"""Hosts made of namespaces, on a network of their own with no route out.

Each has its own processes, /tmp and home folder, all in memory. The machine's network and files
are left as they were, and the kernel removes everything when the test's process ends.
"""

import os
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import psutil
from sweeps import ROOT

HOME = "/home/user"
BIN = Path(sys.executable).parent
# Those that the system picks from. None is a default of Ray's.
FREE_PORTS = range(20_000, 40_000)
_KINDS = ("--net", "--mount", "--uts", "--pid", "--ipc")
_INHERITED = (
    *("PYTHONPATH", "NUMBA_CACHE_DIR", "RAY_worker_niceness", "OMP_WAIT_POLICY"),
    *("OPENBLAS_THREAD_TIMEOUT", "OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"),
)
ENVIRONMENT = {name: os.environ[name] for name in _INHERITED if name in os.environ} | {
    "PATH": f"{BIN}:/usr/sbin:/usr/bin:/sbin:/bin",
    "HOME": HOME,
    "LANG": "C.UTF-8",
    "CONTROLS": f"{HOME}/controls",
    # Without it, Slurm's commands ask DNS where their controller is.
    "SLURM_CONF": "/run/slurm/slurm.conf",
}


class Host:
    def __init__(self, name, address=None):
        self.name, self.address, self._started = name, address, []
        program = Path(__file__).with_name("first_process.py")
        kept = (ROOT, sys.prefix, sys.base_prefix)
        unshare = ("unshare", *_KINDS, "--fork", "--kill-child", "--mount-proc")
        self._first = subprocess.Popen(
            [*unshare, sys.executable, "-I", "-S", program, name, *kept],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd="/",
        )
        assert self._first.stdout.readline() == b"up\n", "test hosts need root"
        self.pid = psutil.Process(self._first.pid).children()[0].pid
        self.home = self.path(HOME)
        self.controls = self.home / "controls"
        self.controls.mkdir(parents=True)

    def close(self):
        self._first.communicate()
        for process in self._started:
            process.communicate()

    def path(self, path):
        """Where the test finds a file of this host."""
        return Path(f"/proc/{self.pid}/root{path}")

    def start(self, *words, env=None, **options):
        enter = ("nsenter", f"--target={self.pid}", *_KINDS, "env", f"--chdir={HOME}")
        process = subprocess.Popen(
            [*enter, *map(str, words)],
            env=ENVIRONMENT | (env or {}),
            text=True,
            **{"stdin": subprocess.DEVNULL} | options,
        )
        self._started.append(process)
        return process

    def run(self, *words, status=0, env=None):
        """Gives all that the command printed."""
        process = self.start(*words, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        printed = process.communicate(timeout=240)[0]
        self._started.remove(process)
        assert status is None or process.returncode == status, printed
        return printed

    def replace_file(self, path, text):
        """On this host alone."""
        own = f"/run/{Path(path).name}"
        self.path(own).write_text(text)
        self.run("mount", "--no-mtab", "--bind", own, path)

    def has_looked_outside(self):
        """The kernel counts each attempt to address a host to which there is no route."""
        names, counts = map(
            str.split, Path(f"/proc/{self.pid}/net/snmp").read_text().split("\n")[:2]
        )
        return counts[names.index("OutNoRoutes")] != "0"

    def processes(self):
        namespace, found = Path(f"/proc/{self.pid}/ns/pid").readlink(), []
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                is_here = Path(f"/proc/{process.pid}/ns/pid").readlink() == namespace
                if is_here and process.status() != psutil.STATUS_ZOMBIE:
                    found.append(process)
        return found

    def running(self, text):
        """The processes with `text` in their command line."""
        found = []
        for process in self.processes():
            with suppress(psutil.Error):
                found += [process] * (text in " ".join(process.cmdline()))
        return found


class Network:
    """The hosts by name, and the switch between them."""

    def __init__(self, switch, hosts):
        self._switch, self.hosts = switch, hosts

    @contextmanager
    def cut(self, host):
        """The host keeps its address and its cable, but no packet gets through."""
        self._switch.run("ip", "link", "set", host.name, "nomaster")
        try:
            yield
        finally:
            self._switch.run("ip", "link", "set", host.name, "master", "bridge0")


@contextmanager
def network(*names):
    addresses = {name: f"10.213.0.{number}" for number, name in enumerate(names, 1)}
    with ExitStack() as stack:
        switch = stack.enter_context(closing(Host("switch")))
        switch.run("ip", "link", "add", "bridge0", "up", "type", "bridge")
        hosts = [stack.enter_context(closing(Host(*each))) for each in addresses.items()]
        for host in hosts:
            _plug_in(host, switch)
            _keep_names_local(host, addresses)
        yield Network(switch, hosts)
        assert [host.name for host in hosts if host.has_looked_outside()] == []


def _plug_in(host, switch):
    near, far = (host.name, "netns", str(switch.pid)), ("eth0", "netns", str(host.pid))
    subprocess.run(["ip", "link", "add", *near, "type", "veth", "peer", "name", *far], check=True)
    switch.run("ip", "link", "set", host.name, "master", "bridge0", "up")
    host.run("ip", "address", "add", f"{host.address}/24", "dev", "eth0")
    host.run("sysctl", f"net.ipv4.ip_local_port_range={FREE_PORTS[0]} {FREE_PORTS[-1]}")
    for device in ("lo", "eth0"):
        host.run("ip", "link", "set", device, "up")


def _keep_names_local(host, addresses):
    known = {"localhost": "127.0.0.1"} | addresses
    host.replace_file("/etc/hosts", "".join(f"{at} {name}\n" for name, at in known.items()))
    host.replace_file("/etc/nsswitch.conf", "passwd: files\ngroup: files\nhosts: files\n")
    host.replace_file("/etc/resolv.conf", "nameserver 127.0.0.1\n")
    others = [line for line in Path("/etc/passwd").read_text().splitlines() if line[:5] != "root:"]
    host.replace_file("/etc/passwd", "\n".join([f"root:*:0:0::{HOME}:/bin/bash", *others, ""]))
