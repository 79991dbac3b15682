"""Reaching the driver.

It is a plain connection and not one of Ray's, because a run may be in a new process that has no
Ray. Both sides prove that they hold the launch's key before either unpickles anything.
"""

import hmac  # noqa: F401 (the handshake would import it in the midst of a user's code)
import socket
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, answer_challenge, deliver_challenge
from typing import NamedTuple

# What a connection is for, as its first message says.
PROGRESS, CACHE, CREW = "progress", "cache", "crew"
_CONNECT_SECONDS = 30.0


class Address(NamedTuple):
    host: str
    port: int
    key: bytes

    def connect(self, *purpose: object) -> Connection:
        try:
            line = socket.create_connection((self.host, self.port), _CONNECT_SECONDS)
            connection = as_connection(line)
            answer_challenge(connection, self.key)
            deliver_challenge(connection, self.key)
            connection.send(purpose)
        except (OSError, EOFError, AuthenticationError) as error:
            raise ConnectionError(
                f"{socket.gethostname()} cannot reach the driver at {self.host}, port "
                f"{self.port}, which cache and cores need on a cluster: {error}"
            ) from None
        return connection


def as_connection(line: socket.socket) -> Connection:
    line.setblocking(True)
    line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    line.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    return Connection(line.detach())
