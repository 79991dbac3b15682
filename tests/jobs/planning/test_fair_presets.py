"""A preset that compares algorithms treats them alike."""

import json

import pytest

from moo.jobs.planning.config_groups import PACKAGED
from moo.jobs.planning.plan import make_plan

pytestmark = pytest.mark.usefixtures("home")

PRESETS = sorted(path.stem for path in PACKAGED.glob("experiment/*.yaml"))


def repairs(preset):
    """Each algorithm of the preset that has a choice of repair, with each repair that it gets."""
    specs = make_plan([f"experiment={preset}"]).specs
    parameters = [(spec.algorithm, json.loads(spec.config)["algorithm"]) for spec in specs]
    return {(name, given["repair"]) for name, given in parameters if "repair" in given}


# The algorithms of `icmoa` have no such choice: each keeps to the bounds in its own way.
@pytest.mark.parametrize("preset", [name for name in PRESETS if name != "icmoa"])
def test_a_preset_has_one_repair(preset):
    found = repairs(preset)
    assert len({repair for _, repair in found}) == 1, sorted(found)


@pytest.mark.parametrize("preset", [name for name in PRESETS if name.startswith("spotlight")])
def test_spotlight_and_its_rivals_find_no_optimum_by_clipping(preset):
    rivals = [] if preset == "spotlight_ablation" else ["pisa", "lbs_nsga2", "rnsga2", "rnsga3"]
    assert repairs(preset) == {(name, "reflect") for name in ["spotlight", *rivals]}


@pytest.mark.parametrize("preset", ["many_objective", "engineering"])
def test_the_baselines_get_one_budget_and_one_set_size(preset):
    configs = [json.loads(spec.config) for spec in make_plan([f"experiment={preset}"]).specs]
    [(evaluations, size)] = {(config["evaluations"], config["archive"]) for config in configs}
    assert evaluations >= 10_000 and size == 100
