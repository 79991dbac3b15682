"""A cached kernel is used while all that it has compiled in stays the same, and no longer."""

import os
import subprocess
import sys

FILES = {
    "constants.py": "import numpy as np\nSCALE = 1\nTABLE = np.array([0, 0])\n",
    "inner.py": """import constants
from moo.kernels import inlined, kernel
@inlined
def pasted(x): return x + 0
@kernel
def called(x, shift=0): return pasted(x) * constants.SCALE + shift
""",
    "outer.py": """from constants import TABLE
from inner import called
from moo.kernels import kernel
@kernel
def direct(x): return called(x) + TABLE[1]
""",
}
# Forks, so that each edit meets a new process without waiting for an import of numba.
PROGRAM = """
import os, sys
from pathlib import Path
import moo.kernels, numba
numba.njit(lambda: 0)()
for edit in sys.argv[1:]:
    name, old, new = edit.split("|")
    Path(name).write_text(Path(name).read_text().replace(old, new))
    if os.fork() == 0:
        from outer import direct
        print(direct(1), "loaded" if direct.stats.cache_hits else "compiled", flush=True)
        os._exit(0)
    os.wait()
"""
EDITS = {
    "inner.py||": "1 compiled",
    "inner.py|import constants|import constants  # a comment": "1 loaded",
    "inner.py|x + 0|x + 1": "2 compiled",
    "constants.py|SCALE = 1|SCALE = 5": "10 compiled",
    "inner.py|shift=0|shift=7": "17 compiled",
    "constants.py|[0, 0]|[0, 3]": "20 compiled",
    "constants.py||": "20 loaded",
}


def test_an_edit_to_a_helper_or_a_constant_elsewhere_reaches_its_callers(home):
    for name, text in FILES.items():
        (home / name).write_text(text)
    said = subprocess.check_output([sys.executable, "-B", "-c", PROGRAM, *EDITS], text=True)
    assert said.splitlines() == list(EDITS.values())


def test_the_key_of_every_kernel_is_the_same_in_every_process():
    program = """
import gc, hashlib, moo.algorithms, moo.isomap, moo.problems
from moo._support.kernel_cache import KernelCache, _describe
moo.problems.names(), [getattr(moo.algorithms, name) for name in moo.algorithms.__all__]
kernels = [each._dispatcher for each in gc.get_objects() if type(each) is KernelCache]
texts = sorted("".join(_describe(kernel, (), set())) for kernel in kernels)
print(len(texts), hashlib.sha256(repr(texts).encode()).hexdigest())
"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second and int(first.split()[0]) > 100


def test_a_kernel_is_loaded_while_another_process_has_the_turn_to_compile(home):
    for name, text in FILES.items():
        (home / name).write_text(text)
    program = """
import fcntl, os
from moo.jobs.execution.compile_lock import take_turns_to_compile
from outer import direct
take_turns_to_compile()
if os.fork() == 0:
    direct(1)
    os._exit(0)
os.wait()
theirs = open(f"moo-compile-{os.getuid()}.lock")
fcntl.flock(theirs, fcntl.LOCK_EX)
print(direct(1), len(direct.stats.cache_hits))
"""
    said = subprocess.check_output(
        [sys.executable, "-c", program], env=os.environ | {"TMPDIR": str(home)}, timeout=120
    )
    assert said.split() == [b"1", b"1"]
