"""A slow simulator for sweeps, which files in the folder $CONTROLS steer."""

from pathlib import Path

# Each call logs its process, its node and its design. A design is held, once the log is as long as
# the file `hold_after` says, and so long as no file `go_on_<node>` exists.
SIMULATOR = """
import os, time
from pathlib import Path
import moo

def is_held(controls, number):
    try:  # anew each time: another run may be waiting for this very design
        return number > int((controls / "hold_after").read_text())
    except FileNotFoundError:
        return False

def simulate(a, ribs):
    controls, node = Path(os.environ["CONTROLS"]), os.environ.get("NODE", "-")
    with open(controls / "calls", "a") as log:
        print(os.getpid(), node, a, ribs, file=log)
    number = len((controls / "calls").read_text().splitlines())
    while is_held(controls, number) and not (controls / f"go_on_{node}").exists():
        time.sleep(0.05)
    if (controls / "slow").exists():  # so that no design shares its message with another
        time.sleep(0.025)
    if (controls / "faulty").exists():
        if ribs == 5:
            raise ValueError("the mesh did not converge")
        if ribs == 6:
            os._exit(3)
    if (controls / "scribbles").exists():
        Path("in.txt").write_text(str(a))
    return {"mass": a * ribs, "sag": 1 / (a + ribs), "span": a + 1, "note": f"{ribs} ribs"}

def noisy(a, ribs, rng):
    return simulate(a, ribs) | {"mass": a * ribs + rng.normal()}

def build(whole: bool = False, noise: bool = False):
    variables = {"a": moo.Integer(0, 6) if whole else moo.Real(0, 1), "ribs": moo.Integer(1, 9)}
    goals = {"mass": "min", "sag": "min"}
    return moo.Model(noisy if noise else simulate, variables, goals, {"span": (1.1, None)})
"""


def designs_called(controls):
    log = Path(controls) / "calls"
    lines = log.read_text().splitlines() if log.exists() else []
    return [tuple(line.split()[2:]) for line in lines]
