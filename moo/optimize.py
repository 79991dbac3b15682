"""`moo.minimize`: one run as a plain library call."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from inspect import signature
from typing import Any

from moo import algorithms, problems
from moo._support.checks import checked
from moo._support.lazy import from_platform
from moo._support.limits import MAX_CORES
from moo.core.algorithm import Algorithm
from moo.core.parameters import call_with, defaults_of
from moo.core.preference import Preference
from moo.core.problem import Errors, Problem
from moo.errors import InputError, each_remark_once, remark
from moo.pymoo_bridge import PREFIX, adapted, find_algorithm, find_problem, is_pymoos
from moo.run import Result, Run
from moo.setting import Setting, archive_size
from moo.start.admission import designs_for
from moo.watching.snapshot import Snapshot


def minimize(
    problem: Problem | str | Any,
    algorithm: Algorithm | str | Any = "nsga2",
    *,
    seed: int = 0,
    n_obj: int | None = None,
    population: int | None = None,
    solutions: int | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    preference: Preference | dict[str, Any] | None = None,
    sample_every: int | None = 0,
    reference_point: Any = None,
    start: Any = None,
    seconds: float | None = None,
    patience: int | None = None,
    errors: Errors | None = None,
    evaluation_timeout: float | None = None,
    callback: Callable[[Snapshot], object] | None = None,
    progress: bool = False,
    cache: str | os.PathLike[str] | None = None,
    problem_id: str | None = None,
    retry_failures: bool = False,
    cores: int = 1,
    archive: bool = False,
    within: dict[str, Any] | None = None,
) -> Result:
    """Run one algorithm on one problem, from this process.

    It starts no Ray or MLflow and writes no results but its `cache`, yet gives the same bits as
    `moo run`.

    Args:
        problem, algorithm: objects, or names as on the command line, such as `pymoo:wfg4`. Your
            own pymoo problems and configured pymoo algorithms are taken too.
        seed: decides all random numbers. The same seed gives the same result.
        n_obj: the number of objectives, for a scalable problem that is given by name.
        population, solutions: replace the algorithm's parameters of these names, if it has them.
        generations: the number of steps after the initial population. With no budget, `seconds` or
            `patience` given, it is 250, or the algorithm's `default_evaluations` apply.
        evaluations: takes precedence over `generations`, and is never exceeded.
        preference: replaces the problem's own, key by key. Values may be given by name.
        sample_every: generations between samples of the indicators. 0 samples only the end, and
            None each tenth of the budget.
        reference_point: for `hv`, in the problem's own signs and units, as a list or by name.
        start: known designs, which join the first population: a file, a results folder, a `Result`,
            a DataFrame, an array, or a list of rows or of dicts. See docs/start.md.
        seconds: ends the run after this time, with its solutions so far. Compiling does not count.
        patience: ends the run after this many generations with no gain, as docs/stopping.md
            defines it.
        errors, evaluation_timeout: replace the problem's own, which `Problem` explains.
        callback: gets a `Snapshot` of the initial population and of each generation after it. If
            it returns True, the run ends with those solutions.
        progress: whether to show a progress bar, or in a log file a line now and then.
        cache: a folder that keeps every evaluation. A design that it holds for this very problem
            is not evaluated again, so the same call resumes a run, and a larger budget extends it.
        problem_id: names the problem in the cache, in place of a hash of its functions. You must
            then change it, or the problem's `revision`, whenever their values change.
        retry_failures: whether to evaluate again the designs that the cache has as failed.
        cores: how many processes evaluate designs side by side. See docs/expensive.md.
        archive: whether to return the best `solutions` of all the points that the run evaluated,
            or as many as its `population`. The search is unchanged. See docs/comparing.md.
        within: keeps the run inside limits on variables, objectives and other outputs, by name, as
            in `{"mass": (None, 2), "material": ["steel", "oak"]}`. See docs/explore.md.

    Returns:
        The solutions, their indicators, and what the run spent.

    Raises:
        InputError: for a bad value or an unsuitable algorithm, before anything is evaluated.

    >>> result = minimize("dtlz2", "pisa", n_obj=3, generations=100, seed=1)
    >>> result.indicators["front_distance"] < 0.01
    True
    """
    _check_callback(callback)
    progress = checked("progress", progress, bool)
    with each_remark_once(), ExitStack() as stack:
        setting = Setting(
            _problem(problem, n_obj),
            algorithm := _algorithm(algorithm, population=population, solutions=solutions),
            generations=generations,
            evaluations=evaluations,
            preference=_preference(preference),
            sample_every=sample_every,
            reference_point=reference_point,
            seconds=seconds,
            patience=patience,
            errors=errors,
            evaluation_timeout=evaluation_timeout,
            archive=archive_size(archive, algorithm, solutions),
            within=within,
        )
        name = problem if isinstance(problem, str) else None
        if start is not None:
            setting.start = designs_for(setting, start, name)
        cores = checked("cores", cores, int, at_least=1, at_most=MAX_CORES)
        store = inspect = crew = watch = None
        if (options := _cache_options(cache, problem_id, retry_failures)) is not None:
            local = from_platform("cache.local")
            store = stack.enter_context(local.opened(cache, setting, seed, name, **options))
            inspect = None if problem_id else local.Inspector(setting.problem)
        if cores > 1 or setting.policy.needs_supervision:
            from moo.evaluation.crews.forked import forked_crew  # most runs need not load it

            crew = stack.enter_context(forked_crew(setting.problem, cores, inspect))
        if progress:
            from moo.watching.bar import Bar  # only now, since it loads Rich

            steady = bool(setting.evaluations or setting.generations or setting.seconds)
            watch = stack.enter_context(Bar(steady=steady)).watch
        run = Run(setting, seed, watch=watch, evaluator=setting.evaluator(crew, store))
        if callback is None:
            run.advance()
        else:
            run.advance_watched(callback)
        result = run.result()
        if result.invalid_evaluations == result.evaluations > 0:
            remark(f"all {result.evaluations} evaluations gave NaN or infinity")
        return result


def _check_callback(callback: Any) -> None:
    """Its first call comes only after a whole population has been paid for."""
    if callback is None:
        return
    try:
        signature(callback).bind("a snapshot")
    except ValueError:
        pass  # some built-in functions have no signature
    except TypeError:
        raise InputError(
            f"callback={callback!r} must be a function of one argument, a moo.Snapshot"
        ) from None


def _cache_options(cache: Any, problem_id: Any, retry_failures: Any) -> dict[str, Any] | None:
    """None if there is no cache."""
    options = {
        "problem_id": checked("problem_id", problem_id, str | None) or None,
        "retry_failures": checked("retry_failures", retry_failures, bool),
    }
    if cache is not None and cache is not False:
        return options
    for key in filter(options.get, options):
        raise InputError(f"{key}={options[key]!r} has no meaning without a cache")
    return None


def _problem(given: Any, n_obj: int | None) -> Problem:
    given = _from_pymoo("problem", given, n_obj=n_obj)
    if isinstance(given, Problem):
        return given
    if not isinstance(given, str):
        raise InputError(f"problem={given!r} must be a moo.Problem or a name")
    name = given.removeprefix(PREFIX)
    factory = problems.find(name) if name == given else find_problem(name)
    scalable = n_obj is not None and "n_obj" in defaults_of(factory)
    return factory(n_obj=n_obj) if scalable else factory()


def _algorithm(given: Any, **sizes: Any) -> Algorithm:
    given = _from_pymoo("algorithm", given)
    if isinstance(given, str):
        name = given.removeprefix(PREFIX)
        given = algorithms.find(name) if name == given else find_algorithm(name)
    algorithm = given() if isinstance(given, type) and issubclass(given, Algorithm) else given
    if not isinstance(algorithm, Algorithm):
        raise InputError(f"algorithm={given!r} must be a moo.Algorithm or a name")
    sizes = {key: n for key, n in sizes.items() if n is not None and hasattr(algorithm, key)}
    return replace(algorithm, **sizes)


def _from_pymoo(role: str, given: Any, **offered: Any) -> Any:
    """Ours for one of pymoo's objects or classes. A class gets what it takes of `offered`."""
    if is_pymoos(role, given):
        taken = defaults_of(given)
        arguments = {key: v for key, v in offered.items() if key in taken and v is not None}
        try:
            given = given(**arguments)
        except TypeError as error:
            raise InputError(
                f"{role}={given.__name__} could not be built, so pass an instance of it: {error}"
            ) from error
    return adapted(given)


def _preference(given: Any) -> Preference | None:
    if isinstance(given, dict):
        return call_with(Preference, given, "preference key")
    if not isinstance(given, Preference | None):
        raise InputError(f"preference={given!r} must be a moo.Preference")
    return given
