"""The command of `moo explore` names the very problem that was swept, however that was named."""

import json
import shutil
from contextlib import chdir
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sweeps import BRIEF, ROOT

from moo.analysis.designs import solutions_by_problem
from moo.jobs import load
from moo.jobs.commands._shared.refinement import refinement
from moo.jobs.planning.overrides import literal, parse_overrides
from moo.jobs.storage.folder import Folder
from moo.jobs.storage.manifest import manifests

BUILD = """
import numpy as np
import moo

def build(slope=1.0, label="plain", shape=(1, 2)):
    return moo.Problem(lambda X: np.column_stack([X[:, 0], slope * (1 - X[:, 0])]), [0, 0], 1, 2)
"""
FILES = {
    "lab/part.py": BUILD,
    "lab/data.txt": "1",
    "lab/study.yaml": "problem: part.py:build\nproblem.slope: 3\ninclude: [data.txt]\ncache: true",
    "shop/__init__.py": "",
    "shop/part.py": BUILD,
    "settings/problem/steep.yaml": "_target_: lab/part.py:build\nslope: 9.0",
    "conf/problem/short.yaml": "_target_: moo.problems.zdt.zdt1\nn_var: 4",
}
SMALL = ("population=10", "generations=2", *BRIEF)


def refinements(folder):
    results = load(folder)
    found = solutions_by_problem(results.runs, results.fronts)
    plans = manifests(Folder(folder))
    return [refinement(each.nondominated(), Folder(folder), plans) for each in found]


def refine(moo_here, words):
    done = moo_here("run", *words, "preference.aspiration=0", "preference.reservation=9")
    assert done.status == 0, done.err


@pytest.mark.parametrize(
    "words",
    [
        ["problem=dtlz2", "n_obj=2,4", "problem.n_var=7"],
        ["problem=short"],
        ["problem=moo.problems.zdt.zdt2", "problem.name=null point"],
        ["problem=pymoo:bnh"],
        ["problem=lab/part.py:build", "problem.slope=2,5", "problem.label='a, \\'b\\' \\${c}'"],
        ["problem=shop.part.build"],
        ["experiment=lab/study.yaml", "errors=raise"],
        ["problem=steep", "--config-dir=settings"],
    ],
    ids=lambda words: words[0],
)
def test_the_new_runs_join_the_old_ones(moo_here, home, words):
    for name, text in FILES.items():
        (home / name).parent.mkdir(exist_ok=True, parents=True)
        (home / name).write_text(text)
    assert moo_here("run", *words, *SMALL, "out=a, \\${b}").status == 0
    [out] = home.glob("a, *")
    with chdir(home / "conf" if ".py" in str(words) else home):
        found = refinements(out)
    for each in found:
        refine(moo_here, each.words)
        assert ("cache=true" in each.words) == ("study" in words[0])
    results = load(out)
    pools = list(solutions_by_problem(results.runs, results.fronts))
    assert [sorted(each.runs["algorithm"]) for each in pools] == [["nsga2", "spotlight"]] * len(
        found
    )
    assert all(each.runs["evaluations"].nunique() == 1 for each in pools)


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ("generations=999 patience=1", {"evaluations=10000", "patience=1"}),
        ("patience=1", {"patience=1"}),
    ],
)
def test_the_budget_is_the_one_that_was_given_and_not_what_was_spent(moo_here, given, wanted):
    moo_here("run", "problem=sch", "population=10", *given.split(), *BRIEF, "out=out")
    [found] = refinements("out")
    assert load("out").runs["stopped"].item() == "patience"
    assert {word for word in found.words if word.startswith(("eval", "pat", "pop"))} == wanted


def test_a_file_that_is_gone_is_named(moo_here, home):
    Path("part.py").write_text(BUILD)
    moo_here("run", "problem=part.py:build", *SMALL, "out=out")
    Path("part.py").unlink()
    [found] = refinements("out")
    assert "problem=part.py:build" in found.words and "part.py:build was not found" in found.note


def test_a_folder_of_the_released_version_can_be_explored(moo_here, home):
    [released] = {path.parent for path in (ROOT / "tests/released").rglob("format.json")}
    shutil.copytree(released, "old")
    assert moo_here("explore", "old").status == 0
    html = Path("old/explore/index.html").read_text(encoding="utf-8")
    stored = [line for line in html.splitlines() if 'type="application/json">' in line]
    problems = [json.loads(line.partition(">")[2].removesuffix("</script>")) for line in stored]
    best = load("old").designs(nondominated=True)
    assert {each["name"]: each["count"] for each in problems} == dict(
        best["instance"].value_counts()
    )


TEXT = st.text(st.sampled_from("ab1 \\\"':,{}[]$()#\n\té钢~=*"), max_size=8) | st.just("null")
SCALARS = TEXT | st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False)


@given(st.dictionaries(TEXT.filter(bool), st.lists(SCALARS, max_size=3), max_size=3))
def test_a_literal_is_read_back_as_it_was(value):
    assert parse_overrides([f"within={literal(value)}"], list) == {"within": [value]}
