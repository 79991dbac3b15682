"""The process that follows a folder's batches into MLflow. Its argument is the folder.

A second argument makes it copy again the runs that `mlflow gc` has removed.
It reads the tracking URI as JSON from its input, and then `finish`. It writes a line for each
step, such as `connected` or `copied`, and `note …` for what the user should know. Its last lines
are `hidden DELETED REMOVED` and `complete`, or else `error …`.
"""

import json
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .._support.files import exclusive
from .._support.hashing import digest
from ..storage.folder import Folder
from ..storage.merging.follower import Follower
from ..storage.schema import conform
from .entries import entries
from .mirror import BUSY, contents, note_mirrored

_POLL_SECONDS = 0.5
_RUNS_AT_ONCE = 1000
_WAIT_FOR_TURN_SECONDS = 3


def main(folder: Folder, refill: bool = False) -> None:
    # MLflow prints too, so the messages get an output of their own.
    messages, sys.stdout = sys.stdout, sys.stderr

    def tell(message: str) -> None:
        print(" ".join(message.split()) + "\n", end="", file=messages, flush=True)  # in one piece

    uri, finishing = json.loads(sys.stdin.readline()), threading.Event()

    def obey() -> None:
        for _ in sys.stdin:
            finishing.set()
        os._exit(1)

    threading.Thread(target=obey, daemon=True).start()
    try:
        folder.state.mkdir(exist_ok=True)
        with _turn(folder, uri, finishing):
            _follow(folder, uri, finishing, tell, refill)
    except Exception as error:
        tell(f"error {str(error)[:300] or type(error).__name__}")
    else:
        tell("complete")
    os._exit(0)


@contextmanager
def _turn(folder: Folder, uri: str | None, finishing: threading.Event) -> Iterator[None]:
    """One mirror at a time fills a store. A sweep's mirror waits for as long as the sweep runs."""
    end = time.monotonic() + _WAIT_FOR_TURN_SECONDS
    while True:
        with exclusive(folder.state / f"mirror-{digest(uri)}.lock") as won:
            if won:
                yield
                return
        if finishing.is_set() and time.monotonic() > end:
            raise RuntimeError(BUSY)
        time.sleep(_POLL_SECONDS)


def _follow(
    folder: Folder,
    uri: str | None,
    finishing: threading.Event,
    tell: Callable[[str], None],
    refill: bool,
) -> None:
    from .client_store import MlflowStore
    from .embedded_store import EmbeddedStore

    store = EmbeddedStore(folder, tell) if uri is None else MlflowStore(folder, uri, tell)
    store.refill = refill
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
            store.close()
            note_mirrored(folder, uri, state)
            tell(f"hidden {len(store.deleted)} {len(store.removed)}")
            return
        finishing.wait(_POLL_SECONDS)


if __name__ == "__main__":
    main(Folder(Path(sys.argv[1])), refill=len(sys.argv) > 2)
