"""Which indicator answers the question that was asked, and which way is better."""

import numpy as np
import pandas as pd
import pytest
from made_up_runs import fronts_of, runs_of, sample

from moo.analysis import compare, find_flags, rank, summarize
from moo.analysis.comparison_tables import comparison_tables
from moo.analysis.overview import default_indicators, overview
from moo.analysis.stats.regions import region_instances
from moo.errors import InputError

SCORES = {"hv": [1.0], "igd_plus": [1.0], "region_igd_plus": [1.0], "gd": [1.0]}


def with_target(target):
    targets = {"algorithm": target, "problem": "mine.py:zdt1"}
    return sample("a", config={"targets": targets}, **SCORES)


def flagged(runs, indicator):
    kinds = ("see_region_igd_plus", "not_steered")
    return [flag[:3] for flag in find_flags(runs, indicator) if flag.kind in kinds]


@pytest.mark.parametrize(
    ("target", "asked"),
    [
        ("moo.algorithms.spotlight.Spotlight", True),
        ("moo.algorithms.PISA", True),
        ("moo.algorithms.lbs_nsga2.LbsNSGA2", True),
        ("pymoo:R-NSGA-III", True),
        ("moo.algorithms.nsga2.NSGA2", False),
        ("pymoo:nsga3", False),
        ("mine.py:PISA", False),
        ("imported", False),
    ],
)
def test_the_region_leads_only_if_an_algorithm_was_steered_to_it(target, asked):
    runs = runs_of(with_target(target), sample("nsga2", **SCORES))
    assert default_indicators(runs)[0] == ("region_igd_plus" if asked else "hv")
    assert overview(runs)[0].title.startswith(default_indicators(runs)[0])


def test_a_mixed_folder_is_flagged_instance_by_instance():
    cells = [("pisa", "zdt1"), ("nsga2", "zdt1"), ("nsga2", "zdt2")]
    runs = runs_of(*(sample(*cell, **SCORES) for cell in cells), with_target("imported"))
    asked, other = "zdt1 n_obj=2", "zdt2 n_obj=2"
    assert region_instances(runs) == [asked]
    assert flagged(runs, "hv") == flagged(runs, "igd_plus") == [("see_region_igd_plus", asked, "")]
    assert flagged(runs, "gd") == []
    # Nothing is known of what an imported run was told.
    assert flagged(runs, "region_igd_plus") == [
        ("not_steered", on, "nsga2") for on in (asked, other)
    ]


def test_in_a_table_of_several_indicators_each_has_its_own_flags():
    columns = {"hv": [1.0] * 5, "front_distance": [1.0] * 5, "region_share": [1.0] * 5}
    runs = sample("pisa", "dtlz2", n_obj=3, **columns)
    (table,) = overview(runs, indicators=list(columns), experiment="pisa_dtlz")
    ours = table.data[table.data["source"] == "ours"]
    assert list(ours["indicator"]) == list(columns)
    assert list(ours["flags"]) == ["see_region_igd_plus", "", ""]
    assert any("judge by region_igd_plus" in note for note in table.notes)


def test_with_no_true_front_the_region_of_the_pooled_one_leads():
    preference = {"aspiration": [[0, 0]], "reservation": [[1, 1]], "veto": [[0.1, 0.1]]}
    runs = runs_of(*(sample(a, config={"preference": preference}) for a in ("nsga2", "pisa")))
    line = np.linspace([0, 1], [1, 0], 101)
    fronts = fronts_of(runs, [line[::10], line[45:56]])
    region, volume, _ = overview(runs, fronts=lambda: fronts)
    assert [cell.best for cell in region.rows[0][1:]] == [False, True]
    assert [cell.best for cell in volume.rows[0][1:]] == [True, False]
    assert "pooled" in region.notes[0]


def own_table(name):
    values = [0.1, 0.2, 0.3, 0.4, 0.5, 1.1, 1.2, 1.3, 1.4, 1.5]
    runs = pd.DataFrame({"label": ["a"] * 5 + ["b"] * 5, name: values})
    return runs_of(runs.assign(instance="p"), runs.assign(instance="q"))


@pytest.mark.parametrize(("better", "like"), [("lower", "gd"), ("higher", "max_spread")])
def test_a_users_indicator_is_compared_as_one_of_ours_with_that_direction(better, like):
    theirs, ours = compare(own_table("NHV"), "NHV", better=better), compare(own_table(like), like)
    pd.testing.assert_frame_equal(theirs.cells.assign(indicator=like), ours.cells)
    assert theirs.ranking.mean_ranks.equals(ours.ranking.mean_ranks)
    assert theirs.ranking.mean_ranks.index[0] == ("a" if better == "lower" else "b")
    assert comparison_tables(theirs)["summary"].title.startswith(f"NHV ({better} is better)")


@pytest.mark.parametrize("function", [compare, summarize, rank, find_flags])
@pytest.mark.parametrize(
    ("column", "name", "better", "message"),
    [
        ("NHV", "NHV", None, "--better lower or --better higher"),
        ("hv", "NHV", None, "to compare by are: hv"),
        ("hv", "label", "lower", "to compare by are: hv"),
        ("hv", "hv", "lower", "better=lower contradicts hv"),
        ("IGD+", "IGD+", "higher", "better=higher contradicts IGD"),
        ("NHV", "NHV", "less", "better='less'"),
    ],
)
def test_a_direction_is_neither_guessed_nor_overruled(function, column, name, better, message):
    with pytest.raises(InputError, match=message) as refusal:
        function(own_table(column), name, better=better)
    assert "Did you mean 'hv'" not in str(refusal.value)


def test_the_direction_of_best_f_is_the_problems_or_else_the_users():
    assert summarize(own_table("best_f"), "best_f", better="higher")["best"][0] == 0.5
    maximised = own_table("best_f").assign(maximize=[[True]] * 20)
    with pytest.raises(InputError, match="contradicts best_f"):
        summarize(maximised, "best_f", better="lower")
