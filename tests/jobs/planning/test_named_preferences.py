"""A preference or a reference point by name gives the runs of its positional form."""

import os

import pytest
from sweeps import QUIET

import moo
from moo.jobs import sweep
from moo.jobs.planning.plan import make_plan

MODEL = """
import os, moo
def simulate(width):
    return {"mass (kg)": width, "größe z": width**2, "process": os.getpid()}
model = moo.Model(simulate, {"width": moo.Real(1, 5)}, {"mass (kg)": "min", "größe z": "max"})
"""
PROBLEM = "problem=plate.py:model"
POSITIONAL = (
    "preference.aspiration=[[1,20],[2,25]]",
    "preference.reservation=[5,1]",
    "reference_point=[6,0]",
)


@pytest.fixture(autouse=True)
def plate(home):
    (home / "plate.py").write_text(MODEL)


def settings(*words):
    return [spec.setting_id for spec in make_plan([PROBLEM, *words]).specs]


def test_in_overrides():
    assert settings(*POSITIONAL) == settings(
        """preference.aspiration=[{größe z: 20, 'mass (kg)': 1}, {"mass (kg)":2,größe z:25}]""",
        r"preference={reservation: {mass \(kg\): 5, 'größe z': 1}}",
        "reference_point={größe z: 0, 'mass (kg)': 6}",
    )
    swept = make_plan([PROBLEM, "reference_point={größe z:0,'mass (kg)':6},[7,0]"]).specs
    assert swept[0].variant == 'reference_point={"größe z":0,"mass (kg)":6}'
    with pytest.raises(moo.InputError, match=r"'mass'.*mass \(kg\)"):
        settings("reference_point={größe z: 0, mass: 6}")


def test_in_an_experiment_and_its_cases(home):
    (home / "study.yaml").write_text(
        "preference:\n"
        "  aspiration: [{größe z: 20, mass (kg): 1}, {größe z: 25, mass (kg): 2}]\n"
        "reference_point: {größe z: 0, mass (kg): 6}\n"
        "cases:\n"
        "  - when: {algorithm: nsga2}\n"
        "    set: {preference.reservation: {größe z: 1, mass (kg): 5}}\n"
    )
    assert settings("experiment=study.yaml") == settings(*POSITIONAL)


@pytest.mark.parametrize("kind", [dict, moo.Preference])
def test_from_python(kind):
    def point(mass, size):
        return {"größe z": size, "mass (kg)": mass}

    preference = kind(aspiration=[point(1, 20), point(2, 25)], reservation=point(5, 1))
    results = sweep(
        PROBLEM, *QUIET, preference=preference, reference_point=point(6, 0), generations=1
    )
    assert results.runs["setting_id"].tolist() == settings(*POSITIONAL, "generations=1")
    assert set(results.designs()["process"]) == {os.getpid()}
