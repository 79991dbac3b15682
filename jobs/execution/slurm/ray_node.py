"""One life of a Ray node other than the head. It ends with its raylet, or when its input closes."""

import logging
import os
import select
import signal
import socket
import sys
from pathlib import Path
from typing import Any

from ..._support import allowance
from ..._support.offline import keep_ray_offline
from ..backends.ray_session import object_store_bytes, own_folder, settings_for_daemons
from .orders import READY, Orders

_CONNECT_SECONDS = 30.0
_POLL_SECONDS = 0.5


def main() -> None:
    signal.signal(signal.SIGUSR1, signal.SIG_IGN)  # Slurm warns every process of the step
    orders = Orders.of(sys.stdin.readline())
    keep_ray_offline()
    with own_folder() as scratch:
        os.chdir(orders.folder if os.access(orders.folder, os.X_OK) else scratch)
        try:
            with settings_for_daemons(scratch, orders.token):
                node = _join(orders, scratch)
        except Exception as error:  # Ray raises plain ones
            print(f"{type(error).__name__}: {' '.join(str(error).split())}", flush=True)
            return
        print(READY, flush=True)
        while not node.dead_processes():
            if select.select([sys.stdin], [], [], _POLL_SECONDS)[0]:
                return


def _join(orders: Orders, scratch: Path) -> Any:
    """`ray start` would take fixed ports, and ask a public DNS server for the node's address."""
    from ray._common import network_utils
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    logging.getLogger("ray").setLevel(logging.ERROR)
    head = network_utils.build_address(orders.host, orders.port)
    try:  # Ray would try a dead address for many minutes
        with socket.create_connection((orders.host, orders.port), _CONNECT_SECONDS) as line:
            own_address = line.getsockname()[0]
    except OSError as error:
        raise ConnectionError(f"it cannot reach the driver at {head}: {error}") from None
    # For a port of 0, each process binds one that the system picks, so no two jobs can collide.
    parameters = RayParams(
        gcs_address=head,
        node_ip_address=own_address,
        dashboard_agent_listen_port=0,
        num_cpus=allowance.workers(),
        memory=allowance.memory() - object_store_bytes(),
        object_store_memory=object_store_bytes(),
        temp_dir=str(scratch),
    )
    return Node(parameters, head=False, shutdown_at_exit=False, spawn_reaper=True)


if __name__ == "__main__":
    main()
    os._exit(0)  # Ray's client would wait for a head that may be gone
