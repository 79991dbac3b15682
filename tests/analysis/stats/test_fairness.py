"""The flags for unequal repair, set sizes and archives."""

import json
from unittest.mock import patch

import pytest
from made_up_runs import runs_of, sample
from sweeps import QUIET

from moo.analysis.report.gallery import Gallery
from moo.analysis.stats.flags import KINDS, find_flags, flag_notes

FAIRNESS = ("unequal_repair", "unequal_sizes", "unequal_archives")
CLIP, REFLECT = {"repair": "clip"}, {"repair": "reflect"}
ARCHIVE = {"archive": 100}


def contender(name, parameters=None, *, target=None, config=None, size=100, **columns):
    targets = {"targets": {"algorithm": target or name, "problem": "mine.py:problem"}}
    values = dict.fromkeys(("hv", "gd", "cpu_seconds"), (1.0, 2.0))
    config = targets | (config or {})
    return sample(name, parameters=parameters, config=config, n_solutions=size, **values | columns)


def flagged(*contenders, indicator="hv"):
    flags = find_flags(runs_of(*contenders), indicator)
    return [(flag.kind, flag.label, flag.detail) for flag in flags if flag.kind in FAIRNESS]


@pytest.mark.parametrize(
    ("ours", "rival", "parameters", "theirs"),
    [
        (CLIP, "spea2", REFLECT, "reflect"),
        (CLIP, "spea2", CLIP, None),
        (CLIP, "pymoo:nsga2", {}, "pymoo's own"),
        (REFLECT, "pymoo:nsga2", {}, None),
        (REFLECT, "pymoo:cmopso", {}, "clip"),
        (CLIP, "pymoo:gde3", {"out_of_bounds": "to-bounds"}, None),
        (CLIP, "pymoo:gde3", {"out_of_bounds": "midway"}, "pymoo's own"),
        (CLIP, "mine.py:Climber", {}, None),
    ],
)
def test_repair_is_flagged_where_it_is_known_to_differ(ours, rival, parameters, theirs):
    expected = [("unequal_repair", "a", ours["repair"]), ("unequal_repair", rival, theirs)]
    assert flagged(contender("a", ours), contender(rival, parameters)) == expected * bool(theirs)


def test_a_study_of_repair_or_archives_is_fair_if_every_algorithm_has_every_term():
    repairs = [contender(name, rule) for name in "ab" for rule in (CLIP, REFLECT)]
    assert flagged(*repairs) == flagged(*repairs[:2]) == []
    assert len(flagged(*repairs[:3])) == 3
    archives = [contender(name, config=own) for name in "ab" for own in ({}, ARCHIVE)]
    assert flagged(*archives) == flagged(*archives[:2]) == flagged(*archives[1::2]) == []
    assert flagged(*archives[1:3]) == [("unequal_archives", "a", "")]


def test_an_import_is_not_taken_for_a_run_without_an_archive():
    assert flagged(contender("a", config=ARCHIVE), contender("b", target="imported")) == []


@pytest.mark.parametrize(
    ("variable", "count"), [({"type": "Permutation"}, 0), ({"type": "Real", "lower": 0}, 2)]
)
def test_repair_matters_only_with_bounds(variable, count):
    model = {"variables": json.dumps({"x": variable})}
    assert len(flagged(contender("a", CLIP, **model), contender("b", REFLECT, **model))) == count


@pytest.mark.parametrize(
    ("small", "large", "share"),
    [(84, 100, None), (83, 100, "83%"), (2, 5, None), (1, 5, "20%"), (0, 0, None)],
)
def test_sets_are_unequal_past_a_fifth_and_three_points(small, large, share):
    found = flagged(contender("a", size=small), contender("b", size=large))
    assert found == [("unequal_sizes", "a", share)] * bool(share)


@pytest.mark.parametrize(("room", "rivals", "count"), [(100, 100, 0), (50, 100, 1), (50, 55, 0)])
def test_an_archive_counts_with_the_size_that_it_was_allowed(room, rivals, count):
    sparse = contender("a", config={"archive": room}, size=20)
    assert len(flagged(sparse, contender("b", config=ARCHIVE, size=rivals))) == count


def test_a_note_has_one_clause_for_each_contender_with_small_sets():
    sizes = {"p1": 30, "p2": 100, "p3": 70}
    runs = runs_of(
        *(contender("a", size=size, problem=name) for name, size in sizes.items()),
        *(contender("b", problem=name) for name in sizes),
    )
    flags = [flag for flag in find_flags(runs, "hv") if flag.kind == "unequal_sizes"]
    [note] = flag_notes(flags, sizes)
    assert note.endswith(": a (30% to 70%) on p1 n_obj=2, p3 n_obj=2.")


def test_a_run_with_nothing_feasible_has_no_size():
    failing = contender("a", size=[100, 1], feasible=[True, False], violation=[0, 1])
    assert flagged(failing, contender("b")) == []


def test_terms_count_on_one_instance_and_for_the_indicators_that_they_sway():
    small, large = contender("a", CLIP, size=10), contender("b", REFLECT)
    assert flagged(small, large.assign(problem="zdt2")) == []
    assert {kind for kind, *_ in flagged(small, large, indicator="gd")} == {"unequal_repair"}
    assert flagged(small, large, indicator="cpu_seconds") == []


def test_the_closing_table_the_comparison_and_the_report_name_unequal_terms(moo_here, home):
    def run(out, *words):
        budget = ("problem=dtlz2", "population=20", "generations=5", "indicators=hv")
        return moo_here("run", *budget, *QUIET, f"out={out}", *words).out

    def kinds_in(text):
        return [kind for kind in FAIRNESS if KINDS[kind] in " ".join(text.split())]

    def reported(out):
        with patch.object(Gallery, "__iter__", lambda _: iter(())):
            assert moo_here("report", out).status == 0
        return (home / out / "report" / "index.html").read_text(encoding="utf-8")

    fair = run("out", "algorithm=nsga2,spea2", "archive=true", "solutions=10")
    assert "spea2" in fair and kinds_in(fair) == []
    run("out", "algorithm=nnia", "algorithm.repair=reflect")
    assert kinds_in(moo_here("compare", "out").out) == kinds_in(reported("out")) == list(FAIRNESS)
    cells = moo_here("compare", "out", "--format", "csv").out.splitlines()
    assert [" ".join(FAIRNESS) in line for line in cells[1:]] == [False, True, True]
    assert kinds_in(run("out", "algorithm=nsga2,pymoo:nsga2")) == ["unequal_repair"]
