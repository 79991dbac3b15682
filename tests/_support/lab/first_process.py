"""The first process of a test host. It ends when its input closes, and takes the host with it.

It is given the host's name, and the folders that must stay in sight, such as the checkout.
"""

import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

PRIVATE = ("/tmp", "/var/tmp", "/run", "/home", "/dev/shm")


def mount(*words, **options):
    subprocess.run(["mount", "--no-mtab", "--no-canonicalize", *words], check=True, **options)


def main(name, *kept):
    assert os.getpid() == 1, "only for new namespaces"
    handles = {folder: os.open(folder, os.O_RDONLY) for folder in kept}
    for folder in PRIVATE:
        mount("-t", "tmpfs", "tmpfs", folder)
    mount("-t", "sysfs", "sysfs", "/sys")  # which hides the machine's cgroups from Slurm
    for folder, handle in handles.items():
        if not Path(folder).exists():
            Path(folder).mkdir(parents=True)
            mount("--bind", f"/proc/self/fd/{handle}", folder, pass_fds=[handle])
    socket.sethostname(name)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that orphans leave no zombies
    print("up", flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main(*sys.argv[1:])
