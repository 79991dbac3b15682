"""Locks that hold on any disk.

Some shared disks have no `flock`, and on others it holds within one host only. So a lock is also a
lease: a file that names its holder, who renews it every second.
"""

import errno
import fcntl
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

# A lease is free once nobody has renewed it for so long, or at once if its holder died on our host.
LEASE_SECONDS = 20.0
_RENEW_SECONDS = 1.0
_POLL_SECONDS = 0.1
# How a disk says that it has no locks.
NO_LOCKS = {errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP}


class Lock:
    """`on_loss` is called, from a thread, if another host has taken it from a stalled holder."""

    def __init__(self, path: Path, on_loss: Callable[[], None] = lambda: None) -> None:
        from filelock import SoftFileLease

        self._path, self._lease_path = path.absolute(), _lease_of(path).absolute()
        self._lease = SoftFileLease(
            self._lease_path,
            lease_duration=LEASE_SECONDS,
            heartbeat_interval=_RENEW_SECONDS,
            on_compromise=lambda _: on_loss(),
            thread_local=False,
        )

    @contextmanager
    def tried(self, on_wait: Callable[[], object] | None = None) -> Iterator[bool]:
        """Try for it, and say whether it was won.

        With `on_wait`, a lease is watched until it is renewed or runs out, and that function is
        called once its holder seems to be gone. Without, a later try finds that it has run out.
        """
        with self._path.open("a") as file:
            if not _wins_flock(file) or not self._wins_lease(on_wait):
                yield False
                return
            try:
                yield True
            finally:
                with suppress(OSError):
                    self._lease.release()

    def is_ours(self) -> bool:
        try:
            return (self._lease.token or "?") in self._lease_path.read_text()
        except FileNotFoundError:
            return False

    def _wins_lease(self, on_wait: Callable[[], object] | None) -> bool:
        began, renewed_at, is_announced = time.monotonic(), _renewed_at(self._path), False
        # The first try may only clear a dead holder's lease away.
        while not (self._takes_lease() or self._takes_lease()):
            if on_wait is None or _renewed_at(self._path) not in (renewed_at, None):
                return False
            if time.monotonic() - began > 2 * LEASE_SECONDS:
                return False
            if not is_announced and time.monotonic() - began > 3 * _RENEW_SECONDS:
                is_announced = True
                on_wait()
            time.sleep(_POLL_SECONDS)
        return True

    def _takes_lease(self) -> bool:
        from filelock import Timeout

        with suppress(Timeout):
            self._lease.acquire(blocking=False)
        return self._lease.is_locked


def is_renewed(path: Path) -> bool:
    """Whether the lock at `path` has a holder, as far as the clocks of two hosts can tell."""
    return time.time() - (_renewed_at(path) or 0) < LEASE_SECONDS


def open_host_lock(name: str) -> int | None:
    """A file for this user's processes on this host to lock, in a folder where locks work."""
    for folder in (tempfile.gettempdir(), "/dev/shm", "/tmp"):
        path = Path(folder, f"moo-{name}-{os.getuid()}.lock")
        with suppress(OSError):
            handle = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_NOFOLLOW, 0o600)
            try:
                fcntl.flock(handle, fcntl.LOCK_UN)
            except OSError:
                os.close(handle)
            else:
                return handle
    return None


def _wins_flock(file: IO[str]) -> bool:
    """Where it works, it also keeps a holder that is merely stalled from losing its lease."""
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError as error:
        if error.errno not in NO_LOCKS:
            raise
    return True


def _lease_of(path: Path) -> Path:
    return path.with_suffix(".lease")


def _renewed_at(path: Path) -> float | None:
    try:
        with _lease_of(path).open() as file:  # NFS answers a bare `stat` from its cache
            return os.fstat(file.fileno()).st_mtime
    except OSError:
        return None
