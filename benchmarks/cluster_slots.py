"""How busy one run keeps a cluster. The peer is a scheduler that loses no time at all.

python benchmarks/cluster_slots.py [--generations 20] [KEY=VALUE …]
"""

import argparse
import heapq
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from commands import moo
from measure import report

from moo._support.arrays import Floats
from moo.jobs._support.offline import keep_ray_offline, private_home
from moo.jobs._support.threads import environment

NODES, SLOTS, POPULATION = 2, 16, 200
# It logs its own times, so that nothing that moosweep does counts as work.
SIMULATOR = """import os, time, zlib
import moo

def simulate(x):
    began = time.time()
    time.sleep(0.1 + 0.2 * zlib.crc32(x.tobytes()) / 2**32)
    if "NODE" in os.environ:  # not the driver's trial
        with open({log!r}, "a") as log:
            print(began, time.time(), os.environ["NODE"], file=log)
    return x[0], 1 - x[0] + x[1:].sum()

problem = moo.Problem(simulate, [0] * 10, [1] * 10, 2, vectorized=False)
"""


@contextmanager
def cluster(scratch: Path) -> Iterator[str]:
    """Two nodes on loopback, and a head with no cores. Gives its address."""
    keep_ray_offline()
    from ray.cluster_utils import Cluster

    with private_home(scratch), environment({"RAY_TMPDIR": str(scratch)}):
        nodes = Cluster(initialize_head=True, head_node_args={"num_cpus": 0})
        try:
            for node in range(NODES):
                with environment({"NODE": str(node)}):
                    nodes.add_node(num_cpus=SLOTS // NODES)
            yield nodes.address
        finally:
            nodes.shutdown()


def busy_share(calls: Floats) -> float:
    return (calls[:, 1] - calls[:, 0]).sum() / (SLOTS * (calls[:, 1].max() - calls[0, 0]))


def ideal_share(calls: Floats) -> float:
    """If each design started the moment that a slot is free, and each batch as the last ends."""
    seconds, total = calls[:, 1] - calls[:, 0], 0.0
    for first in range(0, len(seconds), POPULATION):
        free_at = [0.0] * SLOTS
        for each in seconds[first : first + POPULATION]:
            heapq.heapreplace(free_at, free_at[0] + each)
        total += max(free_at)
    return seconds.sum() / (SLOTS * total)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generations", type=int, default=20)
    parser.add_argument("overrides", nargs="*", help="such as cache=true or errors=skip")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir="/tmp") as name, cluster(scratch := Path(name)) as address:
        (scratch / "study").mkdir()
        (scratch / "study/slow.py").write_text(SIMULATOR.format(log=f"{name}/calls"))
        words = f"problem={name}/study/slow.py:problem algorithm=nsga2 population={POPULATION}"
        words += f" generations={arguments.generations} cores={SLOTS} tracking=none"
        words += f" backend.address={address} out={name}/out"
        command = moo("run", *words.split(), *arguments.overrides)
        calls = np.loadtxt(scratch / "calls")
    calls = calls[calls[:, 0].argsort()]
    share, ideal = busy_share(calls), ideal_share(calls)
    by_node = np.bincount(calls[:, 2].astype(int), minlength=NODES).tolist()
    working = (calls[:, 1] - calls[:, 0]).sum() / (SLOTS * command.wall_seconds)
    print(f"       evaluations by node: {by_node}")
    print(f"       the ideal scheduler: {ideal:.3f}, of which we reach {share / ideal:.3f}")
    print(f"       after the first population: {busy_share(calls[POPULATION:]):.3f}")
    print(f"       over the whole command, of {command.wall_seconds:.0f} s: {working:.3f}")
    return int(not report("busy, from the first evaluation to the last", share, at_least=0.8))


if __name__ == "__main__":
    sys.exit(main())
