"""`moo compare` on a table of indicator values."""

import io
import shlex

import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

from moo.jobs.cli import main

A, B = [0.10, 0.11, 0.12, 0.13, 0.14], [0.50, 0.51, 0.52, 0.53, 0.54]
LONG = pd.DataFrame(
    {
        "Algorithm": ["A"] * 5 + ["B"] * 5,
        "Problem": "ZDT1",
        "IndicatorName": "NHV",
        "ExecutionId": [*range(5)] * 2,
        "IndicatorValue": A + B,
    }
)
WIDE = pd.DataFrame(
    [
        (name, problem, n_obj, seed, value, value, value, budget)
        for problem, n_obj in [("dtlz2", 3), ("dtlz2", 6), ("Mine", 6)]
        for name, values, budget in [("nsga2", A, 100), ("my nsga2", B, 200), ("C", B, 100)]
        for seed, value in enumerate(values)
    ],
    columns=["algorithm", "problem", "M", "seed", "HV", "IGD+", "feasible", "evaluations"],
)


@pytest.fixture
def compare(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    LONG.to_csv("long.csv", index=False)
    WIDE.to_csv("wide.csv", index=False)
    WIDE.rename(columns={"HV": "best_f"}).to_csv("best.csv", index=False)

    def compare(words, status=0):
        assert main(["compare", *shlex.split(words)]) == status
        out, err = capsys.readouterr()
        return err if status else pd.read_csv(io.StringIO(out)) if "format csv" in words else out

    return compare


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"sep": ";", "decimal": ",", "encoding": "utf-8-sig", "lineterminator": "\r\n"},
        {"sep": "\t", "encoding": "utf-16"},
    ],
)
def test_the_user_says_which_way_is_better(compare, form):
    LONG.to_csv("long.csv", index=False, **form)
    for better, verdict in [("lower", "worse"), ("higher", "better")]:
        cells = compare(f"long.csv --better {better} --format csv")
        assert list(cells["mean"]) == pytest.approx([0.12, 0.52])
        assert cells["p"][1] == pytest.approx(mannwhitneyu(A, B).pvalue)
        assert (cells["label"][1], cells["verdict"][1]) == ("B", verdict)


def test_our_own_indicators_are_known_as_papers_spell_them(compare):
    roles = "--role HV=value --role evaluations=value"
    volumes = compare(f"wide.csv --baseline NSGA-II {roles} --format csv")
    assert set(volumes["indicator"]) == {"HV"} and set(volumes["verdict"].dropna()) == {"better"}
    # How another tool computed its volumes is not known.
    assert set(volumes["flags"].dropna()) == {"unequal_budgets"}
    distances = compare("wide.csv --indicator igd_plus --baseline nsga2 --format csv")
    assert set(distances["verdict"].dropna()) == {"worse"}


def test_an_indicator_may_have_the_name_of_one_of_our_other_columns(compare):
    cells = compare("wide.csv --indicator feasible --better higher --format csv")
    assert list(cells["mean"]) == list(compare("wide.csv --format csv")["mean"])


def test_a_table_with_a_column_for_each_algorithm_takes_the_name_that_it_is_given(compare):
    pd.DataFrame({"A": A, "B": B}).to_csv("runs.csv", index=False)
    assert compare("runs.csv --indicator loss --better lower").startswith("loss (lower is better)")


def test_filters_formats_and_statistics_work_as_on_a_folder(compare):
    cells = compare("wide.csv --problem dtlz2 --n-obj 6 --algorithm 'C,my nsga2' --format csv")
    assert cells[["instance", "label"]].to_numpy().tolist() == [
        ["dtlz2 n_obj=6", "C"],
        ["dtlz2 n_obj=6", "my nsga2"],
    ]
    text = compare("wide.csv --statistic median --alpha 0.1 --format markdown")
    assert "| instance | C | my nsga2 | NSGA-II |" in text and "| Mine (M = 6) |" in text
    assert all(words in text for words in ("median (IQR) of 5 runs", "α = 0.1", "Friedman"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("long.csv", "indicator=NHV is not one of ours, so say which values are better: --better"),
        ("long.csv --indicator hv", "has no indicator 'hv'. Give --indicator one of these: NHV"),
        ("wide.csv --indicator NHV --better lower", "has no indicator 'NHV'"),
        ("wide.csv --better lower", "better=lower contradicts HV"),
        ("best.csv", "has several indicators"),
        ("best.csv --indicator best_f", "whether best_f was minimised"),
        ("wide.csv --problem Mine --n-obj 3", "unknown n_obj '3'"),
        ("long.csv --better lower --n-obj 2", "--n-obj 2: long.csv has no column"),
        ("wide.csv --exact", "--exact needs a results folder"),
        ("wide.csv --experiment a", "--experiment needs a results folder"),
        ("wide.csv --reference-point 0", "--reference-point needs a results folder"),
        (". --decimal comma", "--decimal is for a table"),
        ("absent.csv", "does not exist"),
    ],
)
def test_what_cannot_be_done_is_refused(compare, words, message):
    refusal = compare(words, status=2)
    assert message in refusal and "Did you mean" not in refusal
