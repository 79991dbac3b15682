"""Labels and instances, and the flags on them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_runs import runs_of, sample

from moo.analysis import compare, label_samples
from moo.analysis.comparison_tables import comparison_tables
from moo.jobs.planning.plan import make_plan


def planned(*commands):
    rows = [
        spec.row(0) | {"command": command}
        for command in commands
        for spec in make_plan(command.split()).specs
    ]
    return label_samples(pd.DataFrame(rows).drop_duplicates("run_id"))


def test_parameters_tuned_to_each_instance_make_one_contender():
    samples = planned("experiment=pisa_dtlz")
    assert set(samples["label"]) == {"pisa", "lbs_nsga2", "nsga2"}
    assert set(samples["instance"]) == {f"dtlz{k} n_obj={m}" for k in (2, 3) for m in range(3, 9)}


def test_a_later_command_with_another_parameter_is_another_contender():
    preset = "experiment=pisa_dtlz algorithm=pisa problem=dtlz2"
    samples = planned(preset, f"{preset} n_obj=3 algorithm.epsilon=0.01")
    assert samples["label"].value_counts().to_dict() == {"pisa": 6, "pisa epsilon=0.01": 1}


@pytest.mark.parametrize(
    ("override", "suffixes"),
    [
        ("generations=20,100", ["generations=20", "generations=100"]),
        ("preference.veto=0.05,0.2", ["veto=0.05", "veto=0.2"]),
        ("problem.n_var=5,9", ["n_var=5", "n_var=9"]),
        ("reference_point=[2,2],[2,3]", ["reference_point=2", "reference_point=[2,3]"]),
    ],
)
def test_a_swept_task_makes_instances(override, suffixes):
    samples = planned(f"algorithm=pisa,nsga2 problem=zdt1 {override}")
    assert set(samples["label"]) == {"pisa", "nsga2"}
    assert set(samples["instance"]) == {f"zdt1 n_obj=2 {suffix}" for suffix in suffixes}


def test_a_budget_outside_the_sweep_joins_the_nearest():
    budgets = [("a", 100), ("a", 1000), ("b", 120), ("c", None)]
    runs = runs_of(
        *(
            sample(a, config={"generations": None, "evaluations": n}, evaluations=n)
            for a, n in budgets
        )
    )
    found = label_samples(runs)["instance"].str.removeprefix("zdt1 n_obj=2 evaluations=")
    assert list(found) == ["100", "1000", "100", "1000"]


SETTINGS = st.builds(
    lambda name, problem, size, budget, revision, extra, command: sample(
        name,
        problem,
        parameters={"population": size},
        config={"generations": budget, "revisions": {"algorithm": revision}, "unforeseen": extra},
        command=command,
    ),
    *map(st.sampled_from, (["a", "a population=1"], "pq", [1, 2], [10, 20], "12", [0, 1], "xy")),
)


@given(st.lists(SETTINGS, min_size=1, max_size=10))
def test_settings_are_never_pooled(settings):
    samples = label_samples(runs_of(*settings))
    assert samples.groupby(["instance", "label"])["setting_id"].nunique().max() == 1


SPREAD = np.arange(8.0)
OWN_BUDGET = {"config": {"evaluations": 35_000}, "evaluations": 35_000}


@pytest.mark.parametrize(
    ("ours", "theirs", "kind", "words"),
    [
        ({"hv": SPREAD, **OWN_BUDGET}, SPREAD, "unequal_budgets", "b (3.5×)"),
        ({"hv": SPREAD, "evaluations": None}, SPREAD, "unknown_budget", "budget is unknown: b"),
        ({"hv": [1.0] * 8}, [1.0] * 8, "all_tied", "the same value"),
        ({"hv": [0.0] * 8}, [0.0] * 8, "zero_volume", "zero for every run"),
        ({"hv": [1.0, 2, 3, 4]}, SPREAD, "few_seeds", "b (only 4)"),
        ({"hv": [None, *SPREAD]}, SPREAD, "undefined", "1/9 without hv"),
        ({"hv": [None, *SPREAD], "feasible": [False] + [True] * 8}, SPREAD, "infeasible", "8/9"),
    ],
)
def test_each_weakness_is_flagged_in_the_cells_and_under_the_table(ours, theirs, kind, words):
    comparison = compare(runs_of(sample("a", hv=theirs), sample("b", **ours)), "hv")
    assert comparison.cells["flags"].iloc[1] == kind
    assert words in " ".join(comparison_tables(comparison)["summary"].notes)


def test_a_sound_comparison_has_no_flags():
    assert compare(runs_of(sample("a", hv=SPREAD), sample("b", hv=SPREAD)), "hv").flags == []


def test_seeds_too_few_for_the_correction_are_flagged():
    cells = [sample(a, p, hv=SPREAD[:5] + 9 * (a == "b")) for a in "ab" for p in "pqrstuv"]
    rival = compare(runs_of(*cells), "hv").cells.query("label == 'b'")
    assert set(rival["verdict"]) == {"similar"} and set(rival["flags"]) == {"no_power"}


def test_failed_and_missing_runs_are_flagged_even_if_none_of_a_sample_finished():
    runs = runs_of(sample("a", "p", hv=SPREAD), sample("b", "q", hv=SPREAD))
    missing = runs_of(sample("c", "p", failed=[True, True, False]), sample("a", "r", failed=[True]))
    notes = comparison_tables(compare(runs, "hv", "a", missing=missing))["summary"].notes
    assert (
        "Failed runs, which no mean or test includes: "
        "c (2 runs) on p n_obj=2; a (1 run) on r n_obj=2." in notes
    )
    assert "Runs that are planned but not done: c (1 run) on p n_obj=2." in notes
    assert "Not tested, as the baseline has no value there: on q n_obj=2." in notes


def test_limits_make_another_instance_of_the_same_contender():
    samples = planned("problem=zdt1", "problem=zdt1 within={f1:[0.5,null]}")
    assert set(samples["label"]) == {"nsga2"}
    assert set(samples["instance"]) == {"zdt1 n_obj=2", "zdt1 n_obj=2 within={f1:[0.5,null]}"}
