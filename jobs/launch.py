"""One sweep, from its plan to its rows."""

from contextlib import AbstractContextManager, ExitStack
from typing import NamedTuple

from ._support.console import count, say, without_passwords
from ._support.interrupts import Interrupts
from .execution.backends.base import Backend, serial_backend
from .execution.backends.ray_backend import ray_backend
from .execution.backlog import Backlog
from .execution.dispatch import dispatch
from .execution.preflight import try_problems
from .execution.progress import Tally
from .execution.worker import Terms
from .planning.plan import Plan
from .storage.checkpoints import Checkpoints
from .storage.folder import Folder
from .storage.manifest import Manifest
from .storage.recorder import Recorder
from .tracking.mirror import mirroring


class Launched(NamedTuple):
    folder: Folder
    manifest: Manifest
    failed: int


def launch(plan: Plan) -> Launched:
    """Do the runs that the folder lacks. Ctrl-C saves what is finished, and is then raised."""
    options, request, folder = plan.options, plan.request, Folder(plan.options.out)
    try_problems(plan.specs, options.timeout)
    manifest = Manifest(
        request.command,
        request.experiment,
        options.tracking_uri and without_passwords(options.tracking_uri),
        plan.seeds,
        [spec.columns() for spec in plan.specs],
    )
    with folder.writing() as writer, Interrupts() as interrupts, ExitStack() as stack:
        manifest.save(folder, request.key)
        checkpoints = Checkpoints(folder)
        for finished in checkpoints.stored & writer.done:
            checkpoints.discard(finished)
        backlog = Backlog(plan, writer.done, checkpoints)
        say(
            f"{request.experiment}: {count(len(plan), 'run')} in {folder.path}, "
            f"{len(plan) - len(backlog)} done before, {len(backlog)} to do"
        )
        if options.tracking == "mlflow":
            stack.enter_context(
                mirroring(folder, options.tracking_uri, interrupts, growing=bool(backlog))
            )
        if not backlog:
            return Launched(folder, manifest, 0)
        columns = {"experiment": request.experiment, "command": request.command}
        with (
            _backend(plan, interrupts) as backend,
            Tally(backlog) as tally,
            Recorder(writer, checkpoints, columns) as recorder,
        ):
            dispatch(backlog, backend, recorder, tally, interrupts)
        return Launched(folder, manifest, tally.failed)


def _backend(plan: Plan, interrupts: Interrupts) -> AbstractContextManager[Backend]:
    options = plan.options
    on_ray = options.backend == "ray"
    terms = Terms(options.timeout, options.checkpoint_every, options.cores, may_exit=on_ray)
    return ray_backend(plan, terms, interrupts) if on_ray else serial_backend(terms, interrupts)
