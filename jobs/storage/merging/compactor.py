"""Merging the small shards of a table.

The merged files are complete before they are moved into place, and only then are the small ones
deleted. A kill in between leaves both, which `ledger` tells apart.
"""

import os
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ..._support.files import StorageError, sync_folder, writing_to
from .. import ledger, shards
from ..schema import widened, with_columns
from .policy import AT_ALL, WHILE_WRITING, next_group

if TYPE_CHECKING:
    from ..folder import Folder

# What a merge holds in memory of its output.
_ROW_GROUP_BYTES = 8 * 2**20
_BATCHES_AFTER_A_FAULT = 100


class Compactor:
    """For `runs` with its other two tables, for `failures` or for `evaluations`.

    The caller holds a lock against other compactors, and `check` raises if that is lost.
    """

    def __init__(self, folder: "Folder", table: str, check: Callable[[], None]) -> None:
        self._folder, self._table, self._check = folder, table, check
        self._tables = shards.batch_tables(table)
        self._drafts = folder.state / f"merging-{table}"
        self._sizes: dict[str, int] = {}
        self._pause = 0

    def due(self, too_many: int = WHILE_WRITING) -> list[str]:
        """The shards to merge next. Those with different tags stay apart."""
        names = filter(shards.is_ours, self._folder.shard_names(self._table))
        known, measure = self._sizes, self._folder.batch_bytes
        self._sizes = {name: known.get(name) or measure(self._table, name) for name in names}
        series: dict[str | None, dict[str, int]] = defaultdict(dict)
        for name, size in self._sizes.items():
            series[shards.tag_in(name)][name] = size
        groups = (next_group(sizes, too_many) for sizes in series.values())
        return next(filter(None, groups), [])

    def keep_up(self, too_many: int = WHILE_WRITING) -> None:
        """After a new batch. A disk too full for a merge may still have room for results."""
        self._pause -= 1
        try:
            if self._pause <= 0 and (group := self.due(too_many)):
                if self.needs_mending():
                    self.mend()
                else:
                    self._merge(group)
        except StorageError:
            self._pause = _BATCHES_AFTER_A_FAULT

    def finish(self) -> None:
        """Merge all that can be merged. The table must have been mended."""
        while group := self.due(AT_ALL):
            self._merge(group)

    def mend(self) -> None:
        """Finish what a kill has cut short, and set damaged shards aside."""
        stock = self._folder.take_stock(self._tables)
        self._check()
        for path in stock.damaged:
            self._folder.set_aside(path)
        self.mend_from(stock.sorted[self._table])

    def mend_from(self, found: ledger.Sorted) -> None:
        shutil.rmtree(self._drafts, ignore_errors=True)
        self._delete(found.replaced)
        if found.overlapping:
            live = (self._folder.batches_in(self._table, name) for name in found.live)
            self._merge(found.overlapping[:1], set(np.concatenate([*live]).tolist()))
            self.mend()

    def needs_mending(self) -> bool:
        """Whether a batch seems to be in two shards. It reads only the ledgers."""
        names = self._folder.shard_names(self._table)
        if not any(map(shards.is_merged, names)):
            return False
        batches = np.concatenate([self._folder.batches_in(self._table, name) for name in names])
        return len(np.unique(batches)) < len(batches)

    def _merge(self, group: list[str], without: set[int] | None = None) -> None:
        files = {t: {name: self._folder.shard(t, name) for name in group} for t in self._tables}
        if damaged := {n: t for t in self._tables for n, data in files[t].items() if not data}:
            self._check()
            for name, table in damaged.items():
                self._folder.set_aside(self._folder.path / table / name)
            return
        with writing_to(self._folder.shown(self._folder.path / self._table)):
            shutil.rmtree(self._drafts, ignore_errors=True)
            self._drafts.mkdir()
            drafts = Path(tempfile.mkdtemp(dir=self._drafts))
            try:
                for table in self._tables:
                    sources = {name: data for name, data in files.pop(table).items() if data}
                    _write_merged(drafts / table, table, sources, without or set())
                name = shards.merged_name(group[0], [drafts / table for table in self._tables])
                self._check()
                for table in self._tables:
                    (drafts / table).replace(self._folder.path / table / name)
                # Or a power cut could keep the deletions and lose this.
                for table in self._tables:
                    sync_folder(self._folder.path / table)
                self._delete([each for each in group if each != name])
            finally:
                shutil.rmtree(drafts, ignore_errors=True)

    def _delete(self, names: Sequence[str]) -> None:
        """From `runs` first: a file there that lacks its other two would count as damaged."""
        for table in reversed(self._tables):
            with writing_to(self._folder.shown(self._folder.path / table)):
                for name in names:
                    (self._folder.path / table / name).unlink(missing_ok=True)


def _write_merged(path: Path, table: str, sources: dict[str, bytes], without: set[int]) -> None:
    files = {name: pq.ParquetFile(pa.BufferReader(data)) for name, data in sources.items()}
    schema = widened(table, (file.schema_arrow for file in files.values()))
    ledgers, waiting, size = [], list[pa.Table](), 0
    with path.open("wb") as sink:
        with shards.parquet_writer(sink, schema) as writer:
            for name, file in files.items():
                entries = ledger.ledger_of(name, file.metadata)
                kept = ~ledger.among(entries, without)
                ledgers.append(entries[kept])
                for rows in _row_groups(file, ledger.rows_of(entries, kept)):
                    waiting.append(rows if rows.schema == schema else with_columns(rows, schema))
                    size += rows.get_total_buffer_size()
                    if size >= _ROW_GROUP_BYTES:
                        writer.write_table(pa.concat_tables(waiting))
                        waiting, size = [], 0
            if waiting:
                writer.write_table(pa.concat_tables(waiting))
            writer.add_key_value_metadata(ledger.as_metadata(ledgers))
        sink.flush()
        os.fsync(sink.fileno())


def _row_groups(file: pq.ParquetFile, kept: np.ndarray) -> Iterator[pa.Table]:
    for index in range(file.num_row_groups):
        rows = file.read_row_group(index, use_threads=False)
        own, kept = kept[: len(rows)], kept[len(rows) :]
        yield rows if own.all() else rows.filter(own)
