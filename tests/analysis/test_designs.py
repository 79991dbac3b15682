"""`Results.designs`, on designs whose names, types and dominance are known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from made_up_designs import run_of, stored
from sweeps import ROOT, table

from moo.errors import InputError
from moo.jobs import load

OLD = ROOT / "tests" / "released" / "format_1" / "folder"
RUN = ["run_id", "setting_id", "experiment", "algorithm", "variant", "problem", "n_obj", "seed"]
AIMS = {"mass": "min", "stiffness": "max"}


def points(*pairs, first=0):
    return [{"n": n, "mass": m, "stiffness": s} for n, (m, s) in enumerate(pairs, first)]


def test_values_keep_their_names_and_types_where_problems_leave_gaps(tmp_path):
    common = {"t": 2.0, "code": "007", "mixed": 1, "w": [0.5, 1.0], "bits": [True, False]}
    beam = [
        common | {"ribs": 2**53 + 1, "mass": 1.0, "stiffness": 2.0, "ok": True},
        common | {"ribs": 3, "mixed": True, "mass": 3.0, "stiffness": 4.0, "trace": [1, None]},
    ]
    tour = [{"order": [2, 0, 1], "length": 7.0, "log": ["a", 1], "file": "\udcff"}]
    runs = run_of(beam, AIMS), run_of(tour, {"length": "min"}, problem="tour")
    results = load(stored(tmp_path, *runs))
    designs = results.designs()
    assert list(designs) == [
        *(*RUN, "instance", *common, "ribs", "order", *AIMS, "length"),
        *("ok", "trace", "log", "file", "violation"),
    ]
    assert designs["ribs"].tolist() == [2**53 + 1, 3, pd.NA]
    assert designs["ok"].dtype == "boolean" and designs["t"].dtype == float
    assert designs["code"][0] == "007" and designs["file"][2] == r"\udcff"
    assert list(map(repr, designs["mixed"])) == ["1", "True", "None"]
    arrays = designs["w"][0], designs["bits"][0], designs["order"][2], designs["log"][2]
    assert [array.dtype.kind for array in arrays] == ["f", "b", "i", "O"]
    np.testing.assert_array_equal(designs["trace"][1], [1, np.nan])
    alone = results.designs("beam")
    assert alone["ribs"].dtype == np.int64 and "order" not in alone
    with pytest.raises(InputError, match=r"'baem'.*'beam'"):
        results.designs("baem")


def test_a_users_name_wins_over_ours(tmp_path):
    design = {"seed": 7, "seed_": 8, "algorithm": "mine", "violation": 1.5}
    [row] = load(stored(tmp_path, run_of([design], {"violation": "min"}))).designs().iloc
    assert row[list(design)].to_dict() == design
    assert (row["seed__"], row["algorithm_"], row["violation_"]) == (0, "a", 0)


def test_the_best_designs_are_pooled_over_the_runs_of_one_problem_only(tmp_path):
    aiming = {"preference": {"aspiration": [[0, 9]], "reservation": [[9, 0]]}, "generations": 5}
    revised = {"revisions": {"algorithm": "1", "problem": "2"}}
    runs = [
        run_of(points((3.0, 5.0), (1.0, 1.0), (2.0, 2.0)), AIMS),
        # It repeats design 0, beats design 2, and ties with design 1.
        run_of(
            points((3.0, 5.0)) + points((2.0, 3.0), (1.0, 1.0), first=3),
            AIMS,
            algorithm="b",
            config=aiming,
        ),
        run_of(points((0.0, 9.0), first=5), AIMS, algorithm="c", violation=0.1),
        run_of(points((8.0, 0.0), first=6), AIMS, config=revised),
        run_of(points((9.0, 0.0), first=7), AIMS, config={"problem": {"name": "beam", "veto": 2}}),
        run_of(points((1.0, 4.0), (2.0, 9.0), (1.0, 0.0), first=8), {"mass": "max"}),
    ]
    results = load(stored(tmp_path, *runs))
    best = results.designs(nondominated=True)
    assert best.groupby("instance")["n"].agg(list).to_dict() == {
        "beam": [9],
        "beam n_obj=2 revision=1": [1, 4, 3, 0],
        "beam n_obj=2 revision=1 veto=2": [7],
        "beam n_obj=2 revision=2": [6],
    }
    chosen = results.designs("beam n_obj=2 revision=1", nondominated=True)
    assert chosen["algorithm"].tolist() == ["a", "b", "b", "a"]


def test_plain_problems_are_numbered_also_in_tables_of_the_first_version():
    results = load(OLD)
    designs = results.designs()
    first = replace(results, runs=table(OLD), fronts=table(OLD, "fronts")).designs()
    assert list(first) == list(designs) and len(first) == len(designs) == len(results.fronts)
    for run_id, front in results.fronts.groupby("run_id"):
        own = designs[designs["run_id"] == run_id].dropna(axis=1, how="all")
        for letter in "xf":
            found = own.filter(regex=rf"^{letter}\d+$").to_numpy()
            np.testing.assert_array_equal(found, np.stack(front[letter]))


@pytest.mark.parametrize("nondominated", [False, True])
def test_no_runs_and_no_fronts_give_no_rows(tmp_path, nondominated):
    for results in (load(stored(tmp_path)), load(OLD, fronts=False)):
        designs = results.designs(nondominated=nondominated)
        assert designs.empty and {*RUN, "violation"} < set(designs)
