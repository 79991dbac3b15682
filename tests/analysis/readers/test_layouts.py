"""What other tools write. pandas, jMetalPy and pymoo write their files themselves."""

import numpy as np
import pandas as pd
import pytest

from moo.analysis.readers.point_files import Reading, read_points
from moo.errors import InputError

POINTS = [[0.25, 0.8], [0.5, 0.6], [0.9, 0.3]]
FRAME = pd.DataFrame(POINTS)
NAMED = pd.DataFrame(POINTS, columns=["cost", "mass"])


@pytest.fixture
def read(tmp_path):
    def read(text, name="points.txt", encoding="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        sets, objectives, notes = read_points(tmp_path / name, Reading(**options))
        read.objectives, read.notes = objectives, "\n".join(notes)
        read.violations = [points.violation.tolist() for points in sets]
        return [points.F.tolist() for points in sets]

    return read


TABLES = {
    "numbered columns": FRAME.to_csv(index=False),
    "with tabs": FRAME.to_csv(index=False, sep="\t"),
    "with decimal commas": FRAME.to_csv(index=False, sep=";", decimal=","),
    "with a run": FRAME.assign(run=7).to_csv(index=False),
    "with a word": FRAME.assign(by="nsga2").to_csv(index=False),
    "index read back": FRAME.rename_axis("Unnamed: 0").to_csv(),
    "index and no header": FRAME.to_csv(header=False),
    "named index": NAMED.rename_axis("candidate").to_csv(),
    "printed": NAMED.to_string(),
    "picked and printed": NAMED.set_axis([17, 3, 42]).to_string(),
    "two levels": pd.concat({"objective": FRAME, "x": FRAME}, axis=1).to_csv(),
    "counters": NAMED.assign(Generation=[5, 5, 9], NFE=[1, 7, 8], trial_id=[3, 1, 2]).to_csv(),
    "parameters": NAMED.assign(**{"params.a": 3, "config/lr": 0.1, "x[0]": 2, "G1": -1}).to_csv(),
    "dates": NAMED.assign(at=pd.date_range("2026-01-01", periods=3)).to_csv(index=False),
    "failures": "cost,mass,status\n,,FAILED\n0.25,0.8,ok\n0,0,error\n0.5,0.6,ok\n0.9,0.3,ok\n",
    "successes": "cost,mass,success\n0.25,0.8,True\n0,0,False\n0.5,0.6,True\n0.9,0.3,True\n",
    "r": '"cost" "mass"\n"1" 0.25 0.8\n"2" 0.5 0.6\n"3" 0.9 0.3\n',
    "markdown": "| cost | mass |\n|---|--:|\n| 0.25 | 0.8 |\n| 0.5 | 0.6 |\n| 0.9 | 0.3 |\n",
}


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_counters_parameters_and_failures_are_no_objectives(read, text):
    assert read(text) == [POINTS]
    assert "objectives are taken to be" in read.notes or "pandas's header" in read.notes


def test_a_first_row_that_may_be_a_point_or_a_header(read):
    assert read("0 1\n0.5 0.5\n1 0\n") == [[[0, 1], [0.5, 0.5], [1, 0]]] and not read.notes
    spaced = FRAME.to_csv(index=False, sep=" ")
    assert read(spaced) == [[[0, 1], *POINTS]] and "give --header" in read.notes
    assert read(spaced, whole_first_row="names") == [POINTS]
    assert read(FRAME.to_csv(index=False), whole_first_row="point") == [[[0, 1], *POINTS]]


def test_whole_objectives_that_count_up_stay(read):
    assert read("ribs,mass\n1,3.5\n2,2.5\n3,1.5\n") == [[[1, 3.5], [2, 2.5], [3, 1.5]]]
    assert read("1 2 3\n2 3 1\n3 1 2\n") == [[[1, 2, 3], [2, 3, 1], [3, 1, 2]]]
    read("17 0.5 0.5\n3 0.2 0.7\n")
    assert "taken to be all 3 columns" in read.notes
    read("0.5 0.5 1\n0.2 0.7 1\n0.4 0.5 2\n0.3 0.6 2\n")
    assert "give --run-column 3" in read.notes


def test_a_mark_of_feasibility_is_a_violation(read):
    assert read(NAMED.assign(feasible=[True, False, True]).to_csv()) == [POINTS]
    assert read.violations == [[0, 1, 0]]


def trials(*names):
    """As `study.trials_dataframe(multi_index=True)`."""
    values = [[np.nan] * 2, POINTS[0], [0, 0], POINTS[1], [np.inf, 0], POINTS[2], [np.nan] * 2]
    states = ["FAIL", "COMPLETE", "PRUNED", "COMPLETE", "COMPLETE", "COMPLETE", "RUNNING"]
    limits = [None, (-1.0, 0.0), None, (0.5, 0.25), None, None, None]
    return pd.DataFrame(
        {("number", ""): range(7)}
        | {("values", name): np.array(values)[:, j] for j, name in enumerate(names)}
        | {
            ("datetime_start", ""): pd.Timestamp("2026-01-01 10:00"),
            ("duration", ""): pd.Timedelta(seconds=1),
            ("params", "f1"): 0.5,
            ("user_attrs", "note"): 'a "b",\n# c;',
            ("system_attrs", "constraints"): limits,
            ("system_attrs", "constraints:stress"): [np.nan, -2, 0, 0, 0, 3, np.nan],
            ("state", ""): states,
        }
    )


@pytest.mark.parametrize("names", [("0", "1"), ("mass", "cost")])
def test_optuna(read, tmp_path, names):
    levels = trials(*names)
    flat = levels.set_axis(["_".join(filter(None, pair)) for pair in levels], axis=1)
    for text in (flat.to_csv(), flat.to_csv(index=False, sep=";", decimal=","), levels.to_csv()):
        assert read(text) == [POINTS] and read.violations == [[0, 0.75, 3]]
        assert "did not finish are left out: 3 of 7" in read.notes
        assert [name.removeprefix("values_") for name in read.objectives] == list(names)
    flat.to_parquet(tmp_path / "trials.parquet")
    [found] = read_points(tmp_path / "trials.parquet").sets
    assert found.F.tolist() == POINTS and found.violation.tolist() == [0, 0.75, 3]


def test_optuna_with_one_objective_and_from_its_dashboard(read):
    assert read("number,value,params_x,state\n0,2.5,1,COMPLETE\n1,-9,1,PRUNED\n") == [[[2.5]]]
    text = "Number,State,mass,cost,Param x,UserAttribute k\n0,COMPLETE,1,2,3,4\n1,FAIL,,,3,\n"
    assert read(text) == [[[1, 2]]]


VERSION_5 = """# Version=5
# Problem=Mine
# NumberOfVariables=3
# NumberOfObjectives=2
# NumberOfConstraints=2
# Objective.1.Definition=Minimize("mass")
# Objective.2.Definition=Maximize
# Constraint.1.Definition=LessThanOrEqual("stress, in MPa",250.0,1.0E-10)
# Constraint.2.Definition=Between(1.0,2.0,1.0E-10)
//NFE=100
0101 3,1,2,0,5,4 - 0.25 0.8 250.0 1.5
1100 0,1,2,3,4,5 - 0.5 0.6 251.0 2.5
#
//
#
//NFE=200
0001 5,4,3,2,1,0 - 0.9 0.3 -7.0 1.0
#
"""


def test_moea_framework_with_constraints_and_any_variables(read):
    for text in (
        VERSION_5,
        f"A title\n{VERSION_5}".replace("\n", "\r\n"),
        VERSION_5 + "//NFE=300\n0001 5,4",
    ):
        assert read(text, encoding="utf-16") == [POINTS[:2], POINTS[2:]]
        assert read.violations == [[0, 1.5], [0]] and read.objectives == ["mass", "f2"]
        assert "no solutions are left out: 1 of 3" in read.notes
    assert "number 4, is cut short" in read.notes
    with pytest.raises(InputError, match="line 12 has 6 values and not 7"):
        read(VERSION_5.replace(" 251.0", ""))
    with pytest.raises(InputError, match="when the constraint !Mine is met"):
        read(VERSION_5.replace("Between(1.0,2.0,1.0E-10)", "!Mine"))


@pytest.mark.parametrize(
    ("kind", "met"),
    [
        ("Equal", [1]),
        ("NotEqual", [0, 2]),
        ("LessThan", [0]),
        ("LessThanOrEqual", [0, 1]),
        ("GreaterThan", [2]),
        ("GreaterThanOrEqual", [1, 2]),
    ],
)
def test_moea_frameworks_kinds_of_constraint(read, kind, met):
    header = "# Version=5\n# NumberOfObjectives=1\n# NumberOfConstraints=1\n"
    read(f"{header}# Constraint.1.Definition={kind}(1.0,1.0E-10)\n9 0\n9 1\n9 2\n#\n")
    assert [value for value in range(3) if read.violations[0][value] == 0] == met


@pytest.mark.parametrize("delimiter", [" ", "\t", ",", ";"])
@pytest.mark.parametrize("variables", ["7.5 7.5 ", ""])
def test_moea_framework_before_version_5(read, variables, delimiter):
    rows = "".join(f"{variables}{a} {b}\n".replace(" ", delimiter) for a, b in POINTS)
    assert read(f"# Problem = UF1\n# Variables = 2\n# Objectives = 2\n{rows}#\n") == [POINTS]


def test_a_comment_that_counts_the_objectives_does_not_hide_a_header(read):
    assert read("# Objectives = 2\n" + NAMED.assign(x1=0.5).to_csv(index=False)) == [POINTS]


def test_indicator_values_are_no_points(read):
    for text in ("#Hypervolume Spacing\n0.7 0.3\n", "Algorithm,IndicatorValue\nA,0.7\n"):
        with pytest.raises(InputError, match="holds indicator values"):
            read(text)


def test_jmetalpy(moo):
    from jmetal.core.solution import FloatSolution
    from jmetal.util.solution import print_function_values_to_file, print_variables_to_file

    solutions = [FloatSolution([0, 0], [1, 1], 2) for _ in POINTS]
    for solution, (a, b) in zip(solutions, POINTS, strict=True):
        solution.objectives, solution.variables = [a, -b], [0.5, 0.5]
    print_function_values_to_file(solutions, "./FUN.0.tsv")
    print_variables_to_file(solutions, "./VAR.0.tsv")
    command = "score FUN.0.tsv VAR.0.tsv --maximize 2 --reference-point 1,0 --format csv"
    done = moo(command)
    assert "VAR.0.tsv: skipped" in done.err and "jMetal minimised its negative" in done.err
    assert moo(f"{command} --negated").table["hv"].tolist() == [pytest.approx(0.75 * 0.8)]
    assert "jMetal's variables" in moo("score VAR.0.tsv", status=2).err


def test_pymoo(tmp_path, capsys):
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    last = minimize(get_problem("tnk"), NSGA2(20), ("n_gen", 1), seed=1, verbose=True).pop
    X, F, G, H, CV = last.get("X", "F", "G", "H", "CV")
    np.savez(tmp_path / "a.npz", X=X, F=F, G=G, H=H)
    np.savez(tmp_path / "b.npz", X=X, F=F, CV=CV)
    np.savetxt(tmp_path / "c.txt", np.c_[X, F, CV], header="X1 X2 F1 F2 CV")
    for name in ("a.npz", "b.npz", "c.txt"):
        [found] = read_points(tmp_path / name).sets
        assert found.F.tolist() == F.tolist() and found.violation.tolist() == CV.ravel().tolist()
    assert CV.any()
    (tmp_path / "log.txt").write_text(capsys.readouterr().out)
    with pytest.raises(InputError, match="pymoo's display"):
        read_points(tmp_path / "log.txt")


@pytest.mark.parametrize(
    "title", ["# Objectives = 2\n# run 1", "# reference set", "# Pareto front"]
)
def test_a_title_is_no_header_and_no_sign_of_a_tool(read, title):
    assert read(f"{title}\n1 2.5\n2 1\n# run 2\n3 4\n") == [[[1, 2.5], [2, 1]], [[3, 4]]]
    assert read.objectives == ["", ""]


def test_savetxt_names_its_columns_in_a_comment(read):
    assert read("# cost mass\n0.25 0.8\n0.5 0.6\n0.9 0.3\n") == [POINTS]
    assert read.objectives == ["cost", "mass"]


@pytest.mark.parametrize("header", ["NO,CO", "cost,H2", "mass,I", "f1,f2,Hypervolume"])
def test_an_objective_may_be_called_like_a_counter_or_a_constraint(read, header):
    more = ",0.5" * (header.count(",") - 1)
    assert read(header + "".join(f"\n{a},{b}{more}" for a, b in POINTS)) == [POINTS]


def test_a_count_that_may_be_the_second_objective_is_asked_about(read):
    with pytest.raises(InputError, match="steps may be one too"):
        read("reward,steps\n0.5,10\n0.7,30\n")


def test_a_header_of_numbers_over_whole_numbers_is_noted(read):
    read(pd.DataFrame([[1, 9], [3, 5], [7, 2]]).to_csv(index=False))
    assert "give --header" in read.notes


def test_the_runs_of_two_algorithms_are_not_pooled(read):
    assert read(NAMED.assign(algorithm=[*"AAB"], run=1).to_csv()) == [POINTS[:2], POINTS[2:]]
    assert "split the file" in read.notes


def test_marks_of_feasibility_and_success_in_other_words_and_with_gaps(read):
    for marks in ({"feasible": [*"YNY"]}, {"status": ["ok", "infeasible", "ok"]}):
        assert read(NAMED.assign(**marks).to_csv()) == [POINTS] and read.violations == [[0, 1, 0]]
    assert read(NAMED.assign(success=[True, None, False]).to_csv()) == [POINTS[:1]]
    with pytest.raises(InputError, match="line 3 has nothing under feasible"):
        read(NAMED.assign(feasible=[True, None, False]).to_csv())
