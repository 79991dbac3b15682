"""What is tried once in the driver before runs fan out."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial

import numpy as np

from moo.core.space import Space
from moo.errors import InputError, collected_remarks, remark
from moo.model.rehearsal import rehearse

from ..isolation.ambient import generator_states
from ..isolation.fresh_process import ProcessLost
from ..isolation.working_folder import working_folder
from ..planning.plan import Plan, replanned
from ..specs import discovery, user_code
from ..specs.spec import Spec
from .findings import Findings
from .fresh_runs import close_helper, in_fresh_process
from .timeout import Timeout, deadline


def preflight(plan: Plan) -> tuple[Plan, Findings, list[str]]:
    """Try the problems, and give what they showed, with the remarks on them.

    If they have imported more than was hashed, the plan changes to cover it.
    """
    options = plan.options
    splits_runs = options.cores > 1 or options.checkpoint_every is not None
    for _ in range(discovery.MAX_ROUNDS):
        with collected_remarks() as remarks:
            findings = try_problems(plan.specs, options.timeout, splits_runs)
        if not discovery.learn():
            break
        plan = replanned(plan)
    return plan, findings, list(remarks)


def try_problems(
    specs: Iterable[Spec], timeout: float | None, splits_runs: bool = False
) -> Findings:
    """One trial evaluation of each problem that is not ours. A fault raises `InputError`.

    If runs are to be split among processes, each problem is also tried for whether that is safe.
    """
    specs = [spec for spec in specs if not spec.is_builtin]
    if not specs:
        return Findings()
    tried = {
        spec.problem_key if splits_runs else (spec.problem_target, spec.n_obj): spec
        for spec in specs
        if not spec.problem_target.is_builtin
    }
    stateful, sequential = set(), set()
    try:
        for spec in tried.values():
            _settled_trial(spec, timeout)
            if not spec.is_as_loaded(problem_only=True):
                stateful.add(spec.problem_key)
            remembers = spec.problem_key in stateful or working_folder().changes()
            if splits_runs and remembers and _depends_on_earlier_calls(spec, timeout):
                sequential.add(spec.problem_key)
        for spec in specs:
            if spec.algorithm_target.bundle and spec.build_problem().model_legend:
                _rehearse(spec, timeout)
    finally:
        close_helper()
        working_folder().tidy(None)
    return Findings(working_folder().layout, frozenset(stateful), frozenset(sequential))


def _settled_trial(spec: Spec, timeout: float | None) -> None:
    """`_trial`, done again if it shows that the code belongs in a private copy of its folder."""
    folder = working_folder()
    user_code.relocate()
    spec.build_problem()
    linked = folder.linked_files()
    try:
        _trial(spec, timeout)
    except InputError:
        if not user_code.relocate():
            raise
        _settled_trial(spec, timeout)
    if user_code.relocate():
        _settled_trial(spec, timeout)
    elif folder.layout.copying:
        folder.copy(path for path, now in folder.linked_files().items() if linked.get(path) != now)


def _trial(spec: Spec, timeout: float | None) -> bytes | None:
    """The bits of the values at a few points, or None if the time ran out."""
    target, problem = spec.problem_target, spec.build_problem()
    space = Space(problem)
    # A batch whose size matches no other dimension shows a transposed answer.
    sizes = {each.width for each in space.genes.variables.values()} | {problem.n_obj, problem.n_var}
    rows = min(set(range(2, len(sizes) + 3)) - sizes) if problem.vectorized else 1
    X = np.random.default_rng(0).uniform(space.lower, space.upper, (rows, len(space.lower)))
    # If it is only slow, the runs themselves will report the timeout.
    blame = target.blamed("failed its trial evaluation")
    with suppress(Timeout), blame, target.active(), deadline(timeout):
        X = problem.apply_repair(space.decode(space.genes.drawn(X)))
        return np.hstack(problem.evaluate(X[np.isfinite(X).all(axis=1)])).tobytes()
    return None


def _rehearse(spec: Spec, timeout: float | None) -> None:
    """A user's algorithm may inherit every type of variable, and yet vary them in its own way."""
    setting, target = spec.build(), spec.algorithm_target
    blame = target.blamed(f"does not suit problem={spec.problem}")
    with suppress(Timeout), blame, target.active(), deadline(timeout):
        rehearse(setting)


def _changes_between_calls(spec: Spec, timeout: float | None) -> dict[str, set[bytes]]:
    """The values and the generators' states after a second trial, where they are new."""
    seen = []
    for _ in range(2):
        values = _trial(spec, timeout)
        if values is None:
            return {}
        with spec.problem_target.active():
            seen.append({"values": {values}, "generators": generator_states()})
    return {kind: new for kind in seen[0] if (new := seen[1][kind] - seen[0][kind])}


def _depends_on_earlier_calls(spec: Spec, timeout: float | None) -> bool:
    """Whether a call changes its values or a generator, in the same way in every new process."""
    probe = partial(_changes_between_calls, spec, timeout)
    try:
        first = in_fresh_process(spec, probe)
        second = first and in_fresh_process(spec, probe)
    except ProcessLost:
        return False  # the runs will report it
    advice = "A function that has a parameter `rng` gets random numbers from the run's seed"
    if "values" in first and first["values"] != second.get("values"):
        remark(f"problem={spec.problem} draws numbers that no seed decides. {advice}")
        return False
    if not any(first[kind] & second.get(kind, set()) for kind in first):
        return False
    remark(
        f"the values of problem={spec.problem} depend on its earlier calls, so each of its runs "
        f"uses one core and takes no checkpoints. {advice}, and has neither limit"
    )
    return True
