"""Rows of `runs` with chosen values, for testing the analysis on known answers."""

import json

import pandas as pd

from moo import algorithms
from moo.jobs._support.hashing import digest, run_id


def sample(algorithm, problem="zdt1", *, n_obj=2, parameters=None, config=None, **columns):
    """The runs of one setting. A column is one value for all, or a list with one for each seed."""
    full = {
        "algorithm": {"name": algorithm, **(parameters or {})},
        "problem": {"name": problem},
        "generations": 100,
        "evaluations": None,
        "preference": None,
        "reference_point": None,
        "sample_every": None,
        "targets": {"algorithm": _target(algorithm), "problem": f"mine.py:{problem}"},
        "revisions": {"algorithm": "1", "problem": "1"},
    } | (config or {})
    setting = digest(full, n_obj)
    seeds = range(max([len(v) for v in columns.values() if not pd.api.types.is_scalar(v)] or [1]))
    return pd.DataFrame(
        {
            "run_id": [run_id(setting, seed) for seed in seeds],
            "setting_id": setting,
            "experiment": "test",
            "algorithm": algorithm,
            "variant": "",
            "problem": problem,
            "n_obj": n_obj,
            "seed": seeds,
            "evaluations": 10_000,
            "feasible": True,
            "violation": 0.0,
            "maximize": [[False] * n_obj for _ in seeds],
            "config": json.dumps(full),
            "command": "moo run",
        }
        | columns
    )


def _target(algorithm):
    if algorithm not in algorithms.names():
        return algorithm
    return f"moo.algorithms.{algorithm}.{algorithms.find(algorithm).__name__}"


def runs_of(*samples):
    return pd.concat(samples, ignore_index=True)


def fronts_of(runs, sets):
    """The `fronts` table in which each run returned the matching set of feasible points."""
    rows = [(run, list(f)) for run, F in zip(runs["run_id"], sets, strict=True) for f in F]
    return pd.DataFrame(rows, columns=["run_id", "f"]).assign(violation=0.0)
