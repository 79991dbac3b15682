"""`moo compare`, `moo score` and `moo import`, on a real results folder."""

import io
import re
import shlex
import shutil

import moocore
import numpy as np
import pandas as pd
import pytest

from moo.analysis import label_samples
from moo.analysis.rescoring import point_sets
from moo.indicators import INDICATORS
from moo.jobs import load, sweep
from moo.jobs.cli import main

LOCAL = ("backend=serial", "tracking=none", "generations=10", "population=20")
USERS_PROBLEM = """
import numpy as np
import moo

def objectives(X):
    return np.c_[1000 * X[:, 0], X[:, 0] ** 0.5 - X[:, 1]]

problem = moo.Problem(objectives, [0, 0], [1, 1], n_obj=2, maximize=[1])
"""


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    out = tmp_path_factory.mktemp("swept") / "out"
    cells = ("algorithm=pisa,nsga2", "problem=zdt1,dtlz2", "problem.n_var=6", "seed=range(5)")
    sweep(*cells, "preference.veto=0.3", *LOCAL, out=out)
    return out


@pytest.fixture
def moo(swept, tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that has a copy of the sweep as `out`."""
    shutil.copytree(swept, tmp_path / "out")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("f1,f2\n0,1\n0.25,0.5\n1,0\n")

    def moo(command, status=0):
        capsys.readouterr()
        assert main(shlex.split(command)) == status
        printed = capsys.readouterr()
        if status:
            return printed.err
        return pd.read_csv(io.StringIO(printed.out)) if "--format csv" in command else printed.out

    return moo


def test_compare_reports_the_stored_runs(moo):
    cells = moo("compare out --indicator hv --baseline pisa --format csv")
    stored = load("out").runs.groupby(["problem", "algorithm"])["hv"].mean()
    assert list(cells["mean"]) == pytest.approx(list(stored))
    assert list(cells["verdict"].notna()) == [True, False, True, False]
    text = moo("compare out --baseline pisa")
    assert all(words in text for words in ("+/−/≈", "A12", "Friedman"))
    assert "dtlz2" not in moo("compare out --problem zdt1 --format markdown")


def test_compare_takes_another_reference_point(moo):
    cells = moo("compare out --reference-point 7,9 --problem zdt1 --algorithm pisa --format csv")
    results = load("out")
    sets, runs = point_sets(results.fronts), results.runs
    ids = runs.query("problem == 'zdt1' and algorithm == 'pisa'")["run_id"]
    volumes = [moocore.hypervolume(sets[run], ref=[7, 9]) for run in ids]
    assert cells["mean"].item() == pytest.approx(np.mean(volumes))
    assert "zero for every run" in moo("compare out --reference-point=-1")


def test_compare_computes_r_metrics_and_pools_on_request(moo):
    assert moo("compare out --indicator r_hv --format csv")["n"].tolist() == [5] * 4
    assert "pooled non-dominated set" in moo("compare out --indicator igd --pooled")
    assert "pooled" not in moo("compare out --indicator igd --recompute")


def test_a_users_problem_is_compared_without_its_code_and_joined_by_imports(moo, tmp_path):
    (tmp_path / "mine.py").write_text(USERS_PROBLEM)
    sweep("algorithm=nsga2", "problem=mine.py:problem", *LOCAL, out="mine")
    moo("import a.csv --out mine --problem mine.py:problem --algorithm theirs")
    assert "needs a preference" in moo("compare mine --indicator r_hv", status=2)
    (tmp_path / "mine.py").unlink()
    assert "pooled non-dominated set" in moo("compare mine")
    cells = moo("compare mine --indicator igd_plus --format csv")
    # With the second objective maximised, the imported (0, 1) dominates every other point.
    assert cells["instance"].nunique() == 1 and cells["mean"][0] > 0 == cells["mean"][1]


def test_score_with_and_without_a_problem(moo):
    plain = moo("score a.csv --reference-point 2 --format csv")
    assert list(plain.columns) == ["set", "points", "nondominated", "spacing", "hv"]
    assert plain["hv"].item() == 0.25 * 1 + 0.75 * 1.5 + 1 * 2
    assert moo("score a.csv --maximize 1,2 --reference-point 0 --format csv")["hv"].item() == 0.125
    assert moo("score a.csv --problem zdt1 --format csv")["gd"].item() == pytest.approx(0, abs=1e-6)
    assert moo("score a.csv --front a.csv --format csv")["igd"].item() == 0
    assert "--problem" in moo("score a.csv")


def test_our_own_fronts_imported_get_the_same_instance_and_indicators(moo):
    before = load("out")
    ours = before.runs.query("problem == 'dtlz2' and algorithm == 'pisa'")
    with open("sets.dat", "w") as file:  # noqa: PTH123
        for run in ours["run_id"]:
            np.savetxt(file, point_sets(before.fronts)[run], footer="\n", comments="")
    moo("import sets.dat --out out --problem dtlz2 --algorithm pisa")
    samples = label_samples(load("out").runs)
    theirs = samples[samples["label"] == "pisa (imported)"]
    assert samples["instance"].nunique() == 2
    names = list(INDICATORS)
    np.testing.assert_array_equal(theirs[names].to_numpy(), ours[names].to_numpy())
    assert theirs[["generations", "evaluations", "cpu_seconds"]].isna().all(axis=None)
    assert "budget is unknown: pisa (imported)" in moo("compare out")


def test_importing_again_adds_only_what_is_new(moo, tmp_path):
    command = "--out new --problem zdt1 --algorithm other --evaluations 500"
    (tmp_path / "b.txt").write_text("1 0\n0 1\n0.25 0.5\n")
    (tmp_path / "twins.txt").write_text("1 1\n2 0\n\n1 1\n2 0\n")
    assert "Imported 1 run " in moo(f"import a.csv {command}")
    assert "Imported 0 runs" in moo(f"import b.txt {command}")
    assert "Imported 2 runs" in moo(f"import a.csv twins.txt {command}")
    runs = load("new").runs
    assert list(runs["seed"]) == [0, 1, 2] and set(runs["evaluations"]) == {500}


def test_an_import_joins_each_preference_but_asks_which_problem(moo):
    sweep("algorithm=pisa", "problem=zdt1", "problem.n_var=6", *LOCAL, out="out")
    assert "Imported 2 runs" in moo("import a.csv --out out --problem zdt1 --algorithm x")
    sweep("algorithm=pisa", "problem=zdt1", *LOCAL, out="out")
    command = "import a.csv --out out --problem zdt1 --algorithm x"
    assert "--set n_var=" in moo(command, status=2)
    assert "Imported 1 run " in moo(f"{command} --set n_var=30")
    assert label_samples(load("out").runs.query("problem == 'zdt1'"))["instance"].nunique() == 3


def test_an_imported_run_with_nothing_feasible_is_kept(moo, tmp_path):
    (tmp_path / "g.csv").write_text("run,f1,violation\n1,-9,0.5\n1,-8,0.25\n2,-99,1\n2,-3,0\n")
    moo("import g.csv --out new --problem g01 --algorithm other")
    assert list(load("new").runs["violation"]) == [0.25, 0]
    cell = moo("compare new --format csv").iloc[0]
    assert cell[["indicator", "runs", "feasible", "mean"]].tolist() == ["best_f", 2, 1, -3]


def test_names_stay_text_from_the_command_line_to_latex_and_csv(moo):
    for name in ("<b>a_b&%", "=1+1"):
        moo(f"import a.csv --out out --problem zdt1 --algorithm '{name}'")
    assert r"\textless{}b\textgreater{}a\_b\&\%" in moo("compare out --format latex")
    assert "'=1+1" in set(moo("compare out --format csv")["label"])


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("compare nowhere", "not a results folder"),
        ("compare out --problem zdt", "Did you mean 'zdt1'"),
        ("compare out --problem zdt1 --n-obj 3", "unknown n_obj '3'"),
        ("compare out --indicator gd --reference-point 2", "does not change gd"),
        ("compare out --indicator igd_plsu", "Did you mean 'igd_plus'"),
        ("compare out --indicator NHV", "unknown indicator 'NHV'. The columns to compare by"),
        ("compare out --better lower", "better=lower contradicts hv"),
        ("compare out --indicator gd --exact", "--exact does not change gd"),
        ("compare out --reference-point 1,x", "--reference-point 1,x must be"),
        ("compare out --reference-point 1,1", "dtlz2 n_obj=3: reference_point="),
        ("compare out --problem zdt1 --table ranks", "two or more instances"),
        ("score absent.csv", "absent.csv cannot be read"),
        ("score a.csv --problem zdt1 --columns f1", "has 2 objectives, but the points have 1"),
        ("score a.csv --columns f3", "unknown column 'f3'"),
        ("score a.csv --maximize 3", "from 1 to 2"),
        ("import a.csv --out new --algorithm x --problem zdt9", "unknown problem 'zdt9'"),
        ("import a.csv --out new --algorithm x --problem zdt1 --set n_vars=3", "'n_var'"),
        ("import a.csv --out new --algorithm x --problem zdt1 --veto 0", "veto=0"),
        ("import a.csv --out new --algorithm x --problem zdt1 --evaluations 0", "at least 1"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(moo, tmp_path, command, message):
    assert message in moo(command, status=2)
    assert not (tmp_path / "new").exists()


def test_an_estimated_volume_says_so_in_every_table_and_is_exact_on_request(moo):
    cells = ("algorithm=nsga2,spea2", "problem=dtlz2", "n_obj=3,6", "reference_point=3")
    closing = moo(f"run {' '.join(cells + LOCAL)} out=many indicators=hv,gd")
    assert closing.count("These volumes are estimates") == 1
    for format in ("text", "markdown", "latex", "html"):
        assert moo(f"compare many --format {format}").count("These volumes are estimates") == 3
    assert set(moo("compare many --table ranks --format csv")["flags"]) == {"estimated"}
    for options in ("", "--reference-point 4", "--indicator hv_origin", "--indicator r_hv"):
        rough, exact = (moo(f"compare many {options} {e} --format csv") for e in ("", "--exact"))
        assert list(rough["flags"].str.contains("estimated")) == [False, False, True, True]
        assert not exact["flags"].str.contains("estimated").any()
        assert list(exact["mean"] == rough["mean"]) == [True, True, False, False]
        assert list(exact["mean"]) == pytest.approx(list(rough["mean"]), rel=0.05)
    results = load("many")
    sets = point_sets(results.fronts)
    volumes = [moocore.hypervolume(sets[run], ref=3) for run in results.runs["run_id"]]
    assert list(moo("compare many --exact --format csv")["mean"]) == pytest.approx(volumes, 1e-12)


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ("algorithm=pisa indicators=gd,hv", ["region_igd_plus", "gd", "hv"]),
        ("algorithm=pisa indicators=gd,region_share", ["region_share", "gd"]),
        ("algorithm=pisa indicators=cpu_seconds", ["cpu_seconds"]),
        ("algorithm=nsga2 indicators=gd,region_share", ["gd", "region_share"]),
    ],
)
def test_a_sweep_with_its_own_indicators_still_leads_with_its_region(moo, words, shown):
    closing = moo(f"run {words} problem=zdt1 {' '.join(LOCAL)} out=own")
    assert re.findall(r"^(\w+), .* is better", closing, re.MULTILINE) == shown


@pytest.mark.parametrize(("base", "first"), [("PISA", "region_igd_plus"), ("NSGA2", "hv")])
def test_what_a_users_algorithm_declares_is_known_without_its_code(moo, tmp_path, base, first):
    code = f"import moo\n\nclass Mine(moo.algorithms.{base}):\n    pass\n"
    (tmp_path / "mine.py").write_text(code)
    closing = moo(f"run algorithm=mine.py:Mine,nsga2 problem=zdt1 {' '.join(LOCAL)} out=mine")
    assert closing.split()[0] == f"{first},"
    (tmp_path / "mine.py").unlink()
    cells = moo("compare mine --format csv")
    assert set(cells["indicator"]) == {"hv"}
    assert set(cells["flags"].str.contains("see_region_igd_plus")) == {base == "PISA"}
    flags = moo("compare mine --indicator region_share --format csv")["flags"]
    assert list(flags.str.contains("not_steered")) == [base == "NSGA2", True]
