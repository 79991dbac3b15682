"""A folder of format version 1, under today's readers and writers."""

import itertools
import json
import shutil

import duckdb
import pyarrow.parquet as pq
import pytest
from sweeps import QUIET, ROOT, TABLES, table

from moo.jobs import load
from moo.jobs.storage.folder import Folder
from moo.jobs.storage.schema import SCHEMAS

ORIGINAL = ROOT / "tests" / "released" / "format_1" / "folder"
NEW_RUN = ("run", "algorithm=nsga2", "problem=zdt2", "generations=2", "out=old")


@pytest.fixture
def old(home):
    return shutil.copytree(ORIGINAL, home / "old")


def files_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_has_the_original_rows(folder):
    for name in TABLES:
        before = pq.read_table(ORIGINAL / name).drop_columns("format_version")
        assert pq.read_table(folder / name).select(before.column_names).equals(before)


def assert_upgraded(folder):
    assert Folder(folder).survey()[1] == []
    for name, schema in SCHEMAS.items():
        for path in (folder / name).iterdir():
            assert pq.read_schema(path).equals(schema)


def test_readers_see_the_new_columns_and_write_nothing(moo_here, old):
    before = files_of(old)
    results = load(old)
    assert results.runs[["variables", "objectives"]].isna().all(axis=None)
    assert len(results.fronts) and results.fronts["design"].isna().all()
    sql = "select count(*) n, count(design) named, max(objectives[1]) f from runs join fronts using"
    answer = moo_here("query", old, f"{sql} (run_id)", "--format", "json")
    assert json.loads(answer.out) == [{"n": len(results.fronts), "named": 0, "f": None}]
    assert answer.err == ""
    assert files_of(old) == before


def test_a_writer_upgrades_once_and_other_programs_see_one_schema(moo_here, old):
    assert "Upgrading old to format version 2" in moo_here(*NEW_RUN, *QUIET).err
    assert_upgraded(old)
    for name in TABLES:
        assert set(duckdb.sql(f"from 'old/{name}/*.parquet'").df()["format_version"]) == {2}
    assert {"variables", "objectives"} < set(table(old)) and len(table(old)) == 13
    assert "Upgrading" not in moo_here(*NEW_RUN, *QUIET).err


class Killed(BaseException):
    pass


class Mortal(Folder):
    """Dies just before it moves a file into place, which is the only step that readers can see."""

    writes_left = 0

    def write(self, path, data):
        if not self.writes_left:
            (self.state / "drafts" / "half.part").write_bytes(data[:50])
            raise Killed
        self.writes_left -= 1
        super().write(path, data)


def test_a_kill_at_any_step_loses_and_doubles_nothing(moo_here, home):
    for step in itertools.count():
        folder = Mortal(shutil.copytree(ORIGINAL, home / str(step)))
        folder.writes_left = step
        try:
            with folder.writing():
                break
        except Killed:
            pass
        assert_has_the_original_rows(folder.path)
        assert folder.survey() == Folder(ORIGINAL).survey()
        if {2} < set(table(folder.path, "fronts")["format_version"]):
            sql = "select count(*), count(design), count(distinct format_version) from fronts"
            counts = moo_here("query", folder.path, sql).out.split()[-3:]
            assert counts == [str(len(load(folder.path).fronts)), "0", "2"]
        with Folder(folder.path).writing() as writer:
            assert len(writer.done) == 12
        assert_upgraded(folder.path)
    assert step > len(list(ORIGINAL.glob("*/*.parquet")))
    assert_has_the_original_rows(folder.path)


def test_damage_to_an_upgraded_file_still_shows(old):
    folder = Folder(old)
    with folder.writing():
        pass
    first, second = sorted((old / "fronts").iterdir())[:2]
    whole = first.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in (40, len(whole) - 6)]
    for harmed in (*flipped, whole[:100], b"", second.read_bytes()):
        first.write_bytes(harmed)
        assert folder.survey()[1] == [first]


def test_a_damaged_file_is_set_aside_and_not_sealed(old):
    shard = sorted((old / "history").iterdir())[0]
    shard.write_bytes(shard.read_bytes()[:-1])
    with Folder(old).writing() as writer:
        assert len(writer.done) < 12
    assert (old / "damaged" / "history" / shard.name).exists()
    assert_upgraded(old)


def test_mlflow_gets_each_run_once_across_the_upgrade(moo_here, old):
    assert "Copied 12 runs" in moo_here("sync", old, "tracking.uri=null").out
    assert moo_here(*NEW_RUN, *QUIET).status == 0
    assert "Copied 1 run." in moo_here("sync", old, "tracking.uri=null").out
