"""Having each run meet a user's code as if it had just been loaded, in a clean folder."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from moo.errors import InputError

from .._support.hashing import run_id
from ..isolation.fresh_process import FreshProcesses
from ..isolation.working_folder import Layout, start_anew, working_folder
from ..specs import user_code
from ..specs.bundle import Bundle
from ..specs.spec import Spec
from .compile_lock import take_turns_to_compile
from .evaluating.pool import close_pool, finish_with_pool
from .findings import Findings

Answer = TypeVar("Answer")

# At most one helper, with the bundles that it has been sent.
_helpers: list[tuple[FreshProcesses, dict[str, Bundle]]] = []


def run_afresh(work: Callable[[], Answer], spec: Spec, seed: int, findings: Findings) -> Answer:
    """In this process while the code is as it was loaded, and else in a new one."""
    keep_in = findings.files and findings.files / run_id(spec.setting_id, seed)
    while not findings.is_stateful(spec) and _is_as_loaded(spec):
        answer = work()
        replicas = finish_with_pool()
        if not user_code.relocate():
            working_folder().tidy(keep_in, replicas)
            return answer
    working_folder().tidy(None)  # of whatever loading has made
    try:
        return in_fresh_process(spec, partial(_work_alone, work))
    finally:
        working_folder().tidy(keep_in, list(_fresh_base().parent.glob("*")))


def in_fresh_process(spec: Spec, function: Callable[[], Answer]) -> Answer:
    """Raises `ProcessLost` if it dies."""
    if not _helpers:
        _helpers.append((FreshProcesses(), {}))
    helper, sent = _helpers[0]
    try:
        for bundle in (code.bundle for code in spec.user_code()):
            if sent.get(bundle.digest) is not bundle:
                helper.prepare(partial(user_code.install, bundle))
                sent[bundle.digest] = bundle
        return helper.call(partial(_call_in, working_folder().layout, _fresh_base(), function))
    except BaseException:
        close_helper()
        raise


def close_helper() -> None:
    while _helpers:
        _helpers.pop()[0].close()


def _is_as_loaded(spec: Spec) -> bool:
    try:
        user_code.relocate()
        return spec.is_as_loaded()
    except InputError:
        return False  # the run will meet it again, and report it


def _work_alone(work: Callable[[], Answer]) -> Answer:
    take_turns_to_compile()
    answer = work()
    if user_code.relocate():
        answer = work()
    close_pool()
    return answer


def _fresh_base() -> Path:
    return working_folder().base.with_name("fresh") / "own"


def _call_in(layout: Layout, base: Path, function: Callable[[], Answer]) -> Answer:
    start_anew(layout, base)
    return function()
