"""Which build of moosweep made the stored runs."""

import json
import shlex
from collections import Counter
from functools import cache

from .._support.console import count, warn
from ..release import build
from .folder import Folder
from .manifest import Manifest


@cache
def build_in(versions: str | None) -> str:
    """The build that the column `versions` names."""
    return str(json.loads(versions or "{}").get("build", "unrecorded"))


def note_other_builds(folder: Folder, plan: Manifest) -> None:
    """Warn if the plan reuses runs that another build made: its code may have changed results."""
    settings, seeds = {setting["setting_id"] for setting in plan.settings}, set(plan.seeds)
    builds: Counter[str] = Counter()
    columns = ["setting_id", "seed", "versions"]
    for rows in folder.each("runs", folder.intact(["runs"])["runs"], columns):
        for setting, seed, versions in zip(*(rows[c].to_pylist() for c in columns), strict=True):
            builds[build_in(versions)] += setting in settings and (
                seed in seeds or seed == plan.extra_seeds.get(setting)
            )
    del builds[build()]
    if reused := builds.total():
        warn(
            f"{count(reused, 'run')} done before came from another build of moosweep "
            f"({', '.join(sorted(+builds))}; this is {build()}). "
            f"`moo verify {shlex.quote(str(folder.path))}` checks that this one gives the same"
        )
