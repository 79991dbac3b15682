"""One sweep, from its plan to its rows."""

from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ._support.console import count, say, warn, without_passwords
from ._support.interrupts import Interrupts
from .cache.store import Store
from .execution.backends.base import Backend, serial_backend
from .execution.backends.ray_backend import ray_backend
from .execution.backlog import Backlog
from .execution.dispatch import dispatch
from .execution.findings import Findings
from .execution.link.service import Service
from .execution.preflight import preflight
from .execution.progress import Tally
from .execution.slurm.allocation import Allocation
from .execution.slurm.backend import slurm_backend
from .execution.worker import Terms
from .isolation.scratch import remove_abandoned
from .planning.launch_options import LaunchOptions
from .planning.plan import Plan
from .start.kept import keep
from .storage.builds import note_other_builds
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
    allocation = Allocation.here() if plan.options.backend == "slurm" else None
    plan, findings, remarks = preflight(plan)
    plan = plan.own_part()
    options, request, folder = plan.options, plan.request, Folder(plan.options.out)
    manifest = Manifest(
        request.command,
        request.experiment,
        options.tracking_uri and without_passwords(options.tracking_uri),
        plan.seeds,
        [spec.columns() | spec.declarations() for spec in plan.specs],
        *_where_planned(plan),
        part=options.part and (request.key, *options.part),
        extra_seeds=dict(plan.extra_seeds),
    )
    with folder.writing() as writer, Interrupts() as interrupts, ExitStack() as stack:
        manifest.save(folder, request.key)
        keep(folder, plan.starts.to_keep)
        checkpoints = Checkpoints(writer.folder)
        checkpoints.discard_finished(writer.done)
        backlog = Backlog(plan, writer.done, checkpoints)
        part = f", part {options.part}" if options.part else ""
        say(
            f"{request.experiment}{part}: {count(len(plan), 'run')} in {folder.path}, "
            f"{len(plan) - len(backlog)} done before, {len(backlog)} to do"
        )
        plan.starts.tell()
        for message in remarks:
            warn(message)
        if len(backlog) < len(plan):
            note_other_builds(folder, manifest)
        if options.tracking == "mlflow":
            stack.enter_context(
                mirroring(folder, options.tracking_uri, interrupts, growing=bool(backlog))
            )
        if not backlog:
            return Launched(folder, manifest, 0)
        columns = {"experiment": request.experiment, "command": request.command}
        stack.callback(remove_abandoned)
        files = folder.path / "files"
        findings, kept = replace(findings, files=files.absolute()), len(list(files.glob("*")))
        with (
            _store(folder, options) as store,
            _backend(plan, findings, interrupts, backlog, allocation, store) as backend,
            Tally(backlog, remarks, writer.folder) as tally,
            Recorder(writer, checkpoints, columns, store) as recorder,
        ):
            service = Service(tally.underway, store, backend.spreader, backend.wants_checkpoints)
            with service.listening(backend.host) as link:
                backend.terms = backend.terms._replace(link=link, cache=options.cache)
                dispatch(backlog, backend, recorder, tally, interrupts, service)
        writer.tidy()  # before the mirror notes which files it has seen
        if store is not None:
            say(f"{count(store.calls, 'evaluation')} made, and {store.recalled} found in the cache")
        if len(list(files.glob("*"))) > kept:
            say(f"The files that runs left in their working folders are in {files}")
        return Launched(folder, manifest, tally.failed)


def _store(folder: Folder, options: LaunchOptions) -> AbstractContextManager[Store | None]:
    return Store(folder, retry_failures=options.retry_failures) if options.cache else nullcontext()


def _where_planned(plan: Plan) -> tuple[str | None, str | None]:
    """For `moo verify`, which must find the user's files again."""
    if not plan.bundles:
        return None, None
    return str(Path.cwd()), None if plan.config_dir is None else str(plan.config_dir)


def _backend(
    plan: Plan,
    findings: Findings,
    interrupts: Interrupts,
    backlog: Backlog,
    allocation: Allocation | None,
    store: Store | None,
) -> AbstractContextManager[Backend]:
    options = plan.options
    on_ray = options.backend != "serial"
    terms = Terms(options.timeout, options.checkpoint_every, options.cores, on_ray, findings)
    if allocation is not None:
        return slurm_backend(plan, terms, interrupts, allocation, store)
    if on_ray:
        return ray_backend(plan, terms, interrupts, backlog.demand)
    return serial_backend(terms, interrupts)
