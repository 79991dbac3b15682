"""`part=` and `moo merge`."""

import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from sweeps import BRIEF, ROOT, assert_same_rows, table

from moo.analysis import label_samples
from moo.jobs import load
from moo.jobs.cli import main
from moo.jobs.planning.parts import Part
from moo.jobs.planning.plan import make_plan

SWEEP = ("run", "algorithm=nsga2,pisa", "problem=zdt1", "generations=2,3", "seed=range(4)", *BRIEF)
SWEEP += ("population=8", "cache=true")


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    place = tmp_path_factory.mktemp("parts")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(place)
        for last in ("out=whole", "part=1/3", "part=2/3", "part=3/3"):
            assert main([*SWEEP, last]) == 0
    return place


@pytest.fixture
def parts(swept, home):
    shutil.copytree(swept, home, dirs_exist_ok=True)
    return [f"results/sweep-part-{number}-of-3" for number in (1, 2, 3)]


def evaluations(folder):
    rows = table(folder, "evaluations")
    return sorted(zip(rows["run_id"], rows["order_in_run"], rows["key"], strict=True))


@pytest.mark.parametrize("seeds", [1, 3, 8, 30])
@pytest.mark.parametrize("of", [1, 2, 8])
def test_parts_are_disjoint_whole_and_of_similar_cost(seeds, of):
    words = ["algorithm=nsga2,pisa", "problem=zdt1,zdt2", "generations=range(10,200,10)"]
    specs = make_plan(words).specs
    dealt, costs, kinds = [], [], Counter()
    for number in range(1, of + 1):
        shared, extra = Part(number, of).deal(specs, list(range(seeds)))
        own = [(spec, seed) for spec in specs for seed in shared]
        own += [(spec, extra[spec.setting_id]) for spec in specs if spec.setting_id in extra]
        dealt += own
        costs.append(sum(spec.cost for spec, _ in own))
        kinds.update({(number, spec.algorithm, spec.problem) for spec, _ in own})
    assert len(dealt) == len(set(dealt)) == len(specs) * seeds
    assert max(costs) < 1.1 * min(costs)
    assert len(kinds) == 4 * of


@pytest.mark.parametrize("part", ["0/8", "9/8", "2", "2/0", "a/b", "1/2,2/2", "1/100000", "/8"])
def test_a_bad_part_is_refused_by_name(moo_here, part):
    done = moo_here(*SWEEP, f"part={part}")
    assert done.status == 2
    assert f"part={part} must be K/N" in done.err


def test_a_part_may_be_empty_and_may_share_a_folder_in_turn(moo_here):
    words = ("run", "problem=zdt1", "generations=1", "out=out", *BRIEF)
    assert "Part 2/2 has 0" in moo_here(*words, "part=2/2", "--dry-run").out
    assert [moo_here(*words, f"part={k}/2").status for k in (2, 1)] == [0, 0]
    status = moo_here("status", "out").out
    assert "1 done, 0 failed, 0 missing" in status
    assert "lacks" not in status


def test_merged_parts_are_the_whole_sweep(moo_here, parts):
    assert "0 missing" in moo_here("status", parts[0]).out
    assert "It lacks part 2" in moo_here("merge", parts[0], parts[2], "--out", "all").err
    assert "It lacks part 2" in moo_here("status", "all").out
    assert "It lacks part 2" in moo_here("compare", "all").err
    again = moo_here("merge", *parts, "all", "whole", "--out", "all")
    assert (again.status, again.out) == (0, "all has 16 runs.\n")
    assert "warning" not in again.err
    assert_same_rows("all", "whole")
    assert evaluations("all") == evaluations("whole")
    assert "16 done before, 0 to do" in moo_here(*SWEEP, "out=all").err
    assert moo_here("verify", "all").status == 0


def test_a_run_that_one_folder_has_twice_is_taken_once(moo_here, parts):
    shutil.copytree("whole", parts[0], dirs_exist_ok=True)
    assert not table(parts[0])["run_id"].is_unique
    assert moo_here("merge", parts[0], "--out", "all").status == 0
    assert_same_rows("all", "whole")


def test_parts_are_labelled_as_one_command(moo_here, home):
    (home / "tuned.yaml").write_text(
        "algorithm: pisa\nproblem: [zdt1, zdt2]\ngenerations: 1\n"
        "cases:\n- {when: {problem: zdt2}, set: {algorithm.epsilon: 0.02}}\n"
    )
    words = ("run", "experiment=tuned.yaml", *BRIEF)
    for last in (["out=whole"], ["part=1/2", "out=p1"], ["part=2/2", "out=p2"]):
        assert moo_here(*words, *last).status == 0
    assert moo_here(*words, "algorithm.epsilon=0.5", "out=other").status == 0
    assert moo_here("merge", "p1", "p2", "other", "--out", "all").status == 0
    assert moo_here("merge", "other", "--out", "whole").status == 0
    ours, theirs = (label_samples(load(place).runs)["label"].tolist() for place in ("all", "whole"))
    assert ours == theirs
    assert len(set(ours)) == 2


def test_a_merge_that_is_killed_at_any_step_can_be_repeated(moo_here, parts, kills, home):
    assert moo_here("merge", parts[0], "--out", "all").status == 0
    copies = kills(lambda: moo_here("merge", "whole", "--out", "all"), home / "all")
    assert len(copies) > 15
    for copy in copies:
        assert load(copy).runs["run_id"].is_unique
        assert moo_here("merge", "whole", "--out", copy).status == 0
        assert_same_rows(copy, "whole")
        assert evaluations(copy) == evaluations("whole")


def test_failures_starts_files_and_checkpoints_come_along_once(moo_here, controls, home):
    np.savetxt("known.txt", np.full((2, 5), 0.5))
    words = ("run", "problem=moody.py:build", "problem.kind=good,raises", "start=known.txt")
    assert moo_here(*words, "population=8", "generations=1", "out=a", *BRIEF).status == 1
    done, failed = table("a")["run_id"][0], table("a", "failures")["run_id"][0]
    for path in (
        f"files/{done}/mesh/log.txt",
        f"checkpoints/{failed}.ckpt",
        f"checkpoints/{done}.ckpt",
    ):
        Path("a", path).parent.mkdir(parents=True, exist_ok=True)
        Path("a", path).write_text("kept")
    for _ in range(2):
        assert moo_here("merge", "a", "--out", "b").status == 0
    assert len(table("b", "failures")) == 1
    assert "1 done, 1 failed, 0 missing" in moo_here("status", "b").out
    assert Path(f"b/files/{done}/mesh/log.txt").read_text() == "kept"
    assert [path.stem for path in home.glob("b/checkpoints/*")] == [failed]
    (home / "known.txt").unlink()
    assert (
        [p.name for p in home.glob("b/starts/*")] == [p.name for p in home.glob("a/starts/*")] != []
    )


def test_a_run_with_two_results_is_named_and_the_first_stays(moo_here, home, monkeypatch):
    (home / "drift.py").write_text(
        "import os, moo\n"
        "problem = moo.Problem(lambda X: X + float(os.environ['DRIFT']), [0, 0], [1, 1], 2)\n"
    )
    for drift in "01":
        monkeypatch.setenv("DRIFT", drift)
        words = ("run", "problem=drift.py:problem", "generations=1", f"out={drift}", *BRIEF)
        assert moo_here(*words).status == 0
    merged = moo_here("merge", "0", "1", "--out", "both")
    assert f"1 run of 1, such as {table('0')['run_id'][0]}, had other solutions" in merged.err
    assert_same_rows("both", "0")


def test_imported_runs_are_numbered_anew(moo_here, home):
    for name, points in (("a", "0 1\n1 0\n"), ("b", "0.1 1\n1 0\n")):
        (home / f"{name}.txt").write_text(points)
        words = ("import", f"{name}.txt", "--problem", "zdt1", "--algorithm", "theirs")
        assert moo_here(*words, "--out", name).status == 0
    for _ in range(2):
        assert moo_here("merge", "a", "b", "--out", "both").status == 0
    assert table("both")["seed"].tolist() == [0, 1]


def test_a_released_folder_joins_and_stays_as_it_is(moo_here, parts):
    [marker] = (ROOT / "tests/released").glob("format_1/**/format.json")
    old = shutil.copytree(marker.parent, "old")
    before = {path: path.read_bytes() for path in Path(old).rglob("*") if path.is_file()}
    assert moo_here("merge", old, parts[0], "--out", "all").status == 0
    assert before == {path: path.read_bytes() for path in Path(old).rglob("*") if path.is_file()}
    for name in ("runs", "fronts", "history", "failures"):
        assert len(table("all", name)) == len(table(old, name)) + len(table(parts[0], name))
    assert set(table("all")["format_version"]) == {2}


def test_bad_folders_are_refused_before_anything_is_written(moo_here, parts, home):
    refused = moo_here("merge", parts[0], "nowhere", "--out", "all")
    assert (refused.status, (home / "all").exists()) == (2, False)
    assert "nowhere is not a results folder" in refused.err
    (home / "file").touch()
    assert "--out file cannot be written" in moo_here("merge", parts[0], "--out", "file").err
