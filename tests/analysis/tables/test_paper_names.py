"""Tables for a paper print NSGA-II and DTLZ2, while text and CSV keep the keys."""

import inspect
import pickle
import re
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_runs import fronts_of, runs_of, sample

from moo import algorithms, problems
from moo.analysis import compare, label_samples, render_all, rescore
from moo.analysis.comparison_tables import comparison_tables
from moo.analysis.overview import overview
from moo.analysis.tables.paper_names import PaperNames, instance_name, label_name
from moo.errors import InputError
from moo.pymoo_bridge import algorithm_names
from moo.pymoo_bridge.algorithms import ALGORITHMS
from moo.pymoo_bridge.problems import PARAMETERS


def test_every_builtin_algorithm_has_the_name_that_its_own_description_gives():
    classes = {key: algorithms.find(key) for key in algorithms.names()}
    classes |= {f"pymoo:{key}": ALGORITHMS[key] for key in algorithm_names()}
    names = {key: label_name(key) for key in classes}
    assert len(set(names.values()) - set(names)) == len(names)
    spelt_out = {"km", "lbs_nsga2", "saff", "sres", "pymoo:parallel_moead"}
    for key in classes.keys() - spelt_out:
        assert names[key].endswith(" (pymoo)") == key.startswith("pymoo:")
        assert names[key].removesuffix(" (pymoo)") in classes[key].__doc__.splitlines()[0]


def test_every_builtin_problem_has_a_name_that_counts_its_objectives_unless_they_are_fixed():
    parameters = {key: inspect.signature(problems.find(key)).parameters for key in problems.names()}
    parameters |= {f"pymoo:{key}": taken for key, taken in PARAMETERS.items()}
    names = {key: instance_name(f"{key} n_obj=7") for key in parameters}
    assert len(set(names.values())) == len(names)
    for key, name in names.items():
        assert name != instance_name(f"{key} n_obj=7", own=True), f"{key} has no paper name"
        assert ("M = 7" in name) == ("n_obj" in parameters[key])
        assert ("pymoo" in name) == key.startswith("pymoo:")


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("pisa sbx=false start=my nsga2.csv", "PISA (sbx=false start=my nsga2.csv)"),
        ("pymoo:NSGA-III", "NSGA-III (pymoo)"),
        *((own, own) for own in ("nsga2 (imported)", "nsga2 tuned", "a.py:nsga2", "pymoo:new", "")),
    ],
)
def test_a_label_keeps_its_parameters_and_a_users_own_is_left_alone(label, name):
    assert label_name(label) == name


def test_a_users_code_keeps_its_name_even_if_that_is_one_of_ours():
    own = {"targets": {"algorithm": "mine.py:Mine", "problem": "mine.py:f1"}}
    runs = runs_of(
        sample("km", "f1", config=own), sample("pisa", "f1", config=own | {"targets": {}})
    )
    names = PaperNames.of(label_samples(runs.iloc[:1]), label_samples(runs.iloc[1:]))
    assert names.labels == {"km": "km", "pisa": "PISA"}
    assert names.instances == {"f1 n_obj=2": "f1 (M = 2)"}


KEYS = ["nsga2", "NSGA-II", "NSGA-II (nsga2)", "pymoo:nsga2", "pymoo:NSGA-II", "NSGA-II (pymoo)"]
KEYS += ["zdt1", "ZDT1", "zdt1 n_obj=2", "zdt1 n_obj=3", "a n_obj=2", "a (M = 2)"]


@given(st.lists(st.sampled_from(KEYS) | st.text(), unique=True))
def test_distinct_keys_stay_distinct(keys):
    names = PaperNames.of(pd.DataFrame({"label": keys, "instance": keys}, dtype=object))
    assert len(set(names.labels.values())) == len(set(names.instances.values())) == len(keys)


OWN = "my nsga2 on dtlz2 n_obj=3 {0}"


def builtin(algorithm, problem, n_obj, **columns):
    """With no `targets`, the names are taken at their word."""
    return sample(algorithm, problem, n_obj=n_obj, config={"targets": {}}, **columns)


@pytest.fixture(scope="module")
def tables():
    """Every kind of table, with most kinds of note."""
    rivals = {"nsga2": [1.0, 2.0], "eps_moea": [2.0, None], OWN: [3.0, 4.0]}
    runs = runs_of(
        *(
            builtin(name, problem, n_obj, igd_plus=values, front_distance=values)
            for name, values in rivals.items()
            for problem, n_obj in [("dtlz2", 3), ("zdt1", 2)]
        ),
        builtin("nsga2", "wfg4", 3, igd_plus=[1.0]),
        builtin("icmoa", "g01", 1, best_f=[1.0]),
        builtin("nsga2", "re21", 2),
    )
    pooled = runs.iloc[-1:]
    notes = rescore(pooled, fronts_of(pooled, [[[0, 1], [1, 0]]]), ["hv"], pooled=True).notes
    return [
        *comparison_tables(compare(runs, "igd_plus", "nsga2"), notes).values(),
        *overview(runs, indicators=["front_distance", "igd_plus"], experiment="pisa_dtlz"),
        *overview(runs, indicators=["best_f"], experiment="icmoa"),
    ]


@pytest.mark.parametrize("format", ["markdown", "latex", "html"])
def test_no_key_is_left_in_a_table_for_a_paper(tables, format):
    text = render_all(tables, format).replace("\\", "").replace("shortstack[l]{", "")
    assert all(name in text for name in ("NSGA-II", "DTLZ2 (M = 3)", "WFG4", "RE21", "SMES"))
    assert f"{OWN}, NSGA-II (only 2)" in text
    text = re.sub(OWN.removesuffix(" {0}").replace(" ", " ?"), "", text)
    keys = "nsga2|eps_moea|icmoa|smes|dtlz2|zdt1|wfg4|re21|n_obj|igd_plus|front_distance|best_f"
    assert re.findall(keys, text) == []


@pytest.mark.parametrize("format", ["text", "csv"])
def test_text_and_csv_keep_the_keys(tables, format):
    text = render_all(tables, format)
    assert "dtlz2 n_obj=3" in text and not re.search("MOEA/D|ε-MOEA|DTLZ2|ZDT1|SMES", text)


def test_programs_read_keys_and_can_change_or_pickle_a_table(tables):
    table = tables[0]
    assert table.header[:3] == ["instance", "nsga2", "eps_moea"]
    assert table.rows[0][0] == table.data["instance"][0] == "dtlz2 n_obj=3"
    changed = pickle.loads(pickle.dumps(replace(table, title="nsga2 wins"))).render("markdown")
    assert changed.startswith("**nsga2 wins**\n\n| instance | NSGA-II | ε-MOEA |")


def test_a_baseline_may_be_given_by_its_paper_name():
    labels = ["nsga2", "pymoo:nsga2", "pisa sbx=true", "pisa sbx=false", "moead neighbours=5"]
    runs = pd.DataFrame({"instance": "zdt1", "label": labels, "hv": 1.0})
    names = ["NSGA-II", "NSGA-II (pymoo)", "PISA (sbx=true)", "PISA sbx=false", "MOEA/D"]
    assert [compare(runs, "hv", name).baseline for name in names] == labels
    with pytest.raises(InputError, match="fits several"):
        compare(runs, "hv", "PISA")
    theirs = runs.replace("pymoo:nsga2", "NSGA-II")
    assert compare(theirs, "hv", "NSGA-II").baseline == "NSGA-II"
