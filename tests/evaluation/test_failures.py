"""Evaluations that raise, hang, crash or give a lone NaN, in `moo.minimize`."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

import moo
from moo.evaluation.failures import MAX_FIRST_FAILURES, MAX_FIRST_SLIPS, MAX_STREAK, EvaluationError
from moo.jobs import load_evaluations

SHORT = {"population": 20, "generations": 2}


def is_bad(a):
    return 0.4 < a < 0.55


def diverge():
    raise ArithmeticError("solver diverged")


def problem_of(form, fail, **options):
    """`fail` is called for the bad designs, and what it returns is their answer."""

    def one(x):
        return fail() if is_bad(x[0]) else [x[0], 1 - x[0] + x[1]]

    def named(a, b):
        return fail() if is_bad(a) else {"f": a, "g": 1 - a + b, "sum": a + b}

    def columns(a, b):
        return fail() if any(map(is_bad, a)) else {"f": a, "g": 1 - a + b, "sum": a + b}

    if form == "point":
        return moo.Problem(one, [0, 0], [1, 1], 2, vectorized=False, **options)
    if form == "batch":
        return moo.Problem(lambda X: [one(x) for x in X], [0, 0], [1, 1], 2, **options)
    variables = {"a": moo.Real(0, 1), "b": moo.Real(0, 1)}
    function, vectorized = (named, False) if form == "model" else (columns, True)
    return moo.Model(
        function, variables, {"f": "min", "g": "min"}, vectorized=vectorized, **options
    )


@pytest.fixture(scope="module")
def expected():
    result = moo.minimize(problem_of("point", lambda: [np.nan, np.nan]), **SHORT)
    assert result.invalid_evaluations > 3
    return result


def assert_same(result, expected):
    assert np.array_equal(result.X, expected.X) and np.array_equal(result.F, expected.F)
    assert result.invalid_evaluations == expected.invalid_evaluations
    assert result.evaluations == expected.evaluations


FORMS = ["point", "batch", "model", "vectorized model"]
FAULTS = {
    "ArithmeticError: solver diverged": diverge,
    "SystemExit: 3": lambda: sys.exit(3),
    "its process ended with exit status 7": lambda: os._exit(7),
    "its process ended by SIGKILL": lambda: os.kill(os.getpid(), signal.SIGKILL),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("cause", "cores"), list(zip(FAULTS, [1, 3, 2, 1], strict=True)))
def test_a_failed_design_is_invalid_and_keeps_its_cause(form, cause, cores, expected):
    result = moo.minimize(problem_of(form, FAULTS[cause], errors="skip"), cores=cores, **SHORT)
    assert_same(result, expected)
    assert len(result.failed_designs) == result.invalid_evaluations
    for _, design, found in result.failed_designs:
        assert found == cause and is_bad(design["a"] if "model" in form else design["x"][0])


def test_a_segmentation_fault_is_survived(expected):
    def fault():
        signal.signal(signal.SIGSEGV, signal.SIG_DFL)  # or pytest prints every stack
        ctypes.string_at(0)

    result = moo.minimize(problem_of("model", fault), errors="skip", **SHORT)
    assert_same(result, expected)
    assert result.failed_designs[0].cause == "its process ended by SIGSEGV"


@pytest.mark.parametrize("form", FORMS[:3])
@pytest.mark.parametrize("value", [float("nan"), np.float32("inf"), np.array([np.nan])])
def test_a_lone_nan_marks_the_design_without_any_option(form, value, expected):
    assert_same(moo.minimize(problem_of(form, lambda: value), **SHORT), expected)


@pytest.mark.parametrize("errors", ["raise", "skip"])
@pytest.mark.parametrize("noisy", [False, True])
def test_a_constraint_may_give_a_lone_nan_too(errors, noisy):
    def run(failed):
        def limits(x):
            return failed if x[0] > 0.3 else [x[1] - 0.9, -x[0]]

        function = (lambda x, rng: limits(x)) if noisy else limits
        problem = moo.Problem(lambda x: x, [0, 0], [1, 1], 2, function, vectorized=False)
        return moo.minimize(problem, "paes", errors=errors, population=20, generations=30)

    assert_same(run(np.nan), run([np.nan, np.nan]))


@pytest.mark.parametrize("ending", ["hangs", "crashes"])
def test_what_a_failed_evaluation_has_started_is_ended(ending, tmp_path):
    def simulate(x):
        if x[0] < 0.5:
            return x
        for detached in (False, True):
            solver = subprocess.Popen(["sleep", "600"], start_new_session=detached)
            (tmp_path / str(solver.pid)).touch()
        return os._exit(1) if ending == "crashes" else sum(range(10**14))

    problem = moo.Problem(simulate, [0, 0], [1, 1], 2, vectorized=False, errors="skip")
    limit = 2.0 if ending == "hangs" else None
    result = moo.minimize(problem, population=2, evaluations=2, evaluation_timeout=limit)
    cause = "it passed evaluation_timeout=2 seconds" if limit else "its process ended with exit"
    assert result.failed_designs[-1].cause.startswith(cause)
    solvers = [int(path.name) for path in tmp_path.iterdir()]
    assert solvers and not any(map(psutil.pid_exists, solvers))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("cores", [1, 2])
def test_without_skip_the_error_keeps_its_type_and_names_the_design(form, cores):
    with pytest.raises(ArithmeticError, match="solver diverged") as caught:
        moo.minimize(problem_of(form, diverge), cores=cores, **SHORT)
    [note] = caught.value.__notes__
    value = note.removeprefix("The design was ").removeprefix("x=[").removeprefix("a=")
    assert is_bad(float(value.partition(",")[0])) and 'errors="skip"' in note


@pytest.mark.parametrize(
    ("fail", "options", "words"),
    [
        (lambda: time.sleep(600), {"evaluation_timeout": 0.2}, "passed evaluation_timeout=0.2"),
        (lambda: os._exit(4), {"cores": 2}, "ended with exit status 4"),
    ],
)
def test_without_skip_a_timeout_or_a_crash_fails_the_run(fail, options, words):
    with pytest.raises(EvaluationError, match=words) as caught:
        moo.minimize(problem_of("model", fail), **SHORT, **options)
    assert caught.value.__notes__[0].startswith("The design was a=")


def test_an_exception_that_does_not_pickle_still_arrives():
    class Stubborn(Exception):
        def __init__(self, code, text):
            super().__init__(f"{code}: {text}")

    def fail():
        raise Stubborn(5, "no mesh")

    with pytest.raises(RuntimeError, match="Stubborn: 5: no mesh") as caught:
        moo.minimize(problem_of("point", fail), cores=2, **SHORT)
    assert "in fail" in str(caught.value.__cause__)


@pytest.mark.parametrize(
    ("answer", "budget", "calls", "cause"),
    [
        (diverge, 10**6, MAX_FIRST_FAILURES, "solver diverged"),
        (diverge, 30, 30, "solver diverged"),
        (lambda: np.nan, 10**6, 500, "NaN"),
        (lambda: {"ff": 1}, 10**6, MAX_FIRST_SLIPS, "Did you mean 'ff'"),
    ],
)
def test_a_run_in_which_nothing_evaluates_fails_early(answer, budget, calls, cause, tmp_path):
    def simulate(a):
        with (tmp_path / "calls").open("a") as log:
            log.write(".")
        return answer()

    model = moo.Model(simulate, {"a": moo.Real(0, 1)}, {"f": "min"}, errors="skip")
    with pytest.raises(EvaluationError, match=f"no design could be evaluated.*{cause}"):
        moo.minimize(model, "sres", population=500, evaluations=budget)
    assert len((tmp_path / "calls").read_text()) <= calls


def test_an_outage_ends_the_run_and_its_failures_can_be_tried_again(home):
    def simulate(a, b):
        if Path("down").exists():
            raise OSError("no licence")
        return {"f": a, "g": 1 - a + b}

    variables = {"a": moo.Real(0, 1), "b": moo.Integer(0, 3)}
    model = moo.Model(simulate, variables, {"f": "min", "g": "min"}, errors="skip")
    options = {"population": 20, "generations": 30}
    with pytest.raises(EvaluationError, match=r"stopped working.*no licence.*retry_failures"):
        moo.minimize(model, cache="c", callback=lambda _: (home / "down").touch(), **options)
    assert MAX_STREAK <= load_evaluations("c").query("called")["error"].count() < MAX_STREAK + 20
    (home / "down").unlink()
    assert moo.minimize(model, cache="c", **options).invalid_evaluations >= MAX_STREAK
    retried = moo.minimize(model, cache="c", retry_failures=True, **options)
    assert_same(retried, moo.minimize(model, **options))
    assert_same(moo.minimize(model, cache="c", **options), retried)


def test_many_failures_in_a_row_are_no_outage_while_a_known_design_evaluates():
    problem = moo.Problem(
        lambda x: x if x.tolist() == [0.5, 0.5] else diverge(), 0, [1, 1], 2, vectorized=False
    )
    result = moo.minimize(problem, population=150, evaluations=150, start=[0.5, 0.5], errors="skip")
    assert result.invalid_evaluations == 149 > MAX_STREAK


def test_nothing_but_nan_is_remarked_on_without_skip():
    problem = moo.Problem(lambda X: X * np.nan, [0, 0], [1, 1], 2)
    with pytest.warns(moo.InputWarning, match="all 60 evaluations gave NaN"):
        moo.minimize(problem, **SHORT)


def test_the_table_has_a_cause_for_nan_and_a_run_without_skip_recalls_it(home, expected):
    problem = problem_of("model", lambda: np.nan)
    assert_same(moo.minimize(problem, cache="c", **SHORT), expected)
    rows = load_evaluations("c")
    assert (rows["error"] == "it gave NaN or infinity").equals(rows["a"].map(is_bad))
    assert_same(moo.minimize(problem, cache="c", **SHORT), expected)
    assert len(load_evaluations("c")) == len(rows)


def test_a_repair_that_raises_is_skipped_too():
    def repair(a):
        return diverge() if is_bad(a) else a

    result = moo.minimize(problem_of("model", diverge, repair=repair, errors="skip"), **SHORT)
    causes = [failed.cause for failed in result.failed_designs]
    assert causes == ["in repair, ArithmeticError: solver diverged"] * result.invalid_evaluations
    assert causes and not any(map(is_bad, result.X[:, 0]))


@pytest.mark.filterwarnings("ignore:all 90 evaluations")
@pytest.mark.parametrize("name", [*moo.algorithms.names(), "pymoo:nsga3"])
def test_every_algorithm_goes_on_after_a_first_batch_that_failed_whole(name):
    single = ":" not in name and moo.algorithms.find(name).max_objectives == 1

    def run(fail, **options):
        def limits(x):
            return fail() if x[0] < 0.93 else [x[1] - 0.9, -x[0]]

        wish = None if single else moo.Preference(aspiration=[0, 0], reservation=[1, 1])
        n_obj = 2 - single
        problem = moo.Problem(
            lambda x: x[:n_obj], [0, 0], [1, 1], n_obj, limits, vectorized=False, preference=wish
        )
        return moo.minimize(problem, name, population=8, evaluations=90, seed=3, **options)

    expected = run(lambda: [np.nan, np.nan])
    if len(expected.F):
        assert_same(run(diverge, errors="skip"), expected)
    else:
        with pytest.raises(EvaluationError, match="solver diverged"):
            run(diverge, errors="skip")


@pytest.mark.parametrize(
    "options",
    [
        *({"errors": "ignore"}, {"evaluation_timeout": 0}, {"cores": 0}, {"cache": True}),
        *({"problem_id": 3}, {"problem_id": "plate"}, {"retry_failures": True}),
    ],
)
def test_a_bad_value_is_named(options):
    [(key, value)] = options.items()
    with pytest.raises(moo.InputError, match=f"{key}={value!r} (must be|has no meaning)"):
        moo.minimize("zdt1", **options)
