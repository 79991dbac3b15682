"""Fronts, directions, estimates and dominated points, through `moo score` and `moo import`."""

import pytest

from moo.analysis.readers.point_files import PointSet
from moo.jobs import load

SET = "0 1\n0.5 0.5\n1 0\n"
NAMED = "cost,mass\n1,30\n2,20\n4,10\n"
LOG = "f1,f2\n0,1\n0.25,0.5\n1,0\n0.5,4\n0.9,5\n"
IMPORT = "import a --problem zdt1 --algorithm t --out r"
MOEA = "# Version=5\n# NumberOfObjectives=2\n"


@pytest.mark.parametrize(
    ("points", "front", "options", "note"),
    [
        (SET, SET + "\n0.6 3\n3 0.6\n", "", "dominated points are dropped from the front: 2 of 5"),
        (SET, SET + "0.2 0.2\n", "--maximize 1,2", "dropped from the front: 1 of 4"),
        (SET, "f1,f2,cv\n0,1,0\n0.5,0.5,0\n1,0,0\n0,0,2\n", "", "infeasible or dominated"),
        (NAMED, NAMED, "--columns mass,cost", ""),
        (NAMED, "x,Mass,cost\n7,30,1\n7,20,2\n7,10,4\n", "", "matched by name"),
        (NAMED, "30 1\n20 2\n10 4\n", "--columns mass,cost", ""),
        (NAMED, "a,b\n1,30\n2,20\n4,10\n", "", "a, b stand, in this order, for cost, mass"),
        ("0.5 0.6\n0.9 0.3\n", "0,1\n0.5,0.6\n0.9,0.3\n", "", "pandas's header"),
        ("0.5 0.6\n0.9 0.3\n", "0 1\n0.5 0.6\n0.9 0.3\n", "--header", "b: line 1 is read as"),
        ("7 1 3\n7 2 1\n", "1 3\n2 1\n", "--run-column 1", ""),
        ("1 3 9\n2 1 9\n", MOEA + "# Variables=1\n0 1 3\n0 2 1\n#\n", "--columns 1,2", ""),
        ("1,250;2\n3;1\n", "1,250;2\n3;1\n", "--decimal comma", ""),
        ("n;p;q\n7;1,250;2\n7;3;1\n", "1.25 2\n3 1\n", "--decimal comma --run-column n", ""),
    ],
)
def test_a_front_is_read_as_any_file(moo, points, front, options, note):
    done = moo(f"score a --front b {options} --format csv", {"a": points, "b": front})
    assert done.table[["igd", "gd"]].values.tolist() == [[0, 0]] and note in done.err


@pytest.mark.parametrize(
    ("front", "message"),
    [
        ("mass,size\n1,2\n", "neither those of a, cost, mass, nor in their order"),
        ("1 2 3\n", "b: it has 3 objectives, but a has 2"),
        ("cost,mass,cv\n1,2,3\n", "no feasible point"),
    ],
)
def test_a_front_that_does_not_fit_is_refused(moo, front, message):
    assert message in moo("score a --front b", {"a": NAMED, "b": front}, status=2).err


def test_files_are_matched_by_name(moo):
    files = {"a": NAMED, "b": NAMED, "c": "mass,cost\n30,1\n20,2\n10,4\n"}
    done = moo("score a b c --maximize mass --reference-point 5,0 --format csv", files)
    assert done.table["hv"].tolist() == [4 * 30] * 3
    assert "c: its objectives are matched by name" in done.err
    assert "d and 1 more: line 1" in moo("score d e", dict.fromkeys("de", "0,1\n0.5,0.5\n")).err


def test_directions_come_from_a_file_that_has_them(moo):
    files = {"a": MOEA + "# Objective.2.Definition=Maximize\n1 3\n#\n"}
    assert moo("score a --reference-point 2,1 --format csv", files).table["hv"].item() == 2
    assert "says that f2 is maximised" in moo("score a --problem zdt1", status=2).err
    trials = {"b": "number,values_0,values_1,state\n0,1,2,COMPLETE\n"}
    assert "does not give the directions" in moo("score b", trials).err
    assert "--negated needs" in moo("score b --negated", status=2).err


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "csv", "html"])
@pytest.mark.parametrize("files", ["a", "a b"])
def test_an_estimate_says_so_in_every_format(moo, files, format):
    command = f"score {files} --reference-point 2 --format {format}"
    estimated = moo(command, dict.fromkeys("ab", "0 1 1 1 1 1\n1 0 1 1 1 1\n")).out
    exact = moo(f"{command} --exact").out
    assert "estimate" in estimated and "3.0027" in estimated
    assert "estimate" not in exact and "3.0027" not in exact and "exact" in exact


def test_a_slow_exact_volume_is_announced(moo):
    points = {"a": "".join(f"{k + 0.5} {-k}{' 0' * 14}\n" for k in range(20))}
    assert "may take from minutes" in moo("score a --reference-point 0 --exact", points).err
    assert "may take" not in moo("score a --reference-point 0").err


def test_an_import_keeps_the_feasible_points_that_are_not_dominated(moo):
    log = "f1,f2,cv\n0,1,0\n0.25,0.5,0\n1,0,0\n0.5,4,0\n0,0,1\n"
    err = moo(IMPORT, {"a": log}).err
    assert "infeasible points are dropped: 1 of 5" in err and "dominated points are" in err
    [run] = load("r").runs.to_dict("records")
    assert run["n_solutions"] == 3 and run["gd"] == pytest.approx(0, abs=1e-8)


def test_what_was_imported_with_its_dominated_points_is_not_doubled(moo, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(PointSet, "nondominated", lambda points, signs: points)
        moo(IMPORT, {"a": LOG})
    done = moo(IMPORT)
    assert "Imported 0 runs" in done.out and "stored 1 run of these with dominated" in done.err


def test_a_file_that_is_now_read_otherwise_is_not_doubled_silently(moo):
    assert not moo(f"{IMPORT} --no-header", {"a": "0,1\n0.5,0.6\n0.9,0.3\n"}).err
    assert "also has 1 run from an earlier import of these files" in moo(IMPORT).err


def test_of_a_runs_snapshots_only_the_last_is_imported(moo):
    entries = [(100, 4), (200, 3), (100, 2), (200, 1)]
    files = {"a": MOEA + "".join(f"//NFE={work}\n0 {f}\n#\n" for work, f in entries)}
    assert len(moo("score a --format csv", files).table) == 4
    assert "only its last" in moo(IMPORT).err
    assert sorted(f[1] for f in load("r").fronts["f"]) == [1, 3]
    assert "Imported 2 runs" in moo(f"{IMPORT} --blank-lines split").out
