"""Settings that keep Ray and MLflow from contacting outside hosts. A user's own settings win."""

import os
import site
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .threads import environment


def _default(**settings: str) -> None:
    for name, value in settings.items():
        os.environ.setdefault(name, value)


def keep_mlflow_offline() -> None:
    """Call before MLflow is imported."""
    _default(
        MLFLOW_DISABLE_TELEMETRY="true",
        DO_NOT_TRACK="true",
        MLFLOW_MODEL_CATALOG_URI="",
    )


def keep_ray_offline(*, local: bool = True) -> None:
    """Call before Ray is imported. `local` also keeps it from listening beyond loopback."""
    _default(
        RAY_USAGE_STATS_ENABLED="0",
        RAY_USAGE_STATS_REPORT_URL="disabled",
        # Under `uv run`, Ray would upload the working folder and build a new environment.
        RAY_ENABLE_UV_RUN_RUNTIME_ENV="0",
    )
    if local:
        _default(RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0")


@contextmanager
def private_home(folder: Path) -> Iterator[None]:
    """Set HOME to `folder` while Ray's daemons start.

    They ask cloud metadata services which provider they run on, even with usage reports off,
    unless the home folder holds a cluster config.
    """
    (folder / "ray_bootstrap_config.yaml").write_text("{}\n")
    # Packages installed with `pip install --user` must stay in sight.
    with environment({"HOME": str(folder), "PYTHONUSERBASE": site.getuserbase()}):
        yield


def keep_to_given_address(parameters: Any, is_head: bool) -> None:
    """For RAY_START_HOOK, as examples/cluster-env.sh has it.

    Even with --node-ip-address, `ray start` and its daemons look for the route to a public DNS
    server to find their address.
    """
    from ray._private import services

    if parameters.node_ip_address is not None:
        services.get_node_ip_address = lambda address=None: parameters.node_ip_address
        keep_ray_offline()
