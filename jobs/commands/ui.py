"""`moo ui`."""

import argparse
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import IO

from moo.errors import InputError

from .._support.console import say, warn
from .._support.interrupts import Interrupts
from .._support.offline import keep_mlflow_offline

_HOST = "127.0.0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--port", type=int, default=5000, help="on loopback (default: 5000)")


def run(arguments: argparse.Namespace) -> int:
    from ..storage.folder import Folder
    from ..tracking.mirror import DATABASE, is_mirrored, sync

    folder, port = Folder(arguments.folder).require(), arguments.port
    _check_port(port)
    has_store = (folder.path / DATABASE).exists()
    if not is_mirrored(folder, None) and not (has_store and folder.is_being_written()):
        say("Copying new runs to MLflow…")
        if error := sync(folder, None).error:
            warn(f"some runs may be absent: {error}")
    log = folder.state / "ui.log"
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
    say(f"error: the MLflow server ended. See {log}")
    return 1


def start_server(
    folder: Path, database: str, port: int, output: IO[str]
) -> subprocess.Popen[bytes]:
    keep_mlflow_offline()
    # The server would call Docker to clean up containers, and has no switch for that.
    path = [place for place in os.get_exec_path() if not shutil.which("docker", path=place)]
    settings = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "PYTHONSAFEPATH": "1"}
    return subprocess.Popen(
        [
            *(sys.executable, "-m", "mlflow", "server", "--workers", "1"),
            *("--backend-store-uri", f"sqlite:///{database}", "--host", _HOST, "--port", str(port)),
        ],
        cwd=folder,
        env=settings | dict(os.environ) | {"PATH": os.pathsep.join(path)},
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        start_new_session=True,
    )


def stop_server(server: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError):
        os.killpg(server.pid, signal.SIGKILL)
    server.wait()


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
