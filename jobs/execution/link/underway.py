"""The runs that have been going for a while, as the driver last heard of them."""

import json
import threading
from contextlib import suppress
from typing import NamedTuple

from moo.watching.progress import Progress, clock

from ...storage.folder import Folder

_REMEMBERED = 1000
_FILE = "underway.json"


class Report(NamedTuple):
    run_id: str
    setting_id: str
    # The run in words.
    name: str
    progress: Progress
    # How long it has been going.
    seconds: float

    def describe(self) -> str:
        return f"{self.name}: {self.progress.describe()}, {clock(self.seconds)}"


class Underway:
    """Any thread may use it."""

    def __init__(self) -> None:
        self._reports: dict[str, Report] = {}
        self._lock = threading.Lock()
        # Their last reports may still be on the way.
        self._ended: dict[str, None] = {}

    def update(self, report: Report) -> None:
        with self._lock:
            if report.run_id not in self._ended:
                self._reports[report.run_id] = report

    def remove(self, run_id: str) -> None:
        with self._lock:
            self._reports.pop(run_id, None)

    def end(self, run_id: str) -> None:
        with self._lock:
            self._reports.pop(run_id, None)
            self._ended[run_id] = None
            if len(self._ended) > _REMEMBERED:
                del self._ended[next(iter(self._ended))]

    def reports(self) -> list[Report]:
        """The oldest first."""
        with self._lock:
            return list(self._reports.values())


def publish(folder: Folder, reports: list[Report]) -> None:
    """For `moo status`. It is no result, so a failure to write it is none either."""
    with suppress(OSError):
        if reports:
            folder.write(folder.state / _FILE, json.dumps(reports).encode())
        else:
            (folder.state / _FILE).unlink(missing_ok=True)


def published(folder: Folder) -> list[Report]:
    try:
        rows = json.loads((folder.state / _FILE).read_bytes())
        return [Report(*row)._replace(progress=Progress(*row[3])) for row in rows]
    except (OSError, ValueError, TypeError):
        return []
