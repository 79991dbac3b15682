"""Results folders that hold chosen designs, for testing names and types on known answers."""

import json
import zlib
from datetime import UTC, datetime

import numpy as np
from made_up_runs import sample

from moo.jobs.storage.folder import Folder
from moo.jobs.storage.records import Finished


def run_of(designs, objectives, *, problem="beam", algorithm="a", violation=0.0, **options):
    """One run. Whatever comes before the first objective in a design is a variable."""
    names = list(designs[0])
    variables = names[: names.index(next(iter(objectives)))]
    [row] = sample(algorithm, problem, n_obj=len(objectives), **options).to_dict("records")
    row |= {
        "variables": json.dumps({name: {"type": "choice"} for name in variables}),
        "objectives": list(objectives),
        "maximize": [sense == "max" for sense in objectives.values()],
        "n_solutions": len(designs),
        "violation": violation,
        "finished_at": datetime(2026, 1, 1, tzinfo=UTC),
    }
    X = [[zlib.crc32(ascii(design[name]).encode()) for name in variables] for design in designs]
    F = [[design[name] for name in objectives] for design in designs]
    return Finished(
        row,
        np.array(X, dtype=float),
        np.array(F, dtype=float),
        np.full(len(F), violation),
        designs=[json.dumps(design) for design in designs],
    )


def stored(path, *records):
    with Folder(path).writing() as writer:
        writer.append(records)
    return path
