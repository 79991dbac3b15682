"""`moo export`, read back with other people's readers."""

import csv
import io
import shutil

import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest
from made_up_designs import run_of, stored
from openpyxl.utils.escape import unescape
from sweeps import ROOT

from moo.jobs import load

AIMS = {"mass": "min", "=gain": "max"}
TEXTS = ["=1+1", "007", "2024-01-02", "#N/A", 'a,"b"\r\nc', "bell\x07", "_x0041_", " 钢 ", "TRUE"]
DESIGNS = [
    {
        "text": text,
        "mixed": [1, "1", None][n % 3],
        "w": [0.1 + 0.2, -1e-300],
        "bits": [True, False],
        "mass": n / 3,
        "=gain": n + 0.1 + 0.2,
        "big": 2**60 + 1,
    }
    | ({"count": n} if n else {})
    for n, text in enumerate(TEXTS)
]
SPREAD = ["text", "mixed", "w[0]", "w[1]", "bits[0]", "bits[1]", "mass", "=gain", "big", "count"]
HEADER = ["instance", *SPREAD, "problem", "algorithm", "variant", "seed", "run_id"]


@pytest.fixture
def out(home):
    return stored(home / "out", run_of(DESIGNS, AIMS))


def test_csv_has_every_digit_and_no_formula(moo_here, home, out):
    printed = moo_here("export", out, "--format", "csv").out
    header, *rows = csv.reader(io.StringIO(printed, newline=""))
    assert header == [name.replace("=", "'=") for name in HEADER]
    assert [row[1] for row in rows] == ["'=1+1", *TEXTS[1:]]
    assert [float(row[7]) for row in rows] == [design["mass"] for design in DESIGNS]
    assert '"007","1",0.30000000000000004,-1e-300,True,False,' in printed
    assert "Wrote 9 designs of 1 problem" in moo_here("export", out, "--out", "a.CSV").err
    assert (home / "a.CSV").read_bytes() == printed.encode("utf-8-sig")


def test_excel_keeps_text_as_text_and_every_digit(moo_here, out):
    assert moo_here("export", out, "--out", "a.xlsx").status == 0
    header, *rows = openpyxl.load_workbook("a.xlsx").active.rows
    assert [cell.value for cell in header] == HEADER
    assert {cell.data_type for cell in (*header, *(row[1] for row in rows))} == {"s"}
    for row, design in zip(rows, DESIGNS, strict=True):
        assert unescape(row[1].value) == design["text"]
        assert [cell.value for cell in row[2:11]] == [
            *(design["mixed"], *design["w"], *design["bits"], design["mass"], design["=gain"]),
            *(str(design["big"]), design.get("count")),
        ]


def test_parquet_keeps_lists_and_types(moo_here, out):
    assert moo_here("export", out, "--out", "a.parquet").status == 0
    for row, design in zip(pq.read_table("a.parquet").to_pylist(), DESIGNS, strict=True):
        as_text = {"mixed": design["mixed"] and "1"}
        assert repr({name: row[name] for name in design}) == repr(design | as_text)
    assert pd.read_parquet("a.parquet")["count"].dtype == "Int64"


def test_outputs_of_changing_shape_and_clashing_names_are_all_kept(moo_here, home):
    designs = [
        {"w": [1], "w[0]": 2, "seed": 5, "mass": 1.0, "log": "none", "grid": [[1, 2], [3]]},
        {"w": [3], "w[0]": 4, "seed": 6, "mass": 1.0, "log": [7], "grid": []},
    ]
    stored(home / "out", run_of(designs, {"mass": "min"}))
    found = pd.read_csv(io.StringIO(moo_here("export", "out").out))
    assert found[["w[0]_", "w[0]", "seed", "seed_"]].values.tolist() == [[1, 2, 5, 0], [3, 4, 6, 0]]
    assert (found["log"][0], found["log[0]"][1], found["grid[1][0]"][0]) == ("none", 7, 3)
    assert moo_here("export", "out", "--out", "a.parquet").status == 0
    assert pd.read_parquet("a.parquet")["log"].tolist() == ["none", "[7]"]


def test_each_problem_gets_a_sheet_with_a_name_that_excel_takes(moo_here, home):
    names = ["History", "'a/b:[c]?'", "x" * 40 + "1", "X" * 40 + "2"]
    runs = [run_of([{name: 1, "f": 1.0}], {"f": "min"}, problem=name) for name in names]
    assert moo_here("export", stored(home / "out", *runs), "--out", "a.xlsx").status == 0
    sheets = pd.read_excel("a.xlsx", sheet_name=None)
    assert list(sheets) == ["_a_b__c___", "History (2)", "X" * 31, "x" * 27 + " (2)"]
    assert [sheet.columns[1] for sheet in sheets.values()] == sorted(names)


@pytest.mark.parametrize(
    ("value", "named"),
    [([0] * 16_384, "16,391 columns"), ("a" * 40_000, "40,000 characters")],
    ids=["wide", "long"],
)
def test_what_excel_cannot_hold_is_refused_and_the_old_file_stays(moo_here, home, value, named):
    stored(home / "out", run_of([{"w": value, "f": 1.0}], {"f": "min"}))
    (home / "a.xlsx").write_text("mine")
    done = moo_here("export", "out", "--out", "a.xlsx")
    assert done.status == 2 and named in done.err
    assert (home / "a.xlsx").read_text() == "mine"


def test_problems_with_nothing_feasible_are_named(moo_here, out):
    stored(out, run_of(DESIGNS, AIMS, problem="hopeless", violation=0.25))
    some, none = moo_here("export", out), moo_here("export", out, "--problem", "hopeless")
    assert (some.status, none.status, none.out) == (0, 2, "")
    assert "hopeless" not in some.out
    for done in (some, none):
        assert "feasible design of hopeless n_obj=2: the least violation is 0.25" in done.err


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ("--out a.xls", "--out a.xls must end in"),
        ("--format xlsx", "--out designs.xlsx"),
        ("--format csv --out a.xlsx", "does not fit"),
        ("--out no/a.csv", "no folder no"),
        ("--out taken.csv", "could not write taken.csv"),
        ("--out out/runs/a.parquet", "lies in a table"),
        ("--algorithm b", "unknown algorithm 'b'"),
    ],
)
def test_bad_input_is_named_and_leaves_no_file(moo_here, home, out, options, named):
    (home / "taken.csv").mkdir()
    before = set(home.rglob("*"))
    done = moo_here("export", out, *options.split())
    assert done.status and named in done.err
    assert set(home.rglob("*")) == before


def test_an_old_folder_gives_what_no_stored_point_dominates(moo_here, home):
    old = shutil.copytree(ROOT / "tests" / "released" / "format_1" / "folder", home / "old")
    done, results = moo_here("export", old), load(old)
    exported = pd.read_csv(io.StringIO(done.out), dtype=str)
    assert "imported point" in done.err and exported["instance"].nunique() > 1
    for instance, everything in results.designs().query("violation == 0").groupby("instance"):
        maximize = results.runs.set_index("run_id")["maximize"][everything["run_id"].iloc[0]]
        names = [f"f{j + 1}" for j in range(len(maximize))]
        F = everything[names].to_numpy()
        loss = F * (1 - 2 * maximize)
        beaten = [((loss <= p).all(axis=1) & (loss < p).any(axis=1)).any() for p in loss]
        best = {tuple(f) for f, lost in zip(F, beaten, strict=True) if not lost}
        assert (
            set(map(tuple, exported[exported["instance"] == instance][names].map(float).values))
            == best
        )
