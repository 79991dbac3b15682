"""Writing files so that a crash or a full disk leaves nothing half done."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .locks import Lock


class StorageError(OSError):
    """A file could not be written. The message names it, and is shown without a traceback."""


@contextmanager
def writing_to(place: Path | str) -> Iterator[None]:
    """Turn the block's `OSError` into a `StorageError` that names `place`."""
    try:
        yield
    except StorageError:
        raise
    except OSError as error:
        raise StorageError(
            f"could not write {place}: {error.strerror or error}. What was stored before is "
            "intact; mend the cause and repeat the command"
        ) from None


def write_atomically(path: Path, data: bytes, scratch: Path, shown_as: Path | None = None) -> None:
    """Write in `scratch`, on the same disk but out of readers' sight, and then move into place."""
    draft = scratch / f"{path.parent.name}-{path.name}.part"
    with writing_to(shown_as or path):
        try:
            path.parent.mkdir(exist_ok=True)
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        except OSError:
            with suppress(OSError):
                draft.unlink()
            raise


def read_unless_gone(path: Path) -> bytes | None:
    """On NFS, a file that another host deletes is gone even for those who have it open."""
    try:
        return path.read_bytes()
    except OSError as error:
        if error.errno not in (errno.ENOENT, errno.ESTALE):
            raise
    return None


def sync_folder(path: Path) -> None:
    """Make the names in a folder last. Not every file system can."""
    handle = os.open(path, os.O_RDONLY)
    with suppress(OSError):
        os.fsync(handle)
    os.close(handle)


@contextmanager
def exclusive(path: Path, on_loss: Callable[[], None] = lambda: None) -> Iterator[bool]:
    """Try for a `Lock`, and say whether it was won. It comes free if the process dies."""
    with Lock(path, on_loss).tried(lambda: None) as won:
        yield won
