"""Other tools' point sets: the task that they are measured on, and their place in a folder."""

import json
import socket
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pandas as pd

from moo.analysis.readers.point_files import PointSet
from moo.analysis.samples import IMPORTED
from moo.core.preference import Preference
from moo.core.problem import Problem
from moo.errors import InputError
from moo.indicators import Yardstick, hypervolume_method, score
from moo.setting import objectives_of, yardstick_for

from ..._support.console import warn
from ..._support.hashing import digest
from ...planning.components import Choice, choose
from ...planning.config_groups import open_groups
from ...planning.make_spec import stored_config
from ...specs import discovery
from ...storage.records import Finished, legend_columns, versions


@dataclass(frozen=True, eq=False)
class Task:
    """A problem, with all that its indicators depend on."""

    choice: Choice
    name: str
    problem: Problem
    # All of them, and those that the user spelt out.
    parameters: dict[str, Any]
    given: frozenset[str]
    preference: Preference
    reference_point: Any

    @property
    def yardstick(self) -> Yardstick:
        return yardstick_for(self.problem, self.preference, self.reference_point)

    @property
    def revision(self) -> str:
        return self.choice.revision(self.problem)

    def config(self, algorithm: str, evaluations: int | None) -> str:
        return stored_config(
            self.yardstick,
            algorithm={"name": algorithm},
            problem=self.parameters | {"name": self.name},
            targets=(IMPORTED, self.choice.target.text),
            revisions=(IMPORTED, self.revision),
            evaluations=evaluations,
        )


def find_task(
    name: str,
    n_obj: int,
    parameters: Mapping[str, Any],
    preference: Preference,
    reference_point: Any,
) -> Task:
    """The task for any name that `problem=` takes, with as many objectives as the points have."""
    for _ in range(discovery.MAX_ROUNDS):
        choice = _choice(name)
        scaled = {"n_obj": n_obj} if choice.takes("n_obj") else {}
        values = choice.configured | scaled | {**parameters}
        problem, resolved = choice.resolve(values)
        if not discovery.learn():
            break
    if problem.n_obj != n_obj:
        raise InputError(
            f"problem={name} has {problem.n_obj} objectives, but the points have {n_obj}. "
            "--columns chooses the objectives, and --run-column the column that numbers the runs"
        )
    return Task(
        choice, choice.name, problem, resolved, frozenset(values), preference, reference_point
    )


def declared_objectives(name: str, parameters: Mapping[str, Any]) -> Sequence[str]:
    """The names that a problem gives its objectives, unless the points decide their number."""
    choice = _choice(name)
    if choice.takes("n_obj") and "n_obj" not in parameters:
        return ()
    problem, _ = choice.resolve(choice.configured | {**parameters})
    return objectives_of(problem) if problem.model_legend else ()


def _choice(name: str) -> Choice:
    with open_groups(None) as groups:
        return choose("problem", name, groups, [])


def joined_tasks(task: Task, runs: pd.DataFrame) -> list[Task]:
    """`task`, with what the user left open taken from the folder's runs of that problem.

    There is one for each preference and reference point that those runs were measured with.
    """
    configs = [
        config
        for config in map(
            json.loads, runs.loc[runs["n_obj"] == task.problem.n_obj, "config"].unique()
        )
        if config["targets"]["problem"] == task.choice.target.text
        and all(config["problem"].get(key) == task.parameters.get(key) for key in task.given)
    ]
    current = [config for config in configs if config["revisions"]["problem"] == task.revision]
    if configs and not current:
        warn(f"{task.name} has changed since the folder's runs, so these form a new instance")
    current = [config for config in current if config["problem"]["name"] == task.name] or current
    if not current:
        return [task]
    former = task.choice.target.former_values()
    stored, *others = (former | config["problem"] for config in current)
    for other in others:
        for key in (key for key in stored if other.get(key) != stored[key]):
            raise InputError(
                f"the folder has {task.name} with {key}={stored[key]} and with "
                f"{key}={other.get(key)}. Say which these runs solved: --set {key}=…"
            )
    problem, parameters = task.choice.resolve({k: v for k, v in stored.items() if k != "name"})
    asked = {key: value for key, value in vars(task.preference).items() if value is not None}
    tasks = [
        replace(
            task,
            name=stored["name"],
            problem=problem,
            parameters=parameters,
            preference=Preference(**(config["preference"] or {}) | asked),
            reference_point=config["reference_point"]
            if task.reference_point is None
            else task.reference_point,
        )
        for config in current
    ]
    return list({found.config("", None): found for found in tasks}.values())


def run_ids(setting_id: str, sets: Sequence[PointSet]) -> Iterator[str]:
    """By the points before the dominated ones are dropped, as the first release stored them."""
    copies: Counter[str] = Counter()
    for points in map(PointSet.least_violating, sets):
        F, violation = points.F + 0.0, float(points.violation[0])
        content = digest(F[np.lexsort(F.T)].tobytes(), violation, points.named and points.name)
        # Two runs may well end on the same points, and both count.
        copies[content] += 1
        yield digest(setting_id, content, copies[content])


def new_runs(
    task: Task,
    sets: Sequence[PointSet],
    stored: pd.DataFrame,
    *,
    algorithm: str,
    evaluations: int | None,
    command: str,
) -> Iterator[Finished]:
    """A record of the non-dominated points of each set that `stored` lacks.

    Their seeds only number them, from 0.
    """
    config, problem, yardstick = task.config(algorithm, evaluations), task.problem, task.yardstick
    setting_id, done = digest(config.encode()), set(stored["run_id"])
    seed = max(stored.loc[stored["setting_id"] == setting_id, "seed"], default=-1)
    for run_id, points in zip(run_ids(setting_id, sets), sets, strict=True):
        if run_id in done:
            continue
        seed += 1
        solutions = points.least_violating().nondominated(problem.signs)
        F, violation = solutions.F + 0.0, float(solutions.violation[0])
        indicators = score(F, yardstick) if violation == 0 else {}
        row = {
            "run_id": run_id,
            "setting_id": setting_id,
            "experiment": IMPORTED,
            "algorithm": algorithm,
            "variant": "",
            "problem": task.name,
            "n_obj": problem.n_obj,
            "seed": seed,
            "n_var": problem.n_var,
            "evaluations": evaluations,
            "n_solutions": len(F),
            "feasible": violation == 0,
            "violation": violation,
            "hv_method": hypervolume_method(problem.n_obj) if "hv" in indicators else None,
            "maximize": problem.maximize.tolist(),
            "config": config,
            "command": command,
            "versions": versions(),
            "host": socket.gethostname(),
            "finished_at": datetime.now(UTC),
        }
        row |= legend_columns(problem.model_legend)
        yield Finished(row | indicators, np.empty((len(F), 0)), F, np.full(len(F), violation))
