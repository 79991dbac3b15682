"""The report's sentences and choice of figures, on runs whose answer is known."""

import numpy as np
import pandas as pd
import pytest
from made_up_runs import runs_of, sample

from moo.analysis import Results
from moo.analysis.report import gallery
from moo.analysis.report.findings import findings
from moo.analysis.report.page import table_groups
from moo.analysis.report.study import study_of

NOISE = np.linspace(0, 0.01, 10)
FRONTS = pd.DataFrame(columns=["run_id", "f", "violation"])
HISTORY = pd.DataFrame(columns=["run_id", "evaluations", "indicator", "value"])


def study(runs, *indicators, **options):
    results = Results(runs, FRONTS, HISTORY, pd.DataFrame(), pd.DataFrame())
    return study_of(results, indicators, **options)


def duel(winner, loser, problem, **options):
    """The first is better in the region, and the second on the whole front."""
    return [
        sample(name, problem, **options, **dict.fromkeys(["region_igd_plus", "hv", "gd"], level))
        for name, level in ((winner, NOISE), (loser, NOISE + 1))
    ]


def test_the_winner_follows_the_direction_of_the_indicator():
    runs = runs_of(
        *(
            sample(name, problem, gd=level + NOISE, hv=level + NOISE)
            for problem in "pq"
            for name, level in (("high", 2), ("low", 1))
        )
    )
    gd, hv = findings(study(runs, "gd", "hv"))
    assert gd.claim == "low has the best mean on 2 of 2 instances."
    assert "low is significantly better on 2, worse on 0 " in gd.evidence[0]
    assert hv.claim == "high has the best mean on 2 of 2 instances."


def test_a_lead_that_may_be_chance_is_called_so():
    runs = runs_of(sample("a", gd=NOISE), sample("b", gd=NOISE + 1e-4))
    assert findings(study(runs, "gd"))[0].evidence[0].startswith("Against a, no difference is")


def test_a_lead_in_spacing_comes_with_the_sizes_of_the_sets_where_they_differ():
    def evidence(size):
        runs = runs_of(
            *(sample("a", problem, spacing=NOISE, n_solutions=100) for problem in "pq"),
            sample("b", "p", spacing=NOISE + 1, n_solutions=110),
            sample("b", "q", spacing=NOISE + 1, n_solutions=size),
        )
        (finding,) = findings(study(runs, "spacing", "n_solutions"))
        return " ".join(finding.evidence)

    assert "on 1 of 2 instances. They differ most on q (M = 2): a 100, b 40." in evidence(40)
    assert "size" not in evidence(90)


def test_a_set_that_converged_outside_the_region_is_reported_and_a_wide_one_is_not():
    near = {"front_distance": NOISE, "region_share": [0.0] * 7 + [1.0] * 3}
    runs = runs_of(sample("narrow", max_spread=0.2, **near), sample("wide", max_spread=1.0, **near))
    _, misplaced = findings(study(runs, "front_distance"))
    assert misplaced.claim == "narrow settles on the wrong part of the front in 7 of 10 runs."


def test_a_miss_of_a_quoted_figure_is_reported_and_the_papers_algorithm_is_the_baseline():
    paper = {"problem": "dtlz2", "n_obj": 3, "experiment": "pisa_dtlz"}
    runs = runs_of(
        sample("pisa", front_distance=[3e-4] * 2, **paper),
        sample("lbs_nsga2", front_distance=[0.5] * 2, **paper),
    )
    found = study(runs, "front_distance")
    assert found.comparisons["front_distance"].baseline == "pisa"
    beside = findings(found)[-1]
    assert "ours is better on 0 and worse on 1." in beside.evidence[0]
    assert beside.claim == "1 of our 2 means are near the quoted ones."
    assert "lbsNSGA-II on dtlz2 (M = 3), with 0.500 against a quoted 7.7e-4" in beside.evidence[0]


def test_a_large_sweep_is_split_into_figures_and_says_whom_it_leaves_out():
    wide = runs_of(*(sample("a", f"p{k}", n_obj=1, best_f=[1.0, 2.0]) for k in range(17)))
    assert [plate.name for plate in gallery.Gallery(study(wide))] == [
        "box-best_f",
        "box-best_f-part2",
    ]
    crowded = runs_of(*(sample(f"a{k}", n_obj=1, best_f=[-float(k)]) for k in range(26)))
    shown = gallery.Gallery(study(crowded))
    assert set(crowded.algorithm) - set(shown.runs.label) == {"a0", "a1"}
    assert shown.notes == ["The figures show the best 24 of 26 contenders by best f."]


def test_the_region_leads_where_it_was_asked_for_and_the_whole_front_carries_a_caveat():
    found = study(runs_of(*duel("pisa", "nsga2", "p"), *duel("pisa", "nsga2", "q")))
    region, hv = findings(found)
    assert region.topic.startswith("Region IGD⁺")
    assert region.claim == "PISA has the best mean on 2 of 2 instances."
    assert hv.claim == (
        "NSGA-II has the best mean on 2 of 2 instances, but HV rewards the whole front. "
        "A region was asked for, so judge by region IGD⁺."
    )
    assert [group.heading for group in table_groups(found)][:2] == [
        "Tests on region IGD⁺",
        "Tests on HV",
    ]


def test_a_default_region_that_steered_nobody_does_not_lead():
    hv, _ = findings(study(runs_of(*duel("spea2", "nsga2", "p"))))
    assert hv.claim == "NSGA-II has the best mean on p (M = 2)."


def test_a_mixed_folder_judges_each_instance_by_what_was_asked_there():
    single = [sample(name, "r", n_obj=1, best_f=NOISE) for name in ("icmoa", "sres")]
    found = study(runs_of(*duel("pisa", "nsga2", "p"), *duel("nsga2", "spea2", "q"), *single))
    region, _, hv = findings(found)
    assert region.claim == "PISA has the best mean on p (M = 2)."
    assert hv.claim.endswith("asked for on p (M = 2), so judge by region IGD⁺ there.")
    assert hv.evidence[0] == "Where no region was asked for: SPEA2 has the best mean on q (M = 2)."
    assert [group.heading for group in table_groups(found)][:2] == [
        "Tests on region IGD⁺",
        "Summaries",
    ]


@pytest.mark.parametrize(
    ("chosen", "defaults", "shown"),
    [
        ([], ["hv"], ["region_igd_plus", "hv"]),
        ([], ["gd"], ["region_igd_plus", "gd"]),
        ([], ["gd", "region_share"], ["region_share", "gd"]),
        ([], ["hv", "region_share"], ["region_igd_plus", "region_share", "hv"]),
        ([], ["cpu_seconds"], []),
        (["hv"], ["gd"], ["hv"]),
        (["hv", "region_igd_plus"], [], ["hv", "region_igd_plus"]),
    ],
)
def test_the_region_goes_before_a_presets_indicators_but_not_before_chosen_ones(
    chosen, defaults, shown
):
    runs = runs_of(*(each[:2] for each in duel("pisa", "nsga2", "p", region_share=1.0)))
    assert list(study(runs, *chosen, defaults=defaults).indicators) == shown


def test_an_estimated_hypervolume_says_so_in_the_finding_the_caption_and_the_figure():
    found = study(runs_of(*duel("spea2", "nsga2", "p", n_obj=8)), "hv")
    assert findings(found)[0].claim == "NSGA-II has the best estimated mean on p (M = 8)."
    (box,) = [plate for plate in gallery.Gallery(found) if plate.name == "box-hv"]
    assert "are estimates" in box.caption and box.draw().get_supxlabel() == "HV (estimated)"
