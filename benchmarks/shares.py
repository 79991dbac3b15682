"""Where the CPU time of `moo run experiment=pisa_dtlz` goes, stage by stage in one process.

python benchmarks/shares.py
"""

import resource
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import measure  # noqa: F401

from moo.jobs.execution.worker import Job, Terms, run_batch
from moo.jobs.planning.plan import make_plan
from moo.jobs.storage.folder import Folder
from moo.jobs.storage.records import Finished
from moo.jobs.tracking.mirror import sync

SEEDS, OF_SEEDS = 3, 30
spent: dict[str, float] = defaultdict(float)


def timed(stage: str, function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        began = time.perf_counter()
        result = function(*arguments)
        spent[stage] += time.perf_counter() - began
        return result

    return call


def run(job: Job) -> Finished:
    [(record, _)] = timed("runs", run_batch)([job], Terms(None, None, 1, False))
    assert isinstance(record, Finished), record
    record.row["experiment"] = "pisa_dtlz"
    return record


def sync_seconds(folder: Folder) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    assert sync(folder, None).error is None
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    specs = make_plan(["experiment=pisa_dtlz"]).specs
    for problem in {spec.build_problem() for spec in specs}:
        problem.objectives = timed("objectives", problem.objectives)
    for spec in specs:  # loads the kernels and computes the true fronts
        run(Job(spec, SEEDS))
    spent.clear()
    records = [run(Job(spec, seed)) for spec in specs for seed in range(SEEDS)]
    search = sum(record.row["wall_seconds"] for record in records)
    with tempfile.TemporaryDirectory() as out, Folder(out).writing() as writer:
        creating = sync_seconds(writer.folder)
        opening = sync_seconds(writer.folder)
        for first in range(0, len(records), 12):  # about what two seconds bring
            timed("parquet", writer.append)(records[first : first + 12])
        copying = sync_seconds(writer.folder) - opening
    stages = {
        "search: selection and variation": search - spent["objectives"],
        "search: evaluating the objectives": spent["objectives"],
        "indicators": spent["runs"] - search,
        "Parquet": spent["parquet"],
        "MLflow": copying + creating * SEEDS / OF_SEEDS,
    }
    for stage, seconds in stages.items():
        share = seconds / sum(stages.values())
        print(f"{stage:<36}{seconds * OF_SEEDS / SEEDS:6.1f} s {share:6.1%}")


if __name__ == "__main__":
    main()
