"""What is tried once in the driver before runs fan out."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from threading import Timer
from typing import Literal

from moo.errors import collected_remarks, remark
from moo.model.rehearsal import rehearse

from .._support.console import say
from ..isolation.ambient import generator_states
from ..isolation.fresh_process import ProcessLost
from ..isolation.working_folder import working_folder
from ..planning.plan import Plan, replanned
from ..specs import discovery
from ..specs.spec import Spec
from .evaluating.pool import close_pool, finish_with_pool
from .evaluating.trial import Trial, policy_of
from .findings import Findings
from .fresh_runs import close_helper, in_fresh_process
from .timeout import Timeout, deadline

Chance = Literal["no seed", "earlier calls"]
_SILENT_SECONDS = 10.0


def preflight(plan: Plan) -> tuple[Plan, Findings, list[str]]:
    """Try the problems, and give what they showed, with the remarks on them.

    If they have imported more than was hashed, the plan changes to cover it.
    """
    options = plan.options
    pauses_runs = options.checkpoint_every is not None or options.backend == "slurm"
    splits_runs = options.cores > 1 or pauses_runs or options.cache
    for _ in range(discovery.MAX_ROUNDS):
        with collected_remarks() as remarks:
            findings = try_problems(plan.specs, options.timeout, splits_runs, caches=options.cache)
        if not discovery.learn():
            break
        plan = replanned(plan)
    return plan, findings, list(remarks)


def try_problems(
    specs: Iterable[Spec], timeout: float | None, splits_runs: bool = False, *, caches: bool = False
) -> Findings:
    """One trial evaluation of each problem that is not ours. A fault raises `InputError`.

    If runs are to be split among processes, each problem is also tried for whether that is safe.
    With a cache, it is tried for whether it gives the same values twice.
    """
    specs = [spec for spec in specs if not spec.is_builtin]
    if not specs:
        return Findings()
    tried: dict[object, Spec] = {}
    for spec in (spec for spec in specs if not spec.problem_target.is_builtin):
        key = spec.problem_key if splits_runs else (spec.problem_target, spec.n_obj)
        # One setting that expects failures shows that the problem may take the driver down.
        if key not in tried or not policy_of(tried[key]).needs_supervision:
            tried[key] = spec
    stateful, sequential, unseeded = set[str](), set[str](), set[str]()
    try:
        for spec in tried.values():
            with _announced_if_slow(spec):
                trial = Trial.of(spec, timeout)
                values = trial.settled()
                if not spec.is_as_loaded(problem_only=True):
                    stateful.add(spec.problem_key)
                remembers = spec.problem_key in stateful or working_folder().changes()
                in_doubt = caches or (splits_runs and remembers)
                chance = _source_of_chance(trial, values) if in_doubt and values else None
            if values is None and splits_runs:
                remark(_untried(spec))
            if chance is not None:
                (unseeded if chance == "no seed" else sequential).add(spec.problem_key)
                _remark_on(chance, spec, caches)
        for spec in specs:
            if spec.algorithm_target.bundle and spec.build_problem().model_legend:
                _rehearse(spec, timeout)
    finally:
        close_helper()
        close_pool()
        working_folder().tidy(None, finish_with_pool())
    layout = working_folder().layout
    return Findings(
        layout, frozenset(stateful), frozenset(sequential), unseeded=frozenset(unseeded)
    )


def _rehearse(spec: Spec, timeout: float | None) -> None:
    """A user's algorithm may inherit every type of variable, and yet vary them in its own way."""
    setting, target = spec.build(), spec.algorithm_target
    blame = target.blamed(f"does not suit problem={spec.problem}")
    with suppress(Timeout), blame, target.active(), deadline(timeout):
        rehearse(setting)


@contextmanager
def _announced_if_slow(spec: Spec) -> Iterator[None]:
    timer = Timer(_SILENT_SECONDS, say, [f"Trying problem={spec.problem} before the runs start"])
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _changes_between_calls(trial: Trial, first: bytes | None = None) -> dict[str, Counter[bytes]]:
    """The values and the generators' states after a second trial, where they are new.

    `first` has the values of the first trial, if this process has just made it.
    """
    seen = []
    for known in (first, None):
        values = known or trial.values()
        if values is None:
            return {}
        with trial.spec.problem_target.active():
            seen.append({"values": Counter([values]), "generators": generator_states()})
    return {kind: new for kind in seen[0] if (new := seen[1][kind] - seen[0][kind])}


def _source_of_chance(trial: Trial, values: bytes) -> Chance | None:
    """It is "earlier calls" if calls change the values or a generator alike in each process."""
    if not _changes_between_calls(trial, values):
        return None
    probe = partial(_changes_between_calls, trial)
    try:
        first = in_fresh_process(trial.spec, probe)
        second = first and in_fresh_process(trial.spec, probe)
    except ProcessLost:
        return None  # the runs will report it
    if "values" in first and first["values"] != second.get("values"):
        return "no seed"
    return (
        "earlier calls"
        if any(first[kind] & second.get(kind, Counter()) for kind in first)
        else None
    )


def _untried(spec: Spec) -> str:
    return (
        f"no trial design of problem={spec.problem} could be evaluated, so it is taken on trust "
        "that a design always has the same values. The cache, cores and checkpoints rely on that"
    )


def _remark_on(chance: Chance, spec: Spec, caches: bool) -> None:
    advice = "A function that has a parameter `rng` gets random numbers from the run's seed"
    if chance == "no seed":
        apart = ", so its runs share no values in the cache" if caches else ""
        remark(f"problem={spec.problem} draws numbers that no seed decides{apart}. {advice}")
        return
    uncached = ", and nothing from the cache" if caches else ""
    remark(
        f"the values of problem={spec.problem} depend on its earlier calls, so each of its runs "
        f"uses one core and takes no checkpoints{uncached}. {advice}, and has no such limit"
    )
