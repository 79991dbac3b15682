"""Adding batches to a folder that this process holds."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import pyarrow as pa

from ..._support.files import StorageError
from .. import shards
from ..merging.compactor import Compactor
from ..merging.policy import AT_THE_END
from ..records import Failed, Finished

if TYPE_CHECKING:
    from ..folder import Folder


class Writer:
    """Merges small shards as it goes. `done` holds the ids of the runs there at the start."""

    def __init__(
        self, folder: "Folder", done: set[str], runs_schema: pa.Schema | None = None
    ) -> None:
        self.folder, self.done, self._runs_schema = folder, done, runs_schema
        self._grown: set[str] = set()
        self._compactors = {
            table: Compactor(folder, table, folder.check_lock) for table in ("runs", "failures")
        }

    def append(self, records: Sequence[Finished | Failed]) -> None:
        if finished := [record for record in records if isinstance(record, Finished)]:
            self.commit(shards.encode_finished(finished, self._runs_schema))
        if failed := [record for record in records if isinstance(record, Failed)]:
            self.commit(shards.encode_failed(failed))

    def commit(self, files: dict[str, bytes]) -> None:
        """Store one batch, given as a file for each of its tables."""
        name = shards.name_for(files)
        try:
            for table, data in files.items():
                self.folder.write(self.folder.path / table / name, data)
        except StorageError:
            for table in files:
                with suppress(OSError):
                    (self.folder.path / table / name).unlink()
            raise
        self._grown.add(leader := [*files][-1])
        self._compactors[leader].keep_up()

    def tidy(self) -> None:
        """After the last batch, leave few small shards in the tables that have grown."""
        while self._grown:
            self._compactors[self._grown.pop()].keep_up(AT_THE_END)

    def compact(self) -> None:
        """Merge all that can be merged, but for `evaluations`."""
        for compactor in self._compactors.values():
            compactor.finish()
