"""Tables for a paper print NSGA-II and DTLZ2, while text and CSV keep the keys."""

import inspect

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up_runs import runs_of, sample

from moo import algorithms, problems
from moo.analysis import label_samples
from moo.analysis.tables.paper_names import PaperNames, instance_name, label_name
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
