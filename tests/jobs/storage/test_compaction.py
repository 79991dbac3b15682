"""Merging shards, whatever happens meanwhile."""

import errno
import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import duckdb
import numpy as np
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_designs import run_of
from sweeps import QUIET, ROOT, TABLES, table

import moo
from moo.jobs import load, load_evaluations
from moo.jobs._support.files import StorageError
from moo.jobs.storage.folder import Folder
from moo.jobs.storage.merging import compactor
from moo.jobs.storage.merging.follower import Follower
from moo.jobs.storage.merging.policy import AT_THE_END, FULL_BYTES, WHILE_WRITING, next_group
from moo.jobs.storage.records import Failed


def run(number):
    """With one to three solutions, and for every other one a history."""
    designs = [{"x": number, "a": i, "b": -i} for i in range(1 + number % 3)]
    record = run_of(designs, {"a": "min", "b": "min"})
    record.row |= {"run_id": f"run-{number:04d}", "seed": number}
    record.history = [(1, 10, {"hv": float(number)})] * (number % 2)
    return record


def failure(number):
    when = datetime(2026, 1, 1, tzinfo=UTC)
    return Failed({"run_id": f"failed-{number}", "error": "no mesh", "failed_at": when})


def write(path, numbers):
    with Folder(path).writing() as writer:
        for number in numbers:
            writer.append([run(number), *[failure(number)] * (number % 2)])
    return Path(path)


def compact(path):
    with Folder(path).writing() as writer:
        writer.compact()


def ours(path):
    results = load(path)
    return {name: sorted(getattr(results, name)["run_id"]) for name in TABLES}


def theirs(path):
    return {name: sorted(table(path, name)["run_id"]) for name in TABLES}


def expected(numbers):
    return {
        "runs": [f"run-{n:04d}" for n in numbers],
        "fronts": [f"run-{n:04d}" for n in numbers for _ in range(1 + n % 3)],
        "history": [f"run-{n:04d}" for n in numbers if n % 2],
        "failures": sorted(f"failed-{n}" for n in numbers if n % 2),
    }


def shards_of(path, name="runs"):
    return Folder(path).shard_names(name)[:-1]


@given(st.lists(st.integers(1, 2 * FULL_BYTES) | st.integers(1, 10**5), max_size=300))
def test_the_policy_keeps_the_order_and_few_small_shards(batches):
    sizes, written = {}, 0
    for number, size in enumerate(batches):
        sizes[f"{number:04d}"] = size
        while group := next_group(sizes, WHILE_WRITING):
            names = list(sizes)
            assert names[names.index(group[0]) :][: len(group)] == group and len(group) > 1
            merged = sum(sizes.pop(name) for name in group)
            sizes, written = dict(sorted((sizes | {group[0]: merged}).items())), written + merged
        full = sum(size >= FULL_BYTES for size in sizes.values())
        assert len(sizes) < 2 * full + WHILE_WRITING
    assert written <= 10 * sum(batches)


def test_a_sweep_merges_as_it_goes_and_keeps_every_value_in_its_place(home, monkeypatch):
    monkeypatch.setattr(compactor, "_ROW_GROUP_BYTES", 5000)
    with Folder("out").writing() as writer:
        for number in range(40):
            writer.append([run(number), *[failure(number)] * (number % 2)])
            assert len(shards_of("out")) < WHILE_WRITING
    monkeypatch.setattr(compactor, "next_group", lambda *_: [])
    write("plain", range(40))
    assert len(shards_of("out")) < AT_THE_END < len(shards_of("plain"))
    for name in TABLES:
        merged, plain = (pq.read_table(home / place / name) for place in ("out", "plain"))
        assert merged.equals(plain)
        assert duckdb.sql(f"from 'out/{name}/*.parquet'").shape == plain.shape


def test_a_kill_at_any_step_loses_and_doubles_nothing(home, kills):
    write("out", range(2))
    compact("out")
    write("out", range(2, 4))
    copies = kills(lambda: compact("out"), home / "out")
    assert len(copies) > 15
    assert any(theirs(copy) != expected(range(4)) for copy in copies)
    for copy in copies:
        assert ours(copy) == expected(range(4))
        # Another program may see rows twice, but misses none.
        assert all(set(theirs(copy)[t]) == set(expected(range(4))[t]) for t in TABLES)
        write(copy, [])
        assert theirs(copy) == expected(range(4))
        assert not list(copy.glob(".state/merging-*/*")) + list(copy.glob("damaged"))


def test_a_reader_finds_rows_that_were_merged_after_it_listed_them(home):
    write("out", range(3))
    compact("out")
    write("out", range(3, 5))
    reader = Folder("out")
    names = reader.intact()
    compact(write("out", range(5, 8)))
    read = {name: sorted(reader.read(name, names[name])[0].to_pylist()) for name in TABLES}
    assert read == expected(range(5))


def test_so_does_one_whose_open_file_goes_stale_as_on_nfs(home, monkeypatch):
    reader, read = Folder(write("out", range(3))), Path.read_bytes
    names = reader.intact()["runs"]
    compact("out")

    def stale_if_gone(path):
        if not path.exists():
            raise OSError(errno.ESTALE, "Stale file handle")
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", stale_if_gone)
    assert sorted(reader.run_ids("runs", names)) == expected(range(3))["runs"]


def test_a_check_that_a_merge_overtakes_reports_no_damage(home, monkeypatch):
    write("out", range(4))
    reader, read = Folder("out"), Folder.shard

    def overtaken(table, name):
        if len(shards_of("out")) > 1 and table == "fronts" and name != "schema.parquet":
            compact("out")
        return read(reader, table, name)

    monkeypatch.setattr(reader, "shard", overtaken)
    assert reader.survey() == ({name: shards_of("out", name) for name in TABLES}, [])


def test_a_follower_gets_each_run_once_with_its_own_rows(home):
    follower, seen = Follower(Folder("out"), "runs"), []
    for numbers in (range(3), range(3, 25), range(25, 27), []):
        write("out", numbers)
        for _, tables in follower.news(4):
            seeds = tables["runs"]["seed"].to_pylist()
            assert len(seeds) <= 4
            assert all(
                rows["run_id"].to_pylist() == expected(seeds)[t] for t, rows in tables.items()
            )
            seen += seeds
            if len(seen) == 1:
                compact("out")
    assert seen == list(range(27))


def test_a_copy_that_rsync_never_cleans_has_each_run_once(home, moo_here):
    for numbers in (range(3), range(3, 30), range(30, 32)):
        shutil.copytree(write("cluster", numbers), "laptop", dirs_exist_ok=True)
    assert ours("laptop") == expected(range(32)) != theirs("laptop")
    assert moo_here("compact", "laptop").status == 0
    assert theirs("laptop") == expected(range(32))


def test_two_copies_that_were_merged_apart_are_mended(home, moo_here):
    shutil.copytree(write("cluster", range(4)), "laptop")
    compact(write("laptop", [7]))
    compact(write("cluster", [4, 5, 6]))
    shutil.copytree("cluster", "laptop", dirs_exist_ok=True)
    status = moo_here("status", "laptop")
    assert "7 done" in status.out
    assert "`moo compact` mends this" in status.err
    assert moo_here("compact", "laptop").status == 0
    assert theirs("laptop") == ours("laptop") == expected(range(8))


def test_a_damaged_shard_is_never_merged_and_a_damaged_merge_replaces_nothing(home):
    with Folder(write("out", range(4))).writing() as writer:
        (home / "out/history" / shards_of("out")[1]).write_bytes(b"rot")
        shutil.copytree("out", "before", ignore=shutil.ignore_patterns(".state"))
        writer.compact()
    assert theirs("out")["runs"] == expected([0, 2, 3])["runs"]
    [merged] = shards_of("out")
    shutil.copytree("before", "out", dirs_exist_ok=True)
    (home / "out/fronts" / merged).write_bytes(b"rot")
    write("out", [])
    assert theirs("out")["fronts"] == expected([0, 2, 3])["fronts"]


def test_a_disk_too_full_for_a_merge_still_takes_results(home, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(compactor, "_write_merged", full)
    assert theirs(write("out", range(35))) == expected(range(35))
    with pytest.raises(StorageError, match="out/runs: No space"):
        compact("out")
    assert theirs("out") == expected(range(35))


def test_evaluations_are_merged_by_problem_and_still_recalled(home, moo_here):
    def optimize(problem, seed):
        return moo.minimize(problem, "nsga2", population=4, generations=1, seed=seed, cache="out")

    results = {(p, s): optimize(p, s) for s in range(33) for p in ("zdt1", "zdt2")}
    assert len(shards_of("out", "evaluations")) < WHILE_WRITING
    before = load_evaluations("out")
    assert len(before) == len(table("out", "evaluations")) == 66 * 8
    assert moo_here("compact", "out").status == 0
    assert len(shards_of("out", "evaluations")) == 2
    assert np.array_equal(optimize("zdt2", 3).F, results["zdt2", 3].F)
    assert load_evaluations("out").equals(before)


def test_a_kill_while_evaluations_are_merged_is_mended_by_the_next_writer(home, kills, moo_here):
    def optimize(seed, path):
        moo.minimize("zdt1", "nsga2", population=4, generations=1, seed=seed, cache=path)

    for seed in range(3):
        optimize(seed, "out")
    copies = kills(lambda: moo_here("compact", "out"), home / "out")
    doubled = [copy for copy in copies if len(table(copy, "evaluations")) > 24]
    assert len(doubled) == 3
    assert {len(load_evaluations(copy)) for copy in copies} == {24}
    optimize(0, doubled[0])
    write(doubled[1], [])
    moo_here("compact", doubled[2])
    assert {len(table(copy, "evaluations")) for copy in doubled} == {24}


def test_a_query_during_a_sweep_outlasts_a_merge(home, moo_here, monkeypatch):
    from moo.jobs.commands import query

    with Folder(write("out", range(4))).writing() as writer:
        view = query._conformed
        monkeypatch.setattr(query, "_conformed", lambda *given: writer.compact() or view(*given))
        sql = "select count(*) n from runs join fronts using (run_id)"
        assert json.loads(moo_here("query", "out", sql, "--format", "json").out) == [{"n": 7}]
        assert "in use by a sweep" in moo_here("compact", "out").err


def test_a_released_folder_is_compacted_whole(home, moo_here):
    [released] = (ROOT / "tests/released").glob("format_1/**/format.json")
    before = load(shutil.copytree(released.parent, "out"))
    assert "and have" in moo_here("compact", "out").out
    assert len(shards_of("out")) == 1
    for name in ("runs", "fronts", "history", "failures"):
        then, now = (
            getattr(each, name).drop(columns="format_version") for each in (before, load("out"))
        )
        assert then.equals(now)
    assert moo_here("run", "problem=zdt1", "generations=1", "out=out", *QUIET).status == 0
