"""`start` as a key of a sweep: ids, labels, results folders and `moo verify`."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from sweeps import QUIET

import moo
from moo.analysis import label_samples
from moo.jobs import load, sweep
from moo.jobs.planning.plan import make_plan

SHORT = ("problem=sch", "population=6", "generations=1", *QUIET)
OWN = "import moo\nproblem = moo.Problem(lambda X: X * [1, -1], [0], [2], 2)\n"


def ids(*words):
    return [spec.setting_id for spec in make_plan([*SHORT, *words]).specs]


def began_from(folder, config):
    return np.load(f"{folder}/starts/{json.loads(config)['start']['digest']}.npy").ravel().tolist()


def test_the_id_follows_the_values_and_not_the_path(home):
    odd = "Zürich (1), v=2 [${new}] it's #3.csv"
    (home / "a.csv").write_text("x1\n0.5\n1\n")
    (home / odd).write_text("0,5\n1,0\n")
    (home / "2024").write_text("0.5\n1.25\n")
    [plain], [first], [other] = ids(), ids("start=a.csv"), ids("start=2024")
    assert len({plain, first, other}) == 3
    assert ids(f"start={odd}") == [first]
    assert ids(f'start=null,"{odd}",2024') == [plain, first, other]


def test_an_experiment_sets_it_by_case_and_finds_files_beside_itself(home):
    (study := home / "study").mkdir()
    (study / "a (1).csv").write_text("0.5\n")
    (study / "s.yaml").write_text(
        "algorithm: [nsga2, nnia]\nstart: [null, a (1).csv]\n"
        "cases: [{when: {algorithm: nnia}, set: {start: a (1).csv}}]\n"
    )
    specs = make_plan([*SHORT, "experiment=study/s.yaml"]).specs
    assert [(spec.algorithm, spec.variant) for spec in specs] == [
        ("nsga2", "start=null"),
        ("nsga2", "start=a (1).csv"),
        ("nnia", "start=a (1).csv"),
    ]


def test_a_bad_design_stops_the_command_before_any_work(moo_here, home):
    (home / "a.csv").write_text("x1\n0.5\n1e9\n")
    done = moo_here("run", *SHORT, "start=a.csv", "out=r")
    assert done.status == 2 and "start=a.csv: row 2 (line 3): x1=1e9 must be" in done.err
    assert "no such file" in moo_here("run", *SHORT, "start=b.csv", "out=r").err
    assert not (home / "r").exists()


def test_a_sweep_takes_designs_in_memory_and_gives_the_bits_of_minimize(home):
    guesses, table = np.array([[0.5], [1.0]]), pd.DataFrame({"x1": [1.5]})
    results = sweep(*SHORT, start=[None, guesses, table], out="r")
    runs = label_samples(results.runs).set_index("label")
    assert set(runs.index) == {"nsga2", "nsga2 start=<guesses>", "nsga2 start=<table>"}
    front = results.fronts[results.fronts["run_id"] == runs["run_id"]["nsga2 start=<guesses>"]]
    alone = moo.minimize("sch", start=guesses, population=6, generations=1)
    assert np.stack(front["x"]).tolist() == alone.X.tolist()


def test_a_folder_gives_an_even_subset_of_the_best_designs_of_all_its_runs(moo_here):
    for rows in ([4, 4.1, 4.4, 6], [4.2, 4.9, 5, 7]):
        sweep(*QUIET, problem="sch", start=rows, evaluations=4, out="a")
    sweep(*QUIET, problem="zdt1,zdt2", evaluations=4, out="a")
    done = moo_here("run", *SHORT, "population=3,6", "start=a", "out=b")
    assert "took 3 evenly spread of the 6 designs" in done.err and "2 runs on sch" in done.err
    taken = sorted((began_from("b", config) for config in load("b").runs["config"]), key=len)
    assert taken == [[4, 4.4, 5], [4, 4.1, 4.2, 4.4, 4.9, 5]]
    again = moo.minimize("sch", start=load("a"), evaluations=3)
    assert sorted(again.X.ravel()) == taken[0]
    assert moo_here("run", *SHORT, "problem=zdt2", "start=a", "--dry-run").status == 0
    with pytest.raises(moo.InputError, match="2 sets of designs in it fit"):
        moo.minimize("zdt3", start="a")
    with pytest.raises(moo.InputError, match="nothing in it has the problem's variables"):
        moo.minimize("srn", start="a")


def test_a_command_that_starts_from_its_own_folder_can_be_repeated(moo_here):
    sweep(*QUIET, problem="sch", start=[4, 5], evaluations=2, out="r")
    commands = [(*SHORT, f"generations={n}", "start=r", "out=r") for n in (5, 6)]
    for words in commands:
        assert "1 to do" in moo_here("run", *words).err
    for words in commands:
        assert "0 to do" in moo_here("run", *words).err
    runs = load("r").runs.sort_values("generations")
    assert [len(began_from("r", config)) for config in runs["config"]] == [2, 2, 6]


def test_verify_needs_the_folder_alone(moo_here, home):
    (home / "own.py").write_text(OWN)
    (home / "a.csv").write_text("0.5\n1\n")
    assert moo_here("run", *SHORT, "problem=sch,own.py:problem", "start=a.csv", "out=r").status == 0
    (home / "a.csv").unlink()
    assert moo_here("verify", "r").out.count("same ") == 2
    shutil.rmtree(home / "r" / "starts")
    done = moo_here("verify", "r")
    assert "no longer in starts/" in done.out + done.err
