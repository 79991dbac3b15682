"""Reading each batch of a table once, while the table grows and its shards are merged."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from .. import ledger, shards
from ..folder import Folder


class Follower:
    """For `runs` with its other two tables, for `failures` or for `evaluations`.

    It reads only shards whose names it `accepts`, and gives damaged files to `on_damage`.
    """

    def __init__(
        self,
        folder: Folder,
        table: str,
        accepts: Callable[[str], bool] = shards.is_ours,
        on_damage: Callable[[Path], object] = lambda path: None,
    ) -> None:
        self._folder, self._table = folder, table
        self._accepts, self._on_damage = accepts, on_damage
        self._batches: set[int] = set()
        self._names: set[str] = set()

    def skip(self, name: str) -> None:
        """For a batch that the caller is writing itself."""
        self._batches.add(ledger.batch_of(name))

    def news(
        self, rows_at_once: int, columns: Sequence[str] | None = None
    ) -> Iterator[tuple[str, dict[str, pa.Table]]]:
        """The batches not given before: the name of their shard, and their rows in each table."""
        is_outrun = True
        while is_outrun:
            listed, is_outrun = self._folder.steady_names(self._table), False
            self._names.intersection_update(listed)
            for name in filter(self._accepts, listed):
                if name in self._names:
                    continue
                if not self._batches.issuperset(self._batches_in(name)):
                    tables = shards.batch_tables(self._table)
                    files = {t: data for t in tables if (data := self._folder.shard(t, name))}
                    if len(files) == len(tables):
                        yield from self._unseen(name, files, rows_at_once, columns)
                    elif self._folder.is_gone(self._table, name):
                        is_outrun = True
                    else:
                        damaged = next(table for table in tables if table not in files)
                        self._on_damage(self._folder.path / damaged / name)
                self._names.add(name)

    def _batches_in(self, name: str) -> list[int]:
        return list(self._folder.batches_in(self._table, name).tolist())

    def _unseen(
        self, name: str, files: dict[str, bytes], rows_at_once: int, columns: Sequence[str] | None
    ) -> Iterator[tuple[str, dict[str, pa.Table]]]:
        tables, sizes = {}, {}
        for table, data in files.items():
            entries = shards.ledger_in(name, data)
            new = ~ledger.among(entries, self._batches)
            tables[table] = shards.chosen_rows(data, entries, new, columns)
            sizes[table], batches = entries["rows"][new].astype(int), entries["batch"][new]
        starts = {table: np.concatenate([[0], np.cumsum(rows)]) for table, rows in sizes.items()}
        cuts = np.unique(starts[self._table][:-1] // rows_at_once, return_index=True)[1]
        for first, end in zip(cuts, [*cuts[1:], len(batches)], strict=False):
            yield name, {t: rows[starts[t][first] : starts[t][end]] for t, rows in tables.items()}
            self._batches.update(batches[first:end].tolist())
