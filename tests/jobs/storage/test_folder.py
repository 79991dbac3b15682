import json
import re
import resource
import shutil

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from sweeps import QUIET, TABLES, Command, assert_same_rows, table

import moo
from moo.jobs import load, sweep
from moo.jobs.cli import main
from moo.jobs.storage import recorder
from moo.jobs.storage.folder import Folder

SWEEP = ("run", "algorithm=pisa,nsga2", "problem=zdt1", "generations=40", *QUIET)


@pytest.fixture(scope="module")
def two_batches(tmp_path_factory):
    """Seeds 0 and 1, then seed 2, however slow the machine is."""
    place = tmp_path_factory.mktemp("store")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(place)
        patch.setattr(recorder, "FLUSH_SECONDS", 3600)
        for seeds in ("0,1", "0,1,2"):
            assert main([*SWEEP, f"seed={seeds}", "out=out"]) == 0
    return place / "out"


@pytest.fixture
def folder(two_batches, home):
    shutil.copytree(two_batches, home / "whole")
    return shutil.copytree(two_batches, home / "out")


def test_rows_are_what_the_library_call_gives(folder):
    run = table(folder).query("algorithm == 'pisa' and seed == 2").iloc[0]
    result = moo.minimize("zdt1", "pisa", generations=40, seed=2, sample_every=None)
    front = table(folder, "fronts").query("run_id == @run.run_id")
    assert np.array_equal(np.stack(front["x"]), result.X)
    assert np.array_equal(np.stack(front["f"]), result.F)
    assert run[list(result.indicators)].to_dict() == result.indicators
    assert (run["evaluations"], run["n_solutions"]) == (result.evaluations, len(result.F))
    assert np.isnan(run["best_f"])
    curve = table(folder, "history").query("run_id == @run.run_id and indicator == 'gd'")
    assert curve["generation"].tolist() == list(range(4, 41, 4))
    assert curve["value"].tolist() == [sample.indicators["gd"] for sample in result.history]


def test_every_table_opens_without_us_and_has_one_schema(folder):
    for name in TABLES:
        schemas = {pq.read_schema(path).to_string() for path in (folder / name).iterdir()}
        assert len(schemas) == 1
        assert "format_version: '2'" in schemas.pop()
        [(rows,)] = duckdb.sql(f"select count(*) from '{folder / name}/*.parquet'").fetchall()
        assert rows == len(table(folder, name))


def test_repeating_a_command_runs_only_what_is_missing(moo_here, folder):
    before = table(folder)
    again = moo_here(*SWEEP, "seed=range(3)", "out=out")
    assert "6 done before, 0 to do" in again.err
    assert "zdt1" in again.out
    assert table(folder).equals(before)
    assert moo_here(*SWEEP, "seed=0", "generations=41", "out=out").status == 0
    assert table(folder).groupby("setting_id")["generations"].nunique().tolist() == [1] * 4


def truncate(path):
    path.write_bytes(path.read_bytes()[:100])


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize("harm", [truncate, flip_a_bit])
@pytest.mark.parametrize("name", ["runs", "fronts", "history"])
def test_a_damaged_shard_is_named_and_its_runs_are_redone(moo_here, home, folder, name, harm):
    shard = sorted((folder / name).iterdir())[1]
    harm(shard)
    status = moo_here("status", "out")
    assert shard.name in status.err
    assert "4 done, 0 failed, 2 missing" in status.out
    assert (len(load(folder).runs), len(load(folder).missing)) == (4, 2)
    again = moo_here(*SWEEP, "seed=0,1,2", "out=out")
    assert again.status == 0
    assert f"{name}/{shard.name}" in again.err
    assert "2 to do" in again.err
    assert (folder / "damaged" / name / shard.name).exists()
    assert_same_rows(folder, home / "whole")


@pytest.mark.parametrize("name", ["runs", "fronts"])
def test_a_batch_that_lacks_a_file_is_redone_without_duplicates(moo_here, home, folder, name):
    sorted((folder / name).iterdir())[0].unlink()
    assert moo_here(*SWEEP, "seed=0,1,2", "out=out").status == 0
    assert_same_rows(folder, home / "whole")


@pytest.mark.parametrize(
    ("limit", "population", "named"),
    [
        (0, 8, "a temporary folder"),
        (100, 8, r"\S+/config\.yaml"),
        (10_000, 800, "out/fronts/"),  # a batch's first file
        (10_000, 8, "out/runs/"),  # its last, of 14 kB, when the other two are in place
    ],
)
def test_a_disk_that_takes_no_more_is_named_and_harms_nothing(
    moo_here, home, folder, limit, population, named
):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    # One new run, because the clock decides how several are split into batches.
    words = (*SWEEP, "algorithm=nsga2", f"population={population}", "out=out")
    with Command(*words, preexec_fn=limit_file_size) as full:
        full.finish()
    assert full.status == 1
    assert re.search(f"error: could not write {named}", full.err)
    assert "Traceback" not in full.err
    assert_same_rows(folder, home / "whole")
    assert moo_here(*words).status == 0
    assert len(table(folder)) == 7


def test_a_second_sweep_on_one_folder_is_refused(moo_here, folder):
    with Folder(folder).writing(), Command(*SWEEP, "seed=7", "out=out") as second:
        assert second.finish().status == 2
        assert "out=out is in use by another sweep" in second.err
        assert "A sweep is running" in moo_here("status", "out").out
    assert "A sweep is running" not in moo_here("status", "out").out


@pytest.mark.parametrize("where", ["marker", "shard"])
def test_a_newer_format_is_refused_and_left_alone(moo_here, folder, where):
    if where == "marker":
        (folder / "format.json").write_text(json.dumps({"format_version": 7}))
    else:
        shard = sorted((folder / "runs").iterdir())[0]
        rows = pq.read_table(shard).drop_columns("format_version")
        pq.write_table(rows.append_column("format_version", pa.array([7] * len(rows))), shard)
    before = sorted(folder.rglob("*"))
    for words in ((*SWEEP, "out=out"), ("status", "out"), ("query", "out", "from runs")):
        done = moo_here(*words)
        assert done.status == 2
        assert "format version 7" in done.err
    assert sorted(folder.rglob("*")) == before


def test_a_folder_of_other_peoples_parquet_is_refused(moo_here, home):
    (home / "runs").mkdir()
    pq.write_table(pa.table({"a": [1]}), home / "runs" / "mine.parquet")
    assert moo_here(*SWEEP, "out=.").status == 2
    assert [path.name for path in home.rglob("*")] == ["runs", "mine.parquet"]


def test_query(moo_here, home, folder):
    odd = folder.rename(home / "it's [a] =folder?")
    sql = "select algorithm, count(*) n from runs join history using (run_id) group by 1 order by 1"
    rows = json.loads(moo_here("query", odd, sql, "--format", "json").out)
    assert [row["algorithm"] for row in rows] == ["nsga2", "pisa"]
    assert sum(row["n"] for row in rows) == len(table(home / "whole", "history"))
    assert moo_here("query", odd, "select * from runs").status == 0
    assert (
        moo_here("query", odd, "select '=1+1' a, -1 b", "--format", "csv").out == "a,b\n'=1+1,-1\n"
    )
    wrong = moo_here("query", odd, "select gdd from runs")
    assert wrong.status == 2
    assert "gdd" in wrong.err
    assert moo_here("query", "nowhere", "select 1").status == 2


def test_a_sweep_from_python_returns_its_own_rows(folder):
    results = sweep(
        *QUIET,
        algorithm=["pisa"],
        problem="zdt1",
        generations=40,
        seed=range(2, 4),
        preference=moo.Preference(np.zeros(2), [1, 1]),
        out=folder,
    )
    assert results.runs["seed"].tolist() == [2, 3]
    assert set(results.fronts["run_id"]) == set(results.runs["run_id"])
    assert len(table(folder)) == 7
    with pytest.raises(moo.InputError, match=r"seed=<object object at .*> is not a config value"):
        sweep(problem="zdt1", seed=object())
