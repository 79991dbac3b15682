"""Killing `moo merge` and `moo compact`."""

import io
import random
import shutil
import time
from collections import Counter
from collections.abc import Callable
from contextlib import redirect_stderr
from pathlib import Path

import pyarrow.compute as pc
from aiming import is_in_mid_merge, started, wait_for_a_merge, wait_until
from commands import moo
from outcomes import Outcome

from moo.jobs import load
from moo.jobs.storage import shards
from moo.jobs.storage.folder import Folder
from moo.jobs.storage.merging.follower import Follower

Findings = tuple[Counter[str], list[str]]
_KILLS_A_FOLDER = 4
_SHARDS = 150


def strike_merge(sources: list[str], kills: int, calm: Outcome, rng: random.Random) -> Findings:
    out = Path("merged")
    return _strike(("merge", *sources, "--out", out), out, lambda: None, kills, calm, rng)


def strike_compaction(kills: int, calm: Outcome, rng: random.Random) -> Findings:
    out, pieces = Path("compacted"), _in_small_shards(calm)
    return _strike(("compact", out), out, lambda: shutil.copytree(pieces, out), kills, calm, rng)


def _strike(
    words: tuple[object, ...],
    out: Path,
    prepare: Callable[[], object],
    kills: int,
    calm: Outcome,
    rng: random.Random,
) -> Findings:
    """A few kills in a row, then the command undisturbed, and again with a new folder."""
    made, differences = Counter[str](), []
    while made.total() < kills:
        shutil.rmtree(out, ignore_errors=True)
        prepare()
        for _ in range(min(_KILLS_A_FOLDER, kills - made.total())):
            before = _stored(out)
            if not _kill(words, out, rng):
                break
            made[f"moo {words[0]}{', in mid-merge' * is_in_mid_merge(out)}"] += 1
            after = _stored(out)
            differences += ["a lost run"] * bool(before - after)
            differences += ["a doubled run"] * (len(after) < after.total())
        moo(*words)
        differences += calm.differences(out)
    moo("sync", out, "tracking.uri=null")
    return made, differences + calm.differences(out, with_mlflow=True)


def _kill(words: tuple[object, ...], out: Path, rng: random.Random) -> bool:
    """False if the command was too quick for it."""
    with started(*words) as process:
        if wait_until(process, Folder(out).is_being_written, pause=0.005):
            if rng.random() < 0.5:
                wait_for_a_merge(process, out, rng)
            else:
                time.sleep(rng.uniform(0, 0.7))
    return bool(process.returncode)


def _stored(out: Path) -> Counter[str]:
    with redirect_stderr(io.StringIO()):  # which says that a merge still lacks some parts
        return Counter(load(out).runs["run_id"] if (out / "runs").is_dir() else ())


def _in_small_shards(calm: Outcome) -> Path:
    """The same rows, as a release that never merged would have left them."""
    source, folder = Folder(calm.folder), Folder("pieces")
    folder.join()
    for table in ("runs", "evaluations"):
        size = len(calm.tables[table]) // _SHARDS + 1
        for name, tables in Follower(source, table).news(10**9):
            for first in range(0, len(tables[table]), size):
                piece = {table: tables[table][first : first + size]}
                ours = pc.field("run_id").isin(piece[table]["run_id"])
                piece = {
                    t: piece[t] if t in piece else rows.filter(ours) for t, rows in tables.items()
                }
                files = {t: shards.encode_table(rows) for t, rows in piece.items()}
                new = shards.name_for(files, shards.tag_in(name))
                for each, data in files.items():
                    folder.add(folder.path / each / new, data)
    return folder.path
