"""A model whose simulation is another program, which reads one file and writes another.

    cd examples/external
    moo run problem=shelf.py:problem include=solver.py population=20 evaluations=200 cores=2

`include` makes the solver part of each run's id, and sends it to the workers.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import moo

SOLVER = Path(__file__).with_name("solver.py")


def simulate(thickness: float, ribs: int, material: str) -> dict[str, float]:
    with TemporaryDirectory() as folder:
        deck, report = Path(folder, "shelf.in"), Path(folder, "shelf.out")
        deck.write_text(f"THICKNESS {thickness!r}\nRIBS {ribs}\nMATERIAL {material}\n")
        subprocess.run([sys.executable, SOLVER, deck, report], check=True)
        lines = (line.split() for line in report.read_text().splitlines())
        return {name.lower(): float(value) for name, value in lines}


problem = moo.Model(
    simulate,
    variables={
        "thickness": moo.Real(0.001, 0.02, log=True),  # m
        "ribs": moo.Integer(0, 6),
        "material": moo.Choice(["steel", "aluminium", "plywood"]),
    },
    objectives={"mass": "min", "sag": "min"},  # kg and m
    constraints={"safety": (2, None), "sag": (None, 0.01)},
)
