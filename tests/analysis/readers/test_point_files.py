"""Files as tools write them and as people save them."""

import moocore
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moo.analysis.readers.point_files import Reading, read_points
from moo.errors import InputError

POINTS = [[0.1, 1750.25], [-0.25, 0.5], [3.0, 7e-05]]
CLEAN = "f1,f2\n0.1,1750.25\n-0.25,0.5\n3,7e-05\n"
BARE = CLEAN.removeprefix("f1,f2\n")
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("points")

    def read(content, name="points.csv", **options):
        path = folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return sets_in(path, **options)

    return read


def sets_in(path, **options):
    return [points.F.tolist() for points in read_points(path, Reading(**options)).sets]


SAVED = {
    "clean": CLEAN,
    "no header": BARE,
    "byte-order mark": BARE.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page": ("Größe,Länge\n" + BARE).encode("cp1252"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "jmetal": BARE.replace(",", " ").replace("\n", " \n"),
    "aligned": "  f1    f2\n 0.1  1.75025D+03\n−0.25\t.5\n 3.  7E-5",
    "decimal commas": GERMAN,
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "quoted decimal commas": '"0,1","1750,25"\n"-0,25","0,5"\n3,"7e-05"\n',
    "thousands": GERMAN.replace("1750", "1.750"),
    "sep line": "sep=;\n" + GERMAN,
    "title": "Results of 3 May, 2024\n\n" + CLEAN,
    "padded title": "Run 7;\n;\n" + GERMAN,
    "title and no header": "My results\n" + BARE,
    "units": "run,cost,mass\n-,EUR,kg\n" + "".join(f"1,{row}\n" for row in BARE.split()),
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,\n"),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "pandas index": pd.DataFrame(POINTS).to_csv(),
    "remark": pd.DataFrame(POINTS, columns=["cost", "mass"]).assign(by="nsga2").to_csv(index=False),
    "variables": pd.DataFrame(POINTS, columns=["f1", "f2"]).assign(x1=9).iloc[:, ::-1].to_csv(),
    "savetxt header": "# x1 f1 f2\n" + "".join(f"9 {a} {b}\n" for a, b in POINTS),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_saved_file_reads_as_the_clean_one(read, content):
    assert read(content) == [POINTS]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "1,2,3\n", "line 5 has 3 values, but the header on line 1 has 2"),
        ("0.5\n" + BARE, "line 1 has 1 value, but the other rows have 2"),
        ("f1,f2\n0.5\n" + BARE, "line 2 is under the header"),
        ("f1,f2\n0,5,0,25\n", "line 2 has 4 values"),
        ("Title\n\n" + CLEAN + "nan,1\n", "line 7: 'nan' is not a finite number"),
        ("NaN,NaN\n" + BARE, "line 1: 'NaN' is not a finite number"),
        (BARE + "#N/A,1\n", "line 4: '#N/A' is not a finite number"),
        ("0.1,oops\n" + BARE, "line 1: 'oops' is not a number"),
        (CLEAN + ",1\n", "line 5: '' is an empty cell"),
        (CLEAN + "1e999,1\n", "line 5: '1e999' is too large"),
        (GERMAN + "0.5;1\n", "line 5: '0.5' does not fit the decimal comma"),
        ("1,234;5\n2,500;6\n", "line 1: '1,234' may have a decimal mark or a thousands"),
        ("0,05\n0,5\n", "line 1: the commas in '0,05' may be decimal marks"),
        ("name,cost\na,1\nb,2\n", "line 2: 'a' is not a number"),
        ("f1,f2,violation\n1,2,-1\n", "line 2: the violation -1.0"),
        ("run,f1\n1,2\n,3\n1,4\n", "line 3 does not say which run"),
        ("f1,f2\n", "no rows of numbers"),
        ("", "no rows of numbers"),
        (b"PK\x03\x04\x00\x00binary workbook", "it cannot be unpacked"),
        (b"\x00\x01 some binary file", "it is not text"),
        (b"PAR1 cut short", "not valid Parquet"),
    ],
)
def test_a_faulty_file_is_refused_with_the_line_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=rf"points\.csv: .*{message}"):
        read(content)


def test_options_settle_what_is_ambiguous(read):
    assert read("1,234;5\n", decimal="comma") == [[[1.234, 5]]]
    assert read("1,234;5\n", decimal="point") == [[[1234, 5]]]
    assert read("0,05\n0,5\n", decimal="comma") == [[[0.05], [0.5]]]
    assert read("0,1\n" + BARE, header=True) == [POINTS]
    assert read("a,b,c\n1,2,3\n", columns=["c", "1"]) == [[[3, 1]]]
    assert read("1 2 7\n3 4 8\n5 6 7\n", run_column="3") == [[[1, 2], [5, 6]], [[3, 4]]]


def test_units_are_no_level_of_the_header(read):
    assert read("f1,f2\n-,-\n0,1\n1,0\n") == [[[0, 1], [1, 0]]]


def test_blank_lines_part_sets_only_in_plain_text(read):
    text = "1 2\n2 1\n\n3 4\n"
    assert read(text, "FUN") == [[[1, 2], [2, 1]], [[3, 4]]]
    assert read(text, "FUN", blank_lines="ignore") == [[[1, 2], [2, 1], [3, 4]]]
    assert read(text.replace(" ", "\t"), "FUN.tsv") == [[[1, 2], [2, 1], [3, 4]]]
    assert len(read(text.replace(" ", ","), blank_lines="split")) == 2
    for doubtful in ("1 2\n\n2 1\n\n3 4\n", "f1 f2\n" + text):
        with pytest.raises(InputError, match="may start a new set, or be an empty row"):
            read(doubtful, "FUN")


def test_sets_agree_with_moocore(tmp_path):
    path = tmp_path / "sets.dat"
    path.write_text("# three runs\n1\t2.5\n2\t1\n\n\n3e-1\t4\n# the last\n5\t6\n7\t1\n\n")
    theirs = moocore.read_datasets(path)
    assert sets_in(path) == [theirs[theirs[:, -1] == k, :-1].tolist() for k in (1, 2, 3)]


@given(
    st.lists(st.lists(st.floats(-1e300, 1e300), min_size=3, max_size=3), min_size=1, max_size=5),
    st.sampled_from([",", ", ", "\t", " "]),
)
def test_any_doubles_come_back_bit_for_bit(read, rows, delimiter):
    assert read("\n".join(delimiter.join(map(repr, row)) for row in rows)) == [rows]


def test_parquet(tmp_path):
    path = tmp_path / "points.parquet"
    pd.DataFrame(POINTS, columns=["cost", "mass"], index=[7, 3, 5]).to_parquet(path)
    assert sets_in(path) == [POINTS]
    pd.DataFrame({"run_id": list("aab"), "x": [[1.0]] * 3, "f": POINTS}).to_parquet(path)
    assert sets_in(path) == [POINTS[:2], POINTS[2:]]
    pd.DataFrame({"f1": [1.0, None]}).to_parquet(path)
    with pytest.raises(InputError, match="row 2: nan is not a finite number"):
        sets_in(path)


def test_npy(tmp_path):
    path = tmp_path / "points.npy"
    for array, expected in ((POINTS, [POINTS]), ([POINTS, POINTS], [POINTS, POINTS])):
        np.save(path, array)
        assert sets_in(path) == expected
    for array, message in (
        (np.ones(3), r"shape \(3,\)"),
        (np.array([[{}]]), "not a plain .npy array"),
        ([[[1.0], [2.0]], [[np.nan], [3.0]]], "set 2, row 1: nan"),
    ):
        np.save(path, array)
        with pytest.raises(InputError, match=message):
            sets_in(path)
