"""What a writer does first: mending what a crash has left, and upgrading the files."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pyarrow as pa

from ..._support.console import say
from .. import shards
from ..merging.compactor import Compactor
from ..merging.evaluations import SharedCompactor
from ..schema import FORMAT_VERSION, SCHEMAS, widened
from ..shards import SCHEMA_SHARD

if TYPE_CHECKING:
    from ..folder import Folder


def repair(folder: "Folder") -> dict[str, list[str]]:
    """Set damaged batches aside, drop what is half written or replaced, and list the shards."""
    stock = folder.take_stock()
    for draft in (folder.state / "drafts").iterdir():
        draft.unlink()
    for path in stock.damaged:
        folder.set_aside(path)
    for table in ("runs", "failures"):
        Compactor(folder, table, folder.check_lock).mend_from(stock.sorted[table])
    SharedCompactor(folder).mend()
    if any(found.overlapping for found in stock.sorted.values()):
        stock = folder.take_stock()
    names = stock.live()
    for table in ("fronts", "history"):
        for name in set(filter(shards.is_ours, folder.shard_names(table))) - set(names[table]):
            (folder.path / table / name).unlink()
    return names


def upgrade(folder: "Folder", names: dict[str, list[str]]) -> pa.Schema:
    """Give all files of a table the same columns, as other programs expect. Return `runs`'s.

    Builds of one format version may know different indicators. So every file of `runs` is
    looked at, and a column that only another build knows is kept.
    """
    stored = {table: _schemas(folder, table, [SCHEMA_SHARD]) for table in SCHEMAS}
    stored["runs"] |= _schemas(folder, "runs", names["runs"])
    wanted = {table: widened(table, found.values()) for table, found in stored.items()}
    outdated = {
        table: [each for each in found.values() if shards.is_outdated(each, wanted[table])]
        for table, found in stored.items()
    }
    versions = [shards.declared_version(each) for found in outdated.values() for each in found]
    if min(versions, default=FORMAT_VERSION) < FORMAT_VERSION:
        say(f"Upgrading {folder.path} to format version {FORMAT_VERSION}")
    elif versions:
        say(f"Adding new columns to the files of {folder.path}")
    for table, schema in wanted.items():
        if SCHEMA_SHARD in stored[table] and not outdated[table]:
            continue
        for name in names[table] if table in names else folder.survey([table])[0][table]:
            data = folder.shard(table, name)
            if data and shards.is_outdated(shards.schema_of(data), schema):
                folder.write(folder.path / table / name, shards.upgraded(table, name, data, schema))
        # Last, because it marks the table as done.
        folder.write(folder.path / table / SCHEMA_SHARD, shards.encode_empty(table, schema))
    return wanted["runs"]


def _schemas(folder: "Folder", table: str, names: Iterable[str]) -> dict[str, pa.Schema]:
    return {name: shards.schema_of(data) for name in names if (data := folder.shard(table, name))}
