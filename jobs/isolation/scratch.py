"""A temporary folder for each process, which is removed even if the process is killed."""

import atexit
import fcntl
import os
import shutil
import socket
import tempfile
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

PREFIX = "moo-work-"


def own_prefix() -> str:
    """Hosts may share the temporary folder, and not see each other's locks."""
    return f"{PREFIX}{zlib.crc32(socket.gethostname().encode()):08x}-"


@cache
def scratch_folder() -> Path:
    remove_abandoned()
    draft = Path(tempfile.mkdtemp(prefix="moo-new-")).resolve()
    # The lock says that its owner lives. It has it before anyone looks for it by name.
    with suppress(OSError):
        fcntl.flock(os.open(draft, os.O_RDONLY), fcntl.LOCK_EX)
    folder = draft.rename(draft.with_name(draft.name.replace("moo-new-", own_prefix())))
    atexit.register(_remove_own, folder, os.getpid())
    return folder


def remove_abandoned() -> None:
    """Remove this user's folders whose processes have died, as Ray's workers do without notice."""
    for folder in Path(tempfile.gettempdir()).glob(f"{own_prefix()}*"):
        with suppress(OSError):
            handle = os.open(folder, os.O_RDONLY | os.O_NOFOLLOW | os.O_DIRECTORY)
            try:
                if os.fstat(handle).st_uid == os.getuid():
                    fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    shutil.rmtree(folder, ignore_errors=True)
            finally:
                os.close(handle)


def _remove_own(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # and not a fork of it
        shutil.rmtree(folder, ignore_errors=True)
