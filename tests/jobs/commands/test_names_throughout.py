"""A real `Model`, from `moo run` to each place where its names should show."""

import html
import io
import re
import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sweeps import ROOT, table

import moo
from moo.analysis import rescore
from moo.jobs import load
from moo.jobs.cli import main

OUT = "results/beam"
SOURCE = """
import moo

def simulate(thickness, ribs, material, w, holes, order):
    mass = thickness * ribs * (2 if material == "007" else 1) + w.sum() + holes.sum() + order[0]
    stiffness = 900 * thickness * (3 if material == "007" else 1)
    return {"mass": mass, "stiffness": stiffness, "ribs": ribs, "seed": "=<b>"}

def model(objectives):
    variables = {
        "thickness": moo.Real(0.1, 1, log=True),
        "ribs": moo.Integer(2, 12),
        "material": moo.Choice(["007", "<i>钢"]),
        "w": moo.Real(0, 1, size=2),
        "holes": moo.Binary(3),
        "order": moo.Permutation(4),
    }
    return moo.Model(simulate, variables=variables, objectives=objectives)

problem = model({"mass": "min", "stiffness": "max"})
fewest_ribs = model({"ribs": "min", "stiffness": "max"})
"""
SMALL = ("algorithm=nsga2", "population=12", "generations=5", "backend=serial")
NAMES = ["thickness", "ribs", "material", "w", "holes", "order", "mass", "stiffness", "seed"]
PROBLEM = ("--problem", "beam.py:problem")


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    place = tmp_path_factory.mktemp("beam")
    (place / "beam.py").write_text(SOURCE, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(place)
        assert main(["run", "problem=beam.py:problem", *SMALL, "seed=0,1", f"out={OUT}"]) == 0
    return place


@pytest.fixture(autouse=True)
def copied(swept, home):
    shutil.copytree(swept, home, dirs_exist_ok=True, ignore=shutil.ignore_patterns("mlflow.db"))


def cells(designs):
    return [[repr(np.asarray(v).tolist()) for v in row] for row in designs[NAMES].to_numpy()]


def test_stored_designs_are_those_of_the_library_call_also_with_only_pandas():
    problem = runpy.run_path("beam.py")["problem"]
    direct = moo.minimize(problem, moo.algorithms.NSGA2(population=12), generations=5, seed=1)
    manual = (ROOT / "docs" / "results.md").read_text("utf-8")
    [lines] = re.findall(r"```python\n(import json\n.*?)```", manual, re.DOTALL)
    exec(lines, by_hand := {})
    for designs in (load(OUT).designs(), by_hand["designs"]):
        assert cells(designs[designs["seed_"] == 1]) == cells(direct.designs())
        assert designs["ribs"].dtype == np.int64


def test_mlflow_and_the_export_have_the_names(moo_here):
    fronts = [pd.read_csv(path, dtype=str) for path in Path(OUT, "artifacts").rglob("front.csv")]
    exported = pd.read_csv(io.StringIO(moo_here("export", OUT).out), dtype=str)
    names = list(fronts[0])[:-1]
    assert names[:5] == ["thickness", "ribs", "material", "w[0]", "w[1]"]
    assert len(fronts) == 2 and set(fronts[0]["seed"]) == {"'=<b>"}
    assert len(exported.merge(pd.concat(fronts).drop_duplicates(), on=names)) == len(exported) > 0


def test_the_report_shows_the_variables_and_the_best_designs(moo_here):
    assert moo_here("report", OUT, "--indicator", "hv").status == 0
    page = Path(OUT, "report", "index.html").read_text("utf-8")
    section = page.partition('<section id="designs">')[2].partition("</section>")[0]
    texts = [html.unescape(text) for text in re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", section)]
    lightest = load(OUT).designs()["mass"].min()
    assert {"007, <i>钢", "0.1 to 1, on a logarithmic scale", "stiffness ↑"} < set(texts)
    assert f"{lightest:.5g}" in texts and "<i>" not in section and "<b>" not in section
    for figure in ("front-*", "attainment"):
        [path] = Path(OUT, "report", "figures").glob(f"{figure}.svg")
        assert ">stiffness ↑<" in path.read_text("utf-8")


def test_a_variable_that_is_an_objective_too_keeps_its_type(moo_here):
    moo_here("run", "problem=beam.py:fewest_ribs", *SMALL, "tracking=none", "out=ribs")
    designs = load("ribs").designs()
    assert designs.filter(like="ribs").dtypes.to_dict() == {"ribs": np.int64}


@pytest.mark.parametrize(
    ("words", "by_place", "by_name"),
    [
        ("--reference-point", "30,100", "{stiffness: 1e2, mass:30}"),
        ("--reference-point", "30,100", '{"stiffness": 100, "mass": 30}'),
        (
            "--indicator r_hv --reservation 30,0 --aspiration",
            "[[0,3000],[1,900]]",
            "[{stiffness: 3000, mass: 0}, {mass: 1, stiffness: 900}]",
        ),
    ],
)
def test_a_point_by_name_is_the_point_by_place(moo_here, words, by_place, by_name):
    first, second = (
        moo_here("compare", OUT, "--format", "csv", *words.split(), point)
        for point in (by_place, by_name)
    )
    assert first.status == 0 and first.out == second.out


def test_rescoring_takes_a_dict():
    results = load(OUT)
    first, second = (
        rescore(results.runs, results.fronts, ["hv"], reference_point=point).samples["hv"]
        for point in ([30, 100], {"stiffness": 100, "mass": 30})
    )
    assert first.min() > 0 and first.equals(second)


@pytest.mark.parametrize(
    ("point", "named"),
    [
        ("{mas: 1, stiffness: 2}", "Did you mean 'mass'"),
        ("{mass: 1}", "'stiffness'"),
        ("{mass: 1", "--reference-point {mass: 1 must"),
    ],
)
def test_a_bad_point_is_named(moo_here, point, named):
    done = moo_here("compare", OUT, "--reference-point", point)
    assert done.status == 2 and named in done.err


def test_other_tools_points_are_scored_and_imported_by_name(moo_here):
    Path("rival.csv").write_text("stiffness,mass\n5000,1\n")
    point = ("--reference-point", "{mass: 3, stiffness: 1000}")
    for task in (("--maximize", "1"), (*PROBLEM, "--columns", "mass,stiffness")):
        scored = moo_here("score", "rival.csv", *point, *task, "--format", "csv").out
        assert pd.read_csv(io.StringIO(scored))["hv"].tolist() == [2 * 4000]
    words = ("import", "rival.csv", "--out", OUT, *PROBLEM, "--algorithm", "rival", *point)
    assert "matched by name to those of problem=" in moo_here(*words).err
    assert moo_here(*words, "--columns", "mass,stiffness").status == 0
    assert table(OUT).query("algorithm == 'rival'")["hv"].tolist() == [2 * 4000]
    best = load(OUT).designs(nondominated=True).query("algorithm == 'rival'")
    assert best[["mass", "stiffness"]].values.tolist() == [[1, 5000]] and best["ribs"].isna().all()
