"""Starting Ray on this machine, or joining a cluster."""

import logging
import os
import secrets
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from moo.errors import InputError

from ..._support import allowance
from ..._support.offline import keep_ray_offline, private_home
from ..._support.threads import ONE_THREAD, environment
from .ray_cleanup import end, janitor, ray_processes

_LOOPBACK = ("127.", "localhost", "[::1]")
# Results pass through the object store only briefly. Ray's default is 30% of all memory.
_OBJECT_STORE_BYTES = 2**30
_LEAST_OBJECT_STORE_BYTES = 80 * 2**20
_MAX_SOCKET_FOLDER = 30


@contextmanager
def ray_session(address: str | None, workers: int | None) -> Iterator[str | None]:
    """Have Ray running for the block. Gives the HOME that tasks must get back, if any."""
    keep_ray_offline(local=address is None or address.startswith(_LOOPBACK))
    import ray

    if ray.is_initialized():  # the caller's own, in a notebook or a script
        yield None
        return
    if address is not None:
        try:
            _join(ray, address)
            yield None
        finally:
            _shut_down(ray)
        return
    with own_ray(workers or allowance.workers(), secrets.token_hex(32)):
        yield str(Path.home())


@contextmanager
def own_ray(
    workers: int, token: str, host: str | None = None, asked_by: str = "backend=ray"
) -> Iterator[None]:
    """Start a head for the block, on loopback unless `host` is given, and end all of it after."""
    import ray

    with own_folder() as scratch:
        try:
            try:
                _start(ray, scratch, workers, token, host)
            except Exception as error:  # Ray raises plain ones
                cause = " ".join(str(error).split())
                raise InputError(f"{asked_by} could not start Ray here: {cause}") from None
            yield
        finally:
            started = ray_processes(scratch)
            _shut_down(ray)
            end(started)


@contextmanager
def own_folder() -> Iterator[Path]:
    """A folder for one Ray node. However we end, it goes, and so does all that was given it."""
    scratch = Path(tempfile.mkdtemp(prefix="moo-", dir=_short_temporary_folder()))
    with janitor(scratch):
        yield scratch


@contextmanager
def settings_for_daemons(scratch: Path, token: str) -> Iterator[None]:
    # A token for this Ray alone. Ray would make one too, but announces it on the terminal.
    file = scratch / "auth_token"
    file.touch(mode=0o600)
    file.write_text(token)
    with private_home(scratch), environment(ONE_THREAD | {"RAY_AUTH_TOKEN_PATH": str(file)}):
        yield


def object_store_bytes() -> int:
    return max(min(_OBJECT_STORE_BYTES, allowance.memory() // 8), _LEAST_OBJECT_STORE_BYTES)


def _start(ray: Any, scratch: Path, workers: int, token: str, host: str | None) -> None:
    with settings_for_daemons(scratch, token), _any_port_for_the_agent():
        _forget_token(ray)
        ray.init(
            address="local",
            num_cpus=workers,
            object_store_memory=object_store_bytes(),
            _memory=allowance.memory() - object_store_bytes(),
            include_dashboard=False,
            logging_level=logging.ERROR,
            _temp_dir=str(scratch),
            _node_ip_address=host,
        )


@contextmanager
def _any_port_for_the_agent() -> Iterator[None]:
    """`ray.init` has no argument for this port, and would take it from a neighbour's Ray."""
    from ray._private import parameter

    usual = parameter.RayParams
    parameter.RayParams = partial(usual, dashboard_agent_listen_port=0)
    try:
        yield
    finally:
        parameter.RayParams = usual


def _join(ray: Any, address: str) -> None:
    try:
        if address != "auto":  # Ray would try a dead address for many minutes
            place = urlsplit(address if "://" in address else f"//{address}")
            if place.port is None and not place.scheme:
                raise ValueError("write it as HOST:PORT, or auto")
            if place.port is not None:
                socket.create_connection((place.hostname, place.port), timeout=10).close()
        ray.init(address=address, logging_level=logging.ERROR)
    except (OSError, ValueError, RuntimeError, ray.exceptions.RayError) as error:
        raise InputError(f"backend.address={address} cannot be joined: {error}") from None


def _shut_down(ray: Any) -> None:
    ray.shutdown()
    _forget_token(ray)


def _forget_token(ray: Any) -> None:
    """Each local Ray has a token of its own, and Ray would keep the first for the process."""
    ray._raylet.AuthenticationTokenLoader.instance().reset_cache()


def _short_temporary_folder() -> str:
    """Ray's sockets lie in this folder, and a socket's path has about 100 characters at most."""
    usual = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
    return usual if len(usual) <= _MAX_SOCKET_FOLDER and Path(usual).is_dir() else "/tmp"
