"""A Ray worker's part in a run whose evaluations are spread over a cluster.

It keeps one supervised process, which has the problem loaded and a folder of its own.
"""

import fcntl
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..._support.interrupts import die_of_sigterm
from ...isolation import replica
from ...isolation.private_folders import replicas_of_forks
from ...isolation.scratch import scratch_folder
from ...isolation.working_folder import Layout, WorkingFolder
from ...specs.bundle import Bundle
from ..findings import Findings
from .pool import Loading, Pool

# Ray's request to cancel gets through between two waits.
_POLL_SECONDS = 0.2


class Errand(NamedTuple):
    """What all tasks of one run have in common."""

    token: str
    loading: Loading
    # Of a user's code, and the code itself if it is small.
    digest: str | None
    bundle: Bundle | None
    findings: Findings
    keep_in: Path | None


class _Post:
    """This worker's pool, and the errand that it last served."""

    def __init__(self) -> None:
        self.pool = Pool()
        self.errand: Errand | None = None
        self.bundles: dict[str, Bundle] = {}

    def turn_to(self, errand: Errand, beside: Path) -> None:
        if self.errand is not None and self.errand.token == errand.token:
            return
        with _held(beside) as owner:
            if self.errand is not None:
                spent = self.pool.finish()
                if self.errand.findings.launch != errand.findings.launch:
                    self.pool.close()
                    self.bundles.clear()
                    spent = True
                if spent:
                    _keep_files(self.errand, replicas_of_forks(beside))
            owner.write_text(errand.token)
        self.errand = errand


_post = _Post()


def evaluate(payload: bytes, bundles: dict[str, Any], fetch: Callable[[Any], Any]) -> bytes:
    """Gives the pickled reply, and the node and the folder in which the run may leave files."""
    import ray

    die_of_sigterm()
    errand, piece = pickle.loads(payload)
    beside, code = scratch_folder() / "evaluations", None
    _post.turn_to(errand, beside)
    if wanted := errand.digest:
        if wanted not in _post.bundles:
            _post.bundles[wanted] = errand.bundle or fetch(bundles[wanted])
        code = _post.bundles[wanted], _layout(errand), beside
    crew = _post.pool.crew(replace(errand.loading, code=code), 1)
    try:
        crew.submit(pickle.loads(piece))
        while not (replies := crew.collect(_POLL_SECONDS)):
            pass
    finally:
        crew.abandon()
    place = (ray.get_runtime_context().get_node_id(), str(beside)) if code else None
    return pickle.dumps((pickle.dumps(replies[0][1]), place))


def gather(payload: bytes, *_: object) -> bytes:
    """At a run's end, for the workers of this node that have not turned to another since."""
    errand, folders = pickle.loads(payload)
    for beside in map(Path, folders):
        with suppress(OSError), _held(beside) as owner:
            if owner.read_text() == errand.token:
                _keep_files(errand, list(filter(replica.changes, replicas_of_forks(beside))))
    return b""


def _layout(errand: Errand) -> Layout:
    return errand.findings.layout_here() or Layout(Path.cwd())


def _keep_files(errand: Errand, replicas: list[Path]) -> None:
    for base in replicas:
        WorkingFolder(_layout(errand), base.with_name("own")).tidy(errand.keep_in, [base])


@contextmanager
def _held(beside: Path) -> Iterator[Path]:
    """Gives the file that names the errand whose files lie here."""
    beside.mkdir(exist_ok=True)
    with (beside / "owner").open("a") as file:
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
        yield beside / "owner"
