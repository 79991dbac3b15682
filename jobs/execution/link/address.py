"""Reaching the driver.

It is a plain connection and not one of Ray's, because a run may be in a new process that has no
Ray. Both sides prove that they hold the launch's key before either unpickles anything.
"""

import hmac  # noqa: F401 (the handshake would import it in the midst of a user's code)
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, answer_challenge, deliver_challenge
from typing import NamedTuple

# What a connection is for, as its first message says.
PROGRESS, CACHE, CREW = "progress", "cache", "crew"
# Longer than Ray takes to give a node up, so that a gap which Ray sits out costs no run.
_CONNECT_SECONDS = 90.0
_RETRY_SECONDS = 1.0
# By default, the system would take two hours to find that the other end is gone.
_KEEPALIVE = {"TCP_KEEPIDLE": 60, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 12}


class LinkLost(ConnectionError):
    pass


class Address(NamedTuple):
    host: str
    port: int
    key: bytes

    def connect(self, purpose: str, run_id: str | None = None, *details: object) -> Connection:
        with self.in_use():
            connection = as_connection(self._dial())
            answer_challenge(connection, self.key)
            deliver_challenge(connection, self.key)
            connection.send((purpose, run_id, *details))
        return connection

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Around the use of a connection, so that its faults are told from a user's."""
        try:
            yield
        except (OSError, EOFError, AuthenticationError) as error:
            cause = str(error) or "it hung up"
            raise LinkLost(
                f"{socket.gethostname()} cannot reach the driver at {self.host}, port "
                f"{self.port}, which cache and cores need on a cluster: {cause}"
            ) from None

    def _dial(self) -> socket.socket:
        end = time.monotonic() + _CONNECT_SECONDS
        while True:
            try:
                return socket.create_connection((self.host, self.port), _CONNECT_SECONDS)
            except OSError as error:
                if isinstance(error, ConnectionRefusedError) or time.monotonic() > end:
                    raise
            time.sleep(_RETRY_SECONDS)


def as_connection(line: socket.socket) -> Connection:
    line.setblocking(True)
    line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    line.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for option, value in _KEEPALIVE.items():
        if hasattr(socket, option):
            line.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)
    return Connection(line.detach())
