"""`moo ui`."""

import argparse
import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import IO, TYPE_CHECKING

from moo.errors import InputError

from .._support.console import say, warn
from .._support.files import StorageError
from .._support.interrupts import Interrupts

if TYPE_CHECKING:
    from ..storage.folder import Folder

_HOST = "127.0.0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--port", type=int, default=5000, help="on loopback (default: 5000)")


def run(arguments: argparse.Namespace) -> int:
    from ..storage.folder import Folder
    from ..tracking.database.sharing import InUse, users
    from ..tracking.environment import mention_tracking_variable

    folder, port = Folder(arguments.folder).require(), arguments.port
    _check_port(port)
    mention_tracking_variable(folder, f"run moo sync {shlex.quote(str(folder.path))}")
    log = folder.state / "ui.log"
    try:
        _bring_up_to_date(folder)
    except InUse as error:
        say(f"error: {error}")
        return 1
    try:
        _serve(folder, port, log)
    finally:
        users(folder)  # frees the server's seat, for which another host would have to wait
    say(f"error: the MLflow server ended. See {log}")
    return 1


def _bring_up_to_date(folder: "Folder") -> None:
    from ..tracking.database.sharing import MIRROR, refuse_other_hosts, users
    from ..tracking.mirror import BUSY, DATABASE, is_mirrored, sync

    while True:
        refuse_other_hosts(others := users(folder))
        # A mirror that has the database open has made it fit, and is filling it.
        if any(user.role == MIRROR for user in others) or is_mirrored(folder, None):
            return
        say("Copying new runs to MLflow…")
        error = sync(folder, None).error
        if error is None:
            return
        if error != BUSY:
            if not (folder.path / DATABASE).exists():
                raise StorageError(f"could not create {folder.path / DATABASE}: {error}")
            warn(f"some runs may be absent: {error}")
            return


def _serve(folder: "Folder", port: int, log: Path) -> None:
    from ..tracking.mirror import DATABASE

    with Interrupts() as interrupts, log.open("w") as output:
        server = start_server(folder.path, DATABASE, port, output)
        try:
            announced = False
            while server.poll() is None:
                interrupts.check()
                if not announced and is_answering(port):
                    print(f"MLflow is at http://{_HOST}:{port}. Ctrl-C ends it.", flush=True)
                    announced = True
                time.sleep(0.2)
        finally:
            stop_server(server)


def start_server(
    folder: Path, database: str, port: int, output: IO[str]
) -> subprocess.Popen[bytes]:
    from ..tracking.environment import mlflow_environment

    # The server would call Docker to clean up containers, and has no switch for that.
    path = [place for place in os.get_exec_path() if not shutil.which("docker", path=place)]
    settings = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "moo.jobs.tracking.ui_server", database, _HOST, str(port)],
        cwd=folder,
        env=mlflow_environment(None) | settings | {"PATH": os.pathsep.join(path)},
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=output,
        start_new_session=True,
    )


def stop_server(server: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError):
        os.killpg(server.pid, signal.SIGKILL)
    server.wait()
    if server.stdin:
        server.stdin.close()


def is_answering(port: int) -> bool:
    connection = HTTPConnection(_HOST, port, timeout=1)
    with suppress(OSError), closing(connection):
        connection.request("GET", "/health")
        return connection.getresponse().status == 200
    return False


def _check_port(port: int) -> None:
    try:
        socket.create_server((_HOST, port or -1)).close()
    except (OSError, OverflowError) as error:
        raise InputError(f"--port {port} cannot be used: {error}") from None
