"""Which shards to merge, so that there are few files and no row is rewritten often."""

from collections.abc import Mapping

# A merge takes in up to about so much, for all tables of its batches together.
MERGED_BYTES = 32 * 2**20
# From this size on a shard is left alone. At half, each such merge is at least half new.
FULL_BYTES = MERGED_BYTES // 2
# How many small shards are too many. Another program that reads during a merge may have to try
# again, so a busy sweep merges only about once a minute, and more thoroughly when it ends.
WHILE_WRITING, AT_THE_END, AT_ALL = 32, 5, 2


def next_group(sizes: Mapping[str, int], too_many: int) -> list[str]:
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
    if len(group) < too_many:
        return []
    # An older shard joins in once the newer ones together have half its size.
    newest = group[too_many // 2 - 1 :]
    total = sum(sizes[name] for name in newest)
    for name in reversed(group[: -len(newest)]):
        if sizes[name] > 2 * total:
            break
        newest.insert(0, name)
        total += sizes[name]
    return newest
