"""Which shards to merge, so that there are few files and no row is rewritten often."""

from collections.abc import Mapping

# A merge takes in up to about so much, for all tables of its batches together.
MERGED_BYTES = 32 * 2**20
# From this size on a shard is left alone. At half, each such merge is at least half new.
FULL_BYTES = MERGED_BYTES // 2
# While a sweep goes on, the newest shards are merged once there are so many small ones.
MAX_SMALL_SHARDS = 10


def next_group(sizes: Mapping[str, int], *, thorough: bool = False) -> list[str]:
    """Neighbours among shards that are given oldest first, or none if no merge is due."""
    group: list[str] = []
    total = 0
    for name, size in sizes.items():
        if size < FULL_BYTES:
            group.append(name)
            total += size
        if size >= FULL_BYTES or total >= MERGED_BYTES:
            if len(group) > 1:
                return group
            group, total = [], 0
    if thorough:
        return group if len(group) > 1 else []
    if len(group) < MAX_SMALL_SHARDS:
        return []
    # An older shard joins in once the newer ones together have half its size.
    newest = group[-MAX_SMALL_SHARDS // 2 :]
    total = sum(sizes[name] for name in newest)
    for name in reversed(group[: -len(newest)]):
        if sizes[name] > 2 * total:
            break
        newest.insert(0, name)
        total += sizes[name]
    return newest
