"""Designs in files, as we write them and as people save them."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from models import mixed
from sweeps import QUIET

import moo
from moo.jobs import sweep
from moo.setting import Setting
from moo.start.admission import designs_for

PLAIN = moo.Problem(lambda X: X, [0, 0], [2000, 2000], 2)
ROWS = [[0.5, 1500], [1.25, 3]]


def read(path, problem=PLAIN, name=None):
    return designs_for(Setting(problem, moo.algorithms.NSGA2()), path, name).tolist()


def saved(text, encoding="utf-8"):
    Path("known.csv").write_bytes(text.encode(encoding))
    return "known.csv"


@pytest.mark.parametrize(
    "text",
    [
        "0.5,1500\n1.25,3",
        "0,5;1500\r\n1,25;3\r\n;\r\n",
        ",0.5,,1500\n,1.25,,3",
        "0,5 1500\n1,25 3",
        "# x1 x2\n5e-1 1.5e3\n  1.25   3\n",
        "x2\tx1\tnote\n1500\t0.5\tgood, cheap; old\n3\t1.25\n",
        "sep=;\nKnown designs\n\nx1;x2;f1\n0,5;1.500;0,1\n1,25;3;\n",
        ',x1,x2,note\n0,0.5,"1,500","two\nlines"\n1,1.25,3,\n',
        ",0,1\n0,0.5,1500\n1,1.25,3\n",
        "x;f1\n[0.5 1500.000];0,1\n[1.250 3.000];0,2\n",
        '[{"x1": 0.5, "x2": 1500}, {"x2": 3, "x1": 1.25}]',
        '{"x": [0.5, 1500]}\n{"x": [1.25, 3]}\n',
        '{"designs": [[0.5, 1500], [1.25, 3]]}',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_is_read_however_it_is_laid_out(home, text, encoding):
    assert read(saved(text, encoding)) == ROWS


@pytest.mark.parametrize(
    ("text", "rows", "message"),
    [
        ("0,1\n0.5,1500\n", [[0, 1], ROWS[0]], "read as a design, and not as a header"),
        ("1,0.5,1500\n2,1.25,3\n", ROWS, "the first column is left out"),
        ("   x1    x2\n0  0.50  1500\n1  1.25     3\n", ROWS, "the first column is left out"),
        ("x1,x2\nmm,-\n0.5,1500\n", ROWS[:1], "line 2 is left out, as it has no numbers"),
        ("width;height\n0,5;1500\n", ROWS[:1], "width, height are read as x1, x2"),
    ],
)
def test_a_guess_is_told(home, text, rows, message):
    with pytest.warns(moo.InputWarning, match=message):
        assert read(saved(text)) == rows


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x1,x2\n\n0.3,0\n0.5,-0.4\n", "row 2 (line 4): x2=-0.4 must be a number from 0 to 2000"),
        ("x1,x2\n0.3,\n", "row 1 (line 2): x2 has no value"),
        ("0.3,#N/A\n0.5,1\n", "row 1 (line 1): x2='#N/A' must be a number"),
        ("x1;x2\n1,500;3\n", "x1=1,500 may be 1500 or 1.5"),
        ("x1,x2\n0,5,3\n0,7,3\n", "line 2 has 3 values, but the header on line 1 has 2"),
        ("x1,x2,f1\n1,2,3\n1,3\n", "line 3 has 2 values"),
        ("0.5,3,7\n0.6,3,7\n", "has 3 values, but a design has 2: x1, x2. Name the columns"),
        ("x1,x2\n0,5,3\n", "line 2 has 3 values"),
        ('x1,x2,note\n1,1,"open\n2,2,lost\n', "line 2 has a quotation mark that is never closed"),
        ("nan,nan\n1,1\n", "row 1 (line 1): x1='nan' must be"),
        ("x1,x2\n", "it holds no designs"),
        ("", "it holds no designs"),
        ("PK\x03\x04", "no workbook"),
        ("PAR1", "not valid Parquet"),
    ],
)
def test_a_fault_is_refused_with_its_place(home, text, message):
    with pytest.raises(moo.InputError, match=rf"^start=known\.csv: .*{re.escape(message)}"):
        read(saved(text))


def test_what_pandas_and_numpy_make_of_a_result_is_read_back(home):
    result = moo.minimize(mixed(), population=10, generations=2)
    designs = result.designs()
    designs.to_csv("a.csv")
    designs.to_csv("b.csv", sep=";", decimal=",", index=False)
    designs.to_parquet("c.parquet")
    np.save("d.npy", result.X)
    for name in ("a.csv", "b.csv", "c.parquet", "d.npy"):
        assert read(name, mixed()) == result.X.tolist(), name
    with pd.ExcelWriter("rounded.xlsx") as book:
        pd.DataFrame({"remarks": ["none"]}).to_excel(book, sheet_name="notes")
        typed = designs.replace({"material": {"=glass": "'=glass"}})  # or it would be a formula
        typed.to_excel(book, startrow=2, startcol=1)
    for orient in ("columns", "records", "split", "index", "table"):
        designs.to_json(f"rounded_{orient}.json", orient=orient)
    for path in home.glob("rounded*"):
        np.testing.assert_allclose(read(path, mixed()), result.X, atol=1e-9, err_msg=path.name)


@pytest.mark.parametrize("kind", ["csv", "xlsx", "parquet"])
def test_an_export_of_several_problems_gives_each_its_own_designs(moo_here, kind):
    options = {"population": 6, "generations": 1, "out": "r"}
    results = sweep(*QUIET, problem=[mixed(), "zdt1", "zdt2", "srn"], **options)
    path = f"best.{kind}"
    assert moo_here("export", "r", "--out", path).status == 0
    for name, problem in (("simulate", mixed()), ("zdt2", moo.problems.zdt2())):
        runs = results.runs.query("problem == @name")["run_id"]
        stored = results.fronts[results.fronts["run_id"].isin(runs)]["x"]
        assert sorted(read(path, problem, name)) == sorted(map(list, stored))
    with pytest.raises(moo.InputError, match=r"2 sets of designs in it fit.*zdt1.*zdt2"):
        read(path, moo.problems.zdt3())
