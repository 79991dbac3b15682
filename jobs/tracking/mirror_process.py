"""The process that follows a folder's batches into MLflow. Its argument is the folder.

It reads the tracking URI as JSON from its input, and then `finish`. It writes a line for each
step: `connected`, `listed`, `copied`, `read`, and last `complete` or `error …`.
"""

import json
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from .._support.files import exclusive
from .._support.hashing import digest
from ..storage.folder import Folder
from ..storage.merging.follower import Follower
from ..storage.schema import conform
from .entries import entries
from .mirror import contents, note_mirrored

_POLL_SECONDS = 0.5
_RUNS_AT_ONCE = 1000


def main(folder: Folder) -> None:
    # MLflow prints too, so the messages get an output of their own.
    messages, sys.stdout = sys.stdout, sys.stderr

    def tell(message: str) -> None:
        print(" ".join(message.split()), file=messages, flush=True)

    uri, finishing = json.loads(sys.stdin.readline()), threading.Event()

    def obey() -> None:
        for _ in sys.stdin:
            finishing.set()
        os._exit(1)

    threading.Thread(target=obey, daemon=True).start()
    try:
        folder.state.mkdir(exist_ok=True)
        with exclusive(folder.state / f"mirror-{digest(uri)}.lock") as won:
            if not won:
                raise RuntimeError("another process is copying this folder to it")
            _follow(folder, uri, finishing, tell)
    except Exception as error:
        tell(f"error {str(error)[:300] or type(error).__name__}")
    else:
        tell("complete")
    os._exit(0)


def _follow(
    folder: Folder, uri: str | None, finishing: threading.Event, tell: Callable[[str], None]
) -> None:
    from .client_store import MlflowStore
    from .embedded_store import EmbeddedStore

    store = EmbeddedStore(folder, tell) if uri is None else MlflowStore(folder, uri, tell)
    tell("connected")
    follower = Follower(folder, "runs")
    while True:
        last, state = finishing.is_set(), contents(folder)
        # A damaged batch is redone, and comes by again.
        for _, tables in follower.news(_RUNS_AT_ONCE):
            store.copy(entries(**{table: conform(rows, table) for table, rows in tables.items()}))
            tell("read")
        if last:
            store.copy_report()
            note_mirrored(folder, uri, state)
            return
        finishing.wait(_POLL_SECONDS)


if __name__ == "__main__":
    main(Folder(Path(sys.argv[1])))
