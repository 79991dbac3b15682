import os

import numpy as np
import pytest
from sweeps import QUIET, assert_same_rows, table

from moo.jobs.planning.plan import make_plan

SHORT = ("generations=10", "population=20", *QUIET)
PROBLEM = """
import numpy as np
import moo
from helper import SHIFT

def objectives(X):
    from parts.scale import SCALE
    return np.column_stack([X[:, 0], SCALE * (1 - X[:, 0] + X[:, 1]) + SHIFT])

problem = moo.Problem(objectives, lower=[0, 0], upper=[1, 1], n_obj=2)
"""
HEAD = "import numpy as np\nimport moo\n"


def write_project(folder, shift):
    (folder / "parts").mkdir(parents=True, exist_ok=True)
    (folder / "mine.py").write_text(PROBLEM, encoding="utf-8-sig", newline="\r\n")
    (folder / "helper.py").write_text(f"SHIFT = {shift}\n")
    (folder / "parts" / "scale.py").write_text("SCALE = 2\n")
    (folder / "analysis.py").write_text("raise SystemExit('not imported')\n")


def setting_id(*words):
    return make_plan(words).specs[0].setting_id


def test_editing_what_a_file_uses_changes_the_id_and_nothing_else_does(home):
    write_project(home / "a", 1)
    write_project(home / "b (copy)", 1)
    (home / "a" / "loads.csv").write_text("1")
    ids = [setting_id("problem=a/mine.py:problem")]
    (home / "a" / "analysis.py").write_text("# edited")
    assert setting_id("problem=a/mine.py:problem") == ids[0]
    assert setting_id("problem=b (copy)/mine.py:problem") == ids[0]
    for name in ("mine.py", "helper.py", "parts/scale.py", "loads.csv"):
        with (home / "a" / name).open("a") as file:
            file.write("# edited\n")
        ids.append(setting_id("problem=a/mine.py:problem", "include=a/loads.csv"))
    assert len(set(ids)) == 5


def test_neighbours_of_one_name_are_not_mixed_up(moo_here, home):
    write_project(home / "a", 100)
    write_project(home / "b", 200)
    assert moo_here("run", "problem=a/mine.py:problem,b/mine.py:problem", *SHORT).status == 0
    # An edit that keeps the size and the time would pass for unchanged with a .pyc.
    helper = home / "a" / "helper.py"
    stamp = helper.stat().st_mtime_ns
    helper.write_text("SHIFT = 300\n")
    os.utime(helper, ns=(stamp, stamp))
    assert moo_here("run", "problem=a/mine.py:problem", *SHORT).status == 0
    fronts = table("results/sweep", "fronts")
    shifts = fronts["f"].map(lambda f: f[1] // 100).groupby(fronts["run_id"]).unique()
    assert sorted(map(list, shifts)) == [[1], [2], [3]]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("problem = moo.Problem(lambda X: X.T, [0, 0], [1, 1], 2)", "returned shape (2, 3)"),
        ("problem = moo.Problem(lambda X: X[:, 0], [0, 0], [1, 1], 2)", "returned shape (3,)"),
        ("problem = moo.Problem(lambda X: X, [0, 2], [1, 1], 2)", "lower[1]=2.0 > upper[1]=1.0"),
        ("problem = moo.Problem(lambda X: 1 / 0, [0], [1], 2)", "by zero (bad.py, line 3)"),
        ("import no_such_module", "No module named 'no_such_module' (bad.py, line 3)"),
        ("def problem(:", "SyntaxError"),
        ("raise SystemExit(0)", "SystemExit"),
        ("problme = 1", "Did you mean 'problme'?"),
        ("problem = 5", "must be a moo.Problem, not 5"),
        ("def problem(X): return X", "should name a moo.Problem"),
    ],
)
def test_a_faulty_problem_exits_2_with_the_cause(moo_here, home, source, message):
    (home / "bad.py").write_text(HEAD + source)
    done = moo_here("run", "problem=bad.py:problem")
    assert done.status == 2
    assert message in done.err
    assert not (home / "results").exists()


def test_a_preference_algorithm_says_what_to_provide(moo_here, home):
    write_project(home, 0)
    done = moo_here("run", "problem=mine.py:problem", "algorithm=pisa")
    assert done.status == 2
    assert "preference.aspiration" in done.err
    assert "preference.reservation" in done.err


def test_results_keep_the_users_signs_and_count_invalid_points(moo_here, home):
    (home / "plant.py").write_text(
        HEAD
        + """
def one(x):
    cost, output = x[0] + x[1], 1e6 * np.sqrt(x[0]) - x[2]
    x[:] = 0
    return (cost, output) if cost < 8 else (np.nan, 0)

problem = moo.Problem(one, [0, 1, 3], [9, 4, 3], 2, maximize=[1], integer=[1], vectorized=False)
"""
    )
    preference = ("preference.aspiration=[1,3e6]", "preference.reservation=[8,0]")
    done = moo_here("run", "problem=plant.py:problem", "algorithm=pisa", *preference, *SHORT)
    assert done.status == 0
    assert "gave NaN or infinity" in done.err
    assert table("results/sweep")["invalid_evaluations"].item() > 0
    fronts = table("results/sweep", "fronts")
    X, F = np.stack(fronts["x"]), np.stack(fronts["f"])
    assert np.array_equal(F, np.column_stack([X[:, 0] + X[:, 1], 1e6 * np.sqrt(X[:, 0]) - 3]))
    assert (X[:, 1:] == [1, 3]).all()
    assert (np.abs(F - [3.85, 1.69e6]) < [1, 4e5]).all()


def test_a_users_algorithm_and_problem_factory_are_sweepable(moo_here, home):
    (home / "own.py").write_text(
        HEAD
        + """
from dataclasses import dataclass
from moo.selection import nondominated

def bowl(n_obj: int = 2, depth: float = 1):
    return moo.Problem(lambda X: depth * X**2, [-1] * n_obj, [1] * n_obj, n_obj)

@dataclass(frozen=True)
class Blind(moo.Algorithm):
    tries: int = moo.parameter(1, at_least=1)
    def start(self, search): return search.evaluate(search.random_points(self.tries))
    def step(self, state, search): return nondominated(state + self.start(search))
    def result(self, state, search): return state
"""
    )
    words = ("run", "problem=own.py:bowl", "algorithm=own.py:Blind", "checkpoint_every=4", *SHORT)
    done = moo_here(*words, "algorithm.tries=2,3", "n_obj=2,3", "problem.depth=2")
    assert done.status == 0
    runs = table("results/sweep")
    assert sorted(zip(runs["variant"], runs["n_obj"], runs["evaluations"], strict=True)) == [
        (f"algorithm.tries={tries}", n_obj, 11 * tries) for tries in (2, 3) for n_obj in (2, 3)
    ]
    assert "algorithm.tries=0 must be at least 1" in moo_here(*words, "algorithm.tries=0").err


def test_pymoo_runs_under_our_budget(moo_here):
    words = ("problem=pymoo:wfg4", "algorithm=pymoo:nsga3", "n_obj=3", "evaluations=333")
    assert moo_here("run", *words, *QUIET).status == 0
    run = table("results/sweep").iloc[0]
    assert (run["algorithm"], run["n_obj"], run["evaluations"]) == ("pymoo:nsga3", 3, 333)
    assert run["igd_plus"] > 0


def test_several_cores_give_the_same_bits(moo_here, home):
    write_project(home, 1)
    with (home / "mine.py").open("a") as file:
        file.write(
            "import os\n"
            "def logged(x):\n"
            f"    open(os.path.join({str(home)!r}, f'pid{{os.getpid()}}'), 'w').close()\n"
            "    return objectives(x[None])[0]\n"
            "slow = moo.Problem(logged, [0, 0], [1, 1], 2, lambda x: x[0] - .8, vectorized=False)\n"
        )
    for cores in (1, 2):
        words = ("run", "problem=mine.py:slow", f"cores={cores}", f"out=on{cores}", *SHORT)
        assert moo_here(*words).status == 0
        assert (len(list(home.glob("pid*"))) > 1) == (cores > 1)
    assert_same_rows("on2", "on1")
