"""Doing stored runs again, to see whether today's code and machine give the same."""

import json
import math
import shlex
from collections import Counter
from collections.abc import Iterator
from contextlib import chdir, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from moo import pymoo_bridge
from moo.analysis.samples import is_imported
from moo.errors import InputError
from moo.indicators import INDICATORS

from ._support import allowance
from ._support.hashing import digest
from ._support.threads import one_thread
from .execution.findings import Findings
from .execution.preflight import preflight
from .execution.worker import Job, Terms, close_processes, run_batch
from .isolation.fresh_process import ProcessLost
from .planning.components import Choice
from .planning.plan import make_plan
from .planning.request import OBJECTS_NOTE
from .release import build
from .specs.resolve import Target, is_object
from .specs.spec import Spec
from .start.kept import as_bytes, designs_of
from .storage.builds import build_in
from .storage.folder import Folder
from .storage.manifest import manifests
from .storage.records import Failed, Finished

Row = dict[str, Any]

SAME, DIFFERS, SKIPPED = "same", "differs", "skipped"
LEAST_SAMPLE = 10
_COUNTS = ("generations", "evaluations", "invalid_evaluations", "n_solutions")
# Indicators go through libraries' sums and LAPACK, so only their last bits may vary.
_INDICATOR_TOLERANCE = 1e-9
# The source of `start` may be gone, and a later build may have known other indicators.
_BESIDE_THE_POINT = ("start=null", "indicators=hv")


class Verdict(NamedTuple):
    run: Row
    outcome: str
    detail: str = ""


class _Unrepeatable(Exception):
    """The run belongs to code that is no longer there."""


def verify(folder: Folder, size: int | None = None) -> Iterator[Verdict]:
    """Repeat `size` runs, or by default enough to meet each algorithm and each problem.

    A setting that cannot be repeated is reported once, and another takes its place.
    """
    names = folder.intact(["runs", "fronts"])
    runs = folder.read("runs", names["runs"]).to_pylist()
    runs = [run for run in runs if not is_imported(run["config"])]
    specs, met, skipped, done = _Specs(folder), set[str](), set[str](), 0
    timed: set[str] = set()
    try:
        for run in _spread(runs):
            kinds = {f"algorithm={run['algorithm']}", f"problem={run['problem']}"}
            enough = done >= size if size else done >= LEAST_SAMPLE and kinds <= met
            if enough or run["setting_id"] in skipped:
                continue
            if _depends_on_the_clock(run):
                if run["setting_id"] not in timed:
                    yield Verdict(run, SKIPPED, "the clock decided its result, through seconds=")
                timed.add(run["setting_id"])
                continue
            try:
                spec, terms = specs.find(run)
            except _Unrepeatable as reason:
                skipped.add(run["setting_id"])
                yield Verdict(run, SKIPPED, str(reason))
                continue
            difference = _difference(run, _front(folder, names, run), _again(spec, run, terms))
            met, done = met | kinds, done + 1
            yield Verdict(run, DIFFERS if difference else SAME, difference)
    finally:
        close_processes()


def _depends_on_the_clock(run: Row) -> bool:
    """With no other budget, algorithms plan by the time that is left, however the run ends."""
    config = json.loads(run["config"])
    timed = config.get("seconds") and not (config["generations"] or config["evaluations"])
    return bool(timed or run["stopped"] == "seconds")


def _spread(runs: list[Row]) -> list[Row]:
    """In turns over the pairs of algorithm and problem, with other builds' runs first."""
    turns: Counter[tuple[str, str]] = Counter()
    places: dict[str, tuple[int, int]] = {}
    for run in sorted(runs, key=lambda run: (build_in(run["versions"]) == build(), run["run_id"])):
        pair = run["algorithm"], run["problem"]
        places[run["run_id"]] = turns[pair], len(places)
        turns[pair] += 1
    return sorted(runs, key=lambda run: places[run["run_id"]])


class _Specs:
    """Our own and pymoo's come from a run's `config`. Users' come from planning its command."""

    def __init__(self, folder: Folder) -> None:
        self._path, self._manifests = folder.path, manifests(folder)
        self._planned: dict[str, tuple[Spec, Terms]] = {}
        self._gone: set[str] = set()

    def find(self, run: Row) -> tuple[Spec, Terms]:
        """The designs of a `start` come from the folder, as their source may have changed."""
        config = json.loads(run["config"])
        if config.pop("start", None) is None:
            return self._without_start(run, run["setting_id"])
        if (X := designs_of(self._path, run["config"])) is None:
            raise _Unrepeatable("the designs that it began from are no longer in starts/")
        spec, terms = self._without_start(run, digest(json.dumps(config, sort_keys=True).encode()))
        named = {key: run[key] for key in ("setting_id", "config")}
        return replace(spec, **named, start=as_bytes(X)), terms

    def _without_start(self, run: Row, setting: str) -> tuple[Spec, Terms]:
        targets = json.loads(run["config"])["targets"]
        if all(text.startswith(("moo.", pymoo_bridge.PREFIX)) for text in targets.values()):
            return _from_config(run), Terms(None, None, 1, False, Findings())
        for role, text in targets.items():
            if is_object(text):
                raise _Unrepeatable(f"its {role} was a Python object, which is not stored")
        if setting not in self._planned and setting not in self._gone:
            self._plan_again(run, setting)
        if setting not in self._planned and run["command"].endswith(OBJECTS_NOTE):
            raise _Unrepeatable("its command needs a Python object, which is not stored")
        if setting not in self._planned:
            raise _Unrepeatable("your files have changed, or are not where the command named them")
        return self._planned[setting]

    def _plan_again(self, run: Row, wanted: str) -> None:
        asking = [
            plan
            for plan in reversed(self._manifests)
            if any(setting["setting_id"] == run["setting_id"] for setting in plan.settings)
        ]
        attempts = [(plan.command, plan.origin, plan.config_dir) for plan in asking if plan.origin]
        attempts += [(plan.command, ".", plan.config_dir) for plan in asking]
        for command, origin, config_dir in dict.fromkeys([*attempts, (run["command"], ".", None)]):
            close_processes()
            self._planned = {}
            with suppress(InputError, OSError), chdir(origin):
                words = [*shlex.split(command.removesuffix(OBJECTS_NOTE))[2:], *_BESIDE_THE_POINT]
                plan, findings, _ = preflight(
                    make_plan(words, Path(config_dir) if config_dir else None)
                )
                # They may be a cluster's. Their number can matter only to a vectorized function.
                chunked = any(spec.build_problem().vectorized for spec in plan.specs)
                cores = plan.options.cores
                cores = cores if chunked else min(cores, allowance.cores())
                terms = Terms(None, None, cores, False, findings)
                self._planned = {spec.setting_id: (spec, terms) for spec in plan.specs}
            if wanted in self._planned:
                return
        self._gone.add(wanted)


def _from_config(run: Row) -> Spec:
    config = json.loads(run["config"])
    algorithm = Target("algorithm", config["targets"]["algorithm"])
    problem = Target("problem", config["targets"]["problem"])
    names = ("setting_id", "algorithm", "variant", "problem", "n_obj", "config")
    spec = Spec(
        **{name: run[name] for name in names},
        algorithm_target=algorithm,
        problem_target=problem,
        cost=1.0,
    )
    try:
        setting = spec.build()
    except InputError as error:
        raise _Unrepeatable(str(error)) from None
    for target, built in ((algorithm, setting.algorithm), (problem, setting.problem)):
        then, now = config["revisions"][target.role], Choice("", "", target, {}).revision(built)
        if then != now:
            raise _Unrepeatable(f"it is of revision {then} of its {target.role}, and this is {now}")
    return spec


def _again(spec: Spec, run: Row, terms: Terms) -> Finished | str:
    """The run, or why it failed. It ended in time, and this machine may be slower."""
    untimed = {key: value for key, value in json.loads(spec.config).items() if key != "seconds"}
    spec = replace(spec, config=json.dumps(untimed, sort_keys=True))
    try:
        with one_thread():
            [attempt] = run_batch([Job(spec, run["seed"])], terms)
    except ProcessLost as error:
        return str(error)
    assert isinstance(attempt.outcome, Finished | Failed)
    return (
        attempt.outcome if isinstance(attempt.outcome, Finished) else attempt.outcome.row["error"]
    )


def _front(folder: Folder, names: dict[str, list[str]], run: Row) -> pa.Table:
    name = next(n for n in names["runs"] if run["run_id"] in folder.run_ids("runs", [n]))
    return folder.read("fronts", [name]).filter(pc.field("run_id") == run["run_id"])


def _difference(run: Row, front: pa.Table, again: Finished | str) -> str:
    """In words, or "" if there is none."""
    if isinstance(again, str):
        return f"it fails now: {again}"
    for name in _COUNTS:
        if run[name] != again.row[name]:
            return f"{name} was {run[name]}, and is {again.row[name]}"
    for name, now in (("f", again.F), ("x", again.X), ("violation", again.violation)):
        then = np.array(front[name].to_pylist(), dtype=np.float64)
        if then.size != now.size:
            return f"{name} had {then.size} values, and has {now.size}"
        if not np.array_equal(then.ravel(), now.ravel()):
            return f"{name} is off by up to {np.abs(then.ravel() - now.ravel()).max():.3g}"
    # A run that was stored before an indicator existed has no value of it.
    for name in (name for name in INDICATORS if run[name] is not None):
        was, now_is = run[name], again.row.get(name, math.nan)
        if not np.isclose(was, now_is, rtol=_INDICATOR_TOLERANCE, atol=1e-12, equal_nan=True):
            return f"the solutions are the same, but {name} was {was:.6g}, and is {now_is:.6g}"
    return ""
