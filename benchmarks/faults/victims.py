"""Killing the processes of a sweep, on a cluster of two nodes on loopback."""

import random
import tempfile
import time
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from aiming import is_in_mid_merge, started, wait_for_a_merge, wait_until

from moo.jobs._support.offline import keep_ray_offline, private_home
from moo.jobs._support.threads import environment
from moo.jobs.storage.folder import Folder
from moo.jobs.storage.merging.policy import WHILE_WRITING

# The file that $SLOW names holds the runs back, so that the sweep outlasts the kills.
PROBLEM = """import os, time
import moo

zdt1 = moo.problems.zdt1(n_var=5)


def objectives(X):
    if os.path.exists(os.environ.get("SLOW", "")):
        time.sleep(0.15)
    return zdt1.objectives(X)


problem = moo.Problem(objectives, [0] * 5, [1] * 5, 2)
"""


def strike_sweep(
    words: list[str], out: Path, victims: list[str], rng: random.Random
) -> Counter[str]:
    """Repeat the command after each kill of its driver, and let the last one end."""
    slow, waiting, made = Path("slow").absolute(), deque(victims), Counter[str]()
    slow.touch()
    with environment({"SLOW": str(slow)}), _cluster() as cluster:
        words = [*words, f"out={out}", f"backend.address={cluster.address}"]
        while True:
            with started(*words) as driver:
                while waiting and not _is_drivers_turn(waiting, out):
                    if not _strike(waiting[0], driver, cluster, out, rng):
                        break
                    made[waiting.popleft()] += 1
                if not waiting:
                    slow.unlink()
                    if driver.wait():
                        raise RuntimeError(f"the sweep failed: {Path('log').read_text()[-2000:]}")
                    return made
                _aim_at_driver(driver, out, rng)
                if driver.poll() is not None:
                    raise RuntimeError(f"the sweep ended early: {Path('log').read_text()[-2000:]}")
            # A mirror that is killed too often stays down, and comes back with the next driver.
            if "driver" in waiting:
                waiting.remove("driver")
                made["driver, in mid-merge" if is_in_mid_merge(out) else "driver"] += 1
            else:
                made["driver, to bring its mirror back"] += 1


def _is_drivers_turn(waiting: deque[str], out: Path) -> bool:
    """Merges are rare, so one that is near is not passed up."""
    return waiting[0] == "driver" or ("driver" in waiting and _is_merge_near(out))


def _is_merge_near(out: Path) -> bool:
    counts = (len(Folder(out).shard_names(table)) for table in ("runs", "evaluations"))
    return any(WHILE_WRITING - 2 <= count <= WHILE_WRITING for count in counts)


def _strike(victim: str, driver: psutil.Popen, cluster: Any, out: Path, rng: random.Random) -> bool:
    """False if there is no such process."""
    # Or the same few runs would be struck again and again, and rightly be given up.
    before = Folder(out).shard_names("runs")
    if not wait_until(driver, lambda: set(Folder(out).shard_names("runs")[:-1]) - set(before)):
        raise RuntimeError("the sweep ended before the kills did")
    time.sleep(rng.uniform(0, 1))
    if victim == "node":
        node = rng.choice(sorted(cluster.worker_nodes, key=lambda node: node.node_id))
        cluster.remove_node(node, allow_graceful=False)
        cluster.add_node(num_cpus=1, wait=False)
        return True
    parent, title = (
        (driver, "mirror_process") if victim == "mirror" else (psutil.Process(), "moo_runs")
    )
    for _ in range(100):
        with suppress(psutil.Error):
            found = [p for p in parent.children(recursive=True) if title in " ".join(p.cmdline())]
            if found:
                rng.choice(found).kill()
                return True
        time.sleep(0.05)
    return False


def _aim_at_driver(driver: psutil.Popen, out: Path, rng: random.Random) -> None:
    if _is_merge_near(out):
        wait_for_a_merge(driver, out, rng)
    else:
        time.sleep(rng.uniform(0, 4))


@contextmanager
def _cluster() -> Iterator[Any]:
    keep_ray_offline()
    from ray.cluster_utils import Cluster

    checks = {"health_check_period_ms": 500, "health_check_initial_delay_ms": 0}
    head = {"num_cpus": 0, "include_dashboard": False, "_system_config": checks}
    with (
        tempfile.TemporaryDirectory(dir="/tmp") as scratch,
        private_home(Path(scratch)),
        environment({"RAY_TMPDIR": scratch}),
    ):
        cluster = Cluster(initialize_head=True, head_node_args=head)
        try:
            for _ in range(2):
                cluster.add_node(num_cpus=1)
            yield cluster
        finally:
            cluster.shutdown()
