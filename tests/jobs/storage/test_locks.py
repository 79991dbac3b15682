"""One writer at a time, on disks where `flock` fails or holds within one host only."""

import errno
import fcntl
import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from sweeps import BRIEF, table

from moo.jobs._support import locks

SWEEP = ("run", "problem=zdt1", "generations=1", "out=out", *BRIEF)
# Holds the folder as a process of the given host would, whose `flock` ours cannot see.
_HOLDER = """
import fcntl, socket, sys
fcntl.flock = lambda *_: None
socket.gethostname = lambda: sys.argv[1]
from moo.jobs._support import locks
locks.LEASE_SECONDS = float(sys.argv[2])
from moo.jobs.storage.folder import Folder
with Folder("out").writing() as writer:
    print(flush=True)
    sys.stdin.readline()
    writer.folder.write(writer.folder.path / "late", b"")
"""


@contextmanager
def holder(host):
    words = [sys.executable, "-c", _HOLDER, host, str(locks.LEASE_SECONDS)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(words, text=True, **pipes) as process:
        try:
            assert process.stdout.readline(), process.stderr.read()
            yield process
        finally:
            process.kill()


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK])
def no_flock(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", refuse)


def test_a_disk_without_flock_has_one_writer_and_outlives_its_kill(moo_here, no_flock):
    with holder(os.uname().nodename):
        refused = moo_here(*SWEEP)
        assert refused.status == 2
        assert "out=out is in use by another sweep" in refused.err
    done = moo_here(*SWEEP, "cache=true")
    assert done.status == 0
    assert "silent" not in done.err
    assert moo_here("compact", "out").status == 0
    assert len(table("out")) == 1


def test_a_writer_on_another_host_is_seen_and_respected(moo_here):
    with holder("node17"):
        assert "A sweep is running" in moo_here("status", "out").out
        assert moo_here(*SWEEP).status == moo_here("compact", "out").status == 2
    assert table("out").empty


def test_a_silent_writer_loses_the_folder_and_writes_no_more(moo_here, home, monkeypatch):
    monkeypatch.setattr(locks, "LEASE_SECONDS", 1.5)
    with holder("node17") as suspended:
        suspended.send_signal(signal.SIGSTOP)
        os.waitpid(suspended.pid, os.WUNTRACED)
        assert moo_here(*SWEEP).status == 0
        suspended.send_signal(signal.SIGCONT)
        assert "this process writes no more" in suspended.communicate("\n")[1]
    assert not (home / "out" / "late").exists()
