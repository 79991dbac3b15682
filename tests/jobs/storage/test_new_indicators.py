"""One folder, shared by builds of one format version that know different indicators."""

import io
import json
import shutil
from contextlib import chdir, contextmanager
from unittest.mock import patch

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from sweeps import QUIET, table

from moo.analysis.figures.curves import progress
from moo.analysis.report.gallery import Gallery
from moo.indicators import INDICATORS, Indicator
from moo.jobs import load, sweep
from moo.jobs.planning import launch_options
from moo.jobs.storage.folder import Folder
from moo.jobs.storage.schema import SCHEMAS

EPSILON = "epsilon_additive"
EARLIER = {name: each for name, each in INDICATORS.items() if name != EPSILON}
LATER = INDICATORS | {"least_sum": Indicator("the least sum", formula=lambda s: s.F.sum(1).min())}
SWEEP = ("algorithm=nsga2", "population=8", "generations=4", *QUIET)
OWN = """
import moo

zdt1 = moo.problems.zdt1(n_var=3)
problem = moo.Problem(zdt1.objectives, [0] * 3, [1] * 3, 2, front=zdt1.front)
"""


@contextmanager
def build_with(indicators):
    """This build, with another catalog and the columns that follow from it."""
    ours = SCHEMAS["runs"]
    fields = [field for field in ours if field.name not in INDICATORS]
    at = ours.get_field_index(next(iter(INDICATORS)))
    fields[at:at] = [pa.field(name, pa.float64()) for name in indicators]
    with (
        patch.dict(INDICATORS, indicators, clear=True),
        patch.dict(SCHEMAS, runs=pa.schema(fields, ours.metadata)),
        patch.object(launch_options, "_TABLE_COLUMNS", tuple(indicators)),
    ):
        yield


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    with chdir(place := tmp_path_factory.mktemp("builds")):
        (place / "own.py").write_text(OWN)
        with build_with(EARLIER):
            sweep(*SWEEP, "problem=zdt1", "seed=0,1", out="earlier")
        with build_with(LATER):
            sweep(*SWEEP, "problem=own.py:problem", "indicators=least_sum,gd", out="later")
    return place


@pytest.fixture
def moo(written, home, moo_here):
    """Runs a command that must succeed, beside copies of the folders."""
    shutil.copytree(written, home, dirs_exist_ok=True)

    def run(*words):
        done = moo_here(*words)
        assert done.status == 0, done.err
        return done

    return run


def tables_of(folder):
    return {path: path.read_bytes() for path in folder.glob("*/*.parquet")}


def assert_one_schema_of_version_2(folder):
    schemas = [pq.read_schema(path) for path in (folder / "runs").iterdir()]
    assert len({frozenset(schema.names) for schema in schemas}) == 1
    assert {schema.metadata[b"format_version"] for schema in schemas} == {b"2"}
    assert json.loads((folder / "format.json").read_text())["format_version"] == 2
    assert Folder(folder).survey()[1] == []


def report_without_figures(moo, folder, *options):
    with patch.object(Gallery, "__iter__", lambda _: iter(())):
        said = moo("report", folder, *options).err
    return (folder / "report" / "index.html").read_text(encoding="utf-8"), said


def test_readers_give_earlier_runs_the_value_that_they_would_have_stored(moo, home):
    before = tables_of(home / "earlier")
    assert EPSILON not in table("earlier") and load("earlier").runs[EPSILON].isna().all()
    assert moo("query", "earlier", f"select count({EPSILON}) from runs").out.split()[-1] == "0"
    expected = sweep(*SWEEP, "problem=zdt1", "seed=0,1", out="today").runs[EPSILON]
    compared = moo("compare", "earlier", "--indicator", EPSILON, "--format", "csv")
    cell = pd.read_csv(io.StringIO(compared.out)).iloc[0]
    assert [cell["best"], cell["worst"]] == pytest.approx(sorted(expected))
    page, _ = report_without_figures(moo, home / "earlier", "--indicator", EPSILON)
    assert f"The median is {expected.median():.3g} on ZDT1" in page and "pooled" not in page
    assert "same" in moo("verify", "earlier", "--all").out
    assert tables_of(home / "earlier") == before


def test_a_sweep_adds_the_column_and_repeats_no_run(moo, home):
    before = table("earlier")
    words = ("run", *SWEEP, "problem=zdt1", "seed=0,1,2", f"indicators={EPSILON}", "out=earlier")
    done = moo(*words)
    assert "2 done before, 1 to do" in done.err and "Adding new columns" in done.err
    assert "of 3 runs" in done.out and f"without {EPSILON}" not in done.out
    assert_one_schema_of_version_2(home / "earlier")
    after = duckdb.sql("from 'earlier/runs/*.parquet' order by seed").df()
    assert list(after[EPSILON].notna()) == [False, False, True]
    pd.testing.assert_frame_equal(table("earlier").query("seed < 2")[before.columns], before)
    assert "Adding" not in moo(*words).err
    # The earlier runs have no curve, and must not count as the worst.
    results = load("earlier")
    curve = progress(results.runs, results.history, EPSILON)
    assert curve["median"].iloc[-1] == after[EPSILON].iloc[-1]


def test_builds_can_take_turns_in_a_folder(moo, home):
    sweep(*SWEEP, "problem=zdt1", "seed=2", out="earlier")
    with build_with(EARLIER):
        sweep(*SWEEP, "problem=zdt1", "seed=3", out="earlier")
    assert_one_schema_of_version_2(home / "earlier")
    assert list(load("earlier").runs[EPSILON].notna()) == [False, False, True, False]


def test_an_unknown_indicator_is_kept_and_can_be_queried(moo, home):
    [stored] = table("later")["least_sum"]
    done = moo("run", *SWEEP, "problem=own.py:problem", "seed=0,1", "indicators=gd", "out=later")
    assert "1 done before, 1 to do" in done.err and "Adding" not in done.err
    assert_one_schema_of_version_2(home / "later")
    sql = "select least_sum from runs order by seed"
    answer = json.loads(moo("query", "later", sql, "--format", "json").out)
    assert answer == [{"least_sum": stored}, {"least_sum": None}]
    assert duckdb.sql("from 'later/runs/*.parquet'").df()["least_sum"].max() == stored


def test_a_command_that_named_an_unknown_indicator_is_verified_and_reported(moo, home):
    verdicts = [line for line in moo("verify", "later").out.splitlines() if "own.py" in line]
    assert [line.split()[0] for line in verdicts] == ["same"]
    page, said = report_without_figures(moo, home / "later")
    assert "has no least_sum" in said and "GD, root mean square" in page
