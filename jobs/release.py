"""Which moosweep a process runs, so that driver and workers can be compared."""

from functools import cache
from pathlib import Path

import moo

from ._support.hashing import digest


@cache
def release() -> str:
    """The version, and a hash of the code: two installs from git may share a version number."""
    numerics, jobs = Path(moo.__file__).parent, Path(__file__).parent
    files = sorted(
        path
        for path in numerics.rglob("*.py")
        if path.relative_to(numerics).parts[0] not in ("analysis", "conf", "jobs")
    )
    sources = [path.read_bytes() for path in (*files, *sorted(jobs.rglob("*.py")))]
    return f"{moo.__version__} (build {digest(*sources)[:8]})"
