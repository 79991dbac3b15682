"""Programs and pickles that were written against a released version."""

import inspect
import pickle
import subprocess
import sys
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest

import moo
from moo._support.moved import MOVED
from moo.algorithms.spotlight._former_names import FORMERLY
from moo.setting import Setting

RELEASED = dict(
    (line.partition(" ")[::2])
    for line in Path(__file__).with_name("names.txt").read_text().splitlines()
)


@pytest.mark.parametrize("path", RELEASED)
def test_a_module_keeps_its_path_its_names_and_their_arguments(path):
    module = import_module(path)
    for entry in RELEASED[path].split():
        name, _, arguments = entry.rstrip(")").partition("(")
        found = attrgetter(name)(module)
        if arguments:
            then, now = arguments.split(","), inspect.signature(found).parameters
            if found.__module__.startswith("moo.algorithms.spotlight"):
                now = {key if key in then else FORMERLY.get(key, key): now[key] for key in now}
            in_order = [key for key in then if now[key].kind == now[key].POSITIONAL_OR_KEYWORD]
            assert list(now)[: len(in_order)] == in_order, entry
            for added in (now[key] for key in now if key not in then):
                assert added.default is not added.empty, entry


def test_the_table_holds_released_paths_and_leads_straight_to_files():
    assert MOVED.keys() <= RELEASED.keys()
    for new in MOVED.values():
        assert import_module(new).__spec__.name == new


def test_a_pickle_finds_the_same_class_by_its_old_path():
    assert pickle.loads(b"cmoo.population\nPopulation\n.") is moo.Population
    found = pickle.loads(b"cmoo.analysis.tables\nTable\n.")
    assert found is import_module("moo.analysis").Table


@pytest.mark.parametrize(
    "program",
    [
        "import moo.problem; assert moo.problem.Problem is moo.Problem",
        "import moo; moo.minimize; moo.library.minimize, moo.kernels.seats.exponentials",
        "from moo.jobs import store, tracking; store.Folder, tracking.sync",
        "from moo.jobs.tracking import *; sync",
        "import moo.limits as old, moo._support.limits as new; assert old is new",
    ],
)
def test_each_way_to_import_works_in_a_fresh_process(program):
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)


def test_spotlights_former_words_work_as_members_keywords_and_overrides():
    asked = []

    class Few(moo.algorithms.Spotlight):
        def seats(self, search):
            asked.append(super().seats(search))
            return 7

    search = Setting(moo.problems.zdt1(), Few()).search(seed=0)
    state = Few().start(search)
    [spot] = state.spots
    assert asked == [41] and len(spot.holders) == len(spot.aim.targets) == 7
    assert spot._replace(holders=None).incumbents is None
    assert len(Few().breed(state, moves=np.zeros(5, dtype=np.int64), search=search)) == 5
    old = import_module("moo.spot")
    aim = old.Aim(
        frame=spot.aim.frame, chart=None, model=spot.aim.model, targets=np.eye(2), shown=2
    )
    beam = {"aspiration": np.zeros(2), "span": np.ones(2), "blurs": np.zeros(1)}
    assert len(old.Spot.seat(spot.holders, aim=aim, sharpness=3.0, **beam).guides) == 1


def test_a_moved_script_runs_by_its_old_path(tmp_path):
    scratch = tmp_path / "moo-scratch-of-this-test"
    scratch.mkdir()
    subprocess.run([sys.executable, "-m", "moo.jobs.janitor", scratch], input=b"", check=True)
    assert not scratch.exists()


@pytest.mark.parametrize("path", ["moo.nothing", "moo.jobs.tracking.nothing", "moo.spot.deeper"])
def test_a_path_that_never_was_is_still_not_found(path):
    with pytest.raises(ModuleNotFoundError):
        import_module(path)
