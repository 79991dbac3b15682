"""Tables of per-run indicator values, in each of their shapes."""

import numpy as np
import pandas as pd
import pytest

from moo.analysis.readers.indicator_tables import TableReading, read_indicator_table
from moo.errors import InputError

RUNS = pd.DataFrame(
    {
        "instance": ["ZDT1"] * 4 + ["DTLZ 2"] * 4,
        "label": ["A", "A", "MOEA/D, DE", "MOEA/D, DE"] * 2,
        "seed": [0, 1] * 4,
        "NHV": np.arange(8) / 8 + 0.01,
        "IGD+": np.arange(8) / 16,
    }
)
NAMED = RUNS.rename(columns={"instance": "Problem", "label": "Algorithm", "seed": "ExecutionId"})
LONG = NAMED.melt(list(NAMED)[:3], var_name="IndicatorName", value_name="IndicatorValue")
BY_ALGORITHM = LONG.pivot(
    index=["Problem", "IndicatorName", "ExecutionId"], columns="Algorithm", values="IndicatorValue"
).reset_index()
WRITERS = {
    "t.csv": lambda frame, path: frame.to_csv(path),
    "t.csv.gz": lambda frame, path: frame.to_csv(path, sep=";", decimal=",", index=False),
    "t.tsv": lambda frame, path: frame.to_csv(path, sep="\t", encoding="utf-16"),
    "t.txt": lambda frame, path: frame.to_csv(path, sep=" ", index=False, lineterminator="\r"),
    "t.xlsx": lambda frame, path: frame.to_excel(path, startrow=2),
    "t.parquet": lambda frame, path: frame.to_parquet(path),
}


@pytest.fixture
def read(tmp_path):
    def read(text, indicator=None, **roles):
        (tmp_path / "study.csv").write_text(text)
        return read_indicator_table(tmp_path / "study.csv", TableReading(roles), indicator)

    return read


def rows(runs):
    return sorted(runs[list(RUNS)].values.tolist())


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("frame", [NAMED, LONG, BY_ALGORITHM], ids=["wide", "long", "algorithms"])
def test_every_shape_gives_the_same_runs(tmp_path, frame, name):
    WRITERS[name](frame, tmp_path / name)
    runs, indicators, [note] = read_indicator_table(tmp_path / name)
    assert rows(runs) == rows(RUNS) and sorted(indicators) == ["IGD+", "NHV"]
    assert "problems from Problem; runs from ExecutionId" in note


def test_a_table_with_only_the_algorithms(read):
    runs, indicators, notes = read("A,B\n1,2\n3,\n", "hv")
    assert runs.values.tolist() == [
        ["study", "A", 0, 1],
        ["study", "A", 1, 3],
        ["study", "B", 0, 2],
    ]
    assert indicators == ["hv"] and "such as run 1 of B" in notes[-1]


def test_sizes_join_the_instance_and_budgets_are_no_indicators(read):
    text = "method,problem,M,D,run,evaluations,hv\nA,p,3,7,a,100,1\nA,p,5,9,a,200,2\n"
    runs, indicators, _ = read(text)
    assert runs["instance"].tolist() == ["p D=7 n_obj=3", "p D=9 n_obj=5"] and indicators == ["hv"]
    assert runs["evaluations"].tolist() == [100, 200]


def test_failed_runs_are_left_out_and_an_algorithm_may_be_called_moea(read):
    runs = read("run,status,MOEA,M\n1,ok,0.5,0.25\n2,failed,0,0\n").runs
    assert runs[["label", "value"]].values.tolist() == [["MOEA", 0.5], ["M", 0.25]]


def test_numbers_within_names_do_not_decide_the_delimiter(read):
    runs = read("algorithm,problem,hv\nA,WFG 1 with 3 objectives,0.5\n").runs
    assert runs.values.tolist() == [["WFG 1 with 3 objectives", "A", 0, 0.5]]


def test_names_that_differ_by_a_slip_are_pointed_out(read):
    notes = read("algorithm,run,hv\nNSGA-II,0,1\nnsgaii,1,2\nDE 1.5,0,1\nDE 15,0,1\n").notes
    assert len(notes) == 2 and "'NSGA-II' and 'nsgaii' are kept apart" in notes[1]


def test_missing_values_doubled_rows_and_names_of_keys(read):
    text = "algorithm,run,metric,value\nA,0,hv,\nA,0,seed,1\nA,1,hv,2\nA,1,hv,2\nA,1,seed,inf\n"
    runs, indicators, notes = read(text)
    assert indicators == ["seed (indicator)", "hv"] and runs["seed"].tolist() == [0, 1]
    np.testing.assert_array_equal(runs[indicators], [[1, np.nan], [np.nan, 2]])
    assert "count once: 1, the first on line 5" in notes[1] and "1 of 2 runs" in notes[2]


@pytest.mark.parametrize(
    ("text", "message", "roles", "labels"),
    [
        ("who,hv\nA,1\nB,2\n", "--role 'who=ROLE'", {"who": "algorithm"}, ["A", "B"]),
        ("hv,igd\n1,2\n", "no column names the algorithms", {"hv": "value"}, ["hv"]),
        ("algorithm,metric,a,b\nA,hv,1,2\n", "any of a, b may be", {"b": "value"}, ["A"]),
        (
            "algorithm,gen,run,hv\nA,1,0,1\nA,2,0,2\n",
            "line 2 and line 3 give two values of hv for run 0 of A",
            {"gen": "algorithm"},
            ["A gen=1", "A gen=2"],
        ),
    ],
)
def test_a_role_settles_what_is_refused(read, text, message, roles, labels):
    with pytest.raises(InputError, match=message):
        read(text)
    assert read(text, **roles).runs["label"].tolist() == labels


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2\n3,4\n", "no header"),
        ("f1,f2\n3,4\n", "f1 looks like an objective"),
        ("algorithm,hv\nA,1\nA,2\nA,oops\n", "line 4: 'oops' is not a number"),
        ("algorithm,hv\nA,1\n,2\n", "line 3 has nothing under algorithm"),
        ("problem,M,A\np,2,0.5 (0.1)\nq,2,0.7 (0.1)\n", "not a number for each run"),
        ("algorithm,run,hv\nA,1,nan\n", "all its values are missing"),
    ],
)
def test_a_faulty_table_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("column", "key", "wanted"),
    [
        ("evaluations", "instance", ["p evaluations=10", "p evaluations=50"]),
        ("generation", "instance", ["p generation=10", "p generation=50"]),
        ("pop_size", "label", ["A pop_size=10", "A pop_size=50"]),
    ],
)
def test_several_settings_of_one_algorithm_are_no_one_sample(read, column, key, wanted):
    header = f"algorithm,problem,hv,{column}\n"
    runs = read(header + "A,p,1,10\nA,p,2,10\nA,p,3,50\nA,p,4,50\n").runs
    assert runs[key].tolist() == [name for name in wanted for _ in range(2)]
    # As where runs stop by themselves.
    assert read(header + "A,p,1,10\nA,p,2,30\nA,p,3,50\nA,p,4,50\n").runs[key].nunique() == 1
