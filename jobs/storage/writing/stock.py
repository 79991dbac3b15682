"""Checking the shards of a folder, which a writer may be merging meanwhile."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import ledger, shards

if TYPE_CHECKING:
    from ..folder import Folder


class Stock(NamedTuple):
    # For each table, its shards that are whole.
    sorted: dict[str, ledger.Sorted]
    damaged: list[Path]

    def live(self) -> dict[str, list[str]]:
        return {table: list(found.live) for table, found in self.sorted.items()}


def take_stock(folder: "Folder", tables: list[str]) -> Stock:
    leaders = {table: shards.batch_tables(table)[-1] for table in tables}
    found, damaged = {}, []
    for leader in dict.fromkeys(leaders.values()):
        together = [leader, *(t for t in tables if leaders[t] == leader and t != leader)]
        found[leader], faulty = _check(folder, together)
        damaged += faulty
    return Stock({table: found[leaders[table]] for table in tables}, damaged)


def _check(folder: "Folder", tables: list[str]) -> tuple[ledger.Sorted, list[Path]]:
    """The first of the tables has the files that count."""
    leader, whole, faults = tables[0], dict[str, np.ndarray](), dict[str, list[Path]]()
    is_outrun = True
    while is_outrun:
        listed, is_outrun = folder.steady_names(leader), False
        # The newest first, since those are the ones that get merged.
        for name in sorted(set(listed) - whole.keys() - faults.keys(), reverse=True):
            files = {table: folder.shard(table, name) for table in tables}
            if not (bad := [folder.path / t / name for t, data in files.items() if data is None]):
                whole[name] = folder.batches_in(leader, name, files[leader])
            elif folder.is_gone(leader, name):
                is_outrun = True
            else:
                ours = shards.is_ours(name)
                faults[name] = [path for path in bad if ours or path.exists()]
    names = [name for name in listed if name != shards.SCHEMA_SHARD]
    found = ledger.sort_out({name: whole[name] for name in names if name in whole})
    return found, [path for name in listed for path in faults.get(name, ())]
