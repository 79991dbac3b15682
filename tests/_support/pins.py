"""A short run of every algorithm and problem, and the file that pins what each gives.

`make pins` runs this file. It records new runs and those whose `revision` has changed, and never
replaces any other pin.
"""

import hashlib
import json
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np

from moo import algorithms, problems, pymoo_bridge
from moo.jobs.planning.plan import make_plan
from moo.run import Run

PINS = Path(__file__).parents[1] / "released" / "pins.json"
SEED = 1
# These call LAPACK or the system's sines, powers and exponentials, whose last bits differ between
# processors, and so does all of pymoo. Every other run is pinned bit for bit.
LAST_BITS_VARY = {
    *("innia", "dtlz6", "zdt6", "tnk", "welded_beam", "scaled_dtlz2", "g05", "g13"),
    *("superellipse", "f1", "f2", "f3", "f4", "f5", "f6"),
}


def commands():
    """Each algorithm meets a free and a constrained problem, and each problem one algorithm."""
    return [f"{role}={name} {rest}" for (role, rest), names in _sweeps().items() for name in names]


@cache
def _sweeps():
    """The names that share their other keys. Planning them together is many times faster."""
    sweeps = defaultdict(list)
    for name in algorithms.names():
        tasks = ("dtlz2 solutions=10", "osy solutions=10 algorithm.repair=reflect")
        for task in ("g09", "g11") if algorithms.find(name).max_objectives == 1 else tasks:
            sweeps["algorithm", f"problem={task} population=20 evaluations=1000"].append(name)
    for name in pymoo_bridge.algorithm_names():
        sweeps["algorithm", "problem=dtlz2 population=20 evaluations=100"].append(f"pymoo:{name}")
    factories = {name: problems.find(name) for name in problems.names()} | {
        f"pymoo:{name}": pymoo_bridge.find_problem(name) for name in pymoo_bridge.problem_names()
    }
    for name, factory in factories.items():
        solver = "sres" if factory().n_obj == 1 else "nsga2"
        sweeps["problem", f"algorithm={solver} population=10 evaluations=40"].append(name)
    return sweeps


@cache
def _specs(role, rest):
    plan = make_plan([f"{role}={','.join(_sweeps()[role, rest])}", *rest.split(), "sample_every=0"])
    return {getattr(spec, role): spec for spec in plan.specs}


def observe(command):
    """What names the command's run, and what it gives."""
    role, name, rest = command.replace("=", " ", 1).split(" ", 2)
    spec = _specs(role, rest)[name]
    setting = spec.build()
    run = Run(setting, SEED)
    run.advance()
    found = setting.algorithm.result(run.state, run.search)
    arrays = [found.X, found.F, found.violation]
    figures = []
    if role == "problem":
        # A front shows neither the constraints that it keeps clear of, nor the true front.
        problem = setting.problem
        shares = np.random.default_rng(SEED).random((10, problem.n_var))
        arrays += problem.evaluate(problem.lower + shares * (problem.upper - problem.lower))
        if "pymoo:" not in command:
            figures = [problem.optimum] if problem.n_obj == 1 else _front(problem.front)
    pin = {
        "revisions": json.loads(spec.config)["revisions"],
        "run_id": spec.row(SEED)["run_id"],
        "figures": [float(f"{x:.12g}") for x in (*map(_weighted_sum, arrays), *figures)],
        "bits": hashlib.sha256(b"".join(part.tobytes() for part in arrays)).hexdigest()[:16],
    }
    if spec.algorithm.startswith("pymoo:"):
        # pymoo sorts unstably, so its path depends on the processor. Its tests hold it to pymoo's.
        pin["figures"] = [run.search.budget.generation]
    if "pymoo:" in command or {spec.algorithm, spec.problem} & LAST_BITS_VARY:
        del pin["bits"]
    return pin


def pinned():
    return json.loads(PINS.read_text()) if PINS.exists() else {}


def _front(front):
    """Rounded, because some fronts come from a numerical optimiser."""
    return [] if front is None else [float(f"{x:.4g}") for x in front.sample(50).mean(axis=0)]


def _weighted_sum(values):
    """It moves with any value and with their order, but hardly with their last bits."""
    flat = np.nan_to_num(values.ravel(), nan=-1, posinf=2, neginf=-2)
    return np.arcsinh(flat) @ (1 + np.arange(len(flat)) % 7) + len(flat)


if __name__ == "__main__":
    before, lines = pinned(), []
    for command in commands():
        now, then = observe(command), before.get(command)
        kept = then if then and then["revisions"] == now["revisions"] else now
        lines.append(f"{json.dumps(command)}: {json.dumps(kept)}")
    PINS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
