"""Adding to one results folder what others have and it lacks.

Every step asks the folder itself what it lacks, so a merge can be cut short and repeated.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from moo.analysis.samples import IMPORTED

from ..._support.console import warn
from .. import shards
from ..checkpoints import Checkpoints
from ..folder import Folder
from ..schema import EVALUATIONS, conform, widened, with_columns
from ..writing.repair import upgrade
from ..writing.writer import Writer
from .evaluations import SharedCompactor
from .follower import Follower
from .side_files import copy_side_files

_RUNS_AT_ONCE, _ROWS_AT_ONCE = 1000, 20_000
# Rows that agree in these columns tell of the same thing.
_IDENTITY = {
    "failures": ["run_id", "failed_at", "host"],
    EVALUATIONS: ["run_id", "order_in_run", "key", "error"],
}

Tables = dict[str, pa.Table]


@dataclass
class Joined:
    """What came of one source."""

    added: int = 0
    known: int = 0
    evaluations: int = 0
    # The runs that it has too, with other objective values.
    differing: list[str] = field(default_factory=list)


class Joiner:
    def __init__(self, writer: Writer) -> None:
        self._writer, self._folder = writer, writer.folder
        self.done = set(writer.done)
        self._folder.join("--out")
        self._shared = SharedCompactor(self._folder)
        self._identities = {table: self._stored_identities(table) for table in _IDENTITY}
        self._imported_seeds: dict[str, set[int]] = defaultdict(set)
        columns = ["experiment", "setting_id", "seed"]
        for rows in self._folder.each("runs", self._folder.survey(["runs"])[0]["runs"], columns):
            for run in rows.filter(pc.field("experiment") == IMPORTED).to_pylist():
                self._imported_seeds[run["setting_id"]].add(run["seed"])

    def add(self, source: Folder) -> Joined:
        """As in a sweep, a run comes after all that belongs to it."""
        copy_side_files(source, self._folder, self.done)
        joined = Joined(evaluations=self._add_rows(source, EVALUATIONS))
        self._add_rows(source, "failures")
        self._add_runs(source, joined)
        return joined

    def finish(self) -> None:
        Checkpoints(self._folder).discard_finished(self.done)
        self._writer.compact()
        # A source may have brought an indicator of another build.
        upgrade(self._folder, self._folder.survey()[0])
        self._shared.finish()

    def _add_runs(self, source: Folder, joined: Joined) -> None:
        known: dict[str, int] = {}
        for _, tables in _read(source, "runs", _RUNS_AT_ONCE):
            ids, tables = tables["runs"]["run_id"].to_pylist(), _each_run_once(tables)
            new = [run for run in dict.fromkeys(ids) if run not in self.done]
            wanted = pc.field("run_id").isin(pa.array(new, pa.string()))
            known |= _checksums([tables["fronts"].filter(~wanted)])
            joined.added, joined.known = joined.added + len(new), joined.known + len(ids) - len(new)
            if new:
                tables = {table: rows.filter(wanted) for table, rows in tables.items()}
                tables["runs"] = self._renumbered(tables["runs"])
                self._writer.commit({t: shards.encode_table(rows) for t, rows in tables.items()})
                self.done.update(new)
        if known:
            names = self._folder.survey(["fronts"])[0]["fronts"]
            ours = _checksums(self._folder.each("fronts", names, ["run_id", "f"]))
            joined.differing = [run for run in known if known[run] != ours.get(run)]

    def _renumbered(self, runs: pa.Table) -> pa.Table:
        """The seeds of imported runs only number them, from 0 in each folder."""
        seeds = runs["seed"].to_pylist()
        for row in np.flatnonzero(pc.equal(runs["experiment"], IMPORTED)):
            taken = self._imported_seeds[runs["setting_id"][row].as_py()]
            seeds[row] = max(taken) + 1 if seeds[row] in taken else seeds[row]
            taken.add(seeds[row])
        return runs.set_column(runs.column_names.index("seed"), runs.field("seed"), [seeds])

    def _add_rows(self, source: Folder, table: str) -> int:
        added = []
        for tag, tables in _read(source, table, _ROWS_AT_ONCE):
            identities = _identities(tables[table], table)
            is_new = ~_among(identities, self._identities[table])
            if not is_new.any():
                continue
            added.append(identities[is_new])
            files = {table: shards.encode_table(tables[table].filter(is_new))}
            if table == EVALUATIONS:
                name = shards.name_for(files, tag)
                self._folder.add(self._folder.path / table / name, files[table])
                self._shared.keep_up()
            else:
                self._writer.commit(files)
        self._identities[table] = np.sort(np.concatenate([self._identities[table], *added]))
        return sum(map(len, added))

    def _stored_identities(self, table: str) -> np.ndarray:
        names = self._folder.survey([table])[0][table]
        parts = self._folder.each(table, names, _IDENTITY[table])
        found = [_identities(rows, table) for rows in parts]
        return np.sort(np.concatenate([np.empty(0, np.uint64), *found]))


def _read(source: Folder, table: str, at_once: int) -> Iterator[tuple[str | None, Tables]]:
    """In today's format, with small batches of one tag put together."""

    def note(path: Path) -> None:
        warn(f"{path} is damaged or missing, and its rows are left out")

    waiting: dict[str | None, list[Tables]] = defaultdict(list)
    for name, tables in Follower(source, table, on_damage=note).news(at_once):
        tag = shards.tag_in(name)
        waiting[tag].append({t: shards.in_todays_format(t, rows) for t, rows in tables.items()})
        if sum(len(each[table]) for each in waiting[tag]) >= at_once or len(waiting[tag]) >= 100:
            yield tag, _together(waiting.pop(tag))
    yield from ((tag, _together(batches)) for tag, batches in waiting.items())


def _together(batches: list[Tables]) -> Tables:
    schemas = {t: widened(t, (each[t].schema for each in batches)) for t in batches[0]}
    return {
        table: pa.concat_tables(with_columns(each[table], schema) for each in batches)
        for table, schema in schemas.items()
    }


def _each_run_once(tables: Tables) -> Tables:
    """A folder has a run twice if the files of two were copied together by hand."""
    runs = tables["runs"]
    is_first = ~runs["run_id"].to_pandas().duplicated().to_numpy()
    if is_first.all():
        return tables
    samples = tables["history"].select(["run_id", "generation", "indicator"]).to_pandas()
    kept = {
        "fronts": np.repeat(is_first, runs["n_solutions"].to_numpy()),
        "history": ~samples.duplicated().to_numpy(),
        "runs": is_first,
    }
    return {table: rows.filter(kept[table]) for table, rows in tables.items()}


def _identities(rows: pa.Table, table: str) -> np.ndarray:
    """A hash of 64 bits for each row."""
    columns = conform(rows, table, _IDENTITY[table]).columns
    columns = [c.cast(pa.int64()) if pa.types.is_timestamp(c.type) else c for c in columns]
    columns = [c.cast(pa.string()) if pa.types.is_integer(c.type) else c for c in columns]
    parts = (column.cast(pa.binary()) for column in columns)
    joined = pc.binary_join_element_wise(*parts, b"\0", null_handling="replace")
    return np.asarray(pd.util.hash_array(joined.to_numpy(), categorize=False))


def _among(values: np.ndarray, ordered: np.ndarray) -> np.ndarray:
    return np.searchsorted(ordered, values, "right") > np.searchsorted(ordered, values, "left")


def _checksums(parts: Iterable[pa.Table]) -> dict[str, int]:
    """Of each run's objective values, given rows of `fronts`."""
    found: dict[str, int] = {}
    for rows in filter(len, parts):
        runs = pc.run_end_encode(rows["run_id"].combine_chunks())
        lists = rows["f"].combine_chunks()
        values, offsets = lists.values.to_numpy(), lists.offsets.to_numpy()
        fronts = np.split(values[: offsets[-1]], offsets[[0, *runs.run_ends.to_pylist()]])[1:]
        checksums = (zlib.crc32(front.tobytes()) for front in fronts)
        found |= dict(zip(runs.values.to_pylist(), checksums, strict=False))
    return found
