"""Which batches a shard holds.

A merged shard lists in its metadata the batches that it was made of, with the number of rows of
each. So it takes the place of their files from the moment that it exists, whether or not they are
deleted yet, and also in a copy of the folder that still has them.
"""

import base64
import hashlib
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow.parquet as pq
from numpy.typing import NDArray

MERGED = "-merged.parquet"
_KEY = b"batches"
# A ledger has an entry for each batch, in the order of the rows.
_ENTRY = np.dtype([("batch", "<u8"), ("rows", "<u4")])
Ledger = NDArray[np.void]


class Sorted(NamedTuple):
    # No two of these share a batch.
    live: list[str]
    # All their batches are in live shards.
    replaced: list[str]
    # Only some are. That takes two copies of a folder, merged apart and then copied together.
    overlapping: list[str]


def batch_of(name: str) -> int:
    """What a ledger calls the batch that was first written under this name."""
    return int.from_bytes(hashlib.blake2b(name.encode(), digest_size=8).digest())


def ledger_of(name: str, metadata: pq.FileMetaData) -> Ledger:
    # Rows that are read and written again may carry along a ledger that is not theirs.
    if not name.endswith(MERGED) or (listed := (metadata.metadata or {}).get(_KEY)) is None:
        return np.array([(batch_of(name), metadata.num_rows)], _ENTRY)
    return np.frombuffer(base64.b64decode(listed), _ENTRY)


def as_metadata(ledgers: Iterable[Ledger]) -> dict[bytes, bytes]:
    return {_KEY: base64.b64encode(b"".join(ledger.tobytes() for ledger in ledgers))}


def among(ledger: Ledger, batches: set[int]) -> NDArray[np.bool_]:
    return np.array([batch in batches for batch in ledger["batch"].tolist()], dtype=bool)


def rows_of(ledger: Ledger, chosen: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which rows belong to the chosen entries."""
    return np.repeat(chosen, ledger["rows"])


def sort_out(batches: Mapping[str, NDArray[np.uint64]]) -> Sorted:
    """Given the batches of each shard. The shard with more of them wins."""
    covered: set[int] = set()
    live, others = [], []
    for name in sorted(batches, key=lambda name: (-len(batches[name]), name)):
        if covered.isdisjoint(own := batches[name].tolist()):
            covered.update(own)
            live.append(name)
        else:
            others.append(name)
    replaced = {name for name in others if covered.issuperset(batches[name].tolist())}
    return Sorted(sorted(live), sorted(replaced), sorted(set(others) - replaced))
