"""Starting a command, and choosing the instant at which to kill it."""

import random
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from commands import MOO

from moo.jobs.storage.folder import Folder
from moo.jobs.storage.schema import SCHEMAS

_PATIENCE_SECONDS = 180.0


@contextmanager
def started(*words: object) -> Iterator[psutil.Popen]:
    """It is killed when the block ends. What it printed is in the file `log`."""
    with Path("log").open("a") as log:
        command = [MOO, *map(str, words)]
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=log)
    try:
        yield process
    finally:
        with suppress(psutil.Error):
            process.kill()
        process.wait()


def wait_until(process: psutil.Popen, is_met: Callable[[], object], pause: float = 0.02) -> bool:
    """False if the process ends first, which it may only do in good order."""
    began = time.monotonic()
    while not is_met():
        if (status := process.poll()) is not None:
            if status:
                raise RuntimeError(f"{process.args} ended with {status}: {Path('log').read_text()}")
            return False
        if time.monotonic() - began > _PATIENCE_SECONDS:
            raise TimeoutError(f"{process.args} is stuck: {Path('log').read_text()[-2000:]}")
        time.sleep(pause)
    return True


def wait_for_a_merge(process: psutil.Popen, folder: Path, rng: random.Random) -> bool:
    """Until merged files are being moved into place, which takes only milliseconds."""

    def merged() -> set[str]:
        tables = ("fronts", "evaluations")
        return {path.name for table in tables for path in folder.glob(f"{table}/*merged*")}

    before = merged()
    is_running = wait_until(process, lambda: merged() - before, pause=0.0002)
    time.sleep(rng.uniform(0, 0.002))
    return is_running


def is_in_mid_merge(folder: Path) -> bool:
    """Whether the folder has files that our readers pass over."""
    live = Folder(folder).survey(SCHEMAS)[0]
    return any(len(live[t]) + 1 < len(Folder(folder).shard_names(t)) for t in SCHEMAS)
