"""Write a small results folder with the installed release: `python write_folder.py NEW_FOLDER`.

Each released format version has one, written once by that release and never touched again.
"""

import json
import os
import re
import shutil
import socket
import sys
import traceback
from pathlib import Path
from unittest.mock import patch

import moo.analysis
import moo.jobs
from moo.jobs.cli import main
from moo.run import Run

USERS_CODE = """from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

import moo.analysis
import moo.jobs
from moo.selection import nondominated, random_rows


def plant(solver: str = "sound"):
    def objectives(X):
        if solver == "faulty" and len(X) > 4:
            raise ValueError("the mesh did not converge")
        return np.column_stack([X[:, 0] * X[:, 1], X[:, 0] + X[:, 1]])

    return moo.Problem(objectives, [0.5, 1], [4, 12], 2, maximize=[1], integer=[1])


class State(NamedTuple):
    front: moo.Population


@dataclass(frozen=True)
class Climber(moo.GeneticAlgorithm):
    def start(self, search):
        return State(search.evaluate(search.random_points(self.population)))

    def step(self, state, search):
        X = self.mutate(random_rows(state.front.X, self.population, search.rng), search)
        return State(nondominated(state.front + search.evaluate(X)))

    def result(self, state, search):
        return state.front
"""
SMALL = ["population=8", "generations=12", "out=folder", "backend=serial", "tracking=none"]


def moo_command(*words):
    with patch.object(sys, "argv", ["moo", *words]):
        return main(words)


def interrupt_after_a_checkpoint(*words):
    advance = Run.advance

    def advance_once(run, generations):
        if run.search.budget.generation:
            raise KeyboardInterrupt
        advance(run, generations)

    with patch.object(Run, "advance", advance_once):
        assert moo_command("run", *words, "seed=9", "checkpoint_every=7", *SMALL) == 130


def write():
    Path("mine.py").write_text(USERS_CODE)
    Path("rival.csv").write_text("run,f1,f2\n1,0,1.2\n1,0.5,0.5\n2,0.1,1\n2,1,0.2\n")
    rivals = ("algorithm=nsga2,spea2", "problem=zdt1", "algorithm.mutation_eta=10,20")
    assert moo_command("run", *rivals, "seed=0,1", *SMALL) == 0
    assert moo_command("run", "algorithm=sres", "problem=g06", *SMALL) == 0
    assert moo_command("run", "problem=mine.py:plant", "problem.solver=sound,faulty", *SMALL) == 1
    imported = ("rival.csv", "--run-column", "run", "--algorithm", "rival", "--problem", "zdt1")
    assert moo_command("import", *imported, "--out", "folder") == 0
    for name in moo.algorithms.names():
        problem = "g09" if moo.algorithms.find(name).max_objectives == 1 else "zdt1"
        interrupt_after_a_checkpoint(f"algorithm={name}", f"problem={problem}")
    interrupt_after_a_checkpoint("algorithm=mine.py:Climber", "problem=zdt1")
    shutil.rmtree("folder/.state")

    results = moo.jobs.load("folder")
    runs = moo.analysis.label_samples(results.runs)
    expected = {
        "rows": {name: len(rows) for name, rows in vars(results).items()},
        "names": {run.run_id: [run.label, run.instance] for run in runs.itertuples()},
    }
    Path("expected.json").write_text(json.dumps(expected, indent=1) + "\n")


def without_folders(format_exc=traceback.format_exc):
    return re.sub(r'File ".*/', 'File "', format_exc())


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    os.chdir(sys.argv[1])
    with (
        patch.object(socket, "gethostname", lambda: "host"),
        patch.object(traceback, "format_exc", without_folders),
    ):
        write()
