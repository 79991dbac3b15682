"""A local Ray."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from sweeps import QUIET, Command, assert_mirrored, assert_same_rows, table

from moo import algorithms
from moo.jobs.execution.backlog import MAX_BATCH, Backlog
from moo.jobs.planning.plan import make_plan
from moo.jobs.storage.checkpoints import Checkpoints
from moo.jobs.storage.folder import Folder

# Runs its arguments with loopback up, in a network namespace from which nothing can leave.
_ISOLATED = """
import fcntl, os, socket, struct, sys
fcntl.ioctl(socket.socket(), 0x8914, struct.pack("16sH14x", b"lo", 0x41))
os.execvp(sys.argv[1], sys.argv[1:])
"""


def test_every_algorithm_gives_the_same_bits_on_either_backend(moo_here, home):
    single = [name for name in algorithms.names() if algorithms.find(name).max_objectives == 1]
    several = [name for name in algorithms.names() if name not in single]
    (home / "all.yaml").write_text(
        f"algorithm: {algorithms.names()}\nproblem: [dtlz2, g04]\nevaluations: 1500\nseed: [1, 2]\n"
        f"cases:\n- {{when: {{algorithm: {single}, problem: dtlz2}}, set: {{skip: true}}}}\n"
        f"- {{when: {{algorithm: {several}, problem: g04}}, set: {{skip: true}}}}\n"
    )
    assert moo_here("run", "experiment=all.yaml", "out=serial", *QUIET).status == 0
    with Command(
        "run", "experiment=all.yaml", "out=ray", "tracking=none", "checkpoint_every=4"
    ) as ray:
        assert ray.finish().status == 0, ray.err
    assert "token" not in ray.err
    assert set(table("ray")["algorithm"]) == set(algorithms.names())
    assert_same_rows("ray", "serial")


def test_a_local_sweep_stays_on_the_machine_and_leaves_the_home_alone(home):
    isolate = ["unshare", "--map-root-user", "--net", sys.executable, "-c", _ISOLATED]
    tools = shutil.which("strace") and shutil.which("unshare")
    if not tools or subprocess.run([*isolate, "true"], capture_output=True).returncode:
        pytest.skip("this test needs strace and network namespaces")
    (home / "user").mkdir()
    (home / "probe.py").write_text(
        "import os, moo, threadpoolctl\n"
        "def objectives(X):\n"
        f"    assert os.environ['HOME'] == {str(home / 'user')!r}\n"
        "    pools = threadpoolctl.threadpool_info()\n"
        "    assert len(X) < 5 or {pool['num_threads'] for pool in pools} == {1}\n"
        "    return X\n"
        "problem = moo.Problem(objectives, [0, 0], [1, 1], 2)\n"
    )
    # The product must apply these settings itself, not inherit them from the tests.
    unset = [
        f"-u{name}" for name in os.environ if re.match("RAY_|MLFLOW_|DO_NOT_TRACK|CI$|PYTEST", name)
    ]
    trace = ["strace", "-f", "-qq", "--seccomp-bpf", "-e", "connect,bind,sendto", "-o", "trace"]
    with Command(
        *("run", "problem=probe.py:problem", "generations=2", "out=out", "backend.workers=1"),
        prefix=[*isolate, "env", *unset, *trace],
        env={"HOME": str(home / "user")},
    ) as command:
        assert command.finish().status == 0, command.err
    addresses = set(
        re.findall(r'inet_(?:addr\(|pton\(AF_INET6, )"([^"]+)"', (home / "trace").read_text())
    )
    assert addresses
    assert addresses <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    assert not {".ray", "ray_bootstrap_config.yaml"} & {p.name for p in (home / "user").iterdir()}
    assert_mirrored("out")


def test_a_finished_sweep_imports_no_ray(moo_here):
    words = ["run", "problem=zdt1", "generations=2", "tracking=none"]
    assert moo_here(*words, "backend=serial").status == 0
    program = (
        f"import sys, moo.jobs.cli as c; assert c.main({words}) == 0 and 'ray' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)


def test_long_runs_start_first_and_short_ones_go_in_batches(home):
    plan = make_plan(["problem=zdt1", "generations=1,1000", "seed=range(1000)"])
    backlog = Backlog(plan, set(), Checkpoints(Folder(home)))
    [first] = backlog.take(4)
    assert '"generations": 1000' in first.spec.config
    backlog.observe(first.spec, 1.0)
    batches = [[first]]
    while backlog:
        batches.append(backlog.take(4))
    assert [len(batch) for batch in batches[:1001]] == [1] * 1000 + [MAX_BATCH]
    assert len({(job.spec, job.seed) for batch in batches for job in batch}) == 2000
